import os
import shutil
import time
import zipfile

import pytest

from support.archives import write_log, write_trace
from ventlab.analysis import Corrections, Settings
from ventlab.analysis.archive import analyse_archive, analyse_stored, write_corrections
from ventlab.app.console.state.review.archive_table import ArchiveTable
from ventlab.app.console.state.review.folder_listing import list_shots
from ventlab.app.console.state.review.shot_editor import ShotEditor
from ventlab.app.console.state.review.stored_results import OWN_STORE, work_through
from ventlab.app.console.state.review.table_filters import Query, choices
from ventlab.app.console.state.review.table_rows import Row
from ventlab.rigs import VentlabError


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "archive"
    write_trace(folder / "a.csv", 10)
    write_trace(folder / "2019" / "b.csv", 20)
    write_log(folder / "tests.csv", "file,volume,fuel,percent,kv,notes,operator", "a.csv,1,CH4,10,5,<b>new</b>,AB")
    for path in folder.rglob("*.csv"):
        os.utime(path, ns=(10**18 + 1,) * 2)
    time.sleep(0.06)  # a file that has only just changed is always read again
    return folder


def scanned(folder):
    table = ArchiveTable(folder)
    table.scan()
    return table


def filled(folder):
    table = scanned(folder)
    waiting = table.next_waiting(99)
    table.take(waiting, work_through([each.task for each in waiting], folder.parent / "spare"))
    assert not table.waiting
    return table


def test_logged_and_unlogged_shots_are_listed_before_they_are_analysed(folder):
    rows = scanned(folder).rows
    assert {key: (row.outcome, row.fuel) for key, row in rows.items()} == {
        "a.csv": ("waiting", "methane"),
        "2019/b.csv": ("waiting", None),
    }
    assert rows["a.csv"].notes == "<b>new</b>; operator: AB"


def test_results_are_made_once_and_again_when_the_log_or_a_correction_changes(folder):
    assert [row.pmax for row in filled(folder).rows.values()] == pytest.approx([0.1, 0.2], rel=0.01)
    assert scanned(folder).waiting == 0
    write_log(folder / "tests.csv", "file,volume,kv", "a.csv,1,7")
    write_corrections(folder / "2019" / "b.csv", Corrections(peaks_s={"Pext": None}))
    assert [row.pmax for row in scanned(folder).rows.values()] == [None, None]
    assert [(row.kv, row.corrected) for row in filled(folder).rows.values()] == [(7, False), (None, True)]


@pytest.mark.parametrize("out", ["ventlab-results", "archive/ventlab-results"])
def test_the_command_lines_results_are_reused_and_left_alone(folder, out):
    analyse_archive(log=folder / "tests.csv", out=out)
    table = scanned(folder)
    assert (table.rows["a.csv"].outcome, table.waiting, table.listing.logs) == ("vented", 1, [folder / "tests.csv"])
    before = {path: path.read_bytes() for path in (folder.parent / out).rglob("*.*")}
    write_corrections(folder / "a.csv", Corrections(peaks_s={"Pfv": 0.06}))
    assert filled(folder).rows["a.csv"].cause == "Pfv"
    assert {path: path.read_bytes() for path in before} == before


def test_a_result_with_another_smoothing_is_neither_shown_nor_replaced(folder):
    analyse_stored(folder / "2019" / "b.csv", Settings(window_ms=30), report=False)
    before = (folder / "2019" / "b.result.json").read_bytes()
    assert filled(folder).rows["2019/b.csv"].pmax == pytest.approx(0.2, rel=0.01)
    assert (folder / "2019" / "b.result.json").read_bytes() == before


def test_the_result_beside_a_shot_follows_its_corrections(folder):
    analyse_stored(folder / "2019" / "b.csv", report=False)
    table = ArchiveTable(folder)
    assert table.stale_beside("2019/b.csv") is table.stale_beside("a.csv") is None
    write_corrections(folder / "2019" / "b.csv", Corrections(peaks_s={"Pfv": 0.06}))
    work_through([table.stale_beside("2019/b.csv")], folder.parent / "spare")
    assert '"cause": "Pfv"' in (folder / "2019" / "b.result.json").read_text()


def test_an_archive_that_cannot_take_results_is_still_analysed(folder):
    (folder / OWN_STORE).write_text("in the way")
    assert [row.outcome for row in filled(folder).rows.values()] == ["vented", "vented"]
    shutil.rmtree(folder.parent / "spare")
    (folder.parent / "spare").write_text("in the way too")
    assert all("cannot be stored" in row.problems[0] for row in filled(folder).rows.values())


def test_work_begun_before_a_change_is_not_shown(folder):
    table = scanned(folder)
    waiting = table.next_waiting(99)
    entries = work_through([each.task for each in waiting], folder.parent / "spare")
    write_log(folder / "tests.csv", "file,volume,kv", "a.csv,1,7")
    table.scan()
    table.take(waiting, entries)
    assert table.rows["a.csv"].outcome == "waiting"


def test_what_fails_is_a_row_that_says_why(folder):
    write_trace(folder / "c.csv", heading="p")
    write_log(folder / "tests.csv", "file,kv", "a.csv,wide", "gone.csv,5", ",3")
    table = filled(folder)
    failed = {key: row.problems[0] for key, row in table.rows.items() if row.outcome == "failed"}
    assert failed.keys() == {"a.csv", "gone.csv", "c.csv"}
    assert "line 2" in failed["a.csv"] and "no unit" in failed["c.csv"]
    assert "line 4" in table.listing.notices[0]


def test_logs_are_found_under_any_name_and_a_clash_is_told_of(folder):
    write_log(folder / "2019" / "log book.txt", "file\tfuel", "b.csv\tH2", "../a.csv\tH2", "b.csv\tpropane")
    listing = list_shots(folder)
    fuels = {key: listed.job.setup.conditions.fuel for key, listed in listing.shots.items()}
    assert fuels == {"a.csv": "methane", "2019/b.csv": "hydrogen", "2019/b.csv (2)": "propane"}
    assert listing.notices == ["2019/log book.txt lists 1 of the same shots as tests.csv, which was used."]


def test_each_member_of_a_zip_is_a_shot_with_corrections_of_its_own(folder):
    with zipfile.ZipFile(folder / "c.zip", "w") as bundle:
        bundle.write(folder / "a.csv", "low.csv")
        bundle.write(folder / "2019" / "b.csv", "high.csv")
    editor = ShotEditor(ArchiveTable(folder).find("c.zip [high.csv]").job)
    editor.set_peak("Pfv", 0.06)
    editor.save()
    low, high = map(filled(folder).rows.get, ("c.zip [low.csv]", "c.zip [high.csv]"))
    assert (low.pmax, high.pmax) == pytest.approx((0.1, 0.2), rel=0.01)
    assert (low.corrected, high.corrected, high.cause_words) == (False, True, "Pfv (set by hand)")


def test_a_table_that_was_lost_with_its_process_is_not_shown_as_empty(folder):
    assert [ArchiveTable(folder).page(Query(), 9, was_scanned).total for was_scanned in (False, True)] == [0, 2]


def test_a_copy_of_the_results_table_is_no_log(folder):
    analyse_archive(log=folder / "tests.csv")
    shutil.copy("ventlab-results/results.csv", folder / "for the paper.csv")
    assert list_shots(folder).logs == [folder / "tests.csv"]


def test_only_listed_shots_can_be_opened(folder):
    outside = write_trace(folder.parent / "outside.csv")
    for key in ("../outside.csv", str(outside), "tests.csv", ""):
        with pytest.raises(VentlabError, match="holds no shot"):
            ArchiveTable(folder).find(key)


def test_a_folder_that_is_not_there_yet_is_empty_and_is_not_made(tmp_path):
    assert scanned(tmp_path / "new").rows == {} and not (tmp_path / "new").exists()


ROWS = [
    Row(
        "shot 10",
        "vented",
        fuel="methane",
        kv=5.3987,
        pmax=0.06,
        cause="Pext",
        confidence=62,
        problems=("T6 shows no flame",),
    ),
    Row("shot 9", "closed", fuel="methane", pmax=7.1, corrected=True),
    Row("shot 11", "failed", fuel="hydrogen", kv=10.9, problems=("no unit",)),
    Row("shot 2", "vented", fuel="hydrogen", kv=3.6, pmax=0.9, cause="Pfv", confidence=80, notes="Wet vessel"),
]


@pytest.mark.parametrize(
    ("asked", "numbers"),
    [
        ({"sort": "shot"}, [2, 9, 10, 11]),
        ({"sort": "pmax"}, [10, 2, 9, 11]),
        ({"sort": "pmax", "descending": "True"}, [9, 2, 10, 11]),
        ({"sort": "cells"}, [2, 9, 10, 11]),
        ({"fuel": "hydrogen", "cause": "Pfv"}, [2]),
        ({"search": "WET hydro"}, [2]),
        ({"search": "t6"}, [10]),
        ({"search": "Pmax>0,5 methane"}, [9]),
        ({"search": "pmax < 70 mbar shot"}, [10]),
        ({"search": "pmax>1 MPa"}, []),
        ({"search": "pmax>500kPa"}, [9]),
        ({"search": "kv = 5.4"}, [10]),
        ({"search": "kv >= 5.4 kv < 10"}, [10]),
        ({"show": "with warnings"}, [10]),
        ({"show": "cause not sure"}, [10]),
        ({"search": "confidence > 70"}, [2]),
        ({"show": "failed"}, [11]),
        ({"show": "corrected"}, [9]),
    ],
)
def test_filtering_and_sorting(asked, numbers):
    assert [row.shot for row in Query.from_text(asked).apply(ROWS)] == [f"shot {number}" for number in numbers]


@pytest.mark.parametrize("search", ["height > 3", "pmax > high", "pmax > 5 ms"])
def test_a_comparison_that_cannot_be_read_is_an_error(search):
    with pytest.raises(VentlabError, match=r"pmax"):
        Query(search).apply(ROWS)


def test_cells_mark_a_lower_bound_and_line_up_on_the_point():
    assert choices(ROWS, "cause") == ["Pext", "Pfv"]
    cells = [Row("a", "vented", pmax=pmax, is_lower_bound=pmax > 1).cells()["pmax"] for pmax in (0.051, 4.65)]
    assert cells == ["0.0510", "≥ 4.65\N{FIGURE SPACE}\N{FIGURE SPACE}"]
