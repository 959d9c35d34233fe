"""From a shot's job to its traces and findings, as `ventlab analyse` would find them."""

from .....analysis.archive.job import Job
from .....analysis.pipeline import analyse
from .....analysis.result.result import Result
from .....rigs import VentlabError
from .....traces import Shot, load_shot


def load(job: Job) -> Shot:
    if job.error:
        raise VentlabError(job.error)
    return load_shot(job.paths, rig=job.setup.rig, conditions=job.setup.conditions, **job.reading)


def analysed(job: Job) -> Result:
    """With its saved corrections. The result holds its traces."""
    shot, written = load(job), job.corrections()
    return analyse(shot, job.settings, written.for_shot(shot, job.settings) if written else None)
