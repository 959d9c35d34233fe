"""A record made ready: its time zero, baselines, sensor health and smoothing.

Within analysis, it imports result and signals.
"""
