"""The flame's part of the analysis: each probe's arrival, a person's corrections, the speeds, and a film."""

import math
from dataclasses import dataclass, field, replace

from ...rigs import Setup, VentlabError
from ...rigs.video import Video
from ..conditioning.record import Prepared
from ..conditioning.sensor_health import ms
from ..result.flame import Arrival, FlameVideo
from ..result.settings import Corrections
from .arrivals import read_probes
from .milestones import VIDEO, flame_at_vent
from .probe import Probe
from .speeds import Speeds, flame_speeds
from .video.extent import measure_video

# A camera sees the flame a little after a probe in the vent does. Beyond this share of the time, a clock is wrong.
_FILM_AND_PROBE_AGREE = 0.1
# An arrival that a person picks is good to about a sample, and to no better than this.
_BY_EYE_S = 1e-4


@dataclass(frozen=True, eq=False)
class Flame:
    probes: list[Probe]  # as they were read
    arrivals: dict[str, Arrival | None]  # after corrections
    speeds: Speeds
    video: FlameVideo | None = None
    warnings: list[str] = field(default_factory=list)
    filmed_exit: Arrival | None = None

    @property
    def sightings(self) -> dict[str, Arrival | None]:
        """The arrivals, and the flame's exit from the vent if a film shows it."""
        return self.arrivals | ({VIDEO: self.filmed_exit} if self.filmed_exit else {})


def time_flame(record: Prepared, setup: Setup, corrections: Corrections, video: Video | None = None) -> Flame:
    ignition, inside = record.ignition, record.inside
    probes = read_probes(
        record.probe_traces,
        record.blanked_s,
        inside.clean if inside else None,
        spark_s=None if inside is None and ignition.source == "file" else ignition.began_s,
        spark_lasts_s=ignition.spark_lasts_s,
    )
    if record.prefiltered_hz:
        probes = [_blurred(probe, record.prefiltered_hz) for probe in probes]
    arrivals = _arrivals(record, probes, setup, corrections)
    spark = Arrival(time_s=0.0, sigma_s=ignition.sigma_s) if record.spark_is_known else None
    flame = Flame(probes, arrivals, flame_speeds(setup, arrivals, spark))
    return _with_film(flame, video, setup, record.spark_is_known) if video else flame


def _blurred(probe: Probe, cutoff_hz: float) -> Probe:
    """A low-pass filter spreads an edge over its time constant, and may have delayed it by as much."""
    if probe.arrival is None:
        return probe
    return probe.reached_at(probe.arrival.time_s, math.hypot(probe.arrival.sigma_s, 1 / (2 * math.pi * cutoff_hz)))


def _with_film(flame: Flame, film: Video, setup: Setup, spark_is_known: bool) -> Flame:
    """A film that cannot be read must not cost the shot its result."""
    try:
        video = measure_video(film)
    except VentlabError as error:
        return replace(flame, warnings=[f"the video was not used. {error}"])
    flame = replace(flame, video=video, warnings=[f"in the video, {warning}" for warning in video.warnings])
    if video.flame_at_vent_s is None or video.flame_at_vent_sigma_s is None:
        return flame
    filmed = Arrival(time_s=video.flame_at_vent_s, sigma_s=video.flame_at_vent_sigma_s)
    if not spark_is_known:
        doubt = "the record does not show the spark, so the video cannot be lined up with it and names no peak"
        return replace(flame, warnings=[*flame.warnings, doubt])
    probed = flame_at_vent(setup, flame.arrivals)
    allowed_s = math.hypot(3 * filmed.sigma_s, _FILM_AND_PROBE_AGREE * filmed.time_s)
    if probed and abs(probed.time_s - filmed.time_s) > allowed_s:
        doubt = (
            f"{probed.what} at {ms(probed.time_s)}, but the video shows it leaving at {ms(filmed.time_s)}. "
            "The probe was used. Check the video's frame rate and its spark frame"
        )
        return replace(flame, warnings=[*flame.warnings, doubt])
    return replace(flame, filmed_exit=filmed)


def _arrivals(
    record: Prepared, probes: list[Probe], setup: Setup, corrections: Corrections
) -> dict[str, Arrival | None]:
    arrivals = {probe.signal.name: probe.arrival for probe in probes} | dict.fromkeys(record.empty_probes)
    names = [sensor.name for sensor in setup.rig.with_role("axis", "wall", "vent")] if setup.rig else ["vent", "wall"]
    start_s, end_s = record.span_s
    for written, time_s in corrections.arrivals_s.items():
        name = next((name for name in names if name.casefold() == written.casefold()), None)
        if name is None:
            raise VentlabError(f'the correction names "{written}", which is no probe. Use one of {", ".join(names)}.')
        if time_s is not None and not start_s <= time_s <= end_s:
            raise VentlabError(
                f"the correction puts {name} at {time_s:g} s, outside the record, which ends at {end_s:.4g} s. "
                "Give seconds from ignition."
            )
        sigma_s = max(record.step_s, _BY_EYE_S)
        arrivals[name] = None if time_s is None else Arrival(time_s=time_s, sigma_s=sigma_s, basis="manual")
    return {name: arrivals[name] for name in names if name in arrivals}
