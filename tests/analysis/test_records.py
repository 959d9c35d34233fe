"""Time zero and pressure zero, in records that were kept in different ways."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.drawn_shots import FAMILIES, changed, draw_shot, only, without
from support.scoring import wrong
from ventlab.analysis import Result, analyse
from ventlab.rigs import Conditions, VentlabError
from ventlab.traces import Channel, Shot


@pytest.fixture(scope="module")
def drawn():
    return draw_shot("ext", 3, "methane", 2e4)


def cropped(shot, from_s=-np.inf, to_s=np.inf):
    kept = np.flatnonzero((shot.channels[0].time_s >= from_s) & (shot.channels[0].time_s < to_s))
    return replace(
        shot,
        channels=[replace(each, samples=each.samples[kept], start_s=each.time_s[kept[0]]) for each in shot.channels],
    )


def shifted(shot, by_s):
    return replace(shot, channels=[replace(each, start_s=each.start_s + by_s) for each in shot.channels])


def test_times_count_from_the_sparks_edge(drawn):
    result = analyse(shifted(drawn[0], 2.5))
    assert (result.ignition_from, result.ignition_s) == ("spark", pytest.approx(2.5, abs=1e-6))


@pytest.mark.parametrize("spark", [lambda _, volts: -volts, lambda _, volts: 5 - volts])
def test_a_spark_of_either_polarity(drawn, spark):
    shot, truth = drawn
    assert wrong(analyse(shifted(changed(shot, SPARK=spark), 1.0)).to_dict(), truth) == []


def test_a_stray_sample_is_no_spark(drawn):
    shot, truth = drawn
    stray = changed(shot, SPARK=lambda t, volts: volts + 15 * (np.arange(len(t)) == 500))
    assert wrong(analyse(stray).to_dict(), truth) == []


def test_without_a_spark_channel_the_files_zero_serves(drawn):
    shot, truth = drawn
    result = analyse(without(shot, "SPARK"))
    assert result.ignition_from == "file"
    assert wrong(result.to_dict(), truth) == []


def test_a_silent_spark_channel_falls_back_on_the_trigger(drawn):
    shot, truth = drawn
    result = analyse(replace(shifted(changed(shot, SPARK=lambda t, _: 0 * t), 0.5), trigger_s=0.5))
    assert "SPARK shows no spark, so times count from the stored trigger" in result.warnings
    assert wrong(result.to_dict(), truth) == []


def test_of_two_attempts_the_one_that_lit_counts():
    shot, truth = draw_shot("ext", 3, "methane", 1e4)
    misfire, _ = draw_shot("misfire", 3, "methane", 1e4)

    def after_a_misfire(lit):
        idle = (
            np.resize(lit.samples[:200], 5000) if lit.name != "SPARK" else np.pad(misfire["SPARK"].samples, (0, 2700))
        )
        return replace(lit, samples=np.concatenate([idle, lit.samples]))

    result = analyse(replace(shot, channels=[after_a_misfire(each) for each in shot.channels]))
    assert any("2 sparks" in warning for warning in result.warnings)
    assert wrong(result.to_dict(), truth) == []


def test_pickup_far_higher_than_the_explosion_is_no_peak(drawn):
    shot, truth = drawn

    def struck(time_s, values):
        return values + 20 * (time_s >= 0) * np.exp(-np.abs(time_s) / 2e-4) * np.cos(4e4 * time_s)

    result = analyse(changed(shot, **dict.fromkeys(["PT0", "PT1", "PT2", "T1", "T4"], struck)))
    assert wrong(result.to_dict(), truth) == []


def test_pickup_away_from_the_files_zero_is_left_out_and_named(drawn):
    shot, truth = drawn
    spiked = changed(only(shot, "PT1"), PT1=lambda t, bar: bar + (t >= 0) * np.exp(-np.abs(t) / 2e-4))
    result = analyse(shifted(spiked, 0.04))
    assert result.p_max_bar == pytest.approx(truth["p_max_bar"], rel=0.05)
    assert any("spike at 40.0 ms looks like spark pickup" in warning for warning in result.warnings)


def test_an_absolute_record_that_begins_at_the_spark(drawn):
    shot, truth = drawn
    result = analyse(cropped(shot, 0))
    assert result.baseline.method == "absolute"
    assert wrong(result.to_dict(), truth) == []


def test_an_overpressure_record_that_begins_at_the_spark_is_taken_as_it_stands():
    time_s = np.linspace(0, 1, 2001)
    result = analyse(Shot([Channel("p", 0.02 + 0.2 * np.exp(-(((time_s - 0.5) / 0.1) ** 2)), "bar", 5e-4)]))
    assert (result.baseline.method, result.p_max_bar) == ("as it stands", pytest.approx(0.22, rel=1e-3))
    assert any("starts at 0.02 bar" in warning for warning in result.warnings)


def test_a_gauge_record_cut_in_mid_rise_is_not_taken_for_absolute():
    bar = 3.5 * (1 + np.tanh(np.linspace(-1.1, 4, 400)))
    result = analyse(Shot([Channel("p", bar, "bar", 1e-4, 0.01)], conditions=Conditions(closed=True)))
    assert (result.baseline.method, result.p_max_bar) == ("as it stands", pytest.approx(7, rel=2e-3))
    assert any("starts at 0.7" in warning for warning in result.warnings)


def test_a_quick_rise_from_the_first_sample_is_not_taken_for_pickup():
    time_s = np.linspace(0, 0.014, 300)
    bar = 0.6 * np.tanh(time_s / 1e-3) + 3.5 * (1 + np.tanh((time_s - 0.007) / 1.5e-3))
    result = analyse(Shot([Channel("p", bar, "bar", time_s[1])], conditions=Conditions(closed=True)))
    assert result.p_max_bar == pytest.approx(7.6, rel=2e-3)


def test_a_cover_that_was_not_stated_is_not_called_vent_flow():
    shot, truth = draw_shot("burst", 0, "methane", 1e4)
    result = analyse(replace(shot, conditions=Conditions()))
    assert (result.cause, result.peaks["Pburst"]) == (None, None)
    assert result.peaks["Pfv"].time_s == pytest.approx(truth["peaks"]["Pfv"]["time_s"], abs=1.5e-3)
    assert any("--pstat" in warning for warning in result.warnings)


def test_a_record_that_ends_on_the_rise_gives_a_lower_bound_and_no_cause(drawn):
    shot, truth = drawn
    result = analyse(cropped(shot, to_s=truth["peaks"]["Pfv"]["time_s"] - 4e-3))
    assert (result.outcome, result.p_max_is_lower_bound, result.cause) == ("vented", True, None)


def test_a_record_that_ends_just_after_the_vent_names_no_cause(drawn):
    shot, truth = drawn
    result = analyse(cropped(shot, to_s=truth["peaks"]["Pext"]["time_s"] - 1e-3))
    assert (result.p_max_is_lower_bound, result.cause) == (True, None)


@pytest.mark.parametrize("from_s", [-np.inf, 0])
@pytest.mark.parametrize("family", ["ext", "burst", "closed", "misfire"])
def test_a_record_a_hundred_times_as_long_as_its_explosion(family, from_s):
    shot, truth = draw_shot(family, 3, "ethylene", 1e4)
    rng = np.random.default_rng(0)

    def lengthened(each):
        tail = rng.normal(each.samples[-5:].mean(), np.diff(each.samples[:150]).std() / 1.4, 100_000)
        return replace(each, samples=np.concatenate([each.samples, tail]))

    long = cropped(replace(shot, channels=[lengthened(each) for each in shot.channels]), from_s)
    assert wrong(analyse(long).to_dict(), truth) == []


def test_channels_at_different_rates(drawn):
    shot, truth = drawn
    slower = [
        replace(each, samples=each.samples[::2], interval_s=2 * each.interval_s) if each.name[0] == "T" else each
        for each in shot.channels
    ]
    assert wrong(analyse(replace(shot, channels=slower)).to_dict(), truth) == []


def test_with_no_rig_the_names_are_roles(drawn):
    shot, truth = drawn
    roles = {"PT1": "Inside", "PT2": "outside", "T4": "vent", "T3": "WALL", "SPARK": "spark"}
    result = analyse(Shot([replace(shot[name], name=role) for name, role in roles.items()]))
    arrivals_s = {"vent": truth["arrivals_s"]["T4"], "wall": truth["arrivals_s"]["T3"]}
    assert wrong(result.to_dict(), truth | {"arrivals_s": arrivals_s}) == []
    assert any("--rig" in want for want in result.missing)


def test_a_misnamed_column_is_not_dropped_in_silence(drawn):
    shot = replace(drawn[0], channels=[*without(drawn[0], "T4").channels, replace(drawn[0]["T4"], name="Thermo 4")])
    assert any('"Thermo 4", and no column T4' in warning for warning in analyse(shot).warnings)
    assert not any("--map" in warning for warning in analyse(replace(shot, mapping={"T4": "Thermo 4"})).warnings)


def test_a_record_with_no_inside_pressure_names_the_flag(drawn):
    misnamed = replace(drawn[0], channels=[drawn[0]["T1"], replace(drawn[0]["PT1"], name="Keller")])
    with pytest.raises(VentlabError, match=r'"T1", "Keller".*--map PT\d=COLUMN'):
        analyse(misnamed)


def test_a_result_reads_back_from_its_json(drawn):
    result = analyse(drawn[0])
    assert Result.model_validate(result.to_dict()).to_dict() == result.to_dict()


def is_sane(shot):
    """A result that JSON can hold, or a refusal in words."""
    try:
        return bool(json.dumps(analyse(shot).to_dict(), allow_nan=False))
    except VentlabError as error:
        return str(error).startswith("shot: ")


@settings(max_examples=60)
@given(
    st.sampled_from(FAMILIES), st.integers(0, 50), st.floats(0, 1), st.floats(0, 1), st.sampled_from([1, 3, 30, 200])
)
def test_any_piece_of_a_shot_at_any_rate(family, seed, first, length, stride):
    shot, _ = draw_shot(family, seed, "methane", 5e3)
    count = len(shot.channels[0])
    start = int(first * (count - 1))
    piece = slice(start, start + 1 + int(length * count), stride)
    channels = [
        replace(each, samples=each.samples[piece], start_s=each.time_s[start], interval_s=each.interval_s * stride)
        for each in shot.channels
    ]
    assert is_sane(replace(shot, channels=channels))


@settings(max_examples=120)
@given(
    st.lists(st.sampled_from([0, 0, 0, 1, -1, 0.5, 1e-9, 1e12, np.nan, np.inf]) | st.floats(-10, 10), max_size=60),
    st.sampled_from([1, 7, 100]),
    st.sampled_from([1e-9, 1e-5, 1e-3, 60.0]),
    st.sampled_from([0, -0.5, -2, 3]),
    st.sampled_from([{}, {"closed": True}, {"kv": 9, "ignition": "end"}, {"pstat_bar": 0.1}]),
)
def test_any_numbers_at_all(values, repeats, step_s, start, stated):
    samples = np.repeat(np.array(values, float), repeats)
    units = {"inside": "bar", "outside": "bar", "vent": "mV", "wall": "V"}
    channels = [
        Channel(name, np.roll(samples, 3 * at), unit, step_s, start * step_s * len(samples))
        for at, (name, unit) in enumerate(units.items())
    ]
    assert is_sane(Shot(channels, conditions=Conditions(**stated)))
    assert is_sane(Shot(channels[:1], conditions=Conditions(**stated)))
