"""Arrivals at each kind of probe, in records that hold no pressure."""

import numpy as np
import pytest
from pytest import approx

from support.probes import (
    ARRIVALS_S,
    SIGNALS,
    TIME_S,
    analysed,
    ion,
    photodiode,
    pickup,
    probe_shot,
    switch,
    thermocouple,
    times_s,
)
from ventlab.analysis.flame.kinds import guess_probe_kind
from ventlab.traces.signals import find_signals

QUICK = ("ion", "photodiode", "switch")
RIGHT = approx(ARRIVALS_S, abs=1.5e-4)


def flames(kind):
    return [SIGNALS[kind](arrival_s) for arrival_s in ARRIVALS_S]


def said(result):
    return " ".join(warning for warning in result.warnings if warning.startswith("P"))


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_kind_is_timed_through_the_sparks_pickup(kind, sign):
    result = analysed([sign * flame + pickup() for flame in flames(kind)], kind)
    assert times_s(result) == RIGHT
    for arrival, true_s in zip(result.arrivals.values(), ARRIVALS_S, strict=True):
        assert abs(arrival.time_s - true_s) < 3 * arrival.sigma_s < 5e-4
    assert ("reversed" in said(result)) if (kind, sign) == ("thermocouple", -1) else not said(result)


@pytest.mark.parametrize("kind", SIGNALS)
def test_a_probe_that_no_flame_reaches_gives_null(kind):
    first, second, _ = flames(kind)
    crosstalk = 0.02 * second + 0.01 * np.sin(2 * np.pi * 50 * TIME_S)
    result = analysed([first + pickup(), second + pickup(), crosstalk + pickup()], kind)
    assert times_s(result) == [approx(ARRIVALS_S[0], abs=1.5e-4), approx(ARRIVALS_S[1], abs=1.5e-4), None]
    assert said(result) == "P2 shows no flame"


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("mains_hz", [49.8, 60.1])
def test_hum_larger_than_the_signal_does_not_hide_it(kind, mains_hz):
    phase = 2 * np.pi * mains_hz * TIME_S + 1
    result = analysed([flame + 8 * np.sin(phase) + np.sin(3 * phase) + pickup() for flame in flames(kind)], kind)
    assert times_s(result) == RIGHT
    assert f"P0 has strong {round(mains_hz)} Hz hum" in said(result)


@pytest.mark.parametrize("kind", QUICK)
def test_a_second_spark_is_no_arrival(kind):
    assert times_s(analysed([flame + pickup() + pickup(0.012) for flame in flames(kind)], kind)) == RIGHT


@pytest.mark.parametrize("kind", QUICK)
def test_pickup_is_no_arrival_in_a_record_with_no_spark_channel(kind):
    assert times_s(analysed([flame + pickup() for flame in flames(kind)], kind, spark=False)) == RIGHT


@pytest.mark.parametrize("kind", SIGNALS)
def test_a_scope_that_a_probe_triggered(kind):
    result = analysed(flames(kind), kind, spark=False, start_s=TIME_S[0] - ARRIVALS_S[1])
    assert np.add(times_s(result), ARRIVALS_S[1]) == RIGHT
    assert "P1 fires at t = 0" in said(result)
    assert [speed.first for speed in result.all_speeds] == ["P0", "P1"]


@pytest.mark.parametrize("thickness_s", [3e-4, 1e-3, 3e-3])
def test_a_gradual_front_is_timed_at_its_middle_with_a_sigma_that_grows_with_it(thickness_s):
    result = analysed([thermocouple(arrival_s, thickness_s) for arrival_s in ARRIVALS_S], "thermocouple")
    for arrival, true_s in zip(result.arrivals.values(), ARRIVALS_S, strict=True):
        assert abs(arrival.time_s - true_s) < 2 * arrival.sigma_s < 2 * thickness_s


def test_a_puff_of_warm_gas_ahead_of_the_flame_is_no_arrival():
    puffed = thermocouple(ARRIVALS_S[2]) + 0.04 * thermocouple(0.04, 5e-4)
    assert times_s(analysed([*flames("thermocouple")[:2], puffed], "thermocouple")) == RIGHT


def test_a_record_that_ends_ahead_of_the_fronts_middle_gives_no_time():
    result = analysed([*flames("thermocouple")[:2], thermocouple(TIME_S[-1] + 0.004, 0.004)], "thermocouple")
    assert times_s(result)[2] is None


def test_an_ion_probes_first_pulse_counts_though_a_later_one_is_higher():
    assert times_s(analysed([ion(at_s) - 3 * ion(at_s + 0.01) for at_s in ARRIVALS_S], "ion")) == RIGHT


def test_a_glitch_does_not_trip_a_switch():
    glitched = [switch(at_s) + switch(at_s - 0.01) - switch(at_s - 0.0098) for at_s in ARRIVALS_S]
    assert times_s(analysed(glitched, "switch")) == RIGHT


@pytest.mark.parametrize(
    ("kind", "signal", "words"),
    [
        ("ion", 3.0 * (np.abs(TIME_S - 0.07) < 5e-5), "P2 shows only a spike"),
        ("switch", 5.0 * (np.abs(TIME_S - 0.07) < 5e-5), "P2 switches for only one sample"),
        ("switch", photodiode(0.07), "does not keep to two levels"),
        ("thermocouple", switch(0.07), "P2 went open"),
        ("thermocouple", np.abs(np.sin(150 * TIME_S)) * (TIME_S > 0.02), "P2 swings up and down"),
        ("ion", np.random.default_rng(1).normal(0, 1, len(TIME_S)), "P2 picks up far more noise"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_kinds_faults_are_named(kind, signal, words):
    result = analysed([*flames(kind)[:2], signal], kind)
    assert words in said(result)
    assert times_s(result)[:2] == approx(ARRIVALS_S[:2], abs=1.5e-4)


def test_a_saturated_photodiode_is_doubted_and_a_switch_that_never_moves_is_not():
    assert "Lower its gain" in said(analysed([np.minimum(photodiode(0.05), 0.8)], "photodiode", noise=0))
    assert said(analysed([switch(0.05), 0 * TIME_S], "switch", noise=0)) == "P1 shows no flame"


@pytest.mark.parametrize("kind", QUICK)
def test_an_unstated_kind_is_named_with_the_way_to_state_it(kind):
    result = analysed(flames(kind), None)
    assert times_s(result) == [None] * 3
    assert said(result).count(f'kind = "{kind}"') == 3


@pytest.mark.parametrize("kind", SIGNALS)
def test_a_kind_is_guessed_from_its_signal(kind):
    shot = probe_shot([flames(kind)[0] + pickup(), pickup()], None, spark=False)
    assert [guess_probe_kind(signal) for signal in find_signals(shot)] == [kind, None]
