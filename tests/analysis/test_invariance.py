"""How a shot was recorded must not change what is found in it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.drawn_shots import FAMILIES, FUELS, changed, draw_shot, without
from support.scoring import wrong
from ventlab.analysis import analyse

families, seeds = st.sampled_from(FAMILIES), st.integers(0, 10_000)
TRANSDUCERS = ("PT0", "PT1", "PT2")


def findings(shot):
    result = analyse(shot)
    found = {key: getattr(result, key) for key in ("outcome", "cause", "p_max_bar", "t_max_s", "dpdt_max_bar_s")}
    found |= {"impulse": result.impulse_bar_s, "kg": result.kg_bar_m_s, "warnings": len(result.warnings)}
    found |= {f"{name} bar": peak and peak.pressure_bar for name, peak in result.peaks.items()}
    found |= {f"{name} s": each and each.time_s for name, each in (result.peaks | result.arrivals).items()}
    return found


def alike(shot):
    found = findings(shot).items()
    return {
        key: pytest.approx(value, rel=1e-4, abs=1e-7) if isinstance(value, float) else value for key, value in found
    }


@settings(max_examples=12)
@given(families, seeds, st.floats(-1e4, 1e4))
def test_a_shift_of_the_time_origin(family, seed, shift_s):
    shot, _ = draw_shot(family, seed, "propane", 1e4)
    shifted = replace(shot, channels=[replace(each, start_s=each.start_s + shift_s) for each in shot.channels])
    assert findings(shifted) == alike(shot)


@settings(max_examples=12)
@given(families, seeds, st.floats(-1.5, 1))
def test_a_pressure_offset(family, seed, offset_bar):
    shot, _ = draw_shot(family, seed, "methane", 1e4)
    assert findings(changed(shot, **dict.fromkeys(TRANSDUCERS, lambda _, bar: bar + offset_bar))) == alike(shot)


@settings(max_examples=12)
@given(families, seeds, st.sampled_from([("Pa", 1e5), ("kPa", 100), ("MPa", 0.1), ("mbar", 1e3), ("psi", 14.503774)]))
def test_the_unit(family, seed, unit):
    shot, _ = draw_shot(family, seed, "ethylene", 1e4)
    channels = [
        replace(each, samples=each.values * unit[1], unit=unit[0]) if each.name in TRANSDUCERS else each
        for each in shot.channels
    ]
    assert findings(replace(shot, channels=channels)) == alike(shot)


@settings(max_examples=12)
@given(families, seeds, st.sampled_from(list(FUELS)))
def test_the_sample_rate(family, seed, fuel):
    for rate_hz in (5 / FUELS[fuel][0], 5e4):
        shot, truth = draw_shot(family, seed, fuel, rate_hz, noise=0.5)
        assert wrong(analyse(shot).to_dict(), truth) == []


@settings(max_examples=12)
@given(families, seeds, st.sampled_from([0.1, 10, 40]))
def test_a_vessel_of_another_size(family, seed, stretch):
    """The same pressures, slower or quicker: no time in the rules is fixed, except the spark's own."""
    shot, truth = draw_shot(family, seed, "methane", 1e4, noise=0.5)
    names = [each.name for each in shot.channels]
    shot = changed(shot, **dict.fromkeys(names, lambda t, values: np.where((t >= 0) & (t < 2e-3), values[0], values)))
    stretched = [
        replace(each, start_s=each.start_s * stretch, interval_s=each.interval_s * stretch)
        for each in without(shot, "SPARK").channels
    ]
    result = analyse(replace(shot, channels=stretched))
    assert (result.outcome, result.cause) == (truth["outcome"], truth.get("cause"))
    assert (result.p_max_bar or 0) == pytest.approx(truth.get("p_max_bar", 0), rel=0.05)


def test_the_samples_are_left_as_they_were():
    shot, _ = draw_shot("acoustic", 1)
    before = [each.samples.copy() for each in shot.channels]
    analyse(shot)
    assert all(np.array_equal(each.samples, kept) for each, kept in zip(shot.channels, before, strict=True))
