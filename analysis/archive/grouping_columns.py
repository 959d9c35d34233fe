"""What `--by` names: a column of the user's own in the log, or a condition."""

from collections.abc import Iterable, Sequence

from ...rigs import Conditions, VentlabError
from ...traces.logs.columns import Column
from ...traces.readers.common.labels import split_label
from .job import Job

LOG_PREFIX = "log_"  # keeps a user's column apart from ventlab's own in the tables
_SAME_AS = {"blockage": "kv", "vent_area_m2": "kv", "vent_diameter_m": "kv"}
_MOST_LISTED = 20


def grouping_columns(typed: Sequence[str], jobs: Iterable[Job]) -> tuple[str, ...]:
    """Each one under its name in the results table. Several may be typed together, with commas between them.

    A condition that could only be kept as text, such as "two grids" for the obstacles, counts without being named.
    """
    headings = list(dict.fromkeys(heading for job in jobs for heading in job.remarks))
    names = [part for text in typed for part in ([text] if _column(text, headings) else text.split(","))]
    found = {name: _column(name, headings) for name in names}
    if unknown := [f'"{name.strip()}"' for name, column in found.items() if column is None]:
        own = ", ".join(f'"{heading}"' for heading in headings[:_MOST_LISTED])
        way_out = f"Use one of {own}" if headings else "Give a log with --log, and name a column that has some values"
        raise VentlabError(
            f"--by: no shot has a value in a column {' or '.join(unknown)}. {way_out}, or a condition such as percent."
        )
    in_words = [LOG_PREFIX + heading for heading in headings if Column.headed(heading).field in Conditions.model_fields]
    return tuple(dict.fromkeys([*filter(None, found.values()), *in_words]))


def _column(typed: str, headings: Sequence[str]) -> str | None:
    """A heading may be typed in any case, without its unit, or as the results table has it."""
    wanted = " ".join(typed.split())
    for spelling in (str, str.casefold, lambda text: split_label(text)[0].casefold()):
        for heading in headings:
            if spelling(wanted) in (spelling(heading), spelling(LOG_PREFIX + heading)):
                return LOG_PREFIX + heading
    condition = wanted.lower() if wanted.lower() in Conditions.model_fields else Column.headed(wanted).field
    return _SAME_AS.get(condition or "", condition) if condition in (*Conditions.model_fields, "rig") else None
