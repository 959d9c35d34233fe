"""Two loggers with different rates and clocks see one bump, 30 ms after the spark."""

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from ventlab.rigs import VentlabError, load_rig
from ventlab.traces import load_shot, save_shot
from ventlab.traces.hints import reading_keywords
from ventlab.traces.logger_files import group_logger_files

NOON = np.datetime64("2024-05-01T12:00:00.250000")


def bump(from_spark_s):
    return np.exp(-(((from_spark_s - 0.03) / 0.004) ** 2))


def logger(folder, name, headings, rate_hz, spark_at_s, spark="spark"):
    time_s = np.arange(round(0.2 * rate_hz)) / rate_hz
    since_s = (time_s - spark_at_s).round(9)
    columns = {"time [s]": time_s} | {heading: bump(since_s) for heading in headings}
    if spark:
        columns[f"{spark} [V]"] = 5.0 * ((since_s >= 0) & (since_s < 2e-3))
    np.savetxt(folder / name, np.column_stack([*columns.values()]), "%.6f", ",", header=",".join(columns), comments="")
    return folder / name


def pair(folder, first_spark="spark", second_spark="spark"):
    return [
        logger(folder, "fast.csv", ["inside [bar]", "outside [bar]"], 1e4, 0.02, first_spark),
        logger(folder, "slow.csv", ["vent [mV]", "wall [mV]"], 2e3, 0.065, second_spark),
    ]


def tdms(path, **starts):
    with TdmsWriter(path) as writer:
        for name, late_ms in starts.items():
            stated = {"wf_increment": 1e-4, "wf_start_time": NOON + np.timedelta64(late_ms, "ms"), "unit_string": "bar"}
            writer.write_segment([ChannelObject("g", name, bump(np.arange(900) / 1e4 + late_ms / 1e3), stated)])
    return path


def bump_s(shot, name):
    [channel] = [channel for channel in shot.channels if channel.name.endswith(name)]
    return channel.time_s[channel.values.argmax()]


def how(shot):
    return [clock.lined_up_by for clock in shot.loggers]


def test_each_logger_is_put_on_its_own_spark_edge(tmp_path):
    shot = load_shot(pair(tmp_path))
    assert (bump_s(shot, "inside"), bump_s(shot, "vent")) == pytest.approx((0.05, 0.05))
    assert (how(shot), shot.warnings) == (["spark", "spark"], ())
    assert shot.loggers[1].sentence.endswith("its spark signal. Its times were moved by -45.000 ms.")


@pytest.mark.parametrize("name", ["slow.csv", "SLOW", "data/slow.csv", "sl*"])
def test_an_offset_counts_a_loggers_times_from_the_spark(tmp_path, name):
    shot = load_shot(pair(tmp_path, second_spark=None), **reading_keywords(offsets=f"{name}=-65 ms"))
    assert bump_s(shot, "vent") == pytest.approx(bump_s(shot, "inside"))
    assert (how(shot), shot.warnings) == (["spark", "offset"], ())


def test_an_offset_moves_a_lone_file_too(tmp_path):
    shot = load_shot(pair(tmp_path, None)[0], offsets={"fast.csv": -0.02})
    assert bump_s(shot, "inside") == pytest.approx(0.03)


def test_a_spark_wins_over_an_offset_and_that_is_said(tmp_path):
    shot = load_shot(pair(tmp_path), offsets={"slow.csv": 0.01})
    assert bump_s(shot, "vent") == pytest.approx(0.05)
    assert shot.warnings == ("slow.csv is lined up by its spark, so its --offset was not used",)


@pytest.mark.parametrize("first_spark", ["spark", None])
def test_files_that_nothing_lines_up_are_not_merged_in_silence(tmp_path, first_spark):
    shot = load_shot(pair(tmp_path, first_spark, None), offsets={"other.csv": 0.1})
    assert how(shot)[1] == "nothing"
    assert 'give --offset "slow.csv=SECONDS"' in shot.warnings[0]
    assert '"other.csv", which is no file of this shot' in shot.warnings[1]


@pytest.mark.parametrize("files", [[{"inside": 0, "outside": 5}], [{"inside": 0}, {"outside": 5}]])
def test_stated_start_times_line_up_channels_and_files(tmp_path, files):
    shot = load_shot([tdms(tmp_path / f"{number}.tdms", **starts) for number, starts in enumerate(files)])
    assert (bump_s(shot, "inside"), bump_s(shot, "outside")) == pytest.approx((0.03, 0.03))
    assert (how(shot), shot.warnings) == (["start time"] * 2, ())


def test_a_clock_that_was_set_wrong_lines_up_nothing(tmp_path):
    shot = load_shot([tdms(tmp_path / "a.tdms", inside=0), tdms(tmp_path / "b.tdms", outside=3_600_000)])
    assert "a start time that cannot be matched" in shot.warnings[0]


def test_a_shot_file_remembers_how_it_was_read(tmp_path):
    shot = load_shot(pair(tmp_path), prefiltered_hz=200)
    save_shot(shot, tmp_path / "shot.parquet")
    again = load_shot(tmp_path / "shot.parquet")
    assert (again.loggers, again.prefiltered_hz) == (shot.loggers, 200)
    assert bump_s(again, "vent") == pytest.approx(0.05)


@pytest.mark.parametrize(
    "stated", [{"offsets": "0.1"}, {"offsets": "a=soon"}, {"offsets": "a=1; a=2"}, {"prefiltered_hz": "-5"}], ids=str
)
def test_a_flag_that_makes_no_sense_is_refused(stated):
    with pytest.raises(VentlabError, match=r"offset|prefiltered"):
        reading_keywords(**stated)


def test_files_that_share_out_a_rigs_sensors_are_one_shot(tmp_path):
    held = {"7-A": "PT1", "7-probes": "T1", "8-A": "PT1", "8-B": "PT0", "run_1": "PT1", "run_2": "T1"}
    paths = {name: logger(tmp_path, f"{name}.csv", [f"{sensor} [V]"], 100, 0.02) for name, sensor in held.items()}
    rig, alone = load_rig("leeds-10l"), [(path,) for path in paths.values()]
    assert group_logger_files(alone, rig) == [alone[0] + alone[1], *alone[2:]]
    assert group_logger_files(alone[4:], rig, named=[*paths.values()]) == [alone[4] + alone[5]]
    assert group_logger_files(alone, None) == alone
