"""Past a limit comes a clear refusal, without the memory or the time that the file asks for."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile
import zlib
from itertools import pairwise

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from nptdms import ChannelObject, TdmsWriter
from xlsxwriter import Workbook

from support import vendor_files as made
from support.famos import Trace, famos, key
from support.saved_ways import CLEAN, lvm, lvm_segment, saved
from ventlab.rigs import VentlabError
from ventlab.rigs.files import MAX_TOML_BYTES
from ventlab.traces import limits, load_shot

resource = pytest.importorskip("resource", reason="caps on memory and time need a POSIX system")

# The cap is on what the readers add to the libraries' own address space. Processor time does not depend on the load.
CAPPED = """
import json, resource, sys, psutil, h5py, nptdms, python_calamine, pyarrow.csv, pyarrow.parquet, scipy.io
from ventlab.rigs import VentlabError, load_rig
from ventlab.traces import load_shot
from ventlab.traces.logs.table import read_log
from ventlab.traces.readers import lvm
lvm.MAX_LVM_SEGMENTS = 5000  # time grows in proportion, and the real limit takes 8 s to reach
load_shot(sys.argv[1])
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (90, 90))
for path in sys.argv[2:]:
    try:
        found = {"log": read_log, "rig": load_rig}.get(path.rpartition(".")[2], load_shot)(path)
        print(json.dumps(f"read {sum(map(len, getattr(found, 'channels', ())))} samples"), flush=True)
    except VentlabError as error:
        print(json.dumps(str(error)), flush=True)
"""


def workbook(*cells):
    sink = io.BytesIO()
    with Workbook(sink) as book:
        sheet = book.add_worksheet()
        for row, column in ((0, 0), *cells):
            sheet.write(row, column, "text")
    return sink.getvalue()


def rezipped(data, name, change):
    sink = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED) as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member.endswith(name) else old.read(member))
    return sink.getvalue()


def matlab(body):
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + body


def matlab_array(kind, rows, columns, rest=b""):
    body = struct.pack("<8I2H4s", 6, 8, kind, 0, 5, 8, rows, columns, 1, 1, b"p") + rest
    return struct.pack("<2I", 14, len(body)) + body


def matlab_that_unpacks_far():
    packed = zlib.compress(matlab_array(6, 40_000, 40_000, bytes(1000)))
    return matlab(struct.pack("<2I", 15, len(packed)) + packed)


def parquet_of_many_rows():
    sink = io.BytesIO()
    pq.write_table(pa.table({str(at): pa.nulls(1_000_000, pa.bool_()) for at in range(260)}), sink)
    return sink.getvalue()


def tdms_that_claims_much():
    sink = io.BytesIO()
    with TdmsWriter(sink) as writer:
        writer.write_segment([ChannelObject("g", "p", np.arange(77.0), {"wf_increment": 1e-4})])
        return sink.getvalue().replace(struct.pack("<Q", 77), struct.pack("<Q", 2**40))


def famos_that_shares_its_bytes():
    one = famos([Trace("P", np.zeros(300_000), 8)])
    head, field = one[: one.index(b"|CS,")].split(b"|CG,")
    again = b"|CG," + field[: field.index(b"|Cb,")]
    return head + b"|CG," + field + again * 1000 + one[one.index(b"|CS,") :]


def hdf5_with(fill):
    sink = io.BytesIO()
    with h5py.File(sink, "w") as file:
        fill(file)
    return sink.getvalue()


def hdf5_of_nested_links(file):
    """Each group holds the next ten times over, so that there are 10^12 paths."""
    groups = [file, *(file.create_group(f"#{depth}") for depth in range(12))]
    for outer, inner in pairwise(groups):
        outer.update(dict.fromkeys("abcdefghij", inner))


def with_claimed_size(data, size):
    """For a zip file's first member."""
    data = bytearray(data)
    struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, size)
    return bytes(data)


WIDE_ROW = ",".join(["1.5"] * 1000) + "\n"
REFUSED = {
    "long file": (lambda: limits.MAX_FILE_BYTES + 1, "limit of 2,000 MB"),
    "long line": (lambda: "t,p\n" * 70 + "1" * 3_000_000, "limit of 1 MB"),
    "long heading": (lambda: "s,k" + "P" * 900_000 + "\n" + CLEAN.partition("\n")[2], "read 480 samples"),
    "many columns": (lambda: ("1.5," * 20_000 + "\n") * 70, "limit of 1,024"),
    "short rows": (lambda: WIDE_ROW * 300 + "1\n" * 400_000, "lack most of their cells"),
    "channels in long rows": (lambda: ("1," * 6_000_000 + "\n") * 2, "limit is 20 MB"),
    "lvm of many channels": (lambda: lvm(lvm_segment("0\t1\n", names="X_Value" + "\tp" * 5000)), "limit of 1,024"),
    "lvm of many segments": (
        lambda: lvm(lvm_segment("0\t1\nSamples\n" * 50_000, names="X_Value" + "\tp" * 1000)),
        "limit of 5,000 segments",
    ),
    "famos of many channels": (lambda: famos([Trace("P", np.arange(2))] * 1025), "limit of 1,024"),
    "famos of many keys": (lambda: key("CF", 2, 1) + key("NU", 1, "") * 200_001, "limit of 200,000 keys"),
    "famos that shares its bytes": (famos_that_shares_its_bytes, "limit of 250,000,000"),
    "tdms that claims much": (tdms_that_claims_much, "read 77 samples"),  # as a file that is cut off
    "workbook with a far cell": (lambda: workbook((1_000_000, 16_000)), "limit of 30,000,000"),
    "workbook that unpacks far": (lambda: with_claimed_size(workbook(), 3_000_000_000), "limit of 1,000 MB"),
    "workbook that claims many strings": (
        lambda: rezipped(workbook(), "Strings.xml", lambda xml: xml.replace(b'ount="1"', b'ount="4000000000"')),
        "numbers",
    ),
    "workbook of unplaced cells": (
        lambda: rezipped(
            workbook(),
            "sheet1.xml",
            lambda xml: xml.replace(
                b"</sheetData>", b"<row/>" * 900_000 + b"<row>" + b"<c><v>1</v></c>" * 16_000 + b"</row></sheetData>"
            ),
        ),
        "limit of 30,000,000",
    ),
    "workbook of one long string": (
        lambda: rezipped(
            workbook(*((row, 0) for row in range(9000))),
            "Strings.xml",
            lambda xml: xml.replace(b">text", b">" + b"x" * 900_000),
        ),
        "limit of 1,000 MB",
    ),
    "matlab that unpacks far": (matlab_that_unpacks_far, "limit of 250,000,000"),
    "matlab cell array": (lambda: matlab(matlab_array(1, 10_000, 10_000)), "limit of 1,000,000"),
    "parquet of many rows": (parquet_of_many_rows, "limit of 250,000,000"),
    "gz that unpacks far": (lambda: gzip.compress(bytes(10_000_000)) * 101, "limit of 1,000 MB"),
    "zip that unpacks far": (
        lambda: with_claimed_size(made.zipped({"a.csv": CLEAN}), 3_000_000_000),
        "limit of 1,000 MB",
    ),
    "zip that hides its size": (lambda: with_claimed_size(made.zipped({"a.csv": CLEAN}), 100), "damaged"),
    "zip of many files": (lambda: made.zipped(dict.fromkeys(map(str, range(10_001)), ""), 0), "limit of 10,000 files"),
    "ods of repeated cells": (
        lambda: made.open_document(made.ods_row(1, each=9000, repeats=9000)),
        "limit of 30,000,000",
    ),
    "ods of repeated text": (lambda: made.open_document(made.ods_row("x" * 9000, repeats=10**6)), "limit of 1,000 MB"),
    "html of a wide cell": (lambda: "<table><tr><td colspan=999999999999>1", "limit of 30,000,000"),
    "html of many cells": (lambda: "<table>" + "<tr><td colspan=16000>1" * 2000, "limit of 30,000,000"),
    "hdf5 that claims much": (lambda: hdf5_with(lambda f: f.create_dataset("p", 10**10, "f8")), "limit of 250,000,000"),
    "hdf5 of a large chunk": (
        lambda: hdf5_with(lambda f: f.create_dataset("p", 9, "f8", maxshape=(None,), chunks=(400_000_000,))),
        "limit of 2,000 MB",
    ),
    "hdf5 of nested links": (lambda: hdf5_with(hdf5_of_nested_links), "no samples"),
    "catman that claims much": (lambda: made.catman(count=2_000_000_000), "limit of 250,000,000"),
    "isf of many curves": (lambda: made.isf() * 1025, "limit of 1,024"),
    "lecroy that claims much": (lambda: made.lecroy(count=2_000_000_000), "limit of 250,000,000"),
    "wfm of many frames": (lambda: made.tektronix_wfm(frames=1025), "limit of 1,024"),
    "mdf that unpacks far": (
        lambda: b"MDF     4.10    ##DZ" + bytes(28) + struct.pack("<Q", 2**40),
        "limit of 1,000 MB",
    ),
    "dewesoft that unpacks far": (
        lambda: with_claimed_size(made.zipped({"DBDATA": "", "SETUP": ""}), 3_000_000_000),
        "limit of 1,000 MB",
    ),
    "long.log": (lambda: limits.MAX_LOG_BYTES + 1, "limit of 20 MB"),
    "many rows.log": (lambda: "file,kv\n" + "a.csv,5\n" * 1_000_000, "limit of 100,000 rows"),
    "many columns.log": (lambda: "file" + ",x" * 5_000_000 + "\na.csv\n", "limit of 1 MB"),
    "wide.log": (lambda: "file" + ",x" * 5000 + "\na.csv\n", "limit of 1,024 columns"),
    "long.rig": (lambda: MAX_TOML_BYTES + 1, "over 2 MB"),
    "deep.rig": (lambda: "a = " + "[" * 500_000, "not valid TOML"),
    "dotted.rig": (lambda: "a." * 500_000 + "a = 1", "dotted parts"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in REFUSED.items():
        if isinstance(content := make(), int):
            with (folder / name).open("wb") as file:
                file.truncate(content)
        else:
            saved(folder, content, name)
    command = [sys.executable, "-c", CAPPED, saved(folder, CLEAN), *(folder / name for name in REFUSED)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    for path in folder.iterdir():
        path.unlink()
    return dict(zip(REFUSED, map(json.loads, done.stdout.splitlines()), strict=False)), done.stderr[-500:]


@pytest.mark.parametrize("name", REFUSED)
def test_refused_under_a_cap_on_memory_and_time(answers, name):
    found, errors = answers
    answer = found.get(name, f"the process ended first: {errors}")
    if "extra, which is not installed" in answer:
        pytest.skip(answer)
    assert REFUSED[name][1] in answer


def test_samples_are_counted_over_all_the_files_of_a_shot(tmp_path, monkeypatch):
    paths = [saved(tmp_path, CLEAN, name) for name in ("a.csv", "b.csv")]
    monkeypatch.setattr(limits, "MAX_SAMPLES", 800)
    assert len(load_shot(paths[0])["PT1"]) == 240
    with pytest.raises(VentlabError, match="960 samples is over the limit"):
        load_shot(paths)


def test_a_table_at_the_limit_of_channels_is_read(tmp_path):
    header = "t_s," + ",".join(f"P{at}_bar" for at in range(limits.MAX_CHANNELS)) + "\n"
    body = "".join(f"{row}" + ",1.5" * limits.MAX_CHANNELS + "\n" for row in range(5))
    assert len(load_shot(saved(tmp_path, header + body)).channels) == limits.MAX_CHANNELS
