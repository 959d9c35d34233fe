"""HDF5 files of plain arrays."""

import h5py
import numpy as np
import pytest

from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S, assert_is_the_shot, saved
from support.vendor_files import CODES, hdf5
from ventlab.traces import load_shot
from ventlab.traces.folders import parts_of
from ventlab.traces.listing import describe_file

MATRIX = np.column_stack([TIME_S, PRESSURE_KPA, PROBE_MV])
PAIR = {"PT1": (PRESSURE_KPA, {"unit": "kPa"}), "T1": (PROBE_MV.astype(">f8"), {"units": np.bytes_(b"mV")})}
TIME = {"time": (TIME_S, {"unit": "s"})}
WAYS = {
    "units as attributes": PAIR | TIME,
    "a rate for the file": PAIR | {"/": {"sample_rate_hz": 5000, "t0": -0.008}},
    "a step for each": {name: (v, stated | {"dt": 2e-4, "t0": -0.008}) for name, (v, stated) in PAIR.items()},
    "time above the group": {f"signals/{name}": node for name, node in PAIR.items()} | TIME,
    "a matrix": {"data": (MATRIX, {"columns": ["time", "PT1", "T1"], "units": ["s", "kPa", "mV"]})},
    "a table": {"table": np.rec.fromarrays(MATRIX.T, names="t_s,PT1_kPa,T1_mV")},
    "packed as NetCDF does": PAIR | TIME | {"PT1": (CODES, {"units": "kPa", "scale_factor": 1e-3, "add_offset": 100})},
    "a frame of pandas": {
        "df": {"pandas_type": "frame", "nblocks": 1},
        "df/axis0": np.array([b"PT1 [kPa]", b"T1 [mV]"]),
        "df/axis1": (TIME_S, {"name": "time [s]"}),
        "df/block0_items": np.array([b"PT1 [kPa]", b"T1 [mV]"]),
        "df/block0_values": MATRIX[:, 1:],
    },
}


@pytest.mark.parametrize("way", WAYS)
def test_plain_arrays(tmp_path, way):
    assert_is_the_shot(load_shot(saved(tmp_path, hdf5(WAYS[way]))))


def test_groups_with_the_same_names_are_shots(tmp_path):
    path = saved(tmp_path, hdf5({f"{shot}/{name}": node for shot in "ab" for name, node in (PAIR | TIME).items()}))
    assert parts_of((path,)) == ["a", "b"]
    assert_is_the_shot(load_shot(path, sheet="b"))


def test_codes_with_an_unclear_scale_lose_their_unit(tmp_path):
    shot = load_shot(saved(tmp_path, hdf5(TIME | {"PT1": (CODES, {"unit": "kPa", "gain": 1e-3})})))
    assert (shot["PT1"].unit, '"gain"' in shot.warnings[0]) == ("", True)


def test_what_is_not_read_is_named_and_no_link_is_followed(tmp_path):
    other = saved(tmp_path, hdf5(PAIR), "other.h5")
    more = {"film": np.zeros((2, 3, 4)), "far": h5py.ExternalLink(str(other), "PT1"), "loop": h5py.SoftLink("/")}
    line = describe_file(saved(tmp_path, hdf5(PAIR | TIME | more)), {})
    assert [channel["name"] for channel in line["channels"]] == ["PT1", "T1"]
    assert line["left_out"] == ['"film", which is no vector or matrix of real numbers']
    assert sorted(warning.split('"')[1] for warning in line["warnings"]) == ["far", "loop"]
