"""Traces inside .gz and .zip files."""

import gzip
import zipfile

import pytest

from support.layouts import LOG
from support.saved_ways import CLEAN, assert_is_the_shot, rows, saved
from support.vendor_files import catman, zipped
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot, save_shot
from ventlab.traces.folders import find_shots, parts_of

CHANNEL_FILES = {"7_PT1.csv": "t_s,y_kPa\n" + rows("{t:.4f},{p}"), "7_T1.csv": "t_s,y_mV\n" + rows("{t:.4f},{v}")}


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(CLEAN.encode()),
        gzip.compress(catman()),
        zipped({"deep/a.csv": CLEAN, "tests.csv": LOG, "rig.jpg": "", "__MACOSX/deep/a.csv": "?"}),
        zipped(CHANNEL_FILES),
    ],
    ids=["text.gz", "binary.gz", "zip", "zip of channel files"],
)
def test_one_shot(tmp_path, data):
    path = saved(tmp_path, data, "packed")
    assert (find_shots([tmp_path]), parts_of((path,))) == ([(path,)], [])
    assert_is_the_shot(load_shot(path))


def test_packed_channel_files_are_one_shot(tmp_path):
    for name, text in CHANNEL_FILES.items():
        saved(tmp_path, gzip.compress(text.encode()), f"{name}.gz")
    assert_is_the_shot(load_shot(tmp_path))


def test_a_zip_of_several_shots(tmp_path, ventlab):
    stored = save_shot(load_shot(saved(tmp_path, CLEAN)), tmp_path / "b.parquet").read_bytes()
    path = saved(
        tmp_path, zipped({"a.csv": CLEAN, "2014/b.parquet": stored, "c.wdf": b"%WDF"} | CHANNEL_FILES), "x.zip"
    )
    parts = parts_of((path,))
    assert parts == ["2014/b.parquet", "7_PT1.csv", "a.csv"]
    for part in (*parts, "b"):
        assert_is_the_shot(load_shot(path, sheet=part))
    assert '"c.wdf" in the archive was not read: it is a Yokogawa' in load_shot(path, sheet="a.csv").warnings[0]
    assert [line["file"] for line in ventlab("info", "x.zip", "--json").lines] == [f"x.zip [{part}]" for part in parts]
    with pytest.raises(VentlabError, match=r"holds 3 shots\. Give --sheet"):
        load_shot(path)


def test_no_name_in_an_archive_reaches_the_disk(tmp_path, ventlab):
    names = ("../../up.csv", f"{tmp_path}/rooted.csv", "..\\back.csv", "C:/drive.csv")
    saved(tmp_path, zipped({name: CLEAN + f"# {name}" for name in names}), "in/deep/x.zip")
    assert ventlab("convert", "in", "--out", "out/shots").exit_code == 0
    files = [path.relative_to(tmp_path) for path in tmp_path.rglob("*") if path.is_file()]
    assert sorted(path.parent.as_posix() for path in files) == ["in/deep"] + ["out/shots"] * 4


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(CLEAN.encode())[:-20], r"\.gz file is damaged or cut off"),
        (zipped({"a.csv": CLEAN})[:-30], r"\.zip file is damaged or cut off"),
        (gzip.compress(gzip.compress(CLEAN.encode())), "an archive inside an archive"),
        (zipped({"a.zip": zipped({"a.csv": CLEAN})}), "an archive inside an archive"),
        (zipped({"a.csv": CLEAN}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({"a.png": ""}), "holds no trace"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, data, message):
    with pytest.raises(VentlabError, match=message):
        load_shot(saved(tmp_path, data))
