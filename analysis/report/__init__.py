"""Self-contained pages and their figures. Matplotlib is loaded only when something is drawn.

It may import any other folder of analysis.
"""

from .campaign.writing import write_campaign_report as write_campaign_report
from .shot.figures import plot, save_figures
from .shot.page import write_report
from .shot.verdicts import verdict

__all__ = ["plot", "save_figures", "verdict", "write_report"]
