"""The name of each pressure peak, and Boeck's phases.

Within analysis, it imports result and the stages from signals to pressure.
"""
