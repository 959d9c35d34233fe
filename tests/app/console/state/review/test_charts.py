import base64
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.drawn_shots import draw_shot, only
from ventlab.analysis import Corrections, analyse
from ventlab.analysis.archive import write_corrections
from ventlab.app.console.state.review.charts import shot_chart
from ventlab.app.console.state.review.latest_shot import Repeats
from ventlab.app.console.state.review.overlay import Overlay
from ventlab.app.console.state.review.zoomable_traces import Line, packed_windows
from ventlab.traces import Channel, Shot, save_shot

COUNT = 400_000
TIME_S = np.arange(COUNT) / 200e3
NOISE = np.random.default_rng(0).normal(0, 0.01, COUNT)


def window(values, span_s, pixels=800):
    (packed,) = packed_windows([Line("p", TIME_S, values, "")], span_s, pixels)
    ms, values = base64.b64decode(packed["ms"]), base64.b64decode(packed["values"])
    return np.frombuffer(ms, "<f8"), np.frombuffer(values, "<f4"), packed["samples"]


@given(st.integers(0, COUNT - 1), st.integers(1, COUNT), st.integers(1, COUNT), st.sampled_from([-3.0, 3.0]))
def test_a_spike_of_one_sample_shows_in_every_window_that_holds_it(at, before, after, height):
    values = NOISE.copy()
    values[at] = height
    ms, shown, _ = window(values, ((at - before) / 200e3, (at + after) / 200e3))
    assert len(ms) <= 1600
    assert (ms[np.abs(shown).argmax()], shown[np.abs(shown).argmax()]) == (1e3 * TIME_S[at], height)


def test_a_close_window_holds_every_sample_and_one_beyond_each_end():
    ms, values, samples = window(NOISE, (TIME_S[300_000], TIME_S[300_009]))
    assert samples == 12 and np.array_equal(values, NOISE[299_999:300_011].astype("f4"))
    assert np.diff(ms) == pytest.approx(0.005)


def test_lost_samples_stay_a_gap():
    assert np.isnan(window(np.where(np.arange(COUNT) == 1234, np.nan, NOISE), (0, 2))[1]).sum() == 1


@pytest.mark.parametrize(("span_s", "pixels"), [((0, 2), 1e12), ((2, 0), 800), ((np.nan, 1), 800), ((0, 2), np.inf)])
def test_no_request_gets_more_than_a_screen_can_show(span_s, pixels):
    assert 100 < len(window(NOISE, span_s, pixels)[0]) <= 8000


def test_the_marks_are_the_results_own():
    result = analyse(draw_shot("fv_shoulder", 1, "methane", 10_000)[0], None, Corrections(arrivals_s={"T1": 0.02}))
    marks = {mark.name: mark for mark in shot_chart(result).marks}
    assert marks["Pfv"].hollow and not marks["Pext"].hollow
    assert (marks["Pext"].time_s, marks["Pext"].pressure_bar) == (result.t_max_s, result.p_max_bar)
    assert (marks["T1"].time_s, marks["T1"].manual, marks["T2"].manual) == (0.02, True, False)


def test_an_unsure_name_is_a_question_and_probes_alone_have_no_pressure_panel():
    shot = draw_shot("ext", 1, "methane", 5000)[0]
    unsure = analyse(shot).model_copy(update={"cause_confidence": 0.6})
    assert {mark.name: mark.label for mark in shot_chart(unsure).marks}["Pext"] == "Pext?"
    assert {line.panel for line in shot_chart(unsure).lines} == {"pressure", "burning", "probes"}
    assert {line.panel for line in shot_chart(analyse(only(shot, "SPARK", "T1"))).lines} == {"probes"}


def test_a_resampled_curve_is_not_passed_off_as_samples():
    time_s = np.sort(np.random.default_rng(1).uniform(0, 0.2, 400))
    uneven = Channel("inside", np.exp(-(((time_s - 0.1) / 0.02) ** 2)), "bar", stamps_s=time_s)
    even = replace(uneven, stamps_s=None, interval_s=5e-4)
    assert [shot_chart(analyse(Shot((each,)))).lines[0].is_samples for each in (uneven, even)] == [False, True]


@pytest.fixture
def shots(tmp_path):
    paths = [tmp_path / f"{name}.parquet" for name in "abcd"]
    for seed, (path, family) in enumerate(zip(paths, ["ext", "misfire", "fv_shoulder", "ext"], strict=True)):
        save_shot(draw_shot(family, seed, "methane", 5000)[0], path)
    return paths


def test_the_latest_shot_lies_over_those_repeats_that_burnt_and_can_be_read(shots, tmp_path):
    write_corrections(shots[3], Corrections(peaks_s={"Pfv": None}))
    _, chart = Repeats().latest(shots[3], [tmp_path / "gone.parquet", *shots])
    assert [line.label for line in chart.lines] == ["raw", "a.parquet", "c.parquet", "this shot"]
    assert {line.group for line in chart.lines} == {"", "2 earlier repeats"}
    assert {mark.name for mark in chart.marks} & {"Pfv", "Pext"} == {"Pext"}


def test_a_repeat_is_analysed_again_only_if_its_file_changed(shots):
    repeats = Repeats()
    first, _ = repeats.latest(shots[0], [])
    assert repeats.latest(shots[3], shots[:1])[1].lines[1].values is first.curves.smoothed.values
    shots[1].replace(shots[0])
    assert [line.label for line in repeats.latest(shots[3], shots[:1])[1].lines] == ["raw", "this shot"]


def test_a_misfire_can_be_the_latest_shot(shots):
    assert Repeats().latest(shots[1], shots[:1])[1].described()["marks"] == []


def test_an_overlay_aligns_on_the_maximum_and_names_what_it_left_out(shots, tmp_path):
    overlay = Overlay.of(tmp_path, ["a.parquet", "c.parquet", "a.parquet", "../a.parquet"])
    assert len(overlay.problems) == 1 and '"../a.parquet"' in overlay.problems[0]
    apart, aligned = (
        [line.time_s[line.values.argmax()] for line in overlay.chart(on_maximum=on).lines] for on in (0, 1)
    )
    assert apart == pytest.approx([result.t_max_s for _, result in overlay.results], abs=2e-4)
    assert aligned == pytest.approx([0, 0], abs=2e-4)
    headings, rows = overlay.table()
    assert [row.figures[headings.index("Pfv, bar")].startswith("(") for row in rows] == [False, True]
