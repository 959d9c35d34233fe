"""From a log to the table of repeats, as CSV, for Word and for LaTeX."""

import csv
import io
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support.archives import made_test, write_log, write_trace
from ventlab.analysis import Presentation
from ventlab.analysis.archive import analyse_archive
from ventlab.analysis.campaign.closed_vessel import closed_summary
from ventlab.analysis.campaign.repeats import group_repeats
from ventlab.analysis.report.campaign.printed_tables import repeats_tables
from ventlab.analysis.report.campaign.table_files import as_docx, as_latex
from ventlab.rigs import Conditions, VentlabError

TEST = Conditions(fuel="methane", percent=10, volume_m3=0.01, kv=5)
AWKWARD = r"[a] 50% & $x_1$ \input{b} <i> -- ~^#"


@pytest.fixture
def repeats(tmp_path, monkeypatch):
    """The rows of repeats.csv for four shots of 10, 12, 20 and 26 kPa, with these cells in one more column."""
    monkeypatch.chdir(tmp_path)
    names = [write_trace(f"{peak}.csv", peak) for peak in (10, 12, 20, 26)]

    def rows(heading, cells, **options):
        log = write_log("tests.csv", f"file,{heading}", *(f"{n},{cell}" for n, cell in zip(names, cells, strict=True)))
        analyse_archive(log=log, out="out", conditions=TEST, **options)
        return list(csv.DictReader(io.StringIO(Path("out/repeats.csv").read_text(encoding="utf-8"))))

    return rows


def word_cells(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        body = ElementTree.fromstring(package.read("word/document.xml"))
    return ["".join(cell.itertext()) for cell in body.findall(".//{*}tc")]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("obstacles", ["", 0, 2, 2]),
        ("obstacles", ["", "", "two grids", "Two grids"]),
        ("duct_length", [0, "", 1.5, 1.5]),
        ("spark_x", [0.01, 0.01, 0.03, 0.03]),
        ("initial_temperature", [293, 295, 323, 323]),
    ],
)
def test_shots_that_differ_in_a_stated_condition_are_not_repeats(repeats, heading, cells):
    rows = repeats(heading, cells)
    found = [float(row[name]) for row in rows for name in ("n", "p_max_mean_bar", "p_max_sd_bar")]
    assert found == pytest.approx([2, 0.11, 0.01414, 2, 0.23, 0.04243], rel=0.02)


def test_a_column_of_the_users_groups_only_when_it_is_named(repeats):
    cells = ["007", "007", "=A1", "=A1"]
    assert [row["n"] for row in repeats("Mesh (mm)", cells)] == ["4"]
    look = Presentation(pressure_unit="kPa")
    rows = repeats("Mesh (mm)", cells, by="mesh", presentation=look)
    assert [(row["log_Mesh (mm)"], row["n"]) for row in rows] == [("007", "2"), ("'=A1", "2")]
    assert float(rows[0]["p_max_mean_bar"]) == pytest.approx(0.11, rel=0.02)
    assert {"007", "=A1", "Maximum (kPa)", "23 ± 4"} <= set(word_cells(Path("out/repeats.docx").read_bytes()))
    with pytest.raises(VentlabError, match=r'"mash".*Use one of "Mesh \(mm\)"'):
        repeats("Mesh (mm)", cells, by="mash")


def test_a_users_own_table_of_repeats_is_left_alone(ventlab):
    ventlab("analyse", write_trace("a.csv"), "--no-report", "--out", "first")
    Path("mine").mkdir()
    Path("mine/repeats.tex").write_text("mine")
    for _ in range(2):
        assert "was not replaced" in ventlab("analyse", "a.csv", "--no-report", "--out", "mine").stderr
    assert (Path("mine/repeats.tex").read_text(), Path("mine/repeats.csv").exists()) == ("mine", True)


@pytest.fixture
def awkward_tables():
    shots = [made_test(0.1, log_note=AWKWARD), made_test(0.2, log_note="\x0b*"), made_test(4.0, closed=True)]
    return repeats_tables(group_repeats(shots), ["log_note"])


def test_the_users_text_stays_text(awkward_tables):
    assert AWKWARD in word_cells(as_docx(awkward_tables))
    escaped = r"{[}a{]} 50\% \& \$x\_1\$ \textbackslash{}input\{b\} \textless{}i\textgreater{} -{}- \textasciitilde{}"
    assert escaped in as_latex(awkward_tables).decode()


@pytest.mark.parametrize(
    ("rows", "rate_bar_s", "missing"),
    [
        ([(7.0, 100), (7.2, 110), (7.4, 121)], 130, 0),
        ([(7.0, 100), (7.2, 110), (7.6, 120)], 120, 2),  # 8 % in pressure
        ([(7.0, 62.8), (7.1, 70), (7.2, 80.01)], 81, 2),  # 24 % in rate
        ([(7.0, 60), (7.1, 70), (7.2, 80), (7.3, 90), (7.9, 99)], 99, 0),
        ([(7.0, 9.01)], 9.1, 2),
    ],
)
def test_a_closed_vessel_is_summed_up_by_its_highest_values(rows, rate_bar_s, missing):
    shots = [made_test(bar, closed=True, volume_m3=0.008, more={"dpdt_bar_s": rate}) for bar, rate in rows]
    summary = closed_summary(*group_repeats(shots))
    assert (summary.p_max_bar, summary.dpdt_bar_s, summary.tests_missing) == (max(rows)[0], rate_bar_s, missing)
    assert summary.kg_bar_m_s == pytest.approx(0.2 * rate_bar_s)
