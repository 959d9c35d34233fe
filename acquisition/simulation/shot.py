"""One simulated shot, recorded through the same DAQ interface and capture code as a real one."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...instruments.clock import FastClock
from ...instruments.simulated.daq import MAX_RATE_HZ, SimulatedDaq
from ...instruments.simulated.signals import noise_bar
from ...instruments.simulated.world import Spark, World
from ...physics.case import checked
from ...physics.twin import Explosion, explode
from ...rigs import Conditions, Rig, Setup, VentlabError
from ...rigs.units import STANDARD_PRESSURE_BAR
from ...traces import Shot, save_shot
from ...traces.safe_write import write_error
from ..capture.shot_folder import SHOT_SUFFIX, Store
from ..capture.stream import record_shot
from .default_setup import completed, wired

MIN_RATE_HZ = 1000.0  # any slower, and the spark signal falls between samples
MAX_SAMPLES = 100_000_000  # all channels together

_LONGEST_S = 120.0  # after the spark: the most that a rig's procedure allows
_FAINT, _FAINT_BAR = 4, 1.5e-3  # a rise below this many times the noise, or below this pressure, is hard to find
_USUAL_SAMPLES = 250_000  # a channel, where the rate is left to us
_ROUND_RATES_HZ = (200e3, 100e3, 50e3, 20e3, 10e3, 5e3, 2e3, 1e3)


class _FilledWorld(World):
    """The laboratory at the moment of firing, with the vessel filled to the ambient pressure, whatever that is."""

    @property
    def pressure_mbar(self) -> float:
        return self.ambient_mbar


def simulate_shot(
    setup: Setup | None = None, *, seed: int = 0, rate_hz: float | None = None, misfire: bool = False
) -> Shot:
    """A shot on the simulated rig. The same arguments give the same samples.

    What `setup` leaves out is taken from a standard test: 10 % methane in `leeds-10l`, lit at the end, with Kv 5.4.
    The rate is the rig's, or lower for a long explosion. `details["simulation"]` holds the seed and the true values.

    >>> shot = simulate_shot(seed=1, rate_hz=5000)
    >>> shot.simulated, shot.conditions.kv, shot["PT1"].samples.dtype.name
    (True, 5.4, 'int16')
    """
    check_request(seed, rate_hz)
    rig, conditions = completed(checked(setup or Setup()))
    explosion = explode(Setup(rig, conditions), np.random.default_rng(seed))
    ambient_bar = conditions.initial_pressure_bar or STANDARD_PRESSURE_BAR
    rig = wired(_timed_for(explosion, rig), ambient_bar, explosion.p_max_bar)
    world = _FilledWorld(rig, FastClock(), seed)
    world.ambient_mbar = ambient_bar * 1e3
    daq, lit = SimulatedDaq(world), None if misfire else explosion
    shot = record_shot(
        daq,
        rig,
        conditions,
        spark=lambda: world.sparks.append(Spark(world.clock.now(), lit)),
        rate_hz=_rate_hz(rig, rate_hz),
        simulated=True,
        devices={"daq": daq.identity()},
        details={"simulation": {"seed": seed} | _truth(lit, rig, conditions)},
    )
    return shot if shot.trigger_s is not None else _timed_from(world.sparks[0].time_s, shot)


def store_numbered(shot: Shot, folder: Path) -> Path:
    """Under the folder's next free number."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path = Store(folder, simulated=True).next_journal().with_suffix(SHOT_SUFFIX)
    except OSError as error:
        raise write_error(folder, error) from error
    return save_shot(shot, path)


def check_request(seed: int, rate_hz: float | None) -> None:
    if rate_hz is not None and not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise VentlabError(f"the rate is {rate_hz:g} Hz. Give a --rate from {MIN_RATE_HZ:.0f} to {MAX_RATE_HZ:.0f}.")
    if seed < 0:
        raise VentlabError(f"the seed is {seed}. Give a whole number from 0 up.")


def _timed_for(explosion: Explosion, rig: Rig) -> Rig:
    """The rig with a record just long enough for this explosion, since here its length is known beforehand."""
    after_s = min(max(round(explosion.duration_s, 2), 0.05), _LONGEST_S)
    before_s = min(max(round(after_s / 5, 2), 0.04), 10.0)
    # Without a spark channel the capture runs on for as long as it would wait for one.
    lengths = {"pre_trigger_s": before_s, "post_trigger_s": after_s, "fire_window_s": min(after_s, 60.0)}
    return rig.model_copy(update={"procedure": rig.procedure.model_copy(update=lengths)})


def _rate_hz(rig: Rig, asked_hz: float | None) -> float:
    length_s = rig.procedure.pre_trigger_s + (rig.procedure.post_trigger_s or 0)
    if asked_hz is None:
        own_hz = min(max(rig.wiring.rate_hz, MIN_RATE_HZ), MAX_RATE_HZ)
        rates_hz = [own_hz, *(rate_hz for rate_hz in _ROUND_RATES_HZ if rate_hz < own_hz)]
        return next((rate_hz for rate_hz in rates_hz if rate_hz * length_s <= _USUAL_SAMPLES), MIN_RATE_HZ)
    highest_hz = MAX_SAMPLES / (length_s * len(rig.sensors))
    if asked_hz > highest_hz:
        raise VentlabError(
            f"this {length_s:.3g} s record cannot be simulated at {asked_hz:g} samples a second. "
            f"Give a --rate from {MIN_RATE_HZ:.0f} to {int(highest_hz)}."
        )
    return asked_hz


def _truth(explosion: Explosion | None, rig: Rig, conditions: Conditions) -> dict[str, Any]:
    if explosion is None:
        return {"p_max_bar": None, "arrivals_s": {}, "notes": []}
    notes = list(_surprises(explosion, rig, conditions))
    return {"p_max_bar": explosion.p_max_bar, "arrivals_s": dict(explosion.arrivals_s), "notes": notes}


def _surprises(explosion: Explosion, rig: Rig, conditions: Conditions) -> Iterator[str]:
    """Why this record may not show what was asked for."""
    inside, rise = rig.with_role("inside"), f"{explosion.p_max_bar:.2g} bar"
    if inside and explosion.p_max_bar < max(_FAINT * min(map(noise_bar, inside)), _FAINT_BAR):
        yield (
            f"the pressure rises by only {rise}, which may be too little to analyse. "
            "A smaller vent or a quicker mixture gives more."
        )
    if explosion.untested:
        yield f"the twin was never checked on a test with {' or '.join(explosion.untested)}, so it is a rough guess."
    if conditions.covered and explosion.burst_s is None:
        yield f"the cover holds: the pressure rises by only {rise}."
    if (design_bar := rig.vessel.design_pressure_bar) and explosion.p_max_bar > design_bar:
        yield f"the pressure rises by {rise}, beyond the vessel's design pressure of {design_bar:g} bar."
    if explosion.duration_s > _LONGEST_S:
        yield f"the record ends after {_LONGEST_S:g} s, before the explosion does."


def _timed_from(spark_s: float, shot: Shot) -> Shot:
    """A rig with no spark channel is triggered by its fire command, so the record still counts from ignition."""
    channels = tuple(replace(channel, start_s=-spark_s) for channel in shot.channels)
    return replace(shot, channels=channels, trigger_s=0.0, warnings=())
