"""The flame's arrivals, with a file for each kind of probe, and its speeds.

Within analysis, it imports result, signals and conditioning.
"""
