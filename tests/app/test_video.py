"""`ventlab video`."""

from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from support.films import Film

CAMERA = ["--fps", 500, "--scale", 0.01, "--vent", "15,40", "--spark-frame", 4]


def test_it_prints_the_flames_size_and_writes_a_table_a_plot_and_a_strip(ventlab):
    Film(frames=26).saved(Path("shot 7"))
    (line,) = ventlab("video", "shot 7", *CAMERA, "--json").lines
    expected = {"flame_at_vent_s": 0.015, "length_max_m": 1.0, "t_length_max_s": 0.036, "width_max_m": 0.44}
    assert {key: line[key] for key in expected} == pytest.approx(expected, rel=0.03)
    table = pd.read_csv(line["table"]).set_index("time_s")
    assert list(table["frame"]) == list(range(4, 26))
    assert table["width_m"][line["t_width_max_s"]] == line["width_max_m"]
    assert list(pd.read_csv(Path(line["strip"]).with_suffix(".csv"))["series"][:2]) == ["Before", "Exit"]
    with Image.open(line["plot"]) as plot:
        assert plot.format == "PNG"


def test_a_lower_bound_is_worded_as_one(ventlab):
    Film(frames=18, length=200).saved(Path("film"))
    done = ventlab("video", "film", *CAMERA, "--figure-width", "90mm")
    assert "at least 1.25" in done.stdout
    assert "film-strip.pdf" in done.stdout
    assert "leaves the picture" in done.stderr


def test_every_wrong_flag_is_named(ventlab):
    done = ventlab("video", "film", "--fps", 0, "--scale", 0.01, "--vent", 15, "--direction", "north")
    assert done.exit_code == 2
    assert all(flag in done.stderr for flag in ("--fps", "--vent", "--direction"))
