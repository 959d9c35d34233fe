"""Filters, extrema, noise, hum and least squares: arrays in, arrays out, and no explosions.

Within analysis, it may import only result.
"""
