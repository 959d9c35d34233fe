"""What many shots show together: repeats, trends, and how well the methods predict them.

Within analysis, it imports anything but report.
"""

__all__: list[str] = []
