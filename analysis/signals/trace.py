"""An evenly sampled row of values, and its pieces and means."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...traces.channel import Floats
from .noise import white_noise


@dataclass(frozen=True, eq=False)
class Trace:
    start_s: float
    step_s: float
    values: Floats  # always finite: lost samples are bridged by straight lines
    lost: NDArray[np.bool_] | None = None
    uneven: bool = False  # resampled from uneven times, as a digitised curve has

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def time_s(self) -> Floats:
        time_s = np.arange(len(self), dtype=np.float64)
        time_s *= self.step_s
        time_s += self.start_s
        return time_s

    @property
    def samples(self) -> NDArray[Any]:
        """The values on any straight scale. Quicker than `values` to ask which of them are equal."""
        return self.values

    @cached_property
    def steepest_fall(self) -> float:
        """From one sample to the next."""
        return float((self.values[:-1] - self.values[1:]).max(initial=0.0))

    @cached_property
    def noise(self) -> float:
        return white_noise(self.values)

    @property
    def end_s(self) -> float:
        return self.time_at(len(self) - 1)

    def time_at(self, index: float) -> float:
        return float(self.start_s + index * self.step_s)

    def index(self, time_s: float) -> int:
        """The first sample at or after this time, between 0 and the length."""
        position, count = (time_s - self.start_s) / self.step_s - 1e-4, len(self)
        return 0 if position <= 0 else count if position >= count else math.ceil(position)

    def at(self, time_s: float) -> float:
        position = min(max((time_s - self.start_s) / self.step_s, 0), len(self) - 1)
        below = min(int(position), len(self) - 2)
        return float(self.values[below] + (position - below) * (self.values[below + 1] - self.values[below]))

    def between(self, from_s: float, to_s: float) -> "Trace":
        first, stop = self.index(from_s), self.index(to_s)
        lost = None if self.lost is None else self.lost[first:stop]
        return Trace(self.time_at(first), self.step_s, self.values[first:stop], lost, self.uneven)

    def shifted(self, by_s: float) -> "Trace":
        return Trace(self.start_s + by_s, self.step_s, self.values, self.lost, self.uneven) if by_s else self

    def lowered(self, level: float) -> "Trace":
        lowered = self.with_values(self.values - level)
        if "noise" in vars(self):
            vars(lowered)["noise"] = self.noise
        return lowered

    def with_values(self, values: NDArray[np.floating]) -> "Trace":
        return Trace(self.start_s, self.step_s, np.asarray(values, np.float64), self.lost, self.uneven)

    def averaged(self, count: int) -> "Trace":
        """Means of `count` samples at a time, each placed at its middle."""
        if count <= 1:
            return self
        whole = len(self) // count * count
        means = self.values[:whole].reshape(-1, count) @ _equal_weights(count)
        lost = None if self.lost is None else np.asarray(self.lost[:whole].reshape(-1, count).any(axis=1))
        return Trace(self.time_at((count - 1) / 2), self.step_s * count, means, lost, self.uneven)

    def no_finer_than(self, step_s: float) -> "Trace":
        return self.averaged(min(int(step_s / self.step_s + 1e-6), len(self) // 512))

    def slope(self) -> "Trace":
        """As `np.gradient` gives it, in a third of the time."""
        values, slope = self.values, np.empty(len(self))
        np.subtract(values[2:], values[:-2], out=slope[1:-1])
        slope[0], slope[-1] = 2 * (values[1] - values[0]), 2 * (values[-1] - values[-2])
        slope /= 2 * self.step_s
        return self.with_values(slope)

    def bridged(self, from_s: float, to_s: float) -> "Trace":
        """With this span replaced by a straight line between the levels on either side."""
        first, stop = self.index(from_s), self.index(to_s)
        reach = max(1, (stop - first) // 3)
        sides = [
            side for side in (self.values[max(0, first - reach) : first], self.values[stop : stop + reach]) if len(side)
        ]
        if first == stop or not sides:
            return self
        values = self.values.copy()
        before, after = (side.sum() / len(side) for side in (sides[0], sides[-1]))
        values[first:stop] = before + np.arange(stop - first) * ((after - before) / max(stop - first - 1, 1))
        return self.with_values(values)


@lru_cache(maxsize=256)
def _equal_weights(count: int) -> Floats:
    """A product with these is several times quicker than `mean` along short rows."""
    return np.full(count, 1 / count)


class Unscaled(Trace):
    """A trace that scales only the samples that are asked for. Most of a probe's are only ever averaged."""

    def __init__(self, start_s: float, step_s: float, samples: NDArray[Any], line: tuple[float, float]) -> None:
        vars(self).update(start_s=start_s, step_s=step_s, _samples=samples, _line=line)

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def samples(self) -> NDArray[Any]:
        return vars(self)["_samples"]

    @cached_property
    def values(self) -> Floats:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self._scaled(self.samples)

    def _scaled(self, samples: NDArray[Any]) -> Floats:
        offset, slope = vars(self)["_line"]
        values = samples.astype(np.float64)
        if slope != 1:
            values *= slope
        if offset != 0:
            values += offset
        return values

    def shifted(self, by_s: float) -> Trace:
        if not by_s or "values" in vars(self):
            return super().shifted(by_s)
        return Unscaled(self.start_s + by_s, self.step_s, self.samples, vars(self)["_line"])

    def between(self, from_s: float, to_s: float) -> Trace:
        if "values" in vars(self):
            return super().between(from_s, to_s)
        first, stop = self.index(from_s), self.index(to_s)
        return Trace(self.time_at(first), self.step_s, self._scaled(self.samples[first:stop]))

    def averaged(self, count: int) -> Trace:
        if count <= 1 or "values" in vars(self):
            return super().averaged(count)
        # Single precision adds up so many 16-bit codes exactly.
        kind = np.float32 if self.samples.itemsize <= 2 and count <= 256 else np.float64
        rows = self.samples[: len(self) // count * count].astype(kind, copy=False).reshape(-1, count)
        means = np.divide(rows @ np.ones(count, kind), count, dtype=np.float64)
        return Trace(self.time_at((count - 1) / 2), self.step_s * count, self._scaled(means))
