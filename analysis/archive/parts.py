"""A workbook or a .zip may hold several shots. Each becomes a job of its own."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...traces.channel_files import Files
from ...traces.folders import parts_of
from ...traces.readers.common.labels import word_key
from .corrections import corrections_path
from .job import Job


def each_part(jobs: Sequence[Job]) -> list[Job]:
    """A job that names its sheet is left as it is."""
    return [part for job in jobs for part in _parts(job)]


def parts_left_out(jobs: Sequence[Job]) -> list[str]:
    """Where a log's rows name some sheets of a file, the names of its other shots."""
    named: defaultdict[Files, list[Job]] = defaultdict(list)
    for job in jobs:
        if "sheet" in job.reading:
            named[job.paths].append(job)
    left_out = []
    for paths, some in named.items():
        sheets = {job.reading["sheet"].casefold() for job in some}
        left_out += [_name(some[0], part) for part in parts_of(paths) if part.casefold() not in sheets]
    return left_out


def _parts(job: Job) -> list[Job]:
    parts = [] if job.error or not job.paths or "sheet" in job.reading else parts_of(job.paths)
    columns = [column.casefold() for column in job.reading.get("mapping", {}).values()]
    if any(column.startswith(f"{part}/".casefold()) for part in parts for column in columns):
        return [job]  # --map reads across the sheets, so they are one shot's sensors
    if _are_sensors(parts, job):
        return [job]
    found = [replace(job, name=_name(job, part), reading={**job.reading, "sheet": part}, part=part) for part in parts]
    if found and os.path.lexists(shared := corrections_path(job.path)):
        unused = f'"{shared.name}" was not applied, because the file holds several shots. To correct this one, name it'
        found = [
            replace(one, warnings=(*one.warnings, f'{unused} "{corrections_path(one.own_path).name}"')) for one in found
        ]
    return found or [job]


def _are_sensors(parts: list[str], job: Job) -> bool:
    """Probes alone do not count, because tests are often called T1 and T2 too."""
    rig = job.setup.rig
    roles = {word_key(each.name): each.role for each in rig.sensors} if rig else {}
    return any(roles.get(key, key) == "inside" for key in map(word_key, parts))


def _name(job: Job, part: str) -> str:
    return f"{job.name} [{part}]"
