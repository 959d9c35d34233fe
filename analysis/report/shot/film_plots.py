"""A shot's film of the external flame: the frame at each peak, and the flame's size against time."""

from matplotlib.figure import Figure

from ...result.result import Result
from ..video.extent_plot import extent_figure
from ..video.strip import frames_figure
from .peak_table import peak_words


def filmed_peaks(result: Result) -> dict[str, float]:
    """The time of each named peak that the film covers, by its label. Names that share a peak share a label."""
    if result.video is None or not (frames := result.video.frames):
        return {}
    labels: dict[float, list[str]] = {}
    for peak in peak_words(result):
        if peak.name and frames[0].time_s <= peak.time_s <= frames[-1].time_s:
            labels.setdefault(peak.time_s, []).append(peak.label)
    return {" and ".join(names): time_s for time_s, names in labels.items()}


def peak_frames_figure(result: Result) -> Figure:
    assert result.video is not None
    return frames_figure(result.video, filmed_peaks(result))


def flame_extent_figure(result: Result) -> Figure:
    assert result.video is not None
    return extent_figure(result.video)
