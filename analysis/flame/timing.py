"""The flame's part of the analysis: each probe's arrival, a person's corrections, and the speeds."""

from dataclasses import dataclass, field

from ...rigs import Setup, VentlabError
from ...rigs.video import Video
from ..conditioning.record import Prepared
from ..result.flame import Arrival, FlameVideo
from ..result.settings import Corrections
from .arrivals import Probe, read_probes
from .speeds import Speeds, flame_speeds


@dataclass(frozen=True, eq=False)
class Flame:
    probes: list[Probe]  # as they were read
    arrivals: dict[str, Arrival | None]  # after corrections
    speeds: Speeds
    video: FlameVideo | None = None
    warnings: list[str] = field(default_factory=list)


def time_flame(record: Prepared, setup: Setup, corrections: Corrections, video: Video | None = None) -> Flame:
    probes = read_probes(
        record.probe_traces, record.blanked_s, record.inside.clean, spark_lasts_s=record.ignition.spark_lasts_s
    )
    arrivals = _arrivals(record, probes, setup, corrections)
    spark_is_known = record.ignition.source != "file" or record.inside.baseline.method == "before ignition"
    spark = Arrival(time_s=0.0, sigma_s=record.ignition.sigma_s) if spark_is_known else None
    return Flame(probes, arrivals, flame_speeds(setup, arrivals, spark))


def _arrivals(
    record: Prepared, probes: list[Probe], setup: Setup, corrections: Corrections
) -> dict[str, Arrival | None]:
    arrivals = {probe.signal.name: probe.arrival for probe in probes} | dict.fromkeys(record.empty_probes)
    names = [sensor.name for sensor in setup.rig.with_role("axis", "wall", "vent")] if setup.rig else ["vent", "wall"]
    trace = record.inside.raw
    for written, time_s in corrections.arrivals_s.items():
        name = next((name for name in names if name.casefold() == written.casefold()), None)
        if name is None:
            raise VentlabError(f'the correction names "{written}", which is no probe. Use one of {", ".join(names)}.')
        if time_s is not None and not trace.start_s <= time_s <= trace.end_s:
            raise VentlabError(
                f"the correction puts {name} at {time_s:g} s, outside the record, which ends at {trace.end_s:.4g} s. "
                "Give seconds from ignition."
            )
        # A foot picked by eye is good to about a sample, and to no better than 0.1 ms.
        sigma_s = max(trace.step_s, 1e-4)
        arrivals[name] = None if time_s is None else Arrival(time_s=time_s, sigma_s=sigma_s, basis="manual")
    return {name: arrivals[name] for name in names if name in arrivals}
