"""The flags that several commands share.

They import nothing heavy until they are parsed, so that --help is quick.
"""
