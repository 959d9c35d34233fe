"""What an analysis hands back, and the settings that it takes.

It imports nothing else from analysis.
"""

from .result import Result

__all__ = ["Result"]
