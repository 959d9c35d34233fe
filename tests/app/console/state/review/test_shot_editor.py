import pytest

from support.drawn_shots import changed, draw_shot, only
from ventlab.analysis import Corrections, Settings, analyse
from ventlab.analysis.archive.job import Job
from ventlab.app.console.state.review.findings_tables import (
    Value,
    arrival_rows,
    headline_values,
    peak_rows,
    typed_time_s,
)
from ventlab.app.console.state.review.shot_editor import ShotEditor
from ventlab.app.console.state.review.smoothing_trial import smoothing_flag, typed_settings
from ventlab.rigs import VentlabError
from ventlab.traces import save_shot


def unsaved(editor):
    return (editor.corrections, editor.note) != (editor.saved, editor.saved_note)


@pytest.fixture
def opened(tmp_path):
    def open_(family="ext", *channels):
        path = tmp_path / f"{family}.parquet"
        if not path.exists():
            shot = draw_shot(family, 1, "methane", 10_000)[0]
            save_shot(only(shot, *channels) if channels else shot, path)
        return ShotEditor(Job(path.name, (path,)))

    return open_


@pytest.fixture
def written(tmp_path):
    return tmp_path / "ext.parquet.corrections.toml"


def speed_to(result, probe):
    return next(speed.speed_m_s for speed in result.all_speeds if speed.second == probe)


def test_speeds_follow_a_moved_arrival_and_nothing_is_written(opened, written):
    editor = opened()
    editor.set_arrival("T1", 0.020)
    editor.set_arrival("T2", 0.040)
    assert speed_to(editor.result, "T1") == pytest.approx(0.078 / 0.020)
    assert speed_to(editor.result, "T2") == pytest.approx((0.311 - 0.078) / 0.020)
    assert unsaved(editor) and not written.exists()


def test_peaks_follow_the_arrival_at_the_vent(opened):
    editor = opened()
    editor.set_arrival("T4", early_s := round(editor.result.peaks["Pfv"].time_s - 0.008, 4))
    assert (editor.result.peaks["Pfv"].form, editor.result.peaks["Pfv"].time_s) == ("shoulder", early_s)


def test_a_renamed_peak_keeps_its_place_and_becomes_the_cause(opened):
    editor = opened()
    before = editor.result.peaks["Pext"]
    editor.rename_peak("Pext", "Pmfa")
    after = editor.result.peaks["Pmfa"]
    assert (after.time_s, after.pressure_bar, after.basis) == (before.time_s, before.pressure_bar, "manual")
    assert (editor.result.cause, editor.result.peaks["Pext"]) == ("Pmfa", None)


def test_undo_and_redo_walk_the_changes_and_a_new_change_ends_the_redo(opened):
    editor = opened()
    automatic = editor.result.to_dict()
    editor.set_arrival("T1", 0.02)
    editor.set_arrival("T2", None)
    editor.undo()
    assert (editor.to_undo, editor.to_redo) == ("T1 at 20.0 ms", "no flame at T2")
    editor.redo()
    assert editor.result.arrivals["T2"] is None
    for _ in range(3):
        editor.undo()
    assert editor.result.to_dict() == automatic and not unsaved(editor)
    editor.set_peak("Pfv", None)
    assert (editor.to_undo, editor.to_redo) == ("no Pfv", None)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda editor: editor.set_arrival("T1", 99.0), "outside the record"),
        (lambda editor: editor.set_arrival("T1", -0.001), "before ignition"),
        (lambda editor: editor.set_arrival("T1", float("nan")), "before ignition"),
        (lambda editor: editor.set_arrival("T9", 0.01), "no probe"),
        (lambda editor: editor.set_peak("Pbig", 0.01), "Pbig"),
        (lambda editor: editor.rename_peak("Pac", "Pfv"), "no Pac to rename"),
        (lambda editor: editor.smooth(Settings(window_ms=1e5)), "shorter window"),
    ],
)
def test_a_refused_change_leaves_everything_as_it_was(opened, change, words):
    editor = opened()
    with pytest.raises(VentlabError, match=words):
        change(editor)
    assert editor.result is editor.stored
    assert not (unsaved(editor) or editor.to_undo or editor.on_trial)


def test_a_closed_vessel_has_no_peaks_to_name(opened):
    with pytest.raises(VentlabError, match="of a vented explosion"):
        opened("closed").set_peak("Pfv", 0.05)


def test_the_command_line_finds_what_was_saved_but_no_trial_smoothing(opened, ventlab):
    editor = opened()
    editor.set_arrival("T1", 0.02)
    editor.rename_peak("Pext", "Pmfa")
    shown = editor.result.to_dict()
    editor.smooth(Settings(window_ms=5))
    editor.save()
    (line,) = ventlab("analyse", "ext.parquet", "--json", "--no-report").lines
    for name in ("arrivals", "peaks", "flame_speeds", "cause", "p_max_bar"):
        assert line[name] == shown[name] == editor.stored.to_dict()[name]


def test_the_flag_for_a_trial_smoothing_gives_the_same_maximum(opened, ventlab):
    editor = opened()
    for method, typed in (("moving average", "4,5"), ("low-pass", "0.12 kHz"), ("boeck", "")):
        editor.smooth(typed_settings(method, typed))
        flag = smoothing_flag(editor.settings).split()
        (line,) = ventlab("analyse", "ext.parquet", "--json", "--no-report", *flag).lines
        assert line["p_max_bar"] == editor.result.p_max_bar != editor.stored.p_max_bar


def test_saved_corrections_can_be_undone_after_reopening(opened, written):
    editor = opened()
    editor.set_arrival("T1", 0.02)
    editor.save()
    again = opened()
    assert again.result.arrivals["T1"].time_s == 0.02 and not unsaved(again)
    again.undo()
    assert unsaved(again) and written.exists()
    again.save()
    assert not written.exists()


def test_a_file_written_by_hand_keeps_its_note_and_its_meaning(opened, written):
    written.write_text('note = "from the film"\n[arrivals]\nt1 = "20 ms"\n[rename]\nPext = "Pmfa"\n')
    editor = opened()
    editor.set_arrival("T1", 0.021)
    editor.save()
    again = opened()
    assert (again.note, again.result.cause, again.corrections.arrivals_s) == ("from the film", "Pmfa", {"T1": 0.021})
    again.reset_arrival("T1")
    again.reset_peak("Pmfa")
    assert again.corrections == Corrections(peaks_s={"Pext": None})


def test_another_persons_corrections_are_never_overwritten(opened):
    first, second = opened(), opened()
    first.set_arrival("T1", 0.02)
    second.set_arrival("T2", 0.04)
    first.save()
    with pytest.raises(VentlabError, match="changed elsewhere"):
        second.save()
    assert opened().corrections.arrivals_s == {"T1": 0.02}


@pytest.mark.parametrize("text", ["[arrivals\n", "[arrivals]\nT9 = 0.02\n", "format = 2\n"])
def test_a_faulty_corrections_file_is_told_of_and_kept(opened, written, text):
    written.write_text(text)
    editor = opened()
    assert editor.problem and editor.result.cause == "Pext"
    with pytest.raises(VentlabError, match="nothing was saved"):
        editor.save()
    assert written.read_text() == text


def test_the_tables_say_what_a_figure_was_until_it_is_saved(opened):
    editor = opened()
    found_ms = f"{1e3 * editor.result.arrivals['T1'].time_s:.2f}"
    editor.set_arrival("T1", 0.02)
    editor.rename_peak("Pext", "Pmfa")
    both = editor.result, editor.stored
    arrivals = {row.probe: row for row in arrival_rows(*both, editor.corrections)}
    assert arrivals["T1"].time == Value("20.00", found_ms) and arrivals["T1"].speed.now == "3.90 ± 0.07 from spark"
    assert [probe for probe, row in arrivals.items() if row.speed.was] == ["T1", "T2"]
    assert [row.name for row in peak_rows(*both, editor.corrections) if row.corrected] == ["Pext", "Pmfa"]
    assert headline_values(*both)["Cause, set by hand"] == Value("Pmfa", "Pext")
    editor.save()
    assert headline_values(editor.result, editor.stored)["Cause, set by hand"] == Value("Pmfa")


def test_an_unrecorded_vent_probe_can_be_given_its_time(opened):
    editor = opened("ext", "SPARK", "PT1")
    assert "T4" in [row.probe for row in arrival_rows(editor.result, editor.stored, editor.corrections)]
    assert editor.result.peaks["Pfv"].basis == "inferred"
    editor.set_arrival("T4", editor.result.peaks["Pfv"].time_s + 0.002)
    assert editor.result.peaks["Pfv"].basis != "inferred"


def test_a_clipped_trace_gives_only_lower_bounds():
    shot = only(draw_shot("closed", 1, "methane", 5000)[0], "SPARK", "PT1")
    clipped = analyse(changed(shot, PT1=lambda _, bar: bar.clip(max=0.7 * bar.max())))
    figures = headline_values(clipped, clipped)
    assert [label for label in figures if figures[label].now.startswith("≥")] == [
        "Pmax, bar",
        "dP/dt, bar/s",
        "KG, bar·m/s",
    ]


def test_times_are_typed_in_milliseconds():
    typed = ["52.1", "52,1", " 52.1 ms", "0.0521 s", "52100 µs"]
    assert [typed_time_s(text) for text in typed] == pytest.approx([0.0521] * 5)
    assert typed_time_s(" ") is typed_time_s("None") is None
    for text in ("soon", "52 bar", "1,234"):
        with pytest.raises(VentlabError, match="the time"):
            typed_time_s(text)
