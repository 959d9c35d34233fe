"""From a shot to its flame arrivals, flame speeds and named pressure peaks. Start at pipeline.py.

It imports traces, physics and rigs, and never acquisition or instruments.
"""

from ..rigs.video import Video
from .campaign.comparison import compare
from .campaign.comparison_result import Comparison
from .flame.video.extent import measure_video
from .pipeline import analyse
from .result import drawing
from .result.presentation import Presentation
from .result.result import Result
from .result.settings import Corrections, Settings

__all__ = [
    "Comparison",
    "Corrections",
    "Presentation",
    "Result",
    "Settings",
    "Video",
    "analyse",
    "compare",
    "measure_video",
]


def _load_reports() -> drawing.Reports:
    from . import report

    return report


drawing.plug_in(_load_reports)
