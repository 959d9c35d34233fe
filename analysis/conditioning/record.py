"""A shot made ready for analysis: on the ignition's clock, with each sensor checked."""

from dataclasses import dataclass, replace

from ...rigs import VentlabError
from ...rigs.sensors import PROBE_ROLES
from ...traces import Shot
from ...traces.signals import Signal, find_signals, list_channels, map_flag, sensors_of
from ..signals.sampling import MIN_SAMPLES, Trace, evenly
from .dropouts import without_held_runs
from .inside_transducer import choose_inside
from .sensor_health import Health, is_stuck
from .time_zero import Ignition, find_ignition, pickup_span_s, stray_pickup
from .transducers import Transducer, condition


@dataclass(frozen=True, eq=False)
class Prepared:
    ignition: Ignition
    blanked_s: list[tuple[float, float]]  # the spans of pickup; the first is the spark's
    inside: Transducer
    outside: Transducer | None
    probe_traces: list[tuple[Signal, Trace]]
    empty_probes: list[str]
    warnings: list[str]


def _unpaired(shot: Shot, signals: list[Signal]) -> list[str]:
    """A column and a sensor that are both left over were probably meant for each other."""
    spare = [f'"{signal.name}"' for signal in signals if signal.sensor is None]
    paired = {signal.name for signal in signals if signal.sensor}
    lacking = [sensor.name for sensor in sensors_of(shot) if sensor.name not in paired and sensor.role != "dump"]
    if not (spare and lacking):
        return []
    return [
        f"no sensor is named {', '.join(spare[:10])}, and no column {', '.join(lacking[:10])}. "
        "If some are the same, pair them with --map SENSOR=COLUMN"
    ]


def prepare(shot: Shot) -> Prepared:
    every = find_signals(shot, others=True)
    signals = [signal for signal in every if signal.role not in ("dump", None)]
    signals.sort(key=lambda signal: not (signal.sensor and signal.sensor.default))
    if not any(signal.role == "inside" for signal in signals):
        name = shot.rig.with_role("inside")[0].name if shot.rig else "inside"
        raise VentlabError(
            f"no column is the inside pressure; there are {list_channels(shot)}. "
            f"Add {map_flag(name)}{'' if shot.rig else ', or --rig with a rig that has these names'}."
        )
    traces = {signal: evenly(signal) for signal in signals}
    traces |= {signal: without_held_runs(trace) for signal, trace in traces.items() if trace and signal.role != "spark"}
    empty = [signal for signal, trace in traces.items() if trace is None]
    warnings = _unpaired(shot, every) + [f"{signal.name} is dead: it holds no readings" for signal in empty]

    def with_role(*roles: str, from_s: float = 0.0) -> list[tuple[Signal, Trace]]:
        found = [(signal, trace) for signal, trace in traces.items() if trace and signal.role in roles]
        return [(signal, replace(trace, start_s=trace.start_s - from_s)) for signal, trace in found]

    if not with_role("inside"):
        raise VentlabError(
            f"the inside pressure has fewer than {MIN_SAMPLES} readings. Check the file and its columns."
        )
    pressure = min((trace for _, trace in with_role("inside")), key=is_stuck)
    ignition = find_ignition({signal.name: trace for signal, trace in with_role("spark")}, shot.trigger_s, pressure)
    warnings += filter(None, [ignition.warning])
    pressure = replace(pressure, start_s=pressure.start_s - ignition.time_s)
    blanked_s = [pickup_span_s(pressure, ignition)]
    if ignition.source != "spark" and (stray := stray_pickup(pressure.bridged(*blanked_s[0]))):
        blanked_s.append(stray[0])
        warnings.append(stray[1])

    def transducers(role: str) -> list[Transducer]:
        return [
            condition(signal, trace, blanked_s, shot.conditions, ignition.source == "spark")
            for signal, trace in with_role(role, from_s=ignition.time_s)
        ]

    inside, inside_warnings = choose_inside(transducers("inside"), bool(shot.conditions.closed))
    outsides = [] if shot.conditions.closed else transducers("outside")
    warnings += inside_warnings + [fault.warning for each in outsides for fault in each.faults]
    outside = min(
        (each for each in outsides if each.health is not Health.UNUSABLE),
        key=lambda t: (not t.shape, t.health),
        default=None,
    )
    probe_traces = with_role(*PROBE_ROLES, from_s=ignition.time_s)
    empty_probes = [signal.name for signal in empty if signal.role in PROBE_ROLES]
    return Prepared(ignition, blanked_s, inside, outside, probe_traces, empty_probes, warnings)
