"""Makers' headers, and times that are written in awkward ways."""

import numpy as np
import pytest

from support.logger_layouts import LOGGER_LAYOUTS
from support.saved_ways import PRESSURE_KPA, assert_is_the_shot, rows, saved
from ventlab.traces import load_shot


@pytest.mark.parametrize("layout", LOGGER_LAYOUTS)
def test_layout(tmp_path, layout):
    text, names, units, start_s = LOGGER_LAYOUTS[layout]
    assert_is_the_shot(load_shot(saved(tmp_path, text)), names, units, start_s)


@pytest.mark.parametrize(
    ("layout", "recorded_at"),
    [
        ("graphtec", "2014-03-04T10:00:00.980000"),
        ("keyence", "2014-03-04T10:00:00.980000"),
        ("catman, time last", "2014-03-04T10:00:00"),
        ("dewesoft", "2014-03-04T10:00:00.250000"),
        ("lecroy", "2014-03-04T10:00:00"),
        ("a stamp and its ms", None),
    ],
)
def test_the_stated_start(tmp_path, layout, recorded_at):
    assert load_shot(saved(tmp_path, LOGGER_LAYOUTS[layout][0])).recorded_at == recorded_at


def test_a_makers_file_that_a_spreadsheet_saved_again(tmp_path):
    text, names, units, _ = LOGGER_LAYOUTS["gw instek, two channels"]
    quoted = "".join('"' + line.replace(",", '","') + '"\r\n' for line in text.splitlines()[1:])
    assert_is_the_shot(load_shot(saved(tmp_path, quoted.encode("utf-8-sig"))), names, units)


def test_a_spoilt_first_row_is_not_lost_in_silence(tmp_path):
    shot = load_shot(saved(tmp_path, "t_s,PT1_kPa,T1_mV\n#DIV/0!,101.3,0.2\n" + rows()))
    assert_is_the_shot(shot)
    assert "the first row" in shot.warnings[0]


def test_stamps_that_lost_their_seconds_are_hours_and_minutes(tmp_path):
    body = "".join(f"2022/9/27 9:{50 + row // 30},{row % 7}.5\n" for row in range(150))
    [channel] = load_shot(saved(tmp_path, "Sampling interval,2s\nDate&Time,T1 [degC]\n" + body)).channels
    assert (channel.interval_s, channel.stamps_s[-1]) == (2, 240)


def test_a_stated_unit_wins_over_the_flag(tmp_path):
    shot = load_shot(saved(tmp_path, LOGGER_LAYOUTS["yokogawa, unquoted"][0]), unit="bar", rig="leeds-10l")
    assert shot.to_frame()["PT1 [bar]"].to_numpy() == pytest.approx(PRESSURE_KPA / 100)


def test_openfoam_probes_of_a_vector(tmp_path):
    shot = load_shot(saved(tmp_path, "# Probe 0 (0 0 0.1)\n# Time\n" + rows("{t:.4f}   ({p} {v} -1)")))
    assert [channel.name for channel in shot.channels] == ["0_x", "0_y", "0_z"]
    assert shot["0_x"].values == pytest.approx(PRESSURE_KPA)


def test_gw_instek_codes_are_25_to_a_division(tmp_path):
    header = "Memory Length,100,\nSource,CH1,\nVertical Units,V,\nVertical Scale,5.0E-01,\nHorizontal Position,1E-3,\n"
    body = "".join(f"{code % 51},\n" for code in range(100))
    [channel] = load_shot(saved(tmp_path, header + "Sampling Period,1E-4,\nWaveform Data,\n" + body)).channels
    assert (np.max(channel.values), channel.start_s, channel.interval_s) == pytest.approx((1.0, -0.004, 1e-4))
