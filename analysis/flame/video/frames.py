"""A film's frames, one at a time, from a folder of pictures, a TIFF stack or a video file."""

import re
import warnings
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import count, islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.extras import require
from ....rigs.video import Video

if TYPE_CHECKING:
    from PIL.Image import Image

# Rows, columns and colours (one or three), in the camera's own counts.
Picture = NDArray[Any]

_PICTURE_SUFFIXES = (".png", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp", ".pgm", ".ppm", ".gif", ".webp")
_WHAT_IS_READ = "Give a folder of numbered frames, a TIFF stack or a video file."


def film_fingerprint(video: Video) -> str:
    """Text that changes whenever measuring the film could give another answer."""
    try:
        paths = sorted(video.path.iterdir()) if video.path.is_dir() else [video.path]
        files = [(path.name, (stat := path.stat()).st_size, stat.st_mtime_ns) for path in paths]
    except OSError:
        files = []
    return f"{video.model_dump_json()} {files} {find_spec('av') is not None}"


def read_frames(path: Path, first: int = 0) -> Generator[Picture]:
    """The frames from number `first` on. Only one is in memory at a time."""
    if path.is_dir():
        for file in numbered_frames(path)[0][first:]:
            yield from islice(_pages(file, 0), 1)
    elif not path.exists():
        raise VentlabError(f"{path}: there is no such file or folder. {_WHAT_IS_READ}")
    elif path.suffix.lower() in _PICTURE_SUFFIXES:
        yield from _pages(path, first)
    else:
        yield from _decoded(path, first)


def numbered_frames(folder: Path) -> tuple[list[Path], list[str]]:
    """The folder's longest series of pictures in the order of their numbers, and warnings about the rest."""
    with _reading(folder, "the folder"):
        pictures = [path for path in folder.iterdir() if path.suffix.lower() in _PICTURE_SUFFIXES]
    pictures = sorted(path for path in pictures if not path.name.startswith("."))
    series = defaultdict(list)
    for path in pictures:
        if re.search(r"\d", path.stem):
            series[re.sub(r"-?\d+", "#", path.name.lower())].append(path)
    if not series:
        raise VentlabError(f"{folder}: holds no numbered pictures, such as frame_001.png. {_WHAT_IS_READ}")
    files = max(series.values(), key=len)
    written = [re.findall(r"-?\d+", path.stem) for path in files]
    # Some cameras count the frames before the trigger below zero. A hyphen that every name has is no minus sign.
    signed = [len({text.startswith("-") for text in column}) > 1 for column in zip(*written, strict=True)]
    numbers = {
        path: [int(text) if is_signed else abs(int(text)) for text, is_signed in zip(texts, signed, strict=True)]
        for path, texts in zip(files, written, strict=True)
    }
    files.sort(key=numbers.__getitem__)
    counters = [column for column in zip(*map(numbers.__getitem__, files), strict=True) if len(set(column)) > 1]
    if len(counters) > 1 and len(set(counters[-1])) < len(files) and len(set(counters[0])) < len(files):
        raise VentlabError(
            f"{folder}: seems to hold several films, from {files[0].name} to {files[-1].name}. "
            "Give each film a folder of its own."
        )
    notes = []
    if others := [path.name for path in pictures if path not in numbers]:
        more = f" and {len(others) - 1} more" if len(others) > 1 else ""
        notes.append(f"only pictures named like {files[0].name} were read, and not {others[0]}{more}")
    steps = [later - earlier for earlier, later in pairwise(counters[0])] if len(counters) == 1 else []
    if len(set(steps)) > 1:
        jump = steps.index(max(steps))
        notes.append(
            f"the numbers jump from {files[jump].name} to {files[jump + 1].name}. "
            "If frames are missing there, all later times are too early"
        )
    return files, notes


@contextmanager
def _reading(path: Path, what: str, way_out: str = "Check that it is whole, or export it again.") -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # Pillow only warns of a stack that is cut short, and then takes it to have ended.
            warnings.filterwarnings("error", "(Possibly c|C)orrupt EXIF|Truncated File")
            yield
    except Exception as error:  # decoders raise errors of every class on a damaged file
        cause = getattr(error, "strerror", None) or "it is damaged, or in a format that is not known"
        raise VentlabError(f"{path}: {what} cannot be read ({cause}). {way_out}") from error


def _pages(path: Path, first: int) -> Iterator[Picture]:
    from PIL import Image

    with _reading(path, "the picture"):
        image = Image.open(path)
    with image:
        for page in count(first):
            with _reading(path, f"frame {page}" if page else "the picture"):
                try:
                    image.seek(page)
                except EOFError:
                    return
                picture = _counts(image)
            yield picture


def _counts(image: "Image") -> Picture:
    is_grey = image.mode in ("L", "F") or image.mode.startswith("I")
    return np.atleast_3d(np.asarray(image if is_grey else image.convert("RGB")))


def _decoded(path: Path, first: int) -> Iterator[Picture]:
    try:
        av = require("av", "video", "reading a video file")
    except VentlabError as error:
        raise VentlabError(f"{path}: {error} A folder of frames or a TIFF stack needs no extra.") from error
    with _reading(path, "the video", _WHAT_IS_READ):
        container = av.open(str(path.absolute()))
    with container:
        if not container.streams.video:
            raise VentlabError(f"{path}: holds no pictures. {_WHAT_IS_READ}")
        frames = islice(container.decode(video=0), first, None)
        for index in count(first):
            with _reading(path, f"frame {index}"):
                if (frame := next(frames, None)) is None:
                    return
                is_deep = frame.format.components[0].bits > 8
                shallow, deep = ("gray", "gray16le") if "gray" in frame.format.name else ("rgb24", "rgb48le")
                picture = np.atleast_3d(frame.to_ndarray(format=deep if is_deep else shallow))
            yield picture
