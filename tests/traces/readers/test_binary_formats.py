"""Makers' binary formats, from small files that are written here."""

import importlib.util
import struct
import sys

import numpy as np
import pytest

from support import vendor_files as made
from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S, assert_is_the_shot, saved
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot, save_shot
from ventlab.traces.folders import parts_of
from ventlab.traces.readers.oscilloscopes import headers

LIBRARIES = {made.lecroy: "RigolWFM", made.tektronix_wfm: "RigolWFM", made.mdf: "asammdf"}


def needs(library):
    if library and not importlib.util.find_spec(library):
        pytest.skip(f"{library} is not installed")


def written(folder, write, *arguments, **keywords):
    needs(LIBRARIES.get(write))
    return saved(folder, write(*arguments, **keywords), "no-suffix")


@pytest.mark.parametrize(
    ("write", "ways", "name", "recorded_at"),
    [
        (made.lecroy, {}, "C2", "2014-03-04T10:00:01.500000"),
        (made.lecroy, {"order": ">", "prefix": b""}, "C2", "2014-03-04T10:00:01.500000"),
        (made.tektronix_wfm, {}, "waveform", "2014-03-04T10:00:00.250000+00:00"),
        (made.tektronix_wfm, {"order": ">"}, "waveform", "2014-03-04T10:00:00.250000+00:00"),
        (made.isf, {}, "CH1", None),
        (made.isf, {"kind": "RP", "order": "LSB", "name": "Math"}, "Math", None),
        (made.isf, {"listed": True}, "CH1", None),
        (made.elsys, {}, "PT1", "2014-03-04T10:00:01.500000+01:00"),
        (made.keysight, {}, "Channel 1", None),
        (made.keysight, {"floats": True}, "Channel 1", None),
    ],
)
def test_one_channel_survives_as_a_shot_file(tmp_path, write, ways, name, recorded_at):
    shot = load_shot(save_shot(load_shot(written(tmp_path, write, **ways)), tmp_path / "a.parquet"))
    [channel] = shot.channels
    assert (channel.name, channel.unit, shot.recorded_at, shot.warnings) == (name, "kPa", recorded_at, ())
    assert channel.values == pytest.approx(PRESSURE_KPA, abs=1e-6)
    assert channel.time_s == pytest.approx(TIME_S, abs=1e-8)


@pytest.mark.parametrize(
    ("write", "count", "title"),
    [
        (made.lecroy, "segments", "segment"),
        (made.tektronix_wfm, "frames", "frame"),
        (made.elsys, "blocks", "block"),
        (made.keysight, "segments", "segment"),
    ],
)
def test_each_trigger_is_a_shot_of_its_own(tmp_path, write, count, title):
    path = written(tmp_path, write, **{count: 3})
    assert parts_of((path,)) == [f"{title} {number}" for number in (1, 2, 3)]
    [channel] = load_shot(path, sheet=f"{title} 3").channels
    assert channel.values == pytest.approx(PRESSURE_KPA + 2, abs=1e-6)
    assert channel.start_s == pytest.approx(TIME_S[0])


def test_an_isf_file_of_all_channels(tmp_path):
    both = made.isf() + b";" + made.isf("Ch2", made.PROBE_CODES, unit="mV", zero=0) + b"\n"
    assert_is_the_shot(load_shot(saved(tmp_path, both)), ("CH1", "CH2"))


@pytest.mark.parametrize(("precision", "within"), [(0, 0), (1, 1e-5), (2, 2e-4)])
@pytest.mark.parametrize("times", [True, False])
def test_catman(tmp_path, precision, within, times):
    shot = load_shot(written(tmp_path, made.catman, precision, times))
    assert [(channel.name, channel.unit) for channel in shot.channels] == [("PT1", "kPa"), ("T1", "mV")]
    assert shot["T1"].values == pytest.approx(PROBE_MV, abs=within)
    assert shot["T1"].time_s == pytest.approx(TIME_S if times else TIME_S - TIME_S[0], abs=1e-9)
    assert shot.recorded_at == "2014-03-04T12:00:00"


def test_windaq(tmp_path):
    assert_is_the_shot(load_shot(written(tmp_path, made.windaq)), ("PT1", "CH2"), start_s=0)
    shot = load_shot(written(tmp_path, made.windaq, sixteen_bits=False))
    assert shot["PT1"].values == pytest.approx(PRESSURE_KPA)
    assert shot["CH2"].values == pytest.approx(PROBE_MV, abs=1.1e-3)
    cut = load_shot(saved(tmp_path, made.windaq()[: 1156 + 4 * 100 + 3]))
    assert (len(cut["CH1"]), "cut off" in cut.warnings[0]) == (100, True)
    with pytest.raises(VentlabError, match="several rates"):
        load_shot(written(tmp_path, made.windaq, flags=1 << 14, divisor=5))


def test_mdf_3(tmp_path):
    assert_is_the_shot(load_shot(written(tmp_path, made.mdf, "3.30")))


def test_packed_mdf_4_whose_invalid_samples_are_gaps(tmp_path):
    invalid = np.arange(240) == 7
    shot = load_shot(written(tmp_path, made.mdf, compression=2, invalid=invalid))
    assert shot["PT1"].values == pytest.approx(np.where(invalid, np.nan, PRESSURE_KPA), nan_ok=True)
    assert (shot["T1"].unit, shot["T1"].time_s) == ("mV", pytest.approx(TIME_S))
    assert "invalid" in shot.warnings[0]


def test_mdf_blocks_in_a_circle_are_refused(tmp_path):
    data = bytearray(written(tmp_path, made.mdf).read_bytes())
    struct.pack_into("<Q", data, data.rindex(b"##DG") + 24, data.index(b"##DG"))
    with pytest.raises(VentlabError, match="circle"):
        load_shot(saved(tmp_path, bytes(data)))


@pytest.mark.parametrize(
    ("write", "kind"),
    [
        (made.lecroy, "LeCroy"),
        (made.tektronix_wfm, "Tektronix"),
        (made.isf, "Tektronix"),
        (made.catman, "catman"),
        (made.elsys, "HDF5"),
    ],
)
def test_a_file_that_is_cut_off_is_named(tmp_path, write, kind):
    data = written(tmp_path, write).read_bytes()
    with pytest.raises(VentlabError, match=f"the {kind} file cannot be read .* Restore"):
        load_shot(saved(tmp_path, data[:-100]))


def test_a_damaged_dewesoft_file_ends_only_the_librarys_process(tmp_path):
    needs("dwdatareader")
    with pytest.raises(VentlabError, match=r"Dewesoft file cannot be read .its library stopped"):
        load_shot(saved(tmp_path, b"MULTI_STREAM_FILE_VER0200-" + bytes(range(256)) * 8, "a.dxd"))
    with pytest.raises(VentlabError, match="holds a path"):
        load_shot(saved(tmp_path, made.zipped({"SETUP": "", "DBDATA": "", "../outside": ""}), "a.dxd"))
    assert [path.name for path in tmp_path.iterdir()] == ["a.dxd"]


@pytest.mark.parametrize(
    ("data", "module", "extra"),
    [
        (b"MDF     4.10    ", "asammdf", "mdf"),
        (b"MULTI_STREAM_FILE", "dwdatareader", "dewesoft"),
        (made.lecroy(), "kaitaistruct", "scopes"),
        (made.tektronix_wfm(), "RigolWFM", "scopes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_missing_extra_is_named(tmp_path, monkeypatch, data, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    headers._parser.cache_clear()
    with pytest.raises(VentlabError, match=rf"pip install .*\[{extra}\]"):
        load_shot(saved(tmp_path, data))
