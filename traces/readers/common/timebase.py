"""From a file's times to a channel's: their unit, and whether they are evenly spaced."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.units import seconds_per
from ...channel import Channel, Floats
from ...hints import Hints

TAKEN_AS_SECONDS = "the times have no unit and were taken as seconds; --time-unit states it"

# Times with no unit are seconds only where, as milliseconds, they could not be a record of an explosion:
# all of it shorter than the quickest hydrogen shot, or sampled faster than any rig's converter.
_SHORTEST_RECORD_MS = 5.0
_SHORTEST_STEP_MS = 2.5e-4
_LONGEST_STEP_S = 0.05
_RATE_AGREEMENT = 0.05  # a rate this close to the file's is the same rate, better stated
_FEW_SAMPLES = 10
_JITTER = 0.02  # of a step
_FLAG = "--rate"


@dataclass(frozen=True, eq=False)
class Timebase:
    interval_s: float | None = None
    start_s: float = 0.0
    stamps_s: Floats | None = None
    warnings: tuple[str, ...] = ()
    problem: str | None = None  # why there are no times
    source: str = ""  # where the times came from, and in what unit

    def channel(self, name: str, samples: NDArray[Any], unit: str, scale: tuple[float, ...] = (0.0, 1.0)) -> Channel:
        return Channel(name, samples, unit, self.interval_s, self.start_s, self.stamps_s, scale)

    def of_rows(self, rows: slice) -> "Timebase":
        """For a slower or shorter channel, which fills only some of the rows."""
        return replace(
            self,
            interval_s=self.interval_s and self.interval_s * rows.step,
            start_s=self.start_s + rows.start * (self.interval_s or 0.0),
            stamps_s=None if self.stamps_s is None else self.stamps_s[rows],
        )


def from_rate(hints: Hints) -> Timebase:
    """For samples that come with no times."""
    if hints.rate_hz is None:
        return Timebase(problem="there are no times. Add --rate with the samples per second, or --map time=COLUMN.")
    return Timebase(1 / hints.rate_hz, source=_FLAG)


def from_step(
    step: float, start: float, count: int, unit: str, hints: Hints, source: str = "the step that the file states"
) -> Timebase:
    """For a header's step and start."""
    return _from(source, _stepped(step, start, count, unit, hints))


def from_stamps(stamps: Floats, unit: str, hints: Hints, source: str = "the file's time of each sample") -> Timebase:
    """For a time of each sample. They must all be finite."""
    return _from(source, _stamped(stamps, unit, hints))


def with_stated_step(base: Timebase, step_s: float) -> Timebase:
    """Times so rounded that they repeat give only a rough step. A header's is exact, if they are a rounding of it."""
    if base.stamps_s is None or len(base.stamps_s) < 2 or (steps := np.diff(base.stamps_s)).min() != 0:
        return base
    starts, half_tick = base.stamps_s - step_s * np.arange(len(base.stamps_s)), steps.max() / 2
    earliest, latest = starts.max() - half_tick, starts.min() + half_tick
    if not earliest <= latest + step_s:
        return base
    start_s = float(np.clip(starts[0], earliest - step_s, latest + step_s))
    return replace(base, interval_s=step_s, start_s=start_s, source=f"{base.source}, with the step in the header")


def _from(source: str, base: Timebase) -> Timebase:
    return base if base.problem or base.source == _FLAG else replace(base, source=f"{source}{base.source}")


def _stepped(step: float, start: float, count: int, unit: str, hints: Hints) -> Timebase:
    """A step of exactly 1 is what programs write when they were told none."""
    if not (0 < step < np.inf and np.isfinite(start)):
        return from_rate(hints)
    if step == 1 and hints.rate_hz and seconds_per(unit) in (1, None):
        return Timebase(1 / hints.rate_hz, start / hints.rate_hz, source=_FLAG)
    factor, found = _seconds_in(unit, step, step * count, hints)
    if factor is None:
        return found
    if step == factor == 1:
        found = replace(found, warnings=("the file gives 1 s between samples; if that is only a default, add --rate",))
    return _against_rate(replace(found, interval_s=step * factor, start_s=start * factor), step * factor, hints)


def _stamped(stamps: Floats, unit: str, hints: Hints) -> Timebase:
    span = float(stamps.max()) - float(stamps.min()) if len(stamps) else 0.0
    if not 0 < span < 1e30:
        return Timebase(stamps_s=stamps * (seconds_per(unit) or 1)) if len(stamps) < 2 else from_rate(hints)
    if not (stamps[1:] > stamps[:-1]).all():
        if len(stamps) > _FEW_SAMPLES and np.count_nonzero(np.diff(stamps)) < 2:
            return from_rate(hints)  # a clock that ticks once says nothing of the rate
        _check_one_record(stamps, span)
    step = span / (len(stamps) - 1)
    if not unit and step == 1 and hints.rate_hz and not hints.time_unit:
        return Timebase(
            1 / hints.rate_hz, min(float(stamps[0]), 0.0) / hints.rate_hz, source=_FLAG
        )  # a count of samples
    factor, found = _seconds_in(unit, step, span, hints)
    if factor is None:
        return found
    stamps_s = stamps if factor == 1 else stamps * factor
    found = replace(found, stamps_s=stamps_s)
    if grid := _even_grid(stamps):
        step, start, exact = grid
        found = replace(found, interval_s=step * factor, start_s=start * factor, stamps_s=None if exact else stamps_s)
    return _against_rate(found, step * factor, hints)


def _seconds_in(unit: str, step: float, span: float, hints: Hints) -> tuple[float | None, Timebase]:
    """Seconds in one of the file's units, with what is to be said about that."""
    if factor := seconds_per(unit):
        if hints.time_unit and seconds_per(hints.time_unit) != factor:
            unused = f"the file states its times in {unit}, so --time-unit {hints.time_unit} was not applied"
            return factor, Timebase(warnings=(unused,), source=f", in {unit}")
        return factor, Timebase(source=f", in {unit}")
    if hints.time_unit:
        return seconds_per(hints.time_unit), Timebase(source=f", in {hints.time_unit} as --time-unit says")
    for factor in (1.0, 1e-3, 1e-6, 1e-9) if hints.rate_hz else ():
        if abs(step * factor * (hints.rate_hz or 0) - 1) < _RATE_AGREEMENT:
            return factor, Timebase(source=f", in units of {factor:g} s as --rate implies")
    if unit:
        return None, Timebase(problem=f'the times are in "{unit}", which is no known unit of time. Add --time-unit.')
    if step < _SHORTEST_STEP_MS or (span < _SHORTEST_RECORD_MS and step < _LONGEST_STEP_S):
        return 1.0, Timebase(warnings=(TAKEN_AS_SECONDS,), source=", taken as seconds")
    return None, Timebase(
        problem=f"the times have no unit, and {span:.4g} in steps of {step:.3g} could be seconds or less. "
        'Add --time-unit s, ms or us, or write it in the header: "time [ms]".'
    )


def _against_rate(found: Timebase, step_s: float, hints: Hints) -> Timebase:
    """--rate refines times that were rounded, but does not overrule a file that plainly says otherwise."""
    if not 1e-30 < step_s < 1e30:
        return from_rate(hints)
    if hints.rate_hz is None:
        return found
    if abs(step_s * hints.rate_hz - 1) < _RATE_AGREEMENT:
        return replace(found, interval_s=1 / hints.rate_hz) if found.interval_s else found
    unused = f"the file's own times give {1 / step_s:.6g} Hz, so --rate {hints.rate_hz:g} was not applied"
    return replace(found, warnings=(*found.warnings, unused))


def _check_one_record(stamps: Floats, span: float) -> None:
    """Sorting two records that both count from zero would weave them into one wrong trace."""
    restarts = np.flatnonzero(np.diff(stamps) < -span / 4) + 1
    if 0 < len(restarts) < len(stamps) / 10:
        before, after = stamps[: restarts[0]], stamps[restarts[0] :]
        overlapping = (after >= before.min()) & (after <= np.median(before[-5:]))
        if min(len(before), np.count_nonzero(overlapping)) > 5 and np.median(after[:5]) < np.median(before[-5:]):
            raise VentlabError(
                f"time starts again after {len(before):,} samples, so this is more than one record. "
                "Save each shot in a file of its own."
            )


def _even_grid(stamps: Floats) -> tuple[float, float, bool] | None:
    """The step and start of the grid that the stamps are a rounding of, and whether they lie exactly on it."""
    start, step = float(stamps[0]), float(stamps[-1] - stamps[0]) / (len(stamps) - 1)
    if step <= 0:
        return None
    off = np.arange(len(stamps), dtype=np.float64)  # worked on in place, since every table of an archive comes here
    off *= -step
    off += stamps
    off -= start
    if (scatter := float(np.ptp(off))) <= _JITTER * step:
        return step, start, scatter <= 1e-6 * step
    steps = np.diff(stamps)
    if (least_step := steps.min()) < 0 or len(ticks := np.flatnonzero(steps)) < 2:
        return None
    # Where a rounded clock ticks, the true time is halfway between its two readings.
    shift, slope = np.polynomial.polynomial.polyfit(ticks + 0.5, (off[ticks] + off[ticks + 1]) / 2, 1)
    resolution = _resolution(stamps)
    # Stamps as coarse as their own step, with one step doubled, are a grid that lost a row.
    if np.ptp(off - slope * np.arange(len(stamps))) > 1.2 * resolution or (least_step > 0 and resolution > 0.95 * step):
        return None
    return (step, start, False) if least_step > 0 else (step + float(slope), start + float(shift), False)


def _resolution(stamps: Floats) -> float:
    """The last decimal place of the largest stamps, or the precision of the floats that held them."""
    top = float(np.abs(stamps).max())
    decade = int(np.floor(np.log10(top * (1 - 1e-9))))
    largest = stamps[np.abs(stamps) >= 10.0**decade]
    for place in range(decade, decade - 14, -1):
        counts = largest / 10.0**place
        if np.abs(counts - counts.round()).max() < 1e-6 + 1e-15 * top / 10.0**place:
            break
    single = top < 1e30 and np.array_equal(stamps.astype(np.float32), stamps)
    return max(10.0**place, top * (1.2e-7 if single else 4e-16))  # pyright: ignore[reportPossiblyUnboundVariable]
