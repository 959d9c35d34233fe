"""What many shots show together: repeats, trends, how well the methods predict them, and comparisons.

Within analysis, it imports anything but report.
"""

__all__: list[str] = []
