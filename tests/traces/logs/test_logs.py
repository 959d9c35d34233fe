import pytest
from xlsxwriter import Workbook

from support.layouts import LOG, LOG_HEADER, LOG_WAYS
from support.saved_ways import CLEAN, rows, saved
from ventlab.rigs import Conditions, VentlabError
from ventlab.rigs.files import PRESETS
from ventlab.traces.logs.table import read_log

TESTS = {
    "a.csv": Conditions(fuel="methane", percent=10, ignition="end", kv=5.4),
    "b.csv": Conditions(fuel="propane", percent=4.5, ignition="centre", kv=10.9, pstat_bar=0.035),
    "c.csv": Conditions(fuel="hydrogen", percent=30, ignition="end", closed=True),
}


@pytest.fixture
def folder(tmp_path):
    for name in TESTS:
        saved(tmp_path, CLEAN, name)
    return tmp_path


def assert_is_the_log(found):
    assert [row.error for row in found] == [None] * 3
    assert {row.paths[0].name.lower(): row.conditions for row in found} == TESTS
    assert all(row.paths[0].exists() and row.rig.name == "leeds-10l" for row in found)


def one_row(folder, heading, cell):
    [row] = read_log(saved(folder, f"file;{heading}\na.csv;{cell}\n", "log.csv"))
    return row


@pytest.mark.parametrize("way", LOG_WAYS)
def test_logs_as_people_save_them(folder, way):
    assert_is_the_log(read_log(saved(folder, LOG_WAYS[way], "log.csv")))


def test_a_workbook_with_percent_cells_merged_cells_and_a_cover_sheet(folder):
    with Workbook(folder / "log.xlsx") as book:
        book.add_worksheet("about").write(0, 0, "Campaign of 2014")
        sheet, percent = book.add_worksheet("tests"), book.add_format({"num_format": "0.0%"})
        sheet.write_row(2, 1, LOG_HEADER.split(","))
        sheet.merge_range(3, 2, 5, 2, "leeds-10l")
        for row, (name, test) in enumerate(TESTS.items(), 3):
            sheet.write(row, 1, name)
            sheet.write_row(row, 3, [test.fuel, None, test.ignition, test.kv or "closed", test.pstat_bar])
            sheet.write_number(row, 4, test.percent / 100, percent)
    assert_is_the_log(read_log(folder / "log.xlsx"))


@pytest.mark.parametrize(
    ("heading", "cell", "stated"),
    [
        ("Volume (L)", "9,48", {"volume_m3": 0.00948}),
        ("volume", "200 litres", {"volume_m3": 0.2}),
        ("vent_area_cm2", "82", {"vent_area_m2": 0.0082}),
        ("Vent diameter / mm", "102", {"vent_diameter_m": 0.102}),
        ("BR %", "80", {"blockage": 0.8}),
        ("Fuel %", "9,5", {"percent": 9.5}),
        ("pstat", "7 bar", {"pstat_bar": 7}),
        ("Initial temperature (°C)", "20", {"initial_temperature_k": 293.15}),
        ("closed", "Yes", {"closed": True}),
    ],
)
def test_headings_and_cells_carry_units(folder, heading, cell, stated):
    assert one_row(folder, heading, cell).conditions == Conditions(**stated)


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("percent", "0.095", 'Write 9.5 or "0.095 %"'),
        ("percent", "about 10", "cannot be read"),
        ("pstat", "35", '"35 mbar" or "35 bar"'),
        ("initial_temperature", "20", '"20 °C" or "20 K"'),
        ("pstat [mm]", "35", "not one of its units"),
        ("rate", "50.000", "50000 or 50"),
        ("ignition", "top", "'centre', 'side' or 'front'"),
        ("kv;blockage", "5.4;0.6", "keep one"),
        ("rig", "nowhere.toml", "no rig"),
        ("unit", "feet", "no known unit"),
        ("kv", "5;4", "more cells than the header"),
    ],
)
def test_a_doubtful_cell_fails_its_row_with_the_line(folder, heading, cell, cause):
    error = one_row(folder, heading, cell).error
    assert "log.csv, line 2" in error
    assert cause in error


def test_a_bad_row_leaves_the_others(folder):
    found = read_log(saved(folder, LOG.replace("4.5", "#REF!"), "log.csv"))
    assert [bool(row.error) for row in found] == [False, True, False]


def test_an_unclosed_quote_does_not_hide_tests(folder):
    [row] = read_log(saved(folder, 'file,kv,notes\na.csv,5.4,"wet\nb.csv,10.9,\nc.csv,3.6,\n', "log.csv"))
    assert "never closed" in row.error


def test_notes_other_columns_and_reading_flags_are_kept(folder):
    text = 'file,unit,rate,map,operator,notes\na.csv,kPa,50 kHz,PT1=CH 1; T1=CH2,BF,"wet, cold"\n'
    [row] = read_log(saved(folder, text, "log.csv"))
    assert row.reading == {"unit": "kPa", "rate_hz": 50_000, "mapping": {"PT1": "CH 1", "T1": "CH2"}}
    assert (row.notes, row.extra) == ("wet, cold", {"operator": "BF"})


def test_a_rig_file_is_found_beside_the_log(folder):
    saved(folder, (PRESETS / "leeds-200l.toml").read_bytes(), "rigs/Mine.toml")
    assert one_row(folder, "rig", "rigs\\mine.toml").rig.name == "leeds-200l"


@pytest.mark.parametrize("cell", ["s/7", "s", "s/7_*.csv", "s/7_PT1.csv", "s/7_PT1.csv + s/7_T1.csv"])
def test_a_row_names_a_shot_of_several_files(tmp_path, cell):
    files = [saved(tmp_path, "t_s,y_V\n" + rows("{t:.4f},{p}"), f"s/7_{name}.csv") for name in ("PT1", "T1")]
    [row] = read_log(saved(tmp_path, f"file,kv\n{cell},5.4\n", "log.csv"))
    assert list(row.paths) == files


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", 'headed "file"'),
        (CLEAN, 'headed "file"'),
        ("file,fuel,gas\n", "mean the same"),
        ("file,notes\na.csv,Сухой\n".encode("cp1251"), "line 2 .* UTF-8"),
    ],
    ids=["empty", "trace", "twice", "code page"],
)
def test_what_is_no_log_is_refused(tmp_path, content, cause, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    with pytest.raises(VentlabError, match=rf"log\.csv: .*{cause}"):
        read_log(saved(tmp_path, content, "log.csv"))


@pytest.mark.parametrize(
    ("own", "content", "notes"),
    [("cp1251", "Сухой".encode("cp1251"), "Сухой"), ("UTF-8", b"caf\xe9", "café"), ("UTF-8", b"\xc3\xa9t\xe9", "été")],
)
def test_code_pages(tmp_path, monkeypatch, own, content, notes):
    monkeypatch.setattr("locale.getencoding", lambda: own)
    assert read_log(saved(tmp_path, b"file,notes\na.csv," + content, "log.csv"))[0].notes == notes
