"""Self-contained pages and their figures. Matplotlib is loaded only when something is drawn.

It may import any other folder of analysis.
"""

from .campaign.writing import write_campaign_report as write_campaign_report
from .compare.page import save_comparison_figures, write_comparison_report
from .shot.figures import plot, save_figures
from .shot.page import write_report
from .shot.verdicts import verdict
from .video.writing import save_video_results

__all__ = [
    "plot",
    "save_comparison_figures",
    "save_figures",
    "save_video_results",
    "verdict",
    "write_comparison_report",
    "write_report",
]
