import pytest

from ventlab.rigs import Conditions
from ventlab.traces.logs.table import read_log


def row_of(folder, **cells):
    path = folder / "log.csv"
    path.write_text(f"file;{';'.join(cells)}\na.csv;{';'.join(cells.values())}\n", encoding="utf-8")
    [row] = read_log(path)
    assert row.error is None
    return row


def test_a_log_states_a_box_a_spark_a_duct_obstacles_and_a_blend(tmp_path):
    cells = {"box": "460 x 460 x 300 cm", "Spark x [mm]": "4350", "duct_length": "2,5", "duct_diameter": "800 mm"}
    row = row_of(tmp_path, **cells, obstacles="8", obstacle_blockage="35 %", fuel="CH4:0.3,H2:0.7", phi="1")
    duct, obstacles = {"duct_length_m": 2.5, "duct_diameter_m": 0.8}, {"obstacles": 8, "obstacle_blockage": 0.35}
    mixture = {"fuel": "H2:0.7,CH4:0.3", "phi": 1, "percent": 18.1}
    assert row.conditions == Conditions(box_m=(4.6, 4.6, 3), spark_x_m=4.35, **duct, **obstacles, **mixture)
    assert (row.warnings, row.extra) == ((), {})


@pytest.mark.parametrize(
    ("heading", "text"),
    [("obstacles", "two grids"), ("box", "B7"), ("phi", "0.5"), ("spark_x", "3"), ("video", "yes"), ("fps", "fast")],
)
def test_an_older_logs_own_column_under_a_new_name_is_kept_as_text(tmp_path, heading, text):
    row = row_of(tmp_path, rig="leeds-10l", fuel="methane", percent="10", **{heading: text})
    assert row.conditions == Conditions(fuel="methane", percent=10)
    assert row.extra == {heading: text}
    assert heading == "fps" or f'"{heading}" is kept as text' in row.warnings[0]


def test_a_log_names_a_film(tmp_path):
    camera = {"fps": "2 kHz", "video_scale": "2 mm/px", "video_vent": "40 120", "video_direction": "Up"}
    video = row_of(tmp_path, video="films/a.tif", spark_frame="12", **camera).video
    assert (video.path, video.fps, video.scale) == (tmp_path / "films" / "a.tif", 2000, 0.002)
    assert (video.vent, video.direction, video.spark_frame) == ((40, 120), "up", 12)


def test_a_log_states_a_filter_and_a_loggers_offset_and_keeps_another_meaning_of_offset(tmp_path):
    row = row_of(tmp_path, prefiltered="0,2 kHz", offset="b.csv=-40 ms")
    assert row.reading == {"prefiltered_hz": 200, "offsets": {"b.csv": -0.04}}
    row = row_of(tmp_path, prefiltered="1", offset="25 mm")
    assert (row.reading, row.extra) == ({}, {"prefiltered": "1", "offset": "25 mm"})
