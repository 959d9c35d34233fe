"""One shot, from samples to result."""

from ..rigs import VentlabError
from ..rigs.video import Video
from ..traces import Shot
from .assembly import assemble
from .conditioning.record import prepare
from .flame.timing import time_flame
from .peaks.stage import with_named_peaks
from .pressure.every_transducer import read_transducers
from .pressure.measurement import flame_as_evidence, measure_pressure
from .pressure.record_end import with_end_checked
from .pressure.uncertainty import with_uncertainties
from .result.result import Result
from .result.settings import Corrections, Settings


def analyse(
    shot: Shot, settings: Settings | None = None, corrections: Corrections | None = None, *, video: Video | None = None
) -> Result:
    """Find the flame's arrivals and speeds, the pressure peaks and their causes. docs/analysis.md gives the methods.

    `video` describes a film of the flame outside the vent, which then counts as evidence too.

    >>> result = analyse(load_shot("raw_data_samples/vented.parquet"))  # doctest: +SKIP
    >>> result.cause, result.p_max_bar, result.peaks_frame(), result.plot()  # doctest: +SKIP
    """
    if not isinstance(shot, Shot):
        raise TypeError(f"analyse takes a Shot, not {type(shot).__name__}: call analyse(load_shot(path)).")
    try:
        return _analyse(shot, settings or Settings(), corrections or Corrections(), video)
    except VentlabError as error:
        named = str(error) if str(error).startswith(shot.name) else f"{shot.name}: {error}"
        # A logger on the wrong clock can look like any other fault.
        loose = [f"{clock.sentence} Add --offset." for clock in shot.loggers if clock.lined_up_by == "nothing"]
        raise VentlabError(" ".join([named, *loose])) from error


def _analyse(shot: Shot, settings: Settings, corrections: Corrections, video: Video | None) -> Result:
    setup = shot.setup
    record = prepare(shot)
    flame = time_flame(record, setup, corrections, video)
    pressure = measure_pressure(record, flame, setup, settings)
    if pressure:
        evidence = flame_as_evidence(record, flame)
        if not pressure.barely_began:
            pressure = with_named_peaks(record, evidence, pressure, setup, corrections)
        pressure = with_end_checked(evidence, pressure, setup)
        pressure = with_uncertainties(record, pressure)
    readings = read_transducers(record, pressure, setup)
    return assemble(shot, settings, record, flame, pressure, readings)
