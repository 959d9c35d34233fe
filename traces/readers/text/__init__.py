"""Delimited text, as people, loggers and oscilloscopes save it.

Among the readers, it imports only common.
"""
