"""HDF5 files: Elsys's, Keysight's, and plain arrays.

Among the readers, it imports common and arrays.
"""
