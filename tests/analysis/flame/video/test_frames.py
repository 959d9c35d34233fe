"""Films in each container, and films that cannot be read."""

import sys

import numpy as np
import pytest
from PIL import Image

from support.films import Film
from ventlab.analysis.flame.video.extent import measure_video
from ventlab.analysis.flame.video.frames import film_fingerprint, numbered_frames
from ventlab.rigs import VentlabError

FILM = Film(frames=26)


def assert_measured(video):
    flame = measure_video(video)
    assert flame.flame_at_vent_s == pytest.approx(0.015)
    assert (flame.length_max_m, flame.width_max_m) == pytest.approx((1.0, 0.44), abs=0.025)


def stack(path):
    first, *rest = (Image.fromarray((100 + 16 * picture).astype(np.uint16)) for picture in FILM.pictures())
    first.save(path, save_all=True, append_images=rest)
    return FILM.video(path)


def blue_on_red(picture):
    return np.dstack([255 - picture, np.full_like(picture, 90), picture]).astype(np.uint8)


@pytest.mark.parametrize(
    ("name", "treat"),
    [
        ("{}.png", lambda picture: (257 * picture).astype(np.uint16)),
        ("{}.png", blue_on_red),
        ("shot 7 ({}).JPG", lambda picture: picture.astype(np.uint8)),
        ("{}.tif", lambda picture: (picture / 255).astype(np.float32)),
    ],
)
def test_frames_of_any_depth_and_colour(tmp_path, name, treat):
    assert_measured(FILM.saved(tmp_path, name, treat=treat))


def test_a_stack_of_12_bit_frames(tmp_path):
    assert_measured(stack(tmp_path / "stack.tif"))


def test_a_compressed_video_file(tmp_path):
    av = pytest.importorskip("av", reason="the video extra is not installed")
    with av.open(str(tmp_path / "film.mp4"), "w") as container:
        stream = container.add_stream("mpeg4", rate=25)
        stream.height, stream.width = FILM.shape
        for picture in FILM.pictures():
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture.astype(np.uint8), format="gray")))
        container.mux(stream.encode())
    assert_measured(FILM.video(tmp_path / "film.mp4"))


def test_a_video_file_without_the_extra_gives_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    (tmp_path / "film.mp4").touch()
    with pytest.raises(VentlabError, match=r"film.mp4: .*pip install.*\[video\]"):
        measure_video(FILM.video(tmp_path / "film.mp4"))


@pytest.mark.parametrize(
    ("ordered", "others", "words"),
    [
        (["f9.png", "f10.png", "f11.png"], ["notes.txt", "._f9.png"], None),
        (["shot-3-9.png", "shot-3-10.png"], [], None),
        (["Img-002.tif", "Img-001.tif", "Img000.tif", "Img001.tif"], [], None),
        (["f0.png", "f10.png", "f20.png"], ["ruler.png"], "not ruler.png"),
        (["f1.png", "f2.png", "f5.png"], [], "jump from f2.png to f5.png"),
    ],
)
def test_frames_sort_by_number(tmp_path, ordered, others, words):
    for name in ordered + others:
        (tmp_path / name).touch()
    files, warnings = numbered_frames(tmp_path)
    assert [file.name for file in files] == ordered
    assert words in warnings[0] if words else not warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vent": (40, 100)}, "140 pixels wide and 80 high"),
        ({"vent": (2, 40), "direction": "left"}, "no room"),
        ({"spark_frame": 3}, "has only 3 frames"),
        ({"spark_frame": 50}, "has only 3 frames"),
    ],
)
def test_settings_that_do_not_fit_the_film(tmp_path, changes, words):
    Film(frames=3).saved(tmp_path)
    with pytest.raises(VentlabError, match=words):
        measure_video(FILM.video(tmp_path, **{"spark_frame": 0} | changes))


def test_films_that_cannot_be_read(tmp_path):
    def refused(path, words):
        with pytest.raises(VentlabError, match=words):
            measure_video(FILM.video(path, spark_frame=0))

    refused(tmp_path / "absent", "no such file")
    refused(tmp_path, "no numbered pictures")
    video = Film(frames=4).saved(tmp_path)
    before = film_fingerprint(video)
    refused(tmp_path / "frame_1.png", "at least two frames")
    Image.new("L", (20, 20)).save(tmp_path / "frame_4.png")
    assert film_fingerprint(video) != before
    refused(tmp_path, "frame 3 differs")
    (tmp_path / "frame_2.png").write_text("not a picture")
    refused(tmp_path, "frame_2.png: the picture cannot be read")
    cut = stack(tmp_path / "stack.tif").path
    cut.write_bytes(cut.read_bytes()[:300_000])
    refused(cut, "stack.tif: frame 13 cannot be read")
    for name in ("a1_1", "a1_2", "a1_3", "a2_1", "a2_2"):
        (tmp_path / f"{name}.png").touch()
    refused(tmp_path, "several films")
