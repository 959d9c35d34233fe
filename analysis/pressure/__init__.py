"""The maximum pressure, its rates of rise and its impulse.

Within analysis, it imports result, signals, conditioning and flame.
"""
