"""A measured shot against other shots or CFD runs, through one smoothing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from ...rigs import VentlabError
from ...traces import Shot
from ..pipeline import analyse
from ..result.peaks import Peak, is_sure
from ..result.result import Result
from ..result.settings import PEAK_NAMES, Settings
from .comparison_result import Comparison, PeakPair, Side
from .delay import EventTrace, delay_s
from .like_the_measured import MeasuredTest, like_the_measured, with_cfd_unit

Analyser = Callable[[Shot, Settings], Result]

# If twice the cut-off raises a maximum by more than this share, the smoothing hides a part of it.
_BLUNTED_SHARE = 0.10


def compare(measured: Shot, *others: Shot, settings: Settings | None = None) -> list[Comparison]:
    """Compare each other shot, or CFD run, with a measured shot: maximum, impulse, delay and each named peak.

    All go through one smoothing: that of `settings`, or else the one that suits the measured shot. A trace that
    states no rig, or no mixture or vent, takes the measured shot's. docs/compare.md gives the method.

    >>> (run,) = compare(load_shot("test.parquet"), load_shot("probes/0/p"))  # doctest: +SKIP
    >>> run.p_max_ratio, run.delay_s, run.peaks["Pext"]  # doctest: +SKIP
    """
    if not others or not all(isinstance(shot, Shot) for shot in (measured, *others)):
        raise TypeError("compare takes two Shots or more: call compare(load_shot(measured), load_shot(other)).")
    reference = Reference.of(measured, measured.name, settings or Settings())
    return [reference.compared_with(other, other.name) for other in others]


@dataclass(frozen=True, eq=False)
class Reference:
    """The measured shot, analysed once for all the others."""

    test: MeasuredTest
    side: Side
    settings: Settings  # the smoothing that every other trace gets

    @classmethod
    def of(cls, shot: Shot, name: str, settings: Settings, analyser: Analyser = analyse) -> Self:
        shot = with_cfd_unit(shot)
        result = _with_pressure(analyser(shot, settings), name)
        if result.outcome == "no_ignition":
            raise VentlabError(f"{name}: the record shows no explosion to compare with. Name another shot first.")
        if result.smoothing and result.smoothing.automatic and (cutoff_hz := result.smoothing.lowpass_hz):
            # The automatic smoothing also takes out ripple, which it would not do alike in both.
            settings = settings.model_copy(update={"lowpass_hz": min(cutoff_hz, shot.prefiltered_hz or cutoff_hz)})
            if settings.lowpass_hz == cutoff_hz:  # otherwise the record has been through that filter already
                result = analyser(shot, settings)
        return cls(MeasuredTest(shot.setup, [channel.name for channel in shot.channels]), _side(name, result), settings)

    def compared_with(self, shot: Shot, name: str, analyser: Analyser = analyse) -> Comparison:
        alike = like_the_measured(shot, self.test)
        other = _side(name, _with_pressure(analyser(alike, self.settings), name))
        one, two = self.side.result, other.result
        exploded = two.outcome != "no_ignition" and other.trace.pressure_bar.max() > 0
        causes_are_sure = all(result.cause and is_sure(result.cause_confidence) for result in (one, two))
        smoothing = (two if exploded else one).smoothing
        return Comparison(
            file=name,
            measured_file=self.side.name,
            p_max_ratio=_ratio(two.p_max_bar, one.p_max_bar) if exploded else None,
            impulse_ratio=_ratio(two.impulse_bar_s, one.impulse_bar_s) if exploded else None,
            delay_s=round(delay_s(self.side.trace, other.trace), 9) if exploded else None,
            p_max_bar=two.p_max_bar,
            measured_p_max_bar=one.p_max_bar,
            cause=two.cause,
            measured_cause=one.cause,
            same_cause=one.cause == two.cause if causes_are_sure else None,
            peaks={peak: _pair(one.peaks[peak], two.peaks[peak]) for peak in PEAK_NAMES},
            lowpass_hz=smoothing and smoothing.lowpass_hz,
            window_ms=smoothing and smoothing.window_ms,
            takes_measured_conditions=alike.conditions != shot.conditions,
            warnings=[*_limits(self.side, other), *two.warnings],
        ).with_sides(self.side, other)


def _with_pressure(result: Result, name: str) -> Result:
    if result.inside_channel is None:
        raise VentlabError(f"{name}: no column is the inside pressure. Name it with --map inside=COLUMN.")
    return result


def _side(name: str, result: Result) -> Side:
    return Side(name, result.with_curves(None), EventTrace.of(result))


def _ratio(other: float | None, measured: float | None) -> float | None:
    return other / measured if other is not None and measured and measured > 0 else None


def _pair(measured: Peak | None, other: Peak | None) -> PeakPair | None:
    if not (measured or other):
        return None
    return PeakPair(
        measured_bar=measured and measured.pressure_bar,
        other_bar=other and other.pressure_bar,
        ratio=measured and other and _ratio(other.pressure_bar, measured.pressure_bar),
        measured_time_s=measured and measured.time_s,
        other_time_s=other and other.time_s,
        delay_s=measured and other and other.time_s - measured.time_s,
        measured_confidence=measured and measured.confidence,
        other_confidence=other and other.confidence,
    )


def _limits(measured: Side, other: Side) -> Iterator[str]:
    if other.result.outcome == "no_ignition":
        yield f'"{other.name}" shows no explosion, so there are no ratios'
        return
    if measured.result.outcome != other.result.outcome:
        yield f'the measured explosion is {measured.result.outcome}, but "{other.name}" is {other.result.outcome}'
    for side, direction in ((measured, "high"), (other, "low")):
        if side.result.p_max_is_lower_bound:
            yield f'the maximum of "{side.name}" is only a lower bound, so the ratios may be too {direction}'
        if not side.trace.from_ignition:
            yield f'the times of "{side.name}" do not count from the spark, so the delay is partly that of a clock'
    gains = [_gain_at_twice(side.result) for side in (measured, other)]
    if gains[1] > gains[0] + _BLUNTED_SHARE:
        yield (
            f'"{other.name}" has quicker changes than this smoothing keeps: at twice the cut-off its maximum is '
            f"{100 * (gains[1] - 1):.0f} % higher. Give --lowpass a higher cut-off to compare those too"
        )


def _gain_at_twice(result: Result) -> float:
    smoothing = result.smoothing
    if smoothing is None or smoothing.window_ms:
        return 1.0
    return _ratio(smoothing.p_max_at_twice_bar, smoothing.p_max_smoothed_bar) or 1.0
