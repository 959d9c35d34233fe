"""The command line, the terminal and the browser console.

It may import every other folder, and none imports it.
"""

from .cli import main

__all__ = ["main"]
