"""Public files of each format, against values that other readers gave."""

import json

import pytest

from ventlab.traces import load_shot

JSON_KEYS = {"name": "name", "unit": "unit", "sample_count": "samples", "group": "group"}
TIMES = {"sample_interval": "interval_s", "start_offset": "start_s"}


def close_to(value, tolerance):
    return None if value is None else pytest.approx(value, rel=1e-8, abs=tolerance)


@pytest.mark.parametrize("folder", ["famos", "tdms", "lvm", "scope_csv", "logger_text"])
def test_info_agrees_with_the_references(ventlab, shared_data, folder):
    files = json.loads((shared_data / "formats/expected.json").read_text(encoding="utf-8"))["files"]
    files = {name: expected for name, expected in files.items() if name.startswith(folder)}
    assert files
    for name, expected in files.items():
        done = ventlab("info", shared_data / "formats" / name, "--json")
        [line] = done.lines
        if "reference_error" in expected:
            assert done.exit_code == 1
            assert "ExtendedFloat" in line["error"]
            continue
        assert len(line.get("channels", ())) == len(expected["channels"]), (name, line)
        for found, wanted in zip(line["channels"], expected["channels"], strict=True):
            for key in JSON_KEYS.keys() & wanted.keys():
                assert found[JSON_KEYS[key]] == wanted[key], (name, key)
            for key, own_key in TIMES.items():
                assert found[own_key] == close_to(wanted[key], 1e-18), (name, key)
            for key in ("first", "last", "min", "max"):
                assert found[key] == close_to(wanted[key], expected.get("abs_tolerance", 0)), name


@pytest.mark.parametrize("folder", ["vendors", "awkward"])
def test_makers_files_agree_with_the_references(ventlab, shared_data, folder):
    files = json.loads((shared_data / folder / "expected.json").read_text(encoding="utf-8"))
    before = sorted((shared_data / folder).iterdir())
    for name, channels in ((name, entry["channels"]) for name, entry in files.items() if "channels" in entry):
        [line] = ventlab("info", shared_data / folder / name, "--json").lines
        if "extra, which is not installed" in line.get("error", ""):
            pytest.skip(line["error"])
        assert len(line.get("channels", ())) == len(channels), (name, line)
        for found, wanted in zip(line["channels"], channels, strict=True):
            assert (found["name"], found["unit"]) == (wanted.pop("name") or found["name"], wanted.pop("unit")), name
            # The reference for catman takes its step from times in single precision.
            for key, value in wanted.items():
                assert found[key] == (value and pytest.approx(value, rel=1e-7)), (name, key)
            assert found["time_from"], name
            assert bool(found["unit_from"]) == bool(found["unit"]), name
    assert sorted((shared_data / folder).iterdir()) == before


def test_measured_curves_load_with_every_row(shared_data):
    for path in sorted((shared_data / "measured").glob("*-*.csv")):
        rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines() if line[0] in "-0123456789"]
        channel = load_shot(path).channels[0]
        assert channel.time_s.tolist() == pytest.approx([float(row[0]) for row in rows], abs=1e-12)
        assert channel.values.tolist() == [float(row[1]) for row in rows]
