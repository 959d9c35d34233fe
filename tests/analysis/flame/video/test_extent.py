"""The external flame's size, in synthetic films whose true outline is known."""

from dataclasses import replace

import numpy as np
import pytest

from support.films import FPS, SCALE_M, Film
from ventlab.analysis.flame.video.extent import measure_video

PLAIN = Film()


def assert_right(flame, film, pixels=2.0):
    true = np.array([film.size(row.frame) for row in flame.frames])
    found = np.array([(row.length_m, row.width_m) for row in flame.frames]) / SCALE_M
    assert flame.flame_at_vent_s == pytest.approx((film.exit_frame - film.spark_frame) / FPS, abs=1e-9)
    whole = (true[:, 1] > 8) & [not row.length_is_lower_bound for row in flame.frames]
    assert whole.sum() >= 10
    np.testing.assert_allclose(found[whole], true[whole], atol=2 * pixels)
    assert not found[true[:, 0] == 0].any()
    np.testing.assert_allclose(
        (flame.length_max_m, flame.width_max_m), true.max(axis=0) * SCALE_M, atol=pixels * SCALE_M
    )
    assert flame.t_width_max_s < flame.t_length_max_s
    assert flame.t_length_max_s == pytest.approx(flame.frames[true[:, 0].argmax()].time_s, abs=1.01 / FPS)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"noise": 0},
        {"noise": 12, "brightness": 60},
        {"spark_frame": 0},
        {"flicker": 0.4},
        {"flicker": 0.3, "lamp": (70, 17), "spark_frame": 0},
        {"lamp": (60, 40), "lamp_flicker": 0.5},
        {"lamp": (60, 16), "lamp_flicker": 0.5, "spark_frame": 0},
        {"lamp": (65, 14), "lamp_from": 6},
        {"lamp": (55, 40), "width": 15},
    ],
    ids=str,
)
def test_only_the_flame_is_measured(tmp_path, changes):
    film = replace(PLAIN, **changes)
    flame = measure_video(film.saved(tmp_path))
    assert_right(flame, film)
    assert flame.warnings == []


def test_flying_sparks_are_no_flame(tmp_path):
    film = replace(PLAIN, sparks=8)
    flame = measure_video(film.saved(tmp_path))
    assert flame.flame_at_vent_s == pytest.approx(7.5 / FPS)
    assert (flame.length_max_m, flame.width_max_m) == pytest.approx((1.0, 0.44), abs=0.03)


def test_a_film_of_lamps_and_sparks_alone_shows_no_flame(tmp_path):
    film = replace(PLAIN, length=0, sparks=8, flicker=0.3, lamp=(25, 40), lamp_flicker=0.4)
    flame = measure_video(film.saved(tmp_path))
    assert (flame.flame_at_vent_s, flame.length_max_m) == (None, None)
    assert "no flame is seen" in flame.warnings[0]


@pytest.mark.parametrize(
    ("direction", "turn", "vent"),
    [("left", np.fliplr, (124, 30)), ("down", np.transpose, (30, 15)), ("up", np.rot90, (30, 124))],
)
def test_every_direction(tmp_path, direction, turn, vent):
    film = replace(PLAIN, vent=(15, 30))
    film.saved(tmp_path, treat=lambda picture: turn(picture).astype(np.uint8))
    assert_right(measure_video(film.video(tmp_path, direction=direction, vent=vent)), film, pixels=1.5)


def test_large_frames_are_averaged_and_keep_their_scale(tmp_path):
    film = replace(PLAIN, frames=25, shape=(30, 300), vent=(15, 15), width=20)
    film.saved(tmp_path, treat=lambda picture: picture.repeat(3, 0).repeat(3, 1).astype(np.uint8))
    assert_right(measure_video(film.video(tmp_path, vent=(46, 46), scale=SCALE_M / 3)), film)


@pytest.mark.parametrize(
    ("changes", "bounds", "words"),
    [
        ({"length": 160}, (True, False), "leaves the picture"),
        ({"width": 110}, (False, True), "side of the picture"),
        ({"frames": 20}, (True, False), "still growing longer"),
        ({"lamp": (113, 40), "width": 16}, (True, False), "lamp hides"),
    ],
)
def test_a_flame_that_is_not_seen_whole_gives_a_lower_bound(tmp_path, changes, bounds, words):
    flame = measure_video(replace(PLAIN, **changes).saved(tmp_path))
    assert (flame.length_is_lower_bound, flame.width_is_lower_bound) == bounds
    assert words in flame.warnings[0]


def test_a_flame_that_fills_the_picture_is_not_taken_for_flicker(tmp_path):
    flame = measure_video(replace(PLAIN, length=300, width=200, vent=(0, 40)).saved(tmp_path))
    assert all(row.length_is_lower_bound for row in flame.frames if 15 <= row.frame <= 26)


def test_a_flame_that_stands_off_from_the_vent_has_a_doubtful_exit(tmp_path):
    flame = measure_video(replace(PLAIN, gap=35, length=70).saved(tmp_path))
    assert flame.length_max_m == pytest.approx(1.05, abs=0.02)
    assert flame.flame_at_vent_sigma_s > 2 / FPS
    assert "0.35 m from the vent" in flame.warnings[0]


def test_a_flame_that_starts_thin_is_traced_back_to_its_exit(tmp_path):
    class Slow(Film):
        def size(self, frame):
            return 2 * max(frame - self.exit_frame, 0), 0.6 * max(frame - self.exit_frame, 0)

    flame = measure_video(Slow().saved(tmp_path))
    assert next(row.time_s for row in flame.frames if row.length_m) > 10 / FPS
    assert flame.flame_at_vent_s == pytest.approx(7.5 / FPS, abs=1.5 / FPS)
    assert abs(flame.flame_at_vent_s - 7.5 / FPS) < 2 * flame.flame_at_vent_sigma_s


def test_a_dim_flame_before_a_mottled_wall(tmp_path):
    film = replace(PLAIN, brightness=40)
    rows, columns = np.indices(film.shape)
    wall = 90 + 30 * np.sin(rows / 3) * np.sin(columns / 3)
    flame = measure_video(film.saved(tmp_path, treat=lambda picture: (picture + wall).astype(np.uint8)))
    assert_right(flame, film)
    assert flame.warnings == []
