"""The Shot record, its Parquet file, test logs, and readers for other formats.

It imports only rigs.
"""

from .channel import Channel
from .loading import load_shot
from .logs.results import read_results
from .shot import Shot
from .shot_file import save_shot

__all__ = ["Channel", "Shot", "load_shot", "read_results", "save_shot"]
