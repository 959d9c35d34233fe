"""Spreadsheets.

Among the readers, it imports common and text.
"""
