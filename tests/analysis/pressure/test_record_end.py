"""A record that stops before the explosion does."""

from dataclasses import replace

import numpy as np
import pytest

from support.drawn_shots import draw_shot, only
from ventlab.analysis import analyse
from ventlab.rigs import Conditions
from ventlab.traces import Channel, Shot, load_shot


def until(shot, end_s):
    return replace(shot, channels=[replace(each, samples=each.samples[each.time_s < end_s]) for each in shot.channels])


@pytest.mark.parametrize(
    ("family", "peak", "later_s"),
    [
        ("ext", "Pfv", 2.5e-3),
        ("mfa", "Pext", 3e-3),
        ("rev", "Prev", -1.5e-3),
        ("burst_then_ext", "Pburst", 8e-3),
        ("acoustic", "Pac", -6e-3),
    ],
)
def test_a_record_that_misses_the_highest_peak_gives_a_lower_bound(family, peak, later_s):
    shot, truth = draw_shot(family, 1, "methane", 1e4)
    result = analyse(until(shot, truth["peaks"][peak]["time_s"] + later_s))
    assert result.p_max_is_lower_bound
    assert result.transducers[result.inside_channel].p_max_is_lower_bound
    assert any("the maximum is a lower bound" in warning for warning in result.warnings)


@pytest.mark.parametrize("family", ["ext", "fv_single", "rev", "burst", "acoustic", "closed"])
def test_a_whole_record_does_not(family):
    assert not analyse(only(draw_shot(family, 1, "methane", 1e4)[0], "PT1")).p_max_is_lower_bound


@pytest.mark.parametrize("end_s", [0.3, 0.402, 0.4045, 0.407])
@pytest.mark.parametrize("loudest_s", [0.12, 0.35])
def test_a_flame_that_only_sings(loudest_s, end_s):
    time_s = np.arange(0, end_s, 2e-4)
    bar = (
        0.05
        * np.exp(-((np.minimum(time_s - loudest_s, 0) / (0.3 * loudest_s)) ** 2))
        * np.sin(2 * np.pi * 110 * time_s)
    )
    result = analyse(Shot([Channel("p", bar, "bar", 2e-4)], conditions=Conditions(kv=5, ignition="front")))
    assert result.p_max_bar == pytest.approx(bar.max(), rel=0.05)
    assert np.abs(result.curves.smoothed.values).max() < 0.1 * bar.max()
    assert result.p_max_is_lower_bound


def test_the_published_hele_shaw_cell(shared_data):
    result = analyse(load_shot(shared_data / "curves" / "heleshaw-w500-h25.csv", kv=5.45, ignition="front"))
    assert (result.p_max_bar, result.t_max_s) == pytest.approx((0.0562, 0.432), rel=0.03)
