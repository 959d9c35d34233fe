"""The simulated sensors."""

import numpy as np
import pytest

from ventlab.instruments.simulated.signals import Signals, noise_bar
from ventlab.physics.twin import explode
from ventlab.rigs import Conditions, Setup, load_rig

RIG = load_rig("leeds-10l")
TIME_S = np.arange(-0.04, 0.2, 2e-5)


@pytest.fixture(scope="module")
def explosion():
    return explode(Setup(RIG, Conditions(fuel="methane", percent=10, ignition="end", kv=10.9)))


def refitted(name, **changes):
    sensors = [sensor.model_copy(update=changes) if sensor.name == name else sensor for sensor in RIG.sensors]
    return RIG.model_copy(update={"sensors": sensors})


def volts(explosion, blocks=1, rig=RIG):
    signals = Signals(rig, np.random.default_rng(1))
    signals.spark(0.0, explosion)
    rows = np.hstack([signals.volts(block) for block in np.array_split(TIME_S, blocks)])
    return {sensor.name: row for sensor, row in zip(RIG.sensors, rows, strict=True)}


def test_the_samples_do_not_depend_on_the_blocks(explosion):
    whole, cut = volts(explosion), volts(explosion, blocks=37)
    for name in whole:
        np.testing.assert_allclose(cut[name], whole[name], rtol=0, atol=1e-12)


def test_a_transducer_reads_absolute_pressure_with_noise_hum_and_pickup():
    pt1_v = volts(None)["PT1"]
    rest_v = Signals(RIG, np.random.default_rng(2)).volts(np.arange(0, 2, 2e-5))[1]
    assert rest_v.mean() == pytest.approx(1.013, abs=0.002)
    assert np.diff(rest_v).std() / 2**0.5 == pytest.approx(noise_bar(RIG.sensors[1]), rel=0.1)
    spectrum = abs(np.fft.rfft(rest_v - rest_v.mean()))
    assert np.fft.rfftfreq(len(rest_v), 2e-5)[spectrum.argmax()] == pytest.approx(50, rel=0.01)
    assert pt1_v.max() - 1.013 > 0.02
    assert np.ptp(pt1_v[TIME_S > 2e-3]) < 0.007


def test_a_transducer_follows_the_explosion(explosion):
    rise_v = volts(explosion)["PT1"] - volts(None)["PT1"]
    assert rise_v.max() == pytest.approx(explosion.p_max_bar, rel=0.01)


def test_a_probe_is_warmed_by_compression_and_then_lags_the_flame(explosion):
    rise_v = volts(explosion)["T2"] - volts(None)["T2"]
    at_foot, soon, later = np.interp(explosion.arrivals_s["T2"] + np.array([-1e-4, 0.003, 0.03]), TIME_S, rise_v)
    assert 0 < at_foot < 0.01 * later
    assert soon / later == pytest.approx((1 - np.exp(-0.1)) / (1 - np.exp(-1)), rel=0.25)


@pytest.mark.parametrize(("kind", "lasts_s"), [("ion", 1e-3), ("photodiode", 0.014), ("switch", None)])
def test_a_quick_probe_rises_at_the_arrival_and_lasts_as_its_kind_does(explosion, kind, lasts_s):
    rig = refitted("T2", kind=kind)
    rise_v = volts(explosion, rig=rig)["T2"] - volts(None, rig=rig)["T2"]
    high_s = TIME_S[rise_v > rise_v.max() / 2]
    assert high_s[0] == pytest.approx(explosion.arrivals_s["T2"], abs=1e-4)
    assert high_s[-1] - high_s[0] == pytest.approx(lasts_s or TIME_S[-1] - high_s[0], rel=0.2)


def test_a_piezoelectric_transducer_starts_from_zero_and_leaks(explosion):
    rig = refitted("PT1", kind="piezoelectric", time_constant_s=0.05)
    at_rest_v = volts(None, rig=rig)["PT1"]
    assert abs(np.median(at_rest_v)) < 0.002
    leaky_v = volts(explosion, rig=rig)["PT1"] - at_rest_v
    true_v = volts(explosion)["PT1"] - volts(None)["PT1"]
    assert leaky_v.max() < 0.95 * true_v.max()
    np.testing.assert_allclose(leaky_v + np.cumsum(leaky_v) * 2e-5 / 0.05, true_v, atol=0.01 * true_v.max())
