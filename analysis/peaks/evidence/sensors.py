"""Evidence from the flame probes, the film and the outside transducer, and from the acoustics."""

from ..candidates import Candidate
from ..observations import loudness, span
from .context import NEARBY, Context, Quantities

# The outside pressure must reach this share of its own peak during a rise, for that rise to be the blast's.
_BLAST_SHARE = 0.5
# In shares of the flame's age: how closely two traces can be lined up, and how late a far transducer may peak.
_TIMING, _BLAST_LAG = 0.02, 0.06
# The blast has been spent on another peak, if the pressure since then was this many times higher.
_SPENT = 1.05


def flame(context: Context, candidate: Candidate) -> Quantities:
    seen, flame_exit, maximum = context.seen, context.marks.flame_exit, candidate.maximum
    # A flame that touches the wall just then does not make the first sharp peak its own.
    if seen.at_wall and maximum and maximum is not context.marks.sudden:
        yield "from_wall", abs(candidate.time_s - seen.at_wall.time_s) / seen.flame_time_s
    if flame_exit is None or candidate.form == "shoulder":
        return
    delay = (candidate.time_s - flame_exit.time_s) / seen.age_s(flame_exit.time_s)
    yield ("after_exit" if delay > 0 else "before_exit"), abs(delay)
    if maximum and delay > 0:
        lowest_bar = span(seen.coarse, flame_exit.time_s, maximum.time_s).min()
        is_new_hump = maximum.dip_s > flame_exit.time_s
        yield "gain_since_exit", 1.0 if is_new_hump else 1 - lowest_bar / maximum.pressure_bar


def outside(context: Context, candidate: Candidate) -> Quantities:
    seen, blast, time_s = context.seen, context.marks.blast, candidate.time_s
    if seen.outside is None:
        return
    age_s, maximum = seen.age_s(time_s), candidate.maximum
    rise_from_s = max(maximum.dip_s, time_s - NEARBY * age_s) if maximum else time_s
    if blast and rise_from_s - _TIMING * age_s < blast.time_s < time_s + _BLAST_LAG * age_s:
        outside_bar = span(seen.outside.trace, rise_from_s, time_s + _TIMING * age_s).max()
        since_bar = span(seen.coarse, min(blast.time_s, time_s), time_s).max()
        is_spent = maximum and since_bar > _SPENT * maximum.pressure_bar
        if outside_bar > _BLAST_SHARE * context.marks.blast_bar and not is_spent:
            yield "push", outside_bar / candidate.pressure_bar
            return
    yield "no_blast", 1.0


def acoustics(context: Context, candidate: Candidate) -> Quantities:
    seen, age_s = context.seen, context.seen.age_s(candidate.time_s)
    if burst := candidate.burst:
        yield "loudness", loudness(seen, burst)
        yield "share_of_loudest", burst.amplitude_bar / max(each.amplitude_bar for each in seen.bursts)
        yield "cycles", burst.frequency_hz * age_s
        if context.balance:
            yield "pitch", burst.frequency_hz * context.balance.helmholtz_s
    elif near := [each for each in seen.bursts if abs(each.time_s - candidate.time_s) < NEARBY * age_s]:
        yield "loudness_nearby", max(loudness(seen, each) for each in near)
