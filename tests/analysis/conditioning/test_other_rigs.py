"""Transducers, triggers and records that the Leeds rig does not have."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, lfilter, sosfiltfilt

from support.drawn_shots import changed, draw_shot, only, without
from ventlab.analysis import analyse
from ventlab.rigs import Conditions, Rig
from ventlab.traces import Channel, Shot, load_shot
from ventlab.traces.logs.table import read_log


@pytest.fixture(scope="module")
def drawn():
    return draw_shot("fv_double", 1, "methane", 1e4)


def stating(shot, assumed=(), **sensors):
    rig = shot.rig.model_dump() | {"assumed": assumed}
    rig["sensors"] = [each | sensors.get(each["name"], {}) for each in rig["sensors"]]
    return replace(shot, rig=Rig.checked(rig))


def piezoelectric(shot, leak_s, stated_s, heat_bar=0.0):
    def reading(time_s, bar):
        gauge, kept = bar - bar[:300].mean(), np.exp(-1e-4 / leak_s)
        return lfilter([kept, -kept], [1, -kept], gauge) + heat_bar * np.clip((time_s - 0.07) / 0.02, 0, 1)

    leaky = changed(without(shot, "PT0"), PT1=reading)
    return stating(leaky, PT1={"kind": "piezoelectric", "time_constant_s": stated_s})


def about(result, name):
    return " ".join(warning for warning in result.warnings if warning.startswith(name))


@pytest.mark.parametrize("family", ["fv_double", "ext", "closed"])
def test_a_leak_is_undone(family):
    shot, truth = draw_shot(family, 1, "methane", 1e4)
    result = analyse(piezoelectric(shot, 0.05, 0.05))
    assert result.p_max_bar == pytest.approx(truth["p_max_bar"], rel=0.02)
    assert (result.impulse_bar_s or 0) == pytest.approx(analyse(shot).impulse_bar_s or 0, rel=0.05)
    assert (result.transducers["PT1"].time_constant_s, about(result, "PT1")) == (0.05, "")


def test_a_leak_that_is_not_stated_is_warned_of(drawn):
    result = analyse(piezoelectric(drawn[0], 0.05, None))
    assert result.p_max_bar < 0.9 * drawn[1]["p_max_bar"]
    assert "its leak was not undone" in about(result, "PT1")


@pytest.mark.parametrize(("share", "words"), [(-0.1, "looks like thermal shock"), (0.25, "does not return to zero")])
def test_a_reading_that_stays_off_zero_is_warned_of_and_not_corrected(share, words):
    shot, truth = draw_shot("fv_single", 1, "methane", 1e4)
    result = analyse(piezoelectric(shot, 10, 10, share * truth["p_max_bar"]))
    assert words in about(result, "PT1")
    assert result.curves.smoothed.values[-300:].mean() == pytest.approx(share * truth["p_max_bar"], rel=0.1)


def test_every_transducer_is_reported_and_the_nearest_outside_one_is_the_evidence(drawn):
    shot = drawn[0]
    far = replace(shot["PT2"], name="PT3", samples=shot["PT2"].values / 4)
    places = {"PT2": {"x_m": 3.0}, "PT3": {"role": "outside", "x_m": shot.rig.vessel.axis_m + 0.3, "r_m": 0.4}}
    result = analyse(stating(replace(shot, channels=[*shot.channels, far]), **places))
    first, second, whole, quarter = result.transducers.values()
    assert (result.outside_channel, quarter.distance_m) == ("PT3", pytest.approx(0.5))
    assert (second.p_max_bar, second.t_max_s) == (result.p_max_bar, result.t_max_s)
    assert (first.p_max_bar, first.impulse_bar_s) == pytest.approx((result.p_max_bar, result.impulse_bar_s), rel=0.03)
    assert (whole.p_max_bar, whole.impulse_bar_s) == pytest.approx(
        (4 * quarter.p_max_bar, 4 * quarter.impulse_bar_s), rel=0.02
    )


@pytest.mark.parametrize("spoil", [lambda t, _: 0 * t, lambda t, _: np.nan * t])
def test_a_dead_transducer_is_listed_with_no_numbers(drawn, spoil):
    reading = analyse(changed(drawn[0], PT2=spoil)).transducers["PT2"]
    assert (reading.role, reading.p_max_bar, reading.impulse_bar_s) == ("outside", None, None)


@pytest.mark.parametrize("pickup", [True, False])
@pytest.mark.parametrize("level", [0.15, 0.9])
@pytest.mark.parametrize("family", ["ext", "fv_single", "closed"])
def test_a_scope_that_the_pressure_triggered(family, level, pickup):
    shot, truth = draw_shot(family, 2, "methane", 1e4)
    usual, shot = analyse(shot), only(shot, "PT0", "PT1")
    if not pickup:
        shot = changed(
            shot, **dict.fromkeys(("PT0", "PT1"), lambda t, bar: np.where(np.abs(t) < 2e-3, np.roll(bar, 100), bar))
        )
    smoothed = usual.curves.smoothed
    zero_s = smoothed.time_s[np.argmax(smoothed.values > level * truth["p_max_bar"])]
    result = analyse(replace(shot, channels=[replace(each, start_s=each.start_s - zero_s) for each in shot.channels]))
    assert result.p_max_bar == pytest.approx(truth["p_max_bar"], rel=0.03)
    assert result.t_max_s == pytest.approx(usual.t_max_s - zero_s, abs=2e-3)
    assert not result.spark_is_known
    assert "already rising at t = 0" in result.warnings[0]
    assert about(result, "PT") == ""


def test_a_drift_is_no_trigger(drawn):
    result = analyse(changed(only(drawn[0], "PT1"), PT1=lambda t, bar: bar + 2 * drawn[1]["p_max_bar"] * t))
    assert result.spark_is_known
    assert "drifting" in about(result, "PT1")


def test_a_filtered_record_is_not_smoothed_twice_and_its_sigma_covers_the_loss():
    shot, truth = draw_shot("ext", 1, "methane", 1e4)
    sos = butter(4, 120, fs=1e4, output="sos")
    filtered = changed(only(shot, "PT1", "SPARK"), PT1=lambda _, bar: sosfiltfilt(sos, bar))
    result = analyse(replace(filtered, details={"prefiltered_hz": 120}))
    assert result.p_max_bar == pytest.approx(filtered["PT1"].values.max() - result.baseline.level_bar, rel=0.005)
    assert 0.03 * truth["p_max_bar"] < truth["p_max_bar"] - result.p_max_bar < 3 * result.p_max_sigma_bar
    assert any("low-passed at 120 Hz" in warning for warning in result.warnings)


def test_a_drafted_rig_gets_one_warning(drawn):
    result = analyse(stating(drawn[0], assumed=["guessed: T4 is at the vent", "a ruler", "guessed: the length"]))
    [warning] = [each for each in result.warnings if "draft" in each]
    assert "T4 is at the vent; the length" in warning


@pytest.mark.parametrize("shortest_s", [2e-5, 1e-6])
def test_a_cfd_run_has_no_faults(shortest_s):
    times_s = [1e-6]
    while times_s[-1] < 0.1:
        times_s.append(times_s[-1] + (shortest_s if 0.03 < times_s[-1] < 0.05 else 2e-4))
    time_s = np.array(times_s)
    pa = np.round(101325 + 2e4 * np.exp(-(((time_s - 0.04) / 0.01) ** 2)))
    result = analyse(Shot([Channel("p", pa, "Pa", stamps_s=time_s)], conditions=Conditions(kv=9)))
    assert (result.p_max_bar, result.baseline.method, result.warnings) == (pytest.approx(0.2, rel=2e-3), "absolute", [])


def test_the_maxima_of_other_laboratories_rigs(shared_data):
    expected = json.loads((shared_data / "rigs" / "expected.json").read_text())
    for row in read_log(shared_data / "rigs" / "tests.csv"):
        result, right = analyse(load_shot(row.paths, rig=row.rig, conditions=row.conditions)), expected[row.file]
        assert (result.p_max_bar, result.t_max_s) == pytest.approx((right["p_max_bar"], right["t_max_s"]), rel=0.03)
        assert [name for name, each in result.transducers.items() if each.p_max_bar] == right["transducers"]
        assert about(result, "p_") == ""


def test_the_sample_shot_as_a_scope_triggered_on_it(shared_data):
    result = analyse(load_shot(shared_data / "awkward" / "triggered_on_pressure.csv", rig="leeds-10l", kv=10.9))
    assert (result.p_max_bar, result.t_max_s) == pytest.approx((0.1271, 0.0063), abs=5e-4)
    assert "A spike at -45.3 ms" in result.warnings[0]


def test_probes_alone_give_arrivals_and_no_pressure(drawn):
    shot, truth = drawn
    result = analyse(without(shot, "PT0", "PT1", "PT2"))
    assert (result.outcome, result.inside_channel, result.p_max_bar, result.transducers) == ("vented", None, None, {})
    assert result.arrivals["T4"].time_s == pytest.approx(truth["arrivals_s"]["T4"], abs=3e-4)
    assert any("no column is the inside pressure" in warning for warning in result.warnings)
    assert np.isnan(result.curves.smoothed.values).all()


def test_an_outside_transducer_is_reported_with_no_inside_one(drawn):
    alone = analyse(without(drawn[0], "PT0", "PT1")).transducers["PT2"]
    assert alone.p_max_bar == pytest.approx(analyse(drawn[0]).transducers["PT2"].p_max_bar, rel=0.1)


@pytest.mark.parametrize(("offsets", "used"), [({}, False), ({"probes": -0.06}, True)])
def test_a_logger_that_is_not_lined_up_is_no_evidence(drawn, tmp_path, offsets, used):
    shot, truth = drawn
    for name, sensors, late_s in (("pressure", ("SPARK", "PT1"), 0.04), ("probes", ("PT2", "T3", "T4"), 0.06)):
        table = only(shot, *sensors).to_frame()
        table.set_axis(table.index + late_s).to_csv(tmp_path / f"{name}.csv")
    paths = sorted(tmp_path.iterdir())
    result = analyse(load_shot(paths, rig="leeds-10l", conditions=shot.conditions, offsets=offsets))
    assert (result.cause, result.outside_channel) == (truth["cause"], "PT2" if used else None)
    assert result.peaks["Pfv"].basis == ("measured" if used else "inferred")
    assert any("named without PT2, T3, T4" in warning for warning in result.warnings) != used
