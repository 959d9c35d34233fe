"""Dewesoft's files (.d7d and .dxd, or packed as .d7z and .dxz), through Dewesoft's own library.

Among the readers, it imports common and workbook.
"""
