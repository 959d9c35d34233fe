"""A film's frames, one at a time, from a folder of pictures, a TIFF stack or a video file."""

from importlib.util import find_spec

from ....rigs.video import Video


def film_fingerprint(video: Video) -> str:
    """Text that changes whenever measuring the film could give another answer."""
    try:
        paths = sorted(video.path.iterdir()) if video.path.is_dir() else [video.path]
        files = [(path.name, (stat := path.stat()).st_size, stat.st_mtime_ns) for path in paths]
    except OSError:
        files = []
    return f"{video.model_dump_json()} {files} {find_spec('av') is not None}"
