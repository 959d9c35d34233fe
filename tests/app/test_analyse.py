import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from support.archives import write_log, write_trace
from ventlab.analysis import report
from ventlab.analysis.archive import processing
from ventlab.traces import load_shot, save_shot


@pytest.fixture
def analyse(ventlab):
    return lambda *arguments: ventlab("analyse", *arguments, "--json", "--no-report")


def files(done):
    return [line["file"] for line in done.lines]


def test_a_lone_shot_shows_its_verdict_and_where_its_report_and_figures_are(ventlab):
    done = ventlab("analyse", write_trace("é 1.csv"), "--out", "my résultats", "--figures", "svg")
    page = Path("my résultats/shots/é 1.html")
    assert done.exit_code == 0
    assert re.search(r"reached 0\.(100|099)\d* ± [\d.]+ bar", done.stdout)
    assert f"Report: {page}" in done.stdout
    assert page.exists()
    assert page.with_name("é 1.figures").joinpath("é 1-pressure.svg").exists()


def test_flags_override_the_log_and_the_log_overrides_the_file(analyse):
    save_shot(load_shot(write_trace("a.csv"), fuel="methane", percent=10, kv=5, ignition="end"), "a.parquet")
    log = write_log("tests.csv", "file,fuel,percent,kv", "a.parquet,propane,4.5,10")
    given = analyse("--log", log, "--percent", 4, "--vent-area", 0.1).lines[0]["conditions"]
    assert [given[name] for name in ("ignition", "fuel", "percent", "kv")] == ["end", "propane", 4, None]


def test_the_unit_flag_overrides_the_logs(analyse):
    write_trace("a.csv", heading="p")
    log = write_log("tests.csv", "file,unit", "a.csv,kPa")
    assert analyse("--log", log).lines[0]["p_max_bar"] == pytest.approx(0.1, rel=0.02)
    assert analyse("--log", log, "--unit", "mbar").lines[0]["p_max_bar"] == pytest.approx(0.01, rel=0.02)


def test_lines_follow_the_log_and_unlogged_files_are_listed(analyse):
    for name in ("a", "sub/b", "extra"):
        write_trace(f"old/{name}.csv")
    log = write_log("old/tests.csv", "file,kv", "sub\\b.csv,5", "gone.csv,5", ",5", "a.csv,five", "a.csv,5")
    done = analyse("old", "--log", log)
    assert files(done) == ["sub\\b.csv", "gone.csv", "", "a.csv", "a.csv"]
    assert ["error" in line for line in done.lines] == [False, True, True, True, False]
    assert done.exit_code == 1
    assert str(Path("old/extra.csv")) in done.stderr


def test_paths_choose_among_the_logs_rows(analyse):
    for name in ("2019/a", "2020/b", "c"):
        write_trace(f"{name}.csv")
    log = write_log("tests.csv", "file,kv", "2019/a.csv,5", "2019/gone.csv,5", "2020/b.csv,10")
    assert files(analyse("2019", "--log", log)) == ["2019/a.csv", "2019/gone.csv"]
    done = analyse("./c.csv", "2020/b.csv", "--log", log)
    assert [(line["file"], line["kv"]) for line in done.lines] == [("2020/b.csv", 10), ("./c.csv", None)]
    assert "./c.csv is not in tests.csv" in done.stderr


def test_a_log_kept_apart_finds_its_files_in_the_given_folder(analyse):
    write_trace("traces/a.csv")
    done = analyse("traces", "--log", write_log("tests.csv", "file,kv", "a.csv,5", "gone.csv,5"))
    assert [line.get("kv") for line in done.lines] == [5, None]


@pytest.mark.parametrize("out", ["ventlab-results", "."])
def test_outputs_are_never_taken_for_traces(analyse, out):
    write_trace("a.csv")
    analyse(".", "--out", "earlier")
    assert [files(analyse(".", "--out", out)) for _ in range(2)] == [["a.csv"], ["a.csv"]]


def test_shots_with_one_name_keep_their_own_results_across_calls(analyse):
    names = [write_trace(name, peak) for name, peak in (("x/a.csv", 10), ("y/a.csv", 20), ("y/A.txt", 30))]
    for name in names:
        analyse(name)
    done = analyse(*reversed(names))
    assert [line["p_max_bar"] for line in done.lines] == pytest.approx([0.3, 0.2, 0.1], rel=0.02)
    assert len({path.name.casefold() for path in Path("ventlab-results/shots").iterdir()}) == 3


def test_a_name_cannot_steer_output_out_of_its_folder(analyse, tmp_path):
    write_trace("a.csv"), write_trace("logs/deep/nul.csv"), write_trace("logs/deep/" + "long" * 60 + ".csv")
    log = write_log("logs/deep/tests.csv", "file", "../../a.csv", str(tmp_path / "a.csv"), "nul.csv", "long" * 60)
    before = set(tmp_path.rglob("*"))
    assert analyse("--log", log, "--out", "out").exit_code == 0
    assert {path.relative_to(tmp_path).parts[0] for path in set(tmp_path.rglob("*")) - before} == {"out"}
    assert Path("out/shots/_nul.result.json").exists()


@pytest.mark.parametrize("name", ["results.csv", "results.parquet"])
def test_a_users_file_is_never_replaced_by_the_table(analyse, name):
    before = write_trace(name).read_bytes()
    done = analyse(write_trace("a.csv"), "--out", ".")
    assert (done.exit_code, Path(name).read_bytes()) == (2, before)
    assert "--out" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "nothing to analyse"),
        ((".",), "no traces in ."),
        (("--log", "gone.csv"), "gone.csv"),
        (("a.csv", "--kv", 5, "--closed"), "as --kv and as --closed; keep one"),
        (("a.csv", "--pstat", -1, "--vent-count", 0), "--pstat: should be"),
        (("a.csv", "--window-ms", 0), "--window-ms: should be"),
        (("a.csv", "--out", os.devnull), "--out"),
    ],
)
def test_a_wrong_call_ends_with_status_2(analyse, arguments, words):
    done = analyse(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_a_forgotten_log_is_pointed_out(analyse):
    write_trace("day 1/a.csv")
    log = write_log(Path("day 1/tests.csv"), "file,kv", "a.csv,5")
    in_folder, as_trace = analyse("day 1"), analyse(log)
    assert (in_folder.exit_code, as_trace.exit_code) == (0, 2)
    assert f'--log "{log}"' in in_folder.stderr
    assert f'--log "{log}"' in as_trace.stderr
    assert analyse("day 1", "--log", log).stderr == ""


def test_a_fault_that_all_shots_share_is_said_once_and_each_line_names_its_own_folder(analyse):
    for day in range(11):
        write_trace(f"all/{day}/a.csv", heading="inside")
    done = analyse("all")
    assert all(line["error"].startswith(line["file"]) for line in done.lines)
    assert (done.stderr.count("Error:"), "and 2 more" in done.stderr) == (1, True)


def test_a_read_only_folder_is_refused_before_any_work(analyse, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    trace = write_trace("a.csv")
    monkeypatch.setattr(Path, "mkdir", refuse)
    done = analyse(trace, "--out", "locked")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "locked: this folder may not be written to" in done.stderr


def test_a_console_with_an_old_code_page_gets_its_table(tmp_path):
    write_trace(tmp_path / "mes essais" / "été.csv")
    write_trace(tmp_path / "mes essais" / "試験.csv")
    command = [sys.executable, "-c", "from ventlab.app import main; main()", "analyse", "mes essais", "--no-report"]
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run([*command, "--workers", "2"], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"été\.csv.*vented", done.stdout.decode("cp437"))
    assert "試験.csv" in (tmp_path / "ventlab-results" / "results.csv").read_text(encoding="utf-8")


def test_an_unexpected_exception_is_one_failed_row(analyse, monkeypatch):
    def faulty(shot, *more, real=processing.analyse, **options):
        return 1 / 0 if shot.name == "a.csv" else real(shot, *more, **options)

    monkeypatch.setattr(processing, "analyse", faulty)
    done = analyse(write_trace("a.csv"), write_trace("b.csv"), "--workers", 1)
    assert "ZeroDivisionError" in done.lines[0]["error"]
    assert (done.exit_code, done.lines[1]["outcome"]) == (1, "vented")


def test_a_full_disk_stops_the_run_and_keeps_what_is_done(analyse, monkeypatch):
    names, real = [write_trace(f"{name}.csv") for name in "abc"], Path.replace

    def replace(partial, path):
        if path.name == "b.result.json":
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(partial, path)

    monkeypatch.setattr(Path, "replace", replace)
    done = analyse(*names)
    assert (done.exit_code, files(done)) == (1, ["a.csv"])
    assert "the disk is full" in done.stderr
    assert [path.name for path in Path("ventlab-results/shots").iterdir()] == ["a.result.json"]


def test_nothing_is_written_beside_the_traces(analyse):
    path = write_trace("archive/a.csv")
    assert analyse("archive").exit_code == 0
    assert list(path.parent.iterdir()) == [path]


def test_the_campaign_page_links_to_every_shot_and_shows_names_as_text(ventlab, monkeypatch):
    monkeypatch.setattr(report, "write_report", lambda result, path, **_: path.touch())
    write_trace("old/a #1 & 50%.csv"), write_trace("old/b.csv", 20), write_trace("old/extra.csv")
    rows = ("a #1 & 50%.csv,<i>gas</i>,<script>x</script>", "b.csv,$\\x$,", "<b>gone</b>.csv,,")
    done = ventlab(
        "analyse", "old", "--log", write_log("old/tests.csv", "file,fuel,notes", *rows), "--out", "out", "--workers", 1
    )
    assert "3 shots: 2 analysed, 1 failed." in done.stdout
    page = Path("out/campaign.html").read_text(encoding="utf-8")
    linked = {Path("out", unquote(link)) for link in re.findall(r'<a href="([^#"][^"]*)"', page)}
    assert all(path.exists() for path in linked)
    assert sum(path.suffix == ".html" for path in linked) == 2
    assert "extra.csv" in page
    assert "&lt;script&gt;x" in page
    assert not re.search("<i>|<b>|<script>x", page)


def test_without_reports_no_heavy_library_is_loaded(tmp_path):
    script = (
        "import sys; from ventlab.app.cli import app\n"
        "assert not app(['analyse', '.', '--no-report'], standalone_mode=False)\n"
        "assert not (heavy := {'matplotlib', 'pandas', 'scipy', 'cantera'} & set(sys.modules)), heavy"
    )
    save_shot(load_shot(write_trace(tmp_path / "a.csv")), tmp_path / "b.parquet")
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "ventlab-results/results.parquet").exists()


def test_a_bare_name_finds_its_subfolder_only_where_nothing_else_could_be_meant(analyse):
    for name in ("2019/a", "2019/b", "2020/b", "2020/c", "2020/d"):
        write_trace(f"old/{name}.csv")
    log = write_log("old/tests.csv", "file,kv", "A,5", "b.csv,5", "c.csv,5", "2020/c.csv,6", "d.csv,5", "d,6")
    done = analyse("old", "--log", log)
    assert ["error" not in line for line in done.lines] == [True, False, False, True, False, False]
    assert f"A of the log was taken to be {Path('old/2019/a.csv')}." in done.stderr


def test_headings_that_set_no_condition_are_named(analyse):
    write_trace("a.csv")
    done = analyse("--log", write_log("tests.csv", "file,Ign.,Cover bursts at", "a.csv,end,0.1"))
    assert done.lines[0]["conditions"]["ignition"] == "end"
    assert 'set no condition: "Cover bursts at".' in done.stderr


@pytest.mark.parametrize("cell", ["run7", "run7_Gauge A.csv"])
def test_a_rig_given_as_a_flag_joins_the_channel_files_of_a_row(analyse, cell):
    for name in ("Gauge A", "gauge_b"):
        write_trace(f"run7_{name}.csv", heading=f"{name} [kPa]")
    sensors = '[{name = "GaugeA", role = "inside"}, {name = "Gauge B", role = "outside"}]'
    Path("rig.toml").write_text(f"sensors = {sensors}\n[vessel]\nvolume_m3 = 1\n")
    (line,) = analyse("--log", write_log("tests.csv", "file,kv", f"{cell},5"), "--rig", "rig.toml").lines
    assert (line["inside_channel"], line["outside_channel"]) == ("GaugeA", "Gauge B")


def test_a_mistyped_name_leaves_the_last_campaign_as_it_was(ventlab):
    ventlab("analyse", write_trace("a.csv"), write_trace("b.csv"), "--campaign-only")
    before = {path: path.read_bytes() for path in Path("ventlab-results").glob("[cr]*")}
    done = ventlab("analyse", "typo.csv")
    assert (done.exit_code, len(before)) == (1, 7)
    assert "removed" not in done.stderr
    assert before == {path: path.read_bytes() for path in before}


def test_looking_through_parquet_tables_leaves_workers_free_to_fork(tmp_path):
    import pandas as pd

    pd.DataFrame({"time [s]": [0.0, 1.0], "profile [bar]": [0.0, 1.0]}).to_parquet(tmp_path / "trace.parquet")
    code = "from ventlab.traces.folders import *; import sys; print(len(find_shots(['.'])), 'pyarrow' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split() == ["1", "False"]
