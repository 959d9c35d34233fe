"""The external flame's length and width, measured from high-speed video. Start at extent.py.

Within analysis, it imports result, signals and conditioning.
"""
