"""The external flame's length and width, measured from high-speed video.

Within analysis, it imports only result.
"""
