"""Named arrays, as MATLAB and HDF5 files hold them, as channels.

Among the readers, it imports common and text.
"""
