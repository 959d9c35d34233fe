"""For how long the spark's pickup spoils the other channels."""

import numpy as np

from ..signals.sampling import Trace
from .sensor_health import ms
from .time_zero import LONGEST_PICKUP_S, PICKUP_BLANKING_S, Ignition

Span = tuple[float, float]

# Pickup is judged in blocks of this length, and a record with longer steps cannot show its shape.
_BLOCK_S = 5e-4
# In standard deviations of the noise: a step that is no noise, and a block that is still disturbed.
_SUDDEN, _DISTURBED = 10, 2.5


def blanked_spans(
    pressure: Trace | None, ignition: Ignition, step_s: float, prefiltered_hz: float | None
) -> tuple[list[Span], list[str]]:
    """What to leave out of every channel, in time from ignition, and a warning of pickup where no spark should be."""
    if pressure is None:
        return [(-min(1.5 * step_s, PICKUP_BLANKING_S), PICKUP_BLANKING_S)], []
    # A low-pass draws pickup out over about two of its periods.
    longest_s = max(LONGEST_PICKUP_S, 8 * pressure.step_s, 2 / prefiltered_hz if prefiltered_hz else 0.0)
    from_s, to_s = _pickup_span_s(pressure.shifted(-ignition.began_s), ignition, longest_s)
    spans = [(from_s + ignition.began_s, to_s + ignition.began_s)]
    if ignition.source == "spark" or ignition.began_s or not (stray := stray_pickup(pressure.bridged(*spans[0]))):
        return spans, []
    warning = (
        f"a spike at {ms(stray[0] + 2 * pressure.step_s)} looks like spark pickup and was left out. If that was the "
        "spark, times here are out by as much: they count from the file's t = 0"
    )
    return [*spans, stray], [warning]


def _pickup_span_s(pressure: Trace, ignition: Ignition, longest_s: float) -> Span:
    """`pressure` is in time from the spark."""
    noise, end_s = pressure.noise, PICKUP_BLANKING_S
    if PICKUP_BLANKING_S / 2 < ignition.spark_lasts_s < LONGEST_PICKUP_S:
        edge = pressure.between(ignition.spark_lasts_s - 2 * pressure.step_s, ignition.spark_lasts_s + _BLOCK_S).values
        if len(edge) > 1 and np.abs(np.diff(edge)).max() > 8 * noise:  # the spark's end is picked up too
            end_s = ignition.spark_lasts_s + PICKUP_BLANKING_S
    from_s, step_s = -min(1.5 * pressure.step_s, PICKUP_BLANKING_S), pressure.step_s
    before = pressure.between(-max(LONGEST_PICKUP_S, 30 * step_s), -2 * step_s).values
    if len(before) < 4:
        return from_s, end_s
    early = before[: max(4, len(before) // 2)]
    level, quiet = early.mean(), max(early.std(), noise)
    block_s = max(_BLOCK_S, 2 * step_s)

    def disturbance(start_s: float) -> float:
        block = pressure.between(start_s, start_s + block_s).values
        return float(np.sqrt(np.mean((block - level) ** 2))) if len(block) else 0.0

    # Pickup dies away, where an explosion grows.
    while end_s < longest_s and _DISTURBED * quiet < disturbance(end_s) < disturbance(end_s - block_s):
        end_s += block_s
    # A filter with no phase shift smears it to before the spark.
    while from_s > -longest_s / 3 and 3 * quiet < disturbance(from_s - block_s) < disturbance(from_s):
        from_s -= block_s
    return from_s, end_s


def stray_pickup(pressure: Trace) -> Span | None:
    """Pickup away from t = 0, in a record with no spark channel: the first thing to happen, sudden and soon gone."""
    values, noise = pressure.values, pressure.noise
    if pressure.uneven or pressure.step_s > _BLOCK_S:
        return None
    jumps = np.abs(np.diff(values)) > _SUDDEN * noise
    if not jumps.any():
        return None
    at_s = pressure.time_at(int(jumps.argmax()) + 1)
    before = pressure.between(-np.inf, at_s - 2 * pressure.step_s).values
    during = pressure.between(at_s, at_s + PICKUP_BLANKING_S).values
    after = pressure.between(at_s + PICKUP_BLANKING_S, at_s + 2 * PICKUP_BLANKING_S).values
    if len(before) < 4 or len(after) < 2:
        return None
    level = before.mean()
    height = np.abs(during - level).max()
    lately = pressure.between(at_s - PICKUP_BLANKING_S, at_s - 2 * pressure.step_s).values
    # A quick flame's sharp peak is sudden too, but it stands on a rise.
    on_a_rise = abs(lately.mean() - level) > max(2 * before[: max(4, len(before) // 2)].std(), height / 50)
    first = height > max(6 * before.std(), 2 * np.abs(before - level).max())
    if on_a_rise or not first or np.abs(after - level).mean() > height / 5:
        return None
    return at_s - 2 * pressure.step_s, at_s + PICKUP_BLANKING_S
