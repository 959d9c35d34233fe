"""ASAM MDF files (.mf4, and the older .mdf and .dat), through asammdf.

Among the readers, it imports only common.
"""
