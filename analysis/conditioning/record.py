"""A shot made ready for analysis: on the ignition's clock, with each sensor checked."""

from dataclasses import dataclass

from ...rigs.sensors import PRESSURE_ROLES, PROBE_ROLES
from ...traces import Shot
from ...traces.signals import Signal, find_signals
from ..signals.sampling import Trace, evenly
from .clocks import off_the_clock
from .dropouts import without_held_runs
from .pairing import check_readings, pairing_warnings
from .pickup import blanked_spans
from .pressure_trigger import with_flame_start
from .sensor_health import is_stuck
from .time_zero import Ignition, find_ignition
from .transducer_choice import choose_inside, choose_outside
from .transducers import Transducer, condition

_DUMP_STEP_S = 1e-4


@dataclass(frozen=True, eq=False)
class Prepared:
    ignition: Ignition
    blanked_s: list[tuple[float, float]]  # the spans of pickup; the first is where the flame began
    transducers: list[Transducer]  # every one that has readings
    inside: Transducer | None  # the one to analyse
    outside: Transducer | None
    probe_traces: list[tuple[Signal, Trace]]
    empty: list[Signal]  # sensors whose columns hold no readings
    off_the_clock: list[str]  # sensors whose times cannot be set against the inside pressure's
    prefiltered_hz: float | None
    warnings: list[str]

    @property
    def empty_probes(self) -> list[str]:
        return [signal.name for signal in self.empty if signal.role in PROBE_ROLES]

    @property
    def is_filtered(self) -> bool:
        """Whether the vessel's acoustic note may have been taken out before the record was saved."""
        return bool(self.prefiltered_hz or (self.inside and self.inside.is_smooth))

    @property
    def spark_is_known(self) -> bool:
        """Whether t = 0 can be taken for the spark."""
        quiet_start = self.inside is not None and self.inside.baseline.method == "before ignition"
        return self.ignition.began_s == 0 and (self.ignition.source != "file" or quiet_start)

    @property
    def main_trace(self) -> Trace:
        """The inside pressure; without one, the probe that was sampled most quickly."""
        probes = (trace for _, trace in self.probe_traces)
        return self.inside.raw if self.inside else min(probes, key=lambda trace: trace.step_s)

    @property
    def span_s(self) -> tuple[float, float]:
        traces = [self.main_trace, *(trace for _, trace in self.probe_traces)]
        return min(trace.start_s for trace in traces), max(trace.end_s for trace in traces)

    @property
    def step_s(self) -> float:
        return self.main_trace.step_s


def prepare(shot: Shot) -> Prepared:
    every = find_signals(shot, others=True)
    signals = sorted(
        (each for each in every if each.sensor), key=lambda each: not (each.sensor and each.sensor.default)
    )
    read = {signal: evenly(signal) for signal in signals}
    traces = {signal: trace for signal, trace in read.items() if trace}
    check_readings(shot, every, traces.keys())
    empty = [signal for signal in signals if signal not in traces]
    warnings = pairing_warnings(shot, every)
    warnings += [f"{signal.name} is dead: it holds no readings" for signal in empty if signal.role != "dump"]

    # A dump vessel fills slowly, and only its maximum and impulse are reported.
    traces |= {signal: trace.no_finer_than(_DUMP_STEP_S) for signal, trace in traces.items() if signal.role == "dump"}
    sparks = {signal.name: traces.pop(signal) for signal in list(traces) if signal.role == "spark"}
    traces = {signal: without_held_runs(trace) for signal, trace in traces.items()}
    insides = [signal for signal in traces if signal.role == "inside"]
    main = min(insides, key=lambda signal: is_stuck(traces[signal]), default=None)
    ignition = find_ignition(sparks, shot.trigger_s, main and traces[main])
    traces = {signal: trace.shifted(-ignition.time_s) for signal, trace in traces.items()}
    pressure = main and traces[main]
    # A spark on another logger's clock may lie anywhere in the pressure's rise.
    if pressure and (ignition.source != "spark" or any(clock.lined_up_by == "nothing" for clock in shot.loggers)):
        ignition = with_flame_start(ignition, pressure)
    step_s = max(trace.step_s for trace in traces.values())
    blanked_s, pickup_warnings = blanked_spans(pressure, ignition, step_s, shot.prefiltered_hz)

    transducers = [
        condition(signal, trace, blanked_s, shot.conditions, ignition.began_s)
        for signal, trace in traces.items()
        if signal.role in PRESSURE_ROLES
    ]
    inside, inside_warnings = choose_inside(transducers, bool(shot.conditions.closed))
    loose = off_the_clock(shot, signals, inside and inside.name)
    outside, outside_warnings = choose_outside(transducers, shot.setup, loose)
    if loose:
        warnings.append(f"the peaks were named without {', '.join(loose)}, whose clock is not tied to the pressure's")
    warnings += [*ignition.warnings, *pickup_warnings, *inside_warnings, *outside_warnings]
    probes = [(signal, trace) for signal, trace in traces.items() if signal.role in PROBE_ROLES]
    return Prepared(
        ignition, blanked_s, transducers, inside, outside, probes, empty, loose, shot.prefiltered_hz, warnings
    )
