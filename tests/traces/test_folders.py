"""Every file in a folder is read, named with a reason, or counted as plainly no trace."""

import gzip
import json
import random

import pytest

from support import vendor_files as made
from support.layouts import LOG
from support.saved_ways import CLEAN, rows, saved
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot
from ventlab.traces.folders import survey

NOISE = random.Random(1).randbytes(6000)
TRACES = {
    "a.h5": made.keysight(),
    "b.bin": made.catman(),
    "c.isf": made.isf(),
    "d.csv.gz": gzip.compress(CLEAN.encode()),
    "e.zip": made.zipped({"e.csv": CLEAN}),
    "f.mf4": b"MDF     4.10    cut off",
    "needs a flag.txt": "1,234\t5,678\n" * 40,
    "p": "# Probe 0 (0 0 0)\n# Time\n" + rows("{t:.4f} {p}"),
}
NAMED = {
    "g.wdf": (b"%WDF" + NOISE, "a Yokogawa WDF file"),
    "h.psdata": (NOISE, "a binary file"),
    "i.7z": (b"7z\xbc\xaf'\x1c", "Unpack it"),
    "j.json": (json.dumps({"p": list(range(500))}), "JSON"),
    "k.bak": (CLEAN, "spare copy"),
    "notes.txt": ("The vent was open.\n", "no table of numbers"),
    "photos.zip": (made.zipped({"a.jpg": ""}), "holds no trace"),
}
COUNTED = {"tests.csv": LOG, "rig.toml": "", "vent.jpg": NOISE, "report.html": "<table>", "a.json": '{"p_max": 1}'}


@pytest.fixture
def folder(tmp_path):
    for name, content in (TRACES | {name: content for name, (content, _) in NAMED.items()} | COUNTED).items():
        saved(tmp_path / "shots", content, name)
    return tmp_path / "shots"


def test_no_file_is_lost(folder):
    saved(folder, CLEAN, "__old/a.csv")
    found = survey([folder])
    assert [path.name for [path] in found.shots] == list(TRACES)
    assert {path.name for path in found.no_traces} == set(COUNTED)
    reasons = {path.name: reason for path, reason in found.passed_over}
    assert "not searched" in reasons.pop("__old")
    assert reasons.keys() == NAMED.keys()
    for name, (_, words) in NAMED.items():
        assert words in reasons[name]


def test_info_names_what_it_passes_over(ventlab, folder):
    (folder / "f.mf4").unlink()
    done = ventlab("info", "shots")
    for name in NAMED:
        assert f"{name} was not read: " in done.stderr
    assert "pictures and documents: 5." in done.stderr


@pytest.mark.parametrize(
    "data",
    [NOISE, made.CODES.tobytes() * 9, bytes(5000) + b"\1" * 300, b"Model,X\nPoints,3000\n1,2\n3,4\n5,6\n" + NOISE],
    ids=["noise", "codes", "zeros", "after a header"],
)
def test_an_unknown_binary_is_called_that(tmp_path, data):
    with pytest.raises(VentlabError, match=r"it is a binary file.* Export it as CSV"):
        load_shot(saved(tmp_path, data, "a.csv"))
