import csv
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from support.archives import write_log, write_trace
from ventlab.analysis.archive import analyse_archive
from ventlab.analysis.archive.processing import Entry
from ventlab.analysis.archive.result_cache import CacheSlot
from ventlab.analysis.archive.table_columns import table_row
from ventlab.rigs import Conditions


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_three_formats_hold_the_same_rows_with_failed_ones():
    write_trace("a.csv", 10), write_trace("b.csv", 20), write_trace("extra.csv")
    log = write_log("tests.csv", "file,kv,operator", "a.csv,5,Zoë", "gone.csv,5,", "b.csv,10,")
    frame = analyse_archive(".", log=log, out="out", conditions=Conditions(fuel="CH4"))
    assert frame.attrs["unlogged"] == ["extra.csv"]
    saved = [pd.read_csv("out/results.csv"), pd.read_parquet("out/results.parquet")]
    for table in (frame, *saved, pd.read_excel("out/results.xlsx", engine="calamine")):
        assert list(table.columns) == list(frame.columns)
        assert list(table["file"]) == ["a.csv", "gone.csv", "b.csv"]
        assert list(table["outcome"]) == ["vented", "failed", "vented"]
        assert list(table["p_max_bar"]) == pytest.approx([0.1, float("nan"), 0.2], rel=0.02, nan_ok=True)
        assert (table["kv"][2], table["fuel"][0], table["log_operator"][0]) == (10, "methane", "Zoë")
        assert "gone.csv" in table["error"][1]


def test_new_conditions_transducers_and_doubts_have_their_columns():
    stated = Conditions(fuel="H2:0.7,CH4:0.3", phi=1, box_m=(0.4, 0.2, 0.2), kv=5, obstacles=2, duct_length_m=1.5)
    row = analyse_archive(write_trace("a.csv"), out="out", conditions=stated).iloc[0]
    assert list(row[["phi", "box_m", "obstacles", "duct_length_m"]]) == [1, "0.4x0.2x0.2", 2, 1.5]
    assert row["transducer_inside_p_max_bar"] == pytest.approx(row["p_max_bar"])
    assert 0 < row["p_max_sigma_bar"] < 0.005


def test_an_unsure_cause_stays_a_name_and_has_its_question_beside_it():
    analyse_archive(write_trace("a.csv"), out="out")
    line = json.loads(Path("out/shots/a.result.json").read_bytes())["result"]
    line |= {"cause": "Pext", "cause_confidence": 0.6, "cause_alternatives": [{"name": "Pmfa", "confidence": 0.3}]}
    line["peaks"]["Pext"] = {"settled_by": "a transducer outside"}
    row = table_row(Entry("a.csv", CacheSlot(Path(), "a", ""), {}, result_json=json.dumps(line)))
    assert (row["cause"], row["cause_is_sure"], row["cause_question"]) == ("Pext", False, "Pext or Pmfa?")
    assert (row["cause_settled_by"], row["cause_runner_up_confidence"]) == ("a transducer outside", 0.3)


def test_names_and_notes_stay_text():
    write_trace("=1+1.csv")
    log = write_log("tests.csv", "file,notes,link,sum", "=1+1.csv,@SUM(A1),http://example.invalid,{=A1}")
    frame = analyse_archive(log=log, out="out")
    assert (frame["file"][0], frame["log_notes"][0]) == ("=1+1.csv", "@SUM(A1)")
    with Path("out/results.csv").open(encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["file"], row["log_notes"]) == ("'=1+1.csv", "'@SUM(A1)")
    with zipfile.ZipFile("out/results.xlsx") as book:
        sheet = book.read("xl/worksheets/sheet1.xml")
        assert b"=1+1.csv" in book.read("xl/sharedStrings.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet


def test_a_deleted_table_is_made_again():
    analyse_archive(write_trace("a.csv"), out="out")
    Path("out/results.xlsx").unlink()
    analyse_archive("a.csv", out="out")
    assert Path("out/results.xlsx").exists()
