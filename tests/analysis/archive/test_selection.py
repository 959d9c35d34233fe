"""Every file that may be a trace is analysed, or named with the reason."""

import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from support.archives import write_log, write_trace


@pytest.fixture
def analyse(ventlab):
    return lambda *arguments: ventlab("analyse", *arguments, "--json", "--no-report", "--workers", 1)


def maxima(done):
    return {line["file"]: round(line["p_max_bar"], 2) for line in done.lines}


def write_book(path, **peaks_kpa):
    with xlsxwriter.Workbook(path) as book:
        for title, peak_kpa in peaks_kpa.items():
            heading, *rows = write_trace("sheet.tmp", peak_kpa).read_text().splitlines()
            sheet = book.add_worksheet(title)
            for at, cells in enumerate([heading.split(","), *(map(float, row.split(",")) for row in rows)]):
                sheet.write_row(at, 0, list(cells))
    Path("sheet.tmp").unlink()


def test_each_sheet_is_a_shot_with_its_own_result_and_corrections(analyse):
    write_book("book.xlsx", lean=10, rich=20)
    Path("book.xlsx.rich.corrections.toml").write_text("[peaks]\nPrev = 0.08")
    Path("book.xlsx.corrections.toml").write_text("[peaks]\nPmfa = 0.07")
    for done in (analyse("book.xlsx"), analyse("book.xlsx")):
        assert maxima(done) == {"book.xlsx [lean]": 0.1, "book.xlsx [rich]": 0.2}
        assert [(line["peaks"]["Prev"] or {}).get("basis") == "manual" for line in done.lines] == [False, True]
        assert "book.xlsx.lean.corrections.toml" in " ".join(done.lines[0]["warnings"])


def test_sheets_that_a_map_reads_across_are_one_shot(analyse):
    write_book("book.xlsx", PT1=10, PT2=2)
    done = analyse("book.xlsx", "--map", "inside=PT1/inside", "--map", "outside=PT2/inside")
    assert maxima(done) == {"book.xlsx": 0.1}


@pytest.mark.parametrize(("sheets", "flags"), [(("PT1", "PT2"), ("--rig", "leeds-10l")), (("Inside", "Outside"), ())])
def test_a_sheet_for_each_sensor_is_not_a_shot_for_each(analyse, sheets, flags):
    write_book("book.xlsx", **dict(zip(sheets, (10, 2), strict=True)))
    (line,) = analyse("book.xlsx", *flags).lines
    assert "--map" in line["error"]


def test_a_sheet_that_the_log_leaves_out_is_named(analyse):
    write_book("book.xlsx", lean=10, rich=20)
    done = analyse("--log", write_log("tests.csv", "file,sheet", "book.xlsx,Rich"))
    assert (maxima(done), "book.xlsx [lean]" in done.stderr) == ({"book.xlsx": 0.2}, True)


def test_each_trace_in_a_zip_is_a_shot(analyse):
    with zipfile.ZipFile("day.zip", "w") as archive:
        for name, peak_kpa in (("x/a.csv", 10), ("y/a.csv", 20)):
            archive.write(write_trace("a.csv", peak_kpa), name)
    assert maxima(analyse("day.zip")) == {"day.zip [x/a.csv]": 0.1, "day.zip [y/a.csv]": 0.2}


def test_what_is_not_analysed_is_named_or_counted(analyse):
    write_trace("day/a.csv"), write_trace("day/__old/b.csv")
    Path("day/scope.bin").write_bytes(bytes(range(256)) * 40)
    Path("day/photo.jpg").write_bytes(b"\xff\xd8\xff")
    done = analyse("day")
    assert all(words in done.stderr for words in ("scope.bin", "__old", "documents: 1."))


def test_figures_and_tables_of_an_earlier_run_are_no_traces(analyse):
    write_trace("a.csv"), write_trace("out/shots/a.figures/a-pressure.csv")
    assert [list(maxima(analyse(".", "--out", "out"))) for _ in range(2)] == [["a.csv"], ["a.csv"]]


def test_files_joined_by_a_plus_are_one_shot(analyse):
    write_trace("one.csv"), write_trace("two.csv", 3, heading="outside [kPa]")
    (line,) = analyse("one.csv + two.csv").lines
    assert (line["file"], line["outside_channel"]) == ("one.csv + two.csv", "outside")


def test_files_that_were_joined_unasked_are_named(analyse):
    write_trace("shot-A.csv", heading="PT1 [kPa]"), write_trace("shot-B.csv", 3, heading="PT2 [kPa]")
    done = analyse("shot-A.csv", "shot-B.csv", "--rig", "leeds-10l")
    assert list(maxima(done)) == ["shot.csv"]
    assert "shot-A.csv + shot-B.csv were joined into one shot, shot.csv" in done.stderr
