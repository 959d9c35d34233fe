"""All the evidence about one candidate.

A time is a share of the flame's age, and a pressure is a share of another pressure, so the same evidence serves a
10 L vessel and a room. A quantity that the record cannot give is left out. `clues.py` says what each one speaks for.
"""

from itertools import chain

from ..candidates import Candidate
from . import burning, inside, sensors
from .context import Context


def gather_evidence(context: Context, candidate: Candidate) -> dict[str, float]:
    kind = f"{candidate.names[0]}_shoulder" if candidate.form == "shoulder" else candidate.form
    parts = [sensors.flame(context, candidate), sensors.acoustics(context, candidate)]
    if "Pburst" in candidate.names:
        parts.append(burning.cover(context, candidate))
    if candidate.form in ("maximum", "shoulder"):
        parts += [find(context, candidate) for find in (sensors.outside, inside.neighbours, burning.burning_rate)]
    if maximum := candidate.maximum:
        parts += [find(context, maximum) for find in (inside.shape, inside.swing, inside.renewal, burning.conditions)]
    return {kind: 1.0, "height": candidate.pressure_bar / context.seen.height_bar, **dict(chain(*parts))}
