"""Evidence from the vessel's balance, and from the conditions of the test."""

from ..candidates import Candidate
from ..maxima import Maximum
from ..observations import span
from .context import BROAD, NEARBY, Context, Quantities

# Where the spark is, as a share of the way from the closed end to the vent, if the vessel's length is not known.
_SPARK_PLACES = {"end": 0.0, "centre": 0.5, "side": 0.5, "front": 1.0}


def burning_rate(context: Context, candidate: Candidate) -> Quantities:
    balance, time_s, maximum = context.balance, candidate.time_s, candidate.maximum
    if balance is None or time_s <= context.marks.opened_s:
        return
    if (greatest_m3_s := balance.burning.values.max()) > 0:
        yield "burning", balance.burning.at(time_s) / greatest_m3_s
    if maximum is None or not context.has_its_own_rise(maximum):
        return
    # A push from outside passes for a spike in the burning, which grows and dies faster than any flame.
    reach_s = NEARBY / 2 * context.seen.age_s(time_s)
    before = span(balance.apparent, time_s - reach_s, time_s)
    if (spike_m3_s := before.max()) > 0:
        yield "surge", 1 - before[: before.argmax() + 1].min() / spike_m3_s
        yield "collapse", 1 - span(balance.apparent, time_s, time_s + reach_s).min() / spike_m3_s
    if _is_broad_main(context, maximum) and (volume_m3 := context.seen.setup.volume_m3):
        added_m3 = span(balance.apparent, balance.apparent.start_s, time_s).sum() * balance.apparent.step_s
        yield "expansion", added_m3 / volume_m3


def _is_broad_main(context: Context, maximum: Maximum) -> bool:
    return maximum is context.main and context.has_its_own_rise(maximum) and maximum.suddenness < BROAD


def conditions(context: Context, maximum: Maximum) -> Quantities:
    """What the vent and the spark make likely for the open vessel's highest peak."""
    setup = context.seen.setup
    if maximum is not context.main:
        return
    if setup.duct_length_m:
        yield "duct", 1.0
    elif setup.kv:  # with a duct, Kv no longer says how freely the vessel vents
        yield "kv", setup.kv
    if not _is_broad_main(context, maximum):
        return
    yield "broad_main", 1.0
    if setup.vessel and setup.spark_x_m is not None:
        yield "spark_place", setup.spark_x_m / setup.vessel.axis_m
    elif setup.ignition:
        yield "spark_place", _SPARK_PLACES[setup.ignition]


def cover(context: Context, candidate: Candidate) -> Quantities:
    pstat_bar, time_s = context.seen.setup.conditions.pstat_bar, candidate.time_s
    if not pstat_bar:
        yield "cusp_with_no_pstat", 1.0
        return
    yield "over_pstat", candidate.pressure_bar / pstat_bar
    yield "since_pstat", (time_s - (context.marks.pstat_reached_s or time_s)) / context.seen.age_s(time_s)
