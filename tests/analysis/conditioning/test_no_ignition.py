"""Noise, hum, drift and spark pickup are no explosion."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from support.drawn_shots import changed, draw_shot, leeds, only
from ventlab.analysis import analyse
from ventlab.rigs import VentlabError
from ventlab.traces import Channel, Shot


@settings(max_examples=100)
@given(
    seed=st.integers(0, 10_000),
    rate_hz=st.sampled_from([1e3, 5e3, 2e4, 1e5]),
    start_s=st.sampled_from([0, -0.005, -0.05]),
    length_s=st.sampled_from([0.08, 0.2, 0.5, 2]),
    noise_bar=st.sampled_from([0, 1e-4, 2e-3, 0.02]),
    hum_bar=st.sampled_from([0, 1e-3, 0.01, 0.2]),
    mains_hz=st.sampled_from([49.8, 50, 50.1, 60, 59.9]),
    level_bar=st.sampled_from([0, 1.013]),
    probes=st.booleans(),
)
def test_noise_or_hum_alone(seed, rate_hz, start_s, length_s, noise_bar, hum_bar, mains_hz, level_bar, probes):
    rng = np.random.default_rng(seed)
    time_s = start_s + np.arange(int(min(length_s * rate_hz, 5e4))) / rate_hz

    def channel(name, unit, level, scale):
        phase = 2 * np.pi * mains_hz * time_s + rng.uniform(0, 6)
        values = hum_bar * (np.sin(phase) + 0.2 * np.sin(3 * phase + 1)) + rng.normal(0, noise_bar, len(time_s))
        return Channel(name, level + scale * values, unit, 1 / rate_hz, start_s)

    channels = [channel("PT1", "bar", level_bar, 1)]
    if probes:
        channels += [channel("PT2", "bar", level_bar, 1), *(channel(f"T{n}", "mV", 0.1, 8) for n in range(1, 8))]
    result = analyse(Shot(channels, leeds()))
    assert (result.outcome, result.p_max_bar, result.cause) == ("no_ignition", None, None)
    assert not any([*result.peaks.values(), *result.arrivals.values(), *result.flame_speeds])


@given(st.integers(0, 10_000), st.sampled_from([0.5, 0.9, 0.99]))
def test_noise_that_a_filter_has_made_smooth(seed, memory):
    values = lfilter([1], [1, -memory], np.random.default_rng(seed).normal(0, 1e-3, 6000))[1000:]
    assert analyse(Shot([Channel("inside", values, "bar", 1e-4, -0.05)])).outcome == "no_ignition"


def test_a_coarse_card_that_flickers_by_one_code():
    codes = np.round(np.random.default_rng(0).normal(0.3, 0.1, 4000))
    assert analyse(Shot([Channel("inside", 1 + 0.005 * codes, "bar", 5e-5, -0.01)])).outcome == "no_ignition"


@pytest.mark.parametrize("seed", range(4))
def test_pickup_that_a_filter_has_smeared(seed):
    shot = only(draw_shot("misfire", seed, "methane", 1e4)[0], "PT1")
    struck = changed(shot, PT1=lambda t, bar: gaussian_filter1d(bar + 0.5 * (np.abs(t - 2e-4) < 2.5e-4), 6))
    assert analyse(struck).outcome == "no_ignition"


def test_a_misfire_on_a_drifting_transducer():
    shot, _ = draw_shot("misfire", 2)
    assert analyse(changed(shot, PT1=lambda t, bar: bar + 0.2 * t)).outcome == "no_ignition"


def test_a_flame_that_dead_transducers_missed_is_no_misfire():
    shot, _ = draw_shot("ext", 2)
    with pytest.raises(VentlabError, match=r"PT1 is dead or open.*T1, T2.*saw the explosion"):
        analyse(changed(shot, **dict.fromkeys(("PT0", "PT1"), lambda t, _: 0 * t + 1)))
