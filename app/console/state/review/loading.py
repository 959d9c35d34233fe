"""From a shot's job to its traces and findings, as `ventlab analyse` would find them."""

from .....analysis.archive import processing
from .....analysis.archive.job import Job
from .....analysis.result.result import Result


def analysed(job: Job) -> Result:
    """With its saved corrections. The result holds its traces."""
    return processing.analysed(job, job.load(), job.settings)
