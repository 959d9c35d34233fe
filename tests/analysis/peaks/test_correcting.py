import pytest

from support.drawn_shots import draw_shot
from ventlab.analysis import Corrections, analyse
from ventlab.rigs import VentlabError


@pytest.fixture(scope="module")
def shot():
    return draw_shot("fv_shoulder", 0, "methane", 1e4)[0]


def test_a_moved_arrival_flows_into_speeds_and_peaks_but_moves_no_maximum(shot):
    before = analyse(shot)
    earlier_s = before.arrivals["T4"].time_s - 2e-3
    after = analyse(shot, corrections=Corrections(arrivals_s={"t4": earlier_s}))
    assert (after.arrivals["T4"].time_s, after.arrivals["T4"].basis) == (earlier_s, "manual")
    assert after.flame_speeds[1].speed_m_s > before.flame_speeds[1].speed_m_s
    assert (after.peaks["Pfv"].time_s, after.p_max_bar) == (earlier_s, before.p_max_bar)
    assert "as corrected" in after.peaks["Pfv"].evidence
    assert (before.peaks["Pfv"].basis, after.peaks["Pfv"].basis) == ("measured", "manual")
    assert after.peaks["Pfv"].confidence < 1  # the time is theirs, but the name was still weighed


def test_a_typed_arrival_at_the_vent_ends_the_vent_flows_peak():
    shot, truth = draw_shot("ext", 0, "methane", 1e4)
    typed_s = truth["peaks"]["Pfv"]["time_s"] - 5e-3
    peak = analyse(shot, corrections=Corrections(arrivals_s={"T4": typed_s})).peaks["Pfv"]
    assert (peak.form, peak.time_s, peak.basis) == ("shoulder", typed_s, "manual")


def test_a_renamed_peak_loses_its_old_name_and_becomes_the_cause(shot):
    before = analyse(shot)
    after = analyse(shot, corrections=Corrections(peaks_s={"Pmfa": before.t_max_s + 3e-4}))
    assert (before.cause, after.cause) == ("Pext", "Pmfa")
    assert (after.peaks["Pmfa"].basis, after.peaks["Pmfa"].pressure_bar) == ("manual", before.p_max_bar)
    assert (after.peaks["Pext"], after.cause_confidence, after.cause_alternatives) == (None, 1, [])


def test_a_removed_peak_is_listed_as_unnamed(shot):
    after = analyse(shot, corrections=Corrections(peaks_s={"Pext": None}))
    assert (after.peaks["Pext"], after.cause) == (None, None)
    assert {peak.time_s: peak.explanation for peak in after.unnamed_peaks}[
        after.t_max_s
    ] == "name removed by a correction"


@pytest.mark.parametrize(
    ("corrections", "words"),
    [
        (Corrections(arrivals_s={"T9": 0.01}), "T9.*no probe.*T1"),
        (Corrections(arrivals_s={"T1": 25.0}), "outside the record.*seconds"),
        (Corrections(peaks_s={"Pext": 60.0}), "outside the record.*seconds"),
    ],
)
def test_an_impossible_correction_is_refused(shot, corrections, words):
    with pytest.raises(VentlabError, match=words):
        analyse(shot, corrections=corrections)
