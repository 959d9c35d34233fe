"""One channel of a record: its samples as the instrument gave them, their scaling and their times."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..rigs import VentlabError

Floats = NDArray[np.float64]


def _read_only(array: Any, dtype: Any = None) -> NDArray[Any]:
    view = np.asarray(array, dtype=dtype).view()
    view.flags.writeable = False
    return view


@dataclass(frozen=True, eq=False)
class Channel:
    """Raw samples, kept apart from their scaling.

    Time is `start_s` + index × `interval_s`, or `stamps_s` where the source gives each sample its own time.
    Stamps are kept as they were read: they may be rounded, repeated or out of order.
    """

    name: str
    samples: NDArray[Any]
    unit: str = ""  # of the scaled values; empty if the source does not say
    interval_s: float | None = None
    start_s: float = 0.0
    stamps_s: Floats | None = None
    scale: tuple[float, ...] = (0.0, 1.0)  # polynomial from sample to `unit`, constant term first
    gaps: tuple[tuple[int, int], ...] = ()  # [first, stop) indices that hold filler for lost samples

    def __post_init__(self) -> None:
        object.__setattr__(self, "samples", _read_only(self.samples))
        if self.samples.ndim != 1 or self.samples.dtype.kind not in "biuf":
            raise VentlabError(f'channel "{self.name}" must be one row of numbers.')
        if self.stamps_s is not None:
            object.__setattr__(self, "stamps_s", _read_only(self.stamps_s, np.float64))
        if self.stamps_s is not None and self.stamps_s.shape != self.samples.shape:
            raise VentlabError(f'channel "{self.name}" has {len(self)} samples but {self.stamps_s.size} times.')
        if self.interval_s is not None and not (0 < self.interval_s < np.inf and np.isfinite(self.start_s)):
            raise VentlabError(f'channel "{self.name}" has an impossible time base: a step of {self.interval_s} s.')

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def timed(self) -> bool:
        return self.interval_s is not None or self.stamps_s is not None

    @property
    def time_s(self) -> Floats:
        if self.stamps_s is not None:
            return self.stamps_s
        if self.interval_s is None:
            raise VentlabError(f'channel "{self.name}" has no times. Add --rate with its samples per second.')
        return self.start_s + np.arange(len(self), dtype=np.float64) * np.float64(self.interval_s)

    @property
    def span_s(self) -> tuple[float, float]:
        """The times of its first and last samples."""
        if self.stamps_s is None and self.interval_s is not None:
            return self.start_s, self.start_s + (len(self) - 1) * self.interval_s
        known_s = self.time_s[np.isfinite(self.time_s)]
        return (float(known_s.min()), float(known_s.max())) if len(known_s) else (0.0, 0.0)

    @property
    def values(self) -> Floats:
        """A new array of the samples in `unit`, with NaN in the gaps."""
        with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
            if len(self.scale) != 2:
                values = np.asarray(
                    np.polynomial.polynomial.polyval(self.samples.astype(np.float64), self.scale), np.float64
                )
            else:
                values = self.samples.astype(np.float64)
                if self.scale[1] != 1:
                    values *= self.scale[1]
                if self.scale[0] != 0:
                    values += self.scale[0]
        for first, stop in self.gaps:
            values[first:stop] = np.nan
        return values


def shifted(channel: Channel, shift_s: float) -> Channel:
    """The same samples, with this much added to their times."""
    if shift_s == 0:
        return channel
    stamps_s = None if channel.stamps_s is None else channel.stamps_s + shift_s
    return replace(channel, start_s=channel.start_s + shift_s, stamps_s=stamps_s)
