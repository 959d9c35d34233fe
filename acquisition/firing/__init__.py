"""The tick sheet, interlocks and mixing. Commands go in, and a Status comes out.

It imports the rest of acquisition and the folders below, and knows no terminal or browser.
"""
