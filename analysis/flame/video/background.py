"""The scene before the spark, and the light that a later frame adds to it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...signals.noise import white_noise
from .view import Light, Mask

_SMOOTHING = 3  # pixels each way, which lowers the noise by as much
_CLEAR_OF_NOISE = 5.0  # standard deviations
# Rounding and compression change a frame by a few counts, even where there is no noise.
_LEAST_COUNTS = 4.0
# One gain for the whole picture follows flicker only to about this share of each pixel's brightness.
_FLICKER_ERROR = 0.05
_FIT_PIXELS, _LEAST_FIT_PIXELS = 3000, 100
# A quarter of the values of |N(0, 1)| lie below this.
_LOWER_QUARTILE = 0.319
# A lamp is a bright patch that is smaller than this share of the picture's longer side.
_LARGEST_LAMP = 0.2
# It stands above its surroundings by this share of its own brightness, which a wall's texture does not.
_LAMP_CONTRAST = 0.5


@dataclass(frozen=True, eq=False)
class NewLight:
    """How much brighter than the background each pixel is, in the colour that has gained most."""

    sharp: Light
    smoothed: Light
    noise: float  # of `sharp`
    least: Light  # what noise and flicker can do to `smoothed`

    def above(self, level: float) -> Mask:
        level_px = np.maximum(self.least, level)
        # Smoothing spreads an edge outwards, and the sharp picture trims it again as far as the noise allows.
        return (self.smoothed > level_px) & (self.sharp > level_px - 3 * self.noise)


class Background:
    def __init__(self, frames: Sequence[Light], *, in_counts: bool) -> None:
        self._scene = np.median(frames, axis=0).astype(np.float32)
        self._least_counts = _LEAST_COUNTS if in_counts else 1e-3 * float(self._scene.max())
        brightness = ndimage.uniform_filter(self._scene.max(axis=0), _SMOOTHING)
        lamp_px = max(_SMOOTHING, round(_LARGEST_LAMP * max(brightness.shape)))
        above_surroundings = ndimage.white_tophat(brightness, lamp_px)
        self.lamplight: Light = above_surroundings * (above_surroundings > _LAMP_CONTRAST * brightness)
        stride = max(1, round((brightness.size / _FIT_PIXELS) ** 0.5))
        self._sampled = (slice(stride // 2, None, stride),) * 2
        self._scene_samples = [ndimage.uniform_filter(colour, _SMOOTHING)[self._sampled] for colour in self._scene]
        self._flicker = [(1.0, 0.0, 0.0)] * len(self._scene)

    def new_light(self, frame: Light, last_flame: Mask) -> NewLight:
        """Flicker, and the flame's own light on the scene, change the whole picture. They are fitted and taken off."""
        flame = last_flame[self._sampled]
        # A flame can double its size from one frame to the next, so the pixels around it are not trusted either.
        free = ~grown(flame, round(np.count_nonzero(flame) ** 0.5) | 1)
        noise = max(white_noise(change.ravel()) for change in frame - self._scene)
        expected = np.empty_like(frame)
        for colour, scene in enumerate(self._scene):
            if np.count_nonzero(free) >= min(_LEAST_FIT_PIXELS, free.size):
                now = ndimage.uniform_filter(frame[colour], _SMOOTHING)[self._sampled]
                self._flicker[colour] = _fit_flicker(self._scene_samples[colour][free], now[free], noise)
            gain, offset, _ = self._flicker[colour]
            expected[colour] = gain * scene + offset
        change = frame - expected
        smoothed = ndimage.uniform_filter(change, _SMOOTHING, axes=(1, 2)).max(axis=0)
        scatter = max(noise / _SMOOTHING, *(scatter for _, _, scatter in self._flicker))
        # A camera's black level is no light, and does not flicker.
        lit = expected.max(axis=0) - expected.min()
        least = np.maximum(_FLICKER_ERROR * lit, max(_CLEAR_OF_NOISE * scatter, self._least_counts))
        return NewLight(change.max(axis=0), smoothed, noise, least)


def grown(mask: Mask, across_px: int) -> Mask:
    """With each pixel widened to a square."""
    return np.asarray(ndimage.maximum_filter(mask, across_px), bool)


def _fit_flicker(before: Light, now: Light, noise: float) -> tuple[float, float, float]:
    """The gain, the offset and the scatter, from the half of the pixels that fit best. The rest may be flame."""
    change = (now - before).astype(np.float64)
    slope, offset = 0.0, float(np.quantile(change, 0.3))
    for _ in range(4):
        misfit = np.abs(change - slope * before - offset)
        best = misfit <= np.median(misfit)
        spread = before[best] - before[best].mean()
        # A scene with no more contrast than noise says nothing of the gain, which then stays at 1.
        slope = float(spread @ change[best]) / (float(spread @ spread) + len(spread) * noise**2 or 1.0)
        offset = float(np.mean(change[best] - slope * before[best]))
    return 1 + slope, offset, float(np.quantile(np.abs(change - slope * before - offset), 0.25)) / _LOWER_QUARTILE
