"""TDMS, MATLAB, workbooks and Parquet tables."""

import h5py
import numpy as np
import pandas as pd
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat
from xlsxwriter import Workbook

from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S, assert_is_the_shot, saved
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot
from ventlab.traces.hints import Hints
from ventlab.traces.readers import read_contents

WAVEFORM = {"wf_increment": 2e-4, "wf_start_offset": -0.008}
MATRIX = np.column_stack([TIME_S, PRESSURE_KPA, PROBE_MV])
HEADINGS = ["time [s]", "PT1 [kPa]", "T1 [mV]"]
TABLE = [HEADINGS, *MATRIX.tolist()]


def tdms(path, *channels):
    with TdmsWriter(path) as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return path


def tdms_pair(group, properties):
    pairs = (("PT1", PRESSURE_KPA, "kPa"), ("T1", PROBE_MV, "mV"))
    return [(group, name, values, properties | {"unit_string": unit}) for name, values, unit in pairs]


def workbook(path, **sheets):
    with Workbook(path) as book:
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(table):
                sheet.write_row(number, 0, row)
    return path


@pytest.mark.parametrize(
    "channels",
    [
        tdms_pair("g", WAVEFORM),
        tdms_pair("g", {"wf_increment": 0.2, "wf_start_offset": -8.0, "wf_xunit_string": "ms"}),
        [("g", "Time", TIME_S, {"unit_string": "s"}), *tdms_pair("g", {"wf_increment": 1.0})],
        [("g", heading, column.copy(), {}) for heading, column in zip(HEADINGS, MATRIX.T, strict=True)],
        [tdms_pair("pressures", WAVEFORM)[0], tdms_pair("probes", WAVEFORM)[1]],
    ],
)
def test_tdms(tmp_path, channels):
    assert_is_the_shot(load_shot(tdms(tmp_path / "shot.bin", *channels)))


def test_tdms_groups_that_share_names(tmp_path):
    path = tdms(tmp_path / "a.tdms", *tdms_pair("one", WAVEFORM), *tdms_pair("two", {}))
    assert [channel.name for channel in load_shot(path, rate_hz=5000).channels] == [
        "one/PT1",
        "one/T1",
        "two/PT1",
        "two/T1",
    ]
    assert_is_the_shot(load_shot(path, sheet="TWO", rate_hz=5000), start_s=0)
    with pytest.raises(VentlabError, match='one of "one", "two"'):
        load_shot(path, sheet="three")


def test_tdms_that_is_cut_off_says_so(tmp_path):
    data = tdms(tmp_path / "a.tdms", tdms_pair("g", WAVEFORM)[0]).read_bytes()
    shot = load_shot(saved(tmp_path, data[:-800]))
    assert shot["PT1"].values.tolist() == PRESSURE_KPA[:-100].tolist()
    assert any("cut off" in warning for warning in shot.warnings)


def test_tdms_channels_that_were_started_apart_say_so(tmp_path):
    starts = [{"wf_start_time": np.datetime64(f"2014-03-04T10:00:0{second}")} for second in (0, 2)]
    pair = [tdms_pair("g", WAVEFORM | start)[at] for at, start in enumerate(starts)]
    contents = read_contents(tdms(tmp_path / "a.tdms", *pair).read_bytes(), Hints())
    assert (contents.recorded_at, contents.late_s) == ("2014-03-04T10:00:00", {"T1": 2})


def test_tdms_scaling_that_cannot_be_applied_is_not_passed_over(tmp_path):
    scaling = {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Novel", "NI_Scaling_Status": "unscaled"}
    channels = [tdms_pair("g", WAVEFORM | scaling)[0], tdms_pair("g", WAVEFORM)[1]]
    shot = load_shot(tdms(tmp_path / "a.tdms", *channels))
    assert ([channel.name for channel in shot.channels], "Novel" in shot.warnings[0]) == (["T1"], True)
    with pytest.raises(VentlabError, match='scale "Novel" is unknown'):
        load_shot(tdms(tmp_path / "b.tdms", channels[0]))


def test_tdms_reciprocal_scale_within_a_chain(tmp_path):
    scaling = {"NI_Number_Of_Scales": 2, "NI_Scale[0]_Scale_Type": "Reciprocal", "NI_Scale[1]_Scale_Type": "Linear"}
    scaling |= {
        f"NI_Scale[1]_Linear_{key}": v for key, v in (("Slope", 8.0), ("Y_Intercept", 1.0), ("Input_Source", 0))
    }
    path = tdms(tmp_path / "a.tdms", ("g", "PT1", np.array([1, 2, 4], np.int16), WAVEFORM | scaling))
    assert load_shot(path)["PT1"].values.tolist() == [9, 5, 3]


def test_matlab_as_catman_writes_it(tmp_path):
    headers = [("Time  1 - default sample rate", "s"), ("PT1", "kPa"), ("T1", "mV")]
    variables = {f"Channel_{at}_Header": {"SignalName": n, "Unit": u} for at, (n, u) in enumerate(headers, 1)}
    savemat(tmp_path / "a.mat", variables | {f"Channel_{at}_Data": row for at, row in enumerate(MATRIX.T, 1)})
    assert_is_the_shot(load_shot(tmp_path / "a.mat"))


def test_matlab_as_dewesoft_writes_it(tmp_path):
    times = {"Data1_time_T1": TIME_S * 1000, "Data1_time_PT1": TIME_S}
    savemat(tmp_path / "a.mat", times | {"Data1_PT1": PRESSURE_KPA, "Data1_T1": PROBE_MV})
    steps = {channel.name: channel.interval_s for channel in load_shot(tmp_path / "a.mat").channels}
    assert steps == pytest.approx({"Data1_PT1": 2e-4, "Data1_T1": 0.2})


@pytest.mark.parametrize(
    "variables",
    [
        {"PT1_kPa": PRESSURE_KPA, "T1_mV": PROBE_MV[:, None], "t_ms": TIME_S * 1e3, "kv": 5.4},
        {"time": TIME_S, "PT1": PRESSURE_KPA, "T1": PROBE_MV, "units": {"PT1": "kPa", "T1": "mV", "time": "s"}},
        {"PT1": PRESSURE_KPA, "T1": PROBE_MV, "PT1_unit": "kPa", "T1_units": "mV", "fs": 5000, "t0": -0.008},
        {"data": MATRIX, "names": np.array(HEADINGS, object)},
        {"data": MATRIX.T[1:], "channels": ["PT1", "T1 "], "units": ["kPa", "mV "], "time_s": TIME_S},
        {"shot": {"time_s": TIME_S, "PT1_kPa": PRESSURE_KPA, "T1_mV": PROBE_MV}},
        {"PT1": {"data": PRESSURE_KPA, "unit": "kPa"}, "T1": {"data": PROBE_MV, "unit": "mV"}, "t_s": TIME_S},
    ],
)
def test_matlab(tmp_path, variables):
    savemat(tmp_path / "a.mat", variables, do_compression=True)
    assert_is_the_shot(load_shot(tmp_path / "a.mat"))


def test_matlab_4_as_picoscope_writes_it(tmp_path):
    savemat(tmp_path / "a.mat", {"Tstart": -0.008, "Tinterval": 2e-4, "A": PRESSURE_KPA, "B": PROBE_MV}, format="4")
    assert_is_the_shot(load_shot(tmp_path / "a.mat"), "AB", ("", ""))


def test_a_bare_matlab_matrix_starts_with_its_time(tmp_path):
    savemat(tmp_path / "a.mat", {"data": MATRIX})
    assert_is_the_shot(load_shot(tmp_path / "a.mat"), ("column 2", "column 3"), ("", ""))


def test_matlab_in_hdf5(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["shot/t_s"], file["shot/PT1"], file["shot/T1_mV"] = TIME_S[None], PRESSURE_KPA[None], PROBE_MV[:, None]
        file["shot/PT1_unit"] = np.array([[ord(letter)] for letter in "kPa"], np.uint16)
        file["shot/PT1_unit"].attrs["MATLAB_class"] = np.bytes_(b"char")
    data = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + (tmp_path / "a.mat").read_bytes()[128:]
    assert_is_the_shot(load_shot(saved(tmp_path, data)))


@pytest.mark.parametrize(
    "sheets",
    [
        {"data": TABLE},
        {"about": [["kv", 5.4], ["percent", 10]], "empty": [], "data": [["Shot 4"], [], *[["", *r] for r in TABLE]]},
        {"text": [[str(cell).replace(".", ",") for cell in row] for row in TABLE]},
        {"pasted": [[",".join(map(str, row))] for row in TABLE]},
        {"p": [row[:2] for row in TABLE], "probes": [row[::2] for row in TABLE]},
    ],
)
def test_workbook(tmp_path, sheets):
    assert_is_the_shot(load_shot(workbook(tmp_path / "shot.csv", **sheets)))


def test_a_workbook_with_a_shot_on_each_sheet(tmp_path):
    path = workbook(tmp_path / "a.xlsx", one=TABLE, two=TABLE)
    assert load_shot(path).channels[2].name == "two/PT1"
    assert_is_the_shot(load_shot(path, sheet="two"))


def test_parquet_from_pandas(tmp_path):
    frame = pd.DataFrame(MATRIX, columns=HEADINGS).assign(remark="x")
    frame.set_index("time [s]").to_parquet(tmp_path / "a.parquet")
    assert_is_the_shot(load_shot(tmp_path / "a.parquet"))
    frame.assign(**{"time [s]": pd.to_timedelta(TIME_S.round(6), "s")}).to_parquet(tmp_path / "b.parquet")
    assert_is_the_shot(load_shot(tmp_path / "b.parquet"))


@pytest.mark.parametrize("kind", ["workbook", "MATLAB", "TDMS"])
def test_a_damaged_container_is_named(tmp_path, kind):
    path = tmp_path / "a.mat"
    if kind == "MATLAB":
        savemat(path, {"data": MATRIX})
    elif kind == "TDMS":
        tdms(path, *tdms_pair("g", WAVEFORM))
    else:
        workbook(path, data=TABLE)
    data, signature = path.read_bytes(), 60 if kind == "workbook" else 28
    with pytest.raises(VentlabError, match=kind):
        load_shot(saved(tmp_path, data[:signature] + b"\xff" * 40 + data[signature + 40 : 300]))
