"""Fuzz the readers: damage sound files at random, and report whatever is not a result or a clear refusal.

    python benchmarks/fuzz.py text famos lvm log --seconds 180

A finding is an exception other than VentlabError, a warning, or a small file that takes seconds to read. The first
file of each kind is kept in --out. A seed gives the same files in the same order.
"""

import argparse
import faulthandler
import gzip
import io
import math
import os
import random
import re
import struct
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import numpy as np

from ventlab.rigs import VentlabError, load_rig
from ventlab.rigs.files import PRESETS
from ventlab.traces import load_shot
from ventlab.traces.listing import describe_file
from ventlab.traces.logs.table import read_log

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

BINARY = ("catman", "windaq", "lecroy", "wfm", "hdf5", "mdf", "wrappers")
SLOW_S = 2.0
HUNG_S = 400
NUMBERS = [b"0", b"-1", b"1", b"2", b"13", b"255", b"65536", b"4294967296", b"9" * 19, b"9" * 400, b"1e308", b"-1e308"]
NUMBERS += [b"1e-320", b"1e999", b"nan", b"inf", b"", b"0.5", b"1,5", b"1.2.3", b"23:59:60", "²".encode()]
MARKS = [*(bytes([byte]) for byte in b"\0\t\n\r \"#%'(),-./:;=[\\]|\xb5\xff"), b"\xef\xbb\xbf", b"\xff\xfe", b"time"]
HINTS = [{}, {}, {}, {"rate_hz": 5000}, {"time_unit": "ms"}, {"decimal": "comma"}, {"mapping": {"time": "PT1"}}]


def as_bytes(texts):
    return [text if isinstance(text, bytes) else text.encode() for text in texts]


def text_seeds():
    from support.layouts import SCOPE_LAYOUTS, TEXT_WAYS
    from support.logger_layouts import LOGGER_LAYOUTS

    whole = as_bytes([*TEXT_WAYS.values(), *(text for text, *_ in (SCOPE_LAYOUTS | LOGGER_LAYOUTS).values())])
    return [data[:size] for data in whole for size in (150, 900, None)]


def lvm_seeds():
    from support.layouts import LVM_WAYS

    return [re.sub(rb"(\n[-\d\t][^\n]*){100}", rb"\1", data) for data in as_bytes(LVM_WAYS.values())]


def famos_seeds():
    from support.famos import NUMBER_TYPES, Trace, famos, xy_famos

    pairs = [[Trace("P1", np.arange(12), kind, factor=0.5), Trace("T1", np.arange(12), 7)] for kind in NUMBER_TYPES]
    files = [famos(pair, **way) for pair in pairs for way in ({}, {"run": 3}, {"oldest": 5})]
    return files + [xy_famos([0, 10, 30, 70], [1, 2, 3, 4])] * 10


def log_seeds():
    from support.layouts import LOG_WAYS

    return as_bytes(LOG_WAYS.values())


def tdms_seeds():
    from nptdms import ChannelObject, TdmsWriter

    sink = io.BytesIO()
    properties = {"wf_increment": 1e-4, "wf_start_time": np.datetime64("2014-03-04T10:00"), "unit_string": "bar"}
    with TdmsWriter(sink) as writer:
        for _ in range(2):
            writer.write_segment([ChannelObject("g", name, np.arange(9.0), properties) for name in ("time", "PT1")])
        return [sink.getvalue()]


def vendor_seeds(**ways):
    """By the name of a function that writes such a file, the keywords of each way to write it."""
    from support import vendor_files

    return [getattr(vendor_files, name)(**keywords) for name, each in ways.items() for keywords in each]


def sheet_seeds():
    from support.vendor_files import SHEET_WAYS

    return [data[:size] for data in SHEET_WAYS.values() if not data.startswith(b"PK") for size in (900, 4000)]


def ods_seeds():
    from support.vendor_files import ods_row

    return [(ods_row("t [s]", "p [kPa]") + "".join(ods_row(t / 100, 1.5, each=1) for t in range(9))).encode()]


def wrapper_seeds():
    from support.saved_ways import CLEAN
    from support.vendor_files import zipped

    members = dict.fromkeys(("a.csv", "b/7_PT1.txt", "b/7_T1.txt"), CLEAN[:200])
    return [gzip.compress(CLEAN[:400].encode(), mtime=0), zipped(members), zipped(members, zipfile.ZIP_STORED)]


def read_trace(path, chance):
    hints = chance.choice(HINTS)
    describe_file(path, hints)
    for channel in load_shot(path, **hints).channels:
        if not np.isfinite(channel.time_s).all():
            raise ValueError("a time is not finite")


TARGETS = {
    "text": (text_seeds, read_trace),
    "famos": (famos_seeds, read_trace),
    "lvm": (lvm_seeds, read_trace),
    "tdms": (tdms_seeds, read_trace),
    "catman": (lambda: vendor_seeds(catman=[{"precision": 1}, {"precision": 2}, {"times": False}]), read_trace),
    "windaq": (lambda: vendor_seeds(windaq=[{}, {"sixteen_bits": False}]), read_trace),
    "isf": (lambda: vendor_seeds(isf=[{}, {"kind": "RP"}, {"listed": True}]), read_trace),
    "lecroy": (lambda: vendor_seeds(lecroy=[{}, {"order": ">"}, {"segments": 3}]), read_trace),
    "wfm": (lambda: vendor_seeds(tektronix_wfm=[{}, {"order": ">"}, {"frames": 3}]), read_trace),
    "hdf5": (lambda: vendor_seeds(elsys=[{"blocks": 2}], keysight=[{"segments": 2}], plain_hdf5=[{}]), read_trace),
    "mdf": (lambda: vendor_seeds(mdf=[{}, {"compression": 2}, {"version": "3.30"}]), read_trace),
    "markup": (sheet_seeds, read_trace),
    "ods": (ods_seeds, read_trace),
    "wrappers": (wrapper_seeds, read_trace),
    "log": (log_seeds, lambda path, _: read_log(path)),
    "rig": (lambda: [path.read_bytes() for path in sorted(PRESETS.glob("*.toml"))], lambda path, _: load_rig(path)),
}


def damaged(data, seeds, chance):
    at = int(len(data) * chance.random() ** 2)  # headers matter most
    stop = at + int(chance.expovariate(1 / 12))
    number = re.compile(rb"-?[\d.]+(?:[eE][-+]?\d+)?").search(data, at)
    other = chance.choice(seeds)
    lines = data.splitlines(keepends=True) or [b""]
    line = int(len(lines) * chance.random() ** 2)
    ways = [
        lambda: data[:at] + chance.randbytes(1) + data[at + 1 :],
        lambda: data[:at] + chance.choice(MARKS) * chance.choice([1, 1, 1, 3, 5000]) + data[at:],
        lambda: data[:at] + data[stop:],
        lambda: data[:at] + data[at:stop] * chance.choice([2, 40, 2000]) + data[stop:],
        lambda: data[: chance.randint(0, len(data))],
        lambda: data[:at] + other[chance.randint(0, len(other)) :][:200] + data[at:],
        lambda: data.replace(chance.choice(MARKS), chance.choice(MARKS)),
        lambda: b"".join(lines[:line] + lines[line : line + 1] * chance.choice([0, 2, 50]) + lines[line + 1 :]),
        *[lambda: data[: number.start()] + chance.choice(NUMBERS) + data[number.end() :] if number else data] * 4,
    ]
    return chance.choice(ways)()[:300_000]


def overwritten(data, chance):
    """In a binary file nothing may move, or the first check of a length would hide all the rest."""
    layout = chance.choice("<>") + chance.choice("BhiiIqfd")
    values = [0.0, -1.0, 1e-30, 3e38, math.nan, math.inf] if layout[1] in "fd" else [0, 1, 2, 3, 127]
    field = chance.choice([struct.pack(layout, chance.choice(values)), chance.randbytes(2), b"\xff\xff\xff\x7f"])
    at = int(len(data) * chance.random() ** 1.5)
    return data[:at] + field + data[at + len(field) :]


def as_saved(name, data, chance):
    if name == "ods":
        from support.vendor_files import open_document

        return open_document(data.decode(errors="ignore"))
    return with_lengths_mended(data) if name == "famos" and chance.random() < 0.8 else data


def with_lengths_mended(data):
    """Nearly any damage to a FAMOS key breaks its length, which would hide all that lies behind that check."""
    key = re.compile(rb"(\|[A-Z][A-Za-z],\d+,)[^,|]*,(.*?);(?=\|[A-Z][A-Za-z],|\Z)", re.DOTALL)
    return key.sub(lambda found: b"%s%d,%s;" % (found[1], len(found[2]), found[2]), data)


def spent_s():
    """With the time of the processes in which makers' libraries run."""
    return sum(os.times()[:4])


def fuzz(name, seconds, seed, out):
    make_seeds, read = TARGETS[name]
    seeds, chance, path = make_seeds(), random.Random(seed), out / f"{name}-last.dat"
    counts, findings = {"read": 0, "refused": 0}, set()
    end = spent_s() + seconds
    while spent_s() < end:
        data = chance.choice(seeds)
        for _ in range(chance.choice([1, 1, 2, 3, 6])):
            in_place = name in BINARY and chance.random() < 0.9
            data = overwritten(data, chance) if in_place else damaged(data, seeds, chance)
        path.write_bytes(as_saved(name, data, chance))
        faulthandler.dump_traceback_later(HUNG_S, exit=True)
        finding, began = None, time.process_time()
        try:
            with warnings.catch_warnings(action="error"):
                read(path, chance)
            counts["read"] += 1
        except VentlabError:
            counts["refused"] += 1
        except Exception as error:
            own = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame.filename
            ]
            finding = f"{type(error).__name__} at {Path(own[-1].filename).name}:{own[-1].lineno}"
        finding = finding or ("slow" if time.process_time() - began > SLOW_S else None)
        if finding and finding not in findings:
            findings.add(finding)
            print(f"{finding}: {path.replace(out / f'{name}-{seed}-{len(findings)}.dat')}", flush=True)
    faulthandler.cancel_dump_traceback_later()
    print(f"{name}: {counts['read']:,} read, {counts['refused']:,} refused, {len(findings)} findings", flush=True)
    return len(findings)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("targets", nargs="+", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=180, help="of CPU time for each target")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, help="by default a new temporary folder")
    asked = parser.parse_args()
    out = asked.out or Path(tempfile.mkdtemp(prefix="ventlab-fuzz-"))
    out.mkdir(parents=True, exist_ok=True)
    return int(sum(fuzz(name, asked.seconds, asked.seed, out) for name in asked.targets) > 0)


if __name__ == "__main__":
    sys.exit(main())
