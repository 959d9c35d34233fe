import numpy as np
import pytest

from support.made_results import peak, result_of
from ventlab.analysis.peaks.phases import find_phases
from ventlab.rigs import Conditions

TIME_S = np.arange(-0.05, 0.9, 2e-4)
# The times are those that Boeck, Bauwens and Dorofeev give for Vented-400-2, and so is the maximum.
SHARP = np.interp(TIME_S, [0, 0.161, 0.267, 0.430, 0.475, 0.56, 0.68], [0, 0.1, 0.25, 1.3, 3.7, 0.9, 0])
SMOOTH = np.where(TIME_S < 0.5, 7 * np.clip(TIME_S / 0.5, 0, None) ** 4, 7 * np.exp(-(TIME_S - 0.5) / 0.5))
OUTSIDE = np.interp(TIME_S, [0.17, 0.22, 0.272, 0.43, 0.475, 0.6], [0, 0.03, 0, 0, 0.08, 0])
SMALL_VENT = Conditions(kv=32)


def spans(result):
    return [(phase.name, pytest.approx(phase.end_s, abs=0.012)) for phase in find_phases(result)]


def test_all_five_are_found_with_a_vent_probe_and_an_outside_transducer():
    result = result_of(TIME_S, SHARP, {"V": 0.161}, vent="V", outside=OUTSIDE, peaks={"Pext": peak(0.22, 0.18)})
    assert spans(result) == [("(i)", 0.161), ("(ii)", 0.267), ("(iii)", 0.430), ("(iv)", 0.475), ("(v)", 0.68)]
    phases = find_phases(result)
    assert [phase.basis for phase in phases] == ["measured", "inferred", "inferred", "measured", "measured"]
    assert [phase.start_s for phase in phases] == [0, *(phase.end_s for phase in phases[:-1])]


def test_phases_that_cannot_be_told_apart_are_one():
    assert spans(result_of(TIME_S, SHARP, {"V": 0.161}, vent="V"))[:2] == [("(i)", 0.161), ("(ii) to (iii)", 0.43)]
    assert spans(result_of(TIME_S, SHARP, conditions=SMALL_VENT))[:2] == [("(i) to (iii)", 0.43), ("(iv)", 0.475)]


def test_with_no_probe_one_clear_slackening_is_inferred_to_be_the_flame_at_the_vent():
    slackens = np.interp(TIME_S, [0, 0.1, 0.161, 0.267, 0.430, 0.475, 0.68], [0, 0.05, 0.3, 0.4, 1.3, 3.7, 0])
    first = find_phases(result_of(TIME_S, slackens, conditions=SMALL_VENT))[0]
    assert (first.name, first.end_s, first.basis) == ("(i)", pytest.approx(0.161, abs=0.003), "inferred")

    covered = result_of(TIME_S, slackens, conditions=Conditions(kv=32, pstat_bar=0.2))
    humming = result_of(TIME_S, SHARP + 0.05 * np.sin(2 * np.pi * 20 * TIME_S), conditions=SMALL_VENT)
    assert find_phases(covered)[0].name == find_phases(humming)[0].name == "(i) to (iii)"


def test_a_smooth_rise_is_given_no_knee_and_an_unfinished_decay_says_so():
    result = result_of(TIME_S, SMOOTH, {"V": 0.25}, vent="V")
    assert spans(result) == [("(i)", 0.25), ("(ii) to (iv)", 0.5), ("(v)", 0.9)]
    assert "record ends" in find_phases(result)[-1].evidence


@pytest.mark.parametrize(
    "result",
    [
        result_of(TIME_S, SHARP / 10, {"V": 0.161}, vent="V"),
        result_of(TIME_S, SHARP, conditions=Conditions(closed=True), outcome="closed"),
        result_of(TIME_S, SHARP, {"V": 0.47}, vent="V", conditions=SMALL_VENT),
        result_of(TIME_S, SHARP, conditions=Conditions(kv=5)),
        result_of(TIME_S, SHARP, conditions=SMALL_VENT, cause="Pburst", peaks={"Pburst": peak(0.475, 3.7)}),
    ],
    ids=["low pressure", "closed", "peaks as the flame leaves", "large vent", "peaks as the cover bursts"],
)
def test_other_kinds_of_explosion_have_no_phases(result):
    assert find_phases(result) == []
