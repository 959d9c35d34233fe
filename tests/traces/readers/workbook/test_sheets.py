"""Workbooks that are not Excel's own, and what becomes of each sheet."""

import pytest
from xlsxwriter import Workbook

from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S, assert_is_the_shot, saved
from support.vendor_files import SHEET_WAYS
from ventlab.traces import load_shot
from ventlab.traces.folders import parts_of, survey
from ventlab.traces.listing import describe_file


def workbook(path, **sheets):
    with Workbook(path) as book:
        for title, columns in sheets.items():
            sheet = book.add_worksheet(title)
            for at, (heading, values) in enumerate(columns.items()):
                sheet.write_column(0, at, [heading, *values])
    return path


@pytest.mark.parametrize("way", SHEET_WAYS)
def test_saved_as(tmp_path, way):
    assert_is_the_shot(load_shot(saved(tmp_path, SHEET_WAYS[way], "a.xls")))


def test_every_sheet_is_read_or_named(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        fast={"time": TIME_S, "p [kPa]": PRESSURE_KPA},
        slow={"time": 500 * TIME_S, "p [kPa]": PRESSURE_KPA},
        short={"t [ms]": range(12), "p [kPa]": PRESSURE_KPA[:12]},
        untimed={"p [kPa]": PRESSURE_KPA},
        notes={"operator": ["night shift"]},
        blank={},
    )
    line = describe_file(path, {})
    steps = {channel["name"]: channel["interval_s"] for channel in line["channels"]}
    assert steps == pytest.approx({"fast/p": 2e-4, "slow/p": 0.1, "short/p": 1e-3, "untimed/p": None})
    assert line["left_out"] == ['sheet "notes", which holds no trace', 'sheet "blank", which is empty']
    assert parts_of((path,)) == ["fast", "slow", "short", "untimed"]
    assert load_shot(path, sheet="slow")["p"].interval_s == pytest.approx(0.1)


def test_each_sheet_is_converted_under_its_own_name(tmp_path, ventlab):
    workbook(tmp_path / "a.xlsx", one={"t_s": TIME_S, "p_kPa": PRESSURE_KPA}, two={"t_s": TIME_S, "p_kPa": PROBE_MV})
    assert ventlab("convert", "a.xlsx", "--out", "shots").exit_code == 0
    assert load_shot(tmp_path / "shots/a_two.parquet")["p"].values == pytest.approx(PROBE_MV)


def test_a_trace_in_a_logs_workbook_is_named(tmp_path):
    log = {"file": ["a.csv"], "fuel": ["methane"], "percent": [10]}
    workbook(tmp_path / "a.xlsx", log=log, shot={"t_s": TIME_S, "p_kPa": PRESSURE_KPA})
    [(_, reason)] = survey([tmp_path]).passed_over
    assert "a trace on another sheet" in reason
