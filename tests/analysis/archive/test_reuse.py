"""A stored result is used again exactly when nothing that it depends on has changed."""

import os
import shutil
import time
from pathlib import Path

import pytest

from support.archives import write_log, write_trace
from ventlab.analysis import report
from ventlab.analysis.archive import job, processing
from ventlab.analysis.report.campaign import writing
from ventlab.rigs.files import PRESETS

SHOTS = Path("ventlab-results/shots")
PAGE = '<meta name="generator" content="ventlab">'


@pytest.fixture
def run(ventlab, monkeypatch):
    """Analyse the log; `.redone` names the shots that were analysed anew. Pages are stand-ins, which are quick."""
    write_trace("a.csv")
    write_trace("b.csv", 20)
    write_log("tests.csv", "file,kv", "a.csv,5", "b.csv,10")
    redone, real = [], processing.analyse
    monkeypatch.setattr(processing, "analyse", lambda shot, *a, **k: redone.append(shot.name) or real(shot, *a, **k))
    monkeypatch.setattr(report, "write_report", lambda result, path, **_: path.write_text(PAGE))
    monkeypatch.setattr(writing, "_draw", lambda _campaign, _groups, _coverage, out, _: (out / "campaign.html").touch())

    def analyse_log(*flags):
        redone.clear()
        done = ventlab("analyse", "--log", "tests.csv", "--json", "--workers", 1, *flags)
        done.redone = list(redone)
        return done

    time.sleep(0.06)  # until the files' stamps can be trusted
    analyse_log.first = analyse_log()
    assert analyse_log.first.redone == ["a.csv", "b.csv"]
    return analyse_log


def outputs():
    return {path: path.stat().st_mtime_ns for path in Path("ventlab-results").rglob("*") if path.is_file()}


def test_an_unchanged_archive_prints_the_same_and_neither_reads_nor_writes(run, monkeypatch):
    before = outputs()
    monkeypatch.setattr(job, "load_shot", None)
    assert run().stdout == run.first.stdout
    assert outputs() == before


def test_a_touched_or_moved_archive_is_not_redone(run, tmp_path_factory, monkeypatch):
    os.utime("a.csv")
    assert run().redone == []
    monkeypatch.chdir(shutil.copytree(".", tmp_path_factory.mktemp("moved") / "archive"))
    done = run()
    assert (done.redone, done.stdout) == ([], run.first.stdout)


def test_new_samples_are_seen_even_with_the_old_size_and_date(run):
    before = Path("a.csv").stat()
    os.utime(write_trace("a.csv", 15), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert Path("a.csv").stat().st_size == before.st_size
    done = run()
    assert done.redone == ["a.csv"]
    assert done.lines[0]["p_max_bar"] == pytest.approx(0.15, rel=0.02)


def test_a_file_that_has_only_just_been_written_has_no_stamp_to_trust(tmp_path, monkeypatch):
    path = write_trace(tmp_path / "a.csv")
    monkeypatch.setattr(time, "time_ns", lambda: path.stat().st_mtime_ns + 1000)
    assert job.Job("a", (path,)).stamps() is None


@pytest.mark.parametrize(
    "flags", [("--force",), ("--fuel", "propane"), ("--lowpass", 300), ("--unit", "kPa"), ("--rig", "fm-8m3")]
)
def test_flags_redo_every_shot(run, flags):
    assert run(*flags).redone == ["a.csv", "b.csv"]


def test_an_edited_rig_file_is_seen(run):
    rig = Path(shutil.copy(PRESETS / "fm-8m3.toml", "rig.toml"))
    run("--rig", rig)
    rig.write_text(rig.read_text(encoding="utf-8").replace('"fm-8m3"', '"ours"'), encoding="utf-8")
    assert [line["rig"] for line in run("--rig", rig).lines] == ["ours", "ours"]


def test_only_the_changed_row_is_redone(run):
    write_log("tests.csv", "file,kv,notes", "a.csv,5,a new note", "b.csv,12,")
    assert run().redone == ["b.csv"]
    assert "a new note" in Path("ventlab-results/results.csv").read_text(encoding="utf-8")


def test_a_call_that_replaces_the_campaign_says_so_and_costs_no_other_result(run):
    assert "campaign report in ventlab-results was removed" in run("a.csv").stderr
    assert (run().redone, Path("ventlab-results/campaign.html").exists()) == ([], True)


def test_the_campaign_report_can_be_had_without_the_shots_pages(run):
    run("--force", "--campaign-only", "--out", "quick")
    assert [path.name for path in Path("quick").rglob("*.html")] == ["campaign.html"]


def test_a_new_analysis_version_redoes_every_shot(run, monkeypatch):
    monkeypatch.setattr(job, "ANALYSIS_VERSION", job.ANALYSIS_VERSION + 1)
    assert run().redone == ["a.csv", "b.csv"]


def test_corrections_are_seen_when_added_and_when_removed(run):
    file = Path("a.csv.corrections.toml")
    file.write_text("[peaks]\nPrev = 0.06", encoding="utf-8")
    for done in (run(), run(), run("--force")):
        assert done.lines[0]["peaks"]["Prev"]["basis"] == "manual"
    file.unlink()
    assert run().stdout == run.first.stdout


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text('{"format": 1, "res')])
def test_a_lost_or_damaged_result_is_made_again_under_its_own_name(run, damage):
    damage(SHOTS / "a.result.json")
    assert run().redone == ["a.csv"]
    assert sorted(path.name for path in SHOTS.glob("*.html")) == ["a.html", "b.html"]


def test_a_missing_page_is_made_again(run):
    (SHOTS / "b.html").unlink()
    assert run("--no-report").redone == []
    assert run().redone == ["b.csv"]
    assert (SHOTS / "b.html").exists()


def test_a_new_result_without_a_report_leaves_no_old_page(run):
    write_trace("a.csv", 15)
    run("--no-report")
    assert [path.name for path in Path("ventlab-results").rglob("*.html")] == ["b.html"]


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text("spoilt")])
def test_a_shot_that_now_fails_leaves_nothing_that_looks_current(run, damage):
    damage(Path("a.csv"))
    done = run()
    assert (done.exit_code, set(done.lines[0])) == (1, {"file", "error"})
    assert not (SHOTS / "a.html").exists()
    assert "p_max_bar" not in (SHOTS / "a.result.json").read_text()
    write_trace("a.csv")
    assert run().stdout == run.first.stdout


def test_an_interrupted_run_leaves_no_old_table_and_resumes(run, monkeypatch):
    real = job.load_shot

    def interrupted(paths, **more):
        if paths[0].name == "b.csv":
            raise KeyboardInterrupt
        return real(paths, **more)

    with monkeypatch.context() as patch:
        patch.setattr(job, "load_shot", interrupted)
        done = run("--fuel", "propane")
    assert done.exit_code == 1
    assert "run the same command again" in done.stderr
    assert not Path("ventlab-results/results.csv").exists()
    assert run("--fuel", "propane").redone == ["b.csv"]


def test_another_presentation_redraws_the_pages_but_is_nothing_to_a_run_without_them(run):
    assert run("--pressure-unit", "kPa", "--no-report").redone == []
    assert run("--pressure-unit", "kPa").redone == ["a.csv", "b.csv"]
    assert run("--pressure-unit", "kPa").redone == []
    assert run().redone == ["a.csv", "b.csv"]


def test_a_logs_filter_offset_and_film_reach_the_analysis_and_the_key(run):
    heading, film = "file,kv,prefiltered,offset,video,video_fps,video_scale,video_vent", "film,1000,0.01,4 8"
    Path("film").mkdir()
    write_log("tests.csv", heading, "a.csv,5,400,,,,,", "b.csv,10,,b.csv=0.01,,,,")
    filtered, offset = run().lines
    assert filtered["prefiltered_hz"] == 400
    assert offset["t_max_s"] == pytest.approx(0.07, abs=5e-4)
    write_log("tests.csv", heading, f"a.csv,5,400,,{film}", "b.csv,10,,b.csv=0.01,,,,")
    done = run()
    assert (done.redone, "film" in " ".join(done.lines[0]["warnings"]), run().redone) == (["a.csv"], True, [])
    Path("film/1.png").write_bytes(b"")
    assert run().redone == ["a.csv"]


def test_a_table_that_is_open_in_excel_stops_no_shot_and_is_made_at_the_next_run(run, monkeypatch):
    def unlink(path, real=Path.unlink, **options):
        if path.name == "results.xlsx":
            raise PermissionError(13, "It is being used by another process")
        real(path, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", unlink)
        done = run("--fuel", "propane")
    assert (done.exit_code, done.redone, "results.xlsx could not be" in done.stderr) == (1, ["a.csv", "b.csv"], True)
    assert "propane" in Path("ventlab-results/results.csv").read_text(encoding="utf-8")
    before = Path("ventlab-results/results.xlsx").read_bytes()
    assert run("--fuel", "propane").redone == []
    assert Path("ventlab-results/results.xlsx").read_bytes() != before
