"""Oscilloscopes' own binary files. The headers of .trc and .wfm files are parsed by the RigolWFM library.

Among the readers, it imports only common.
"""
