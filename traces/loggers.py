"""Putting the loggers of one shot on one clock: by the spark, else by stated start times, else by given offsets."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fnmatch import fnmatchcase
from pathlib import Path, PureWindowsPath

import numpy as np

from .channel import Channel, shifted
from .shot import LinedUpBy, LoggerClock
from .spark_edges import spark_attempts

# The scatter of the difference between two times that are each rounded to a second.
_TO_THE_SECOND_S = 1 / math.sqrt(6)


@dataclass(frozen=True, eq=False)
class Logger:
    """Channels that share a clock."""

    name: str
    paths: tuple[Path, ...]
    channels: tuple[Channel, ...]
    recorded_at: str | None = None  # the wall time of its file's t = 0
    late_s: float = 0.0  # its own t = 0, after that
    trigger_s: float | None = None  # as a shot file stores it


@dataclass(frozen=True)
class LinedUp:
    channels: list[Channel]
    clocks: list[LoggerClock]
    warnings: list[str]


@dataclass(frozen=True)
class _Placing:
    by: LinedUpBy
    shift_s: float = 0.0
    sigma_s: float = 0.0


@dataclass(frozen=True)
class _Spark:
    time_s: float
    sigma_s: float
    attempts: int


def line_up(loggers: Sequence[Logger], spark_channels: Collection[str], offsets: Mapping[str, float]) -> LinedUp:
    """The channels on the clock of the first logger that recorded the spark. Only their times change.

    An offset is added to a file's times to give the time from the spark.
    """
    sparks = {logger: spark for logger in loggers if (spark := _spark(logger, spark_channels))}
    given_s = {logger: found for logger in loggers if (found := _offset_s(logger, offsets)) is not None}
    zero_s = next((spark.time_s for spark in sparks.values()), 0.0)
    placed = {logger: _Placing("spark", zero_s - spark.time_s, spark.sigma_s) for logger, spark in sparks.items()}
    placed |= _by_start_times(loggers, placed, given_s)
    placed |= {logger: _Placing("offset", zero_s + given_s[logger]) for logger in given_s if logger not in placed}
    # A logger that may have started a whole second earlier is better placed than one that is not placed at all.
    placed |= _by_start_times(loggers, placed, {}, to_the_second=True)
    loose = [logger for logger in loggers if logger not in placed]
    if loose and all(placing.by == "offset" for placing in placed.values()):
        placed[loose.pop(0)] = _Placing("own clock")
    placed |= dict.fromkeys(loose, _Placing("nothing"))

    channels, clocks = [], []
    for logger in loggers:
        placing, names = placed[logger], tuple(channel.name for channel in logger.channels)
        channels += [shifted(channel, placing.shift_s) for channel in logger.channels]
        clocks.append(LoggerClock(logger.name, placing.by, placing.shift_s, placing.sigma_s, names))
    warnings = _warnings(placed, given_s)
    if len({spark.attempts for spark in sparks.values()}) > 1:
        warnings.append("the loggers show different numbers of sparks, so each was put on its last one")
    if len(sparks) < len(loggers):
        strangers = [name for name in offsets if not any(_is_named(logger, name) for logger in loggers)]
        warnings += [f'--offset names "{name}", which is no file of this shot' for name in strangers]
    return LinedUp(channels, clocks, warnings)


def _spark(logger: Logger, spark_channels: Collection[str]) -> _Spark | None:
    """The last attempt, since a misfire is followed by another."""
    for channel in (channel for channel in logger.channels if channel.name in spark_channels):
        time_s, values = channel.time_s, channel.values
        known = np.isfinite(values) & np.isfinite(time_s)
        time_s, values = time_s[known], values[known]
        step_s = float(np.ptp(time_s)) / (len(time_s) - 1) if len(time_s) > 1 else 0.0
        if attempts := spark_attempts(values, step_s):
            # The edge lies somewhere in the step before the first high sample.
            return _Spark(float(time_s[attempts[-1][0]]), step_s / math.sqrt(3), len(attempts))
    return None if logger.trigger_s is None else _Spark(logger.trigger_s, 0.0, 1)


def _is_named(logger: Logger, written: str) -> bool:
    """By its name, with or without folders and suffix. A * stands for anything, so that one flag serves a campaign."""
    pattern = PureWindowsPath(written).name.casefold()
    names = [name.casefold() for path in logger.paths for name in (path.name, path.stem)]
    return any(name == pattern or fnmatchcase(name, pattern) for name in names)


def _offset_s(logger: Logger, offsets: Mapping[str, float]) -> float | None:
    return next((logger.late_s + offset_s for name, offset_s in offsets.items() if _is_named(logger, name)), None)


def _by_start_times(
    loggers: Sequence[Logger],
    placed: Mapping[Logger, _Placing],
    given_s: Collection[Logger],
    to_the_second: bool = False,
) -> dict[Logger, _Placing]:
    """Each logger whose stated start can be compared with that of one already placed; the first, if none is."""
    found: dict[Logger, _Placing] = {}
    waiting = sorted((logger for logger in loggers if logger not in placed), key=lambda logger: logger in given_s)
    for anchor in placed or waiting:
        anchor_s = placed[anchor].shift_s if placed else 0.0
        for logger in (logger for logger in waiting if logger is not anchor and logger not in found):
            later_s = _started_later_s(logger, anchor)
            if later_s is None or not _overlap(logger, later_s, anchor):
                continue
            vague = logger.paths != anchor.paths and not (_states_fractions(logger) and _states_fractions(anchor))
            one_trigger = later_s == 0 and all(len(each.channels) == len(each.paths) for each in (logger, anchor))
            if not vague or to_the_second:
                found[logger] = _Placing(
                    "start time", anchor_s + later_s, _TO_THE_SECOND_S * (vague and not one_trigger)
                )
        if found and not placed:
            return found | {anchor: _Placing("start time")}
    return found


def _start(logger: Logger) -> datetime | None:
    try:
        return datetime.fromisoformat(logger.recorded_at or "")
    except ValueError:
        return None


def _states_fractions(logger: Logger) -> bool:
    return "." in (logger.recorded_at or "")


def _started_later_s(logger: Logger, anchor: Logger) -> float | None:
    if logger.paths == anchor.paths:
        return logger.late_s - anchor.late_s
    own, anchors = _start(logger), _start(anchor)
    if own is None or anchors is None or (own.tzinfo is None) != (anchors.tzinfo is None):
        return None
    return (own - anchors).total_seconds() + logger.late_s - anchor.late_s


def _span_s(logger: Logger) -> tuple[float, float]:
    ends_s = [end_s for channel in logger.channels for end_s in channel.span_s]
    return min(ends_s), max(ends_s)


def _overlap(logger: Logger, later_s: float, other: Logger) -> bool:
    """Records of one explosion must. Where start times say that they do not, a clock was set wrong."""
    (first_s, last_s), (others_first_s, others_last_s) = _span_s(logger), _span_s(other)
    return first_s + later_s <= others_last_s and last_s + later_s >= others_first_s


def _warnings(placed: Mapping[Logger, _Placing], given_s: Collection[Logger]) -> list[str]:
    warnings = []
    reference, references = next(iter(placed.items()))
    for logger, placing in placed.items():
        way_out = (
            f'give --offset "{logger.paths[0].name}=SECONDS", which is added to its times to count them from the spark'
        )
        if placing.by == "nothing":
            stated = "a start time that cannot be matched with the others" if logger.recorded_at else "no start time"
            warnings.append(
                f"nothing lines up {logger.name} with {reference.name}: it has no spark signal and {stated}. "
                f"The two are taken to share a clock. If they do not, {way_out}"
            )
        elif placing.by == "start time" and placing.sigma_s:
            warnings.append(
                f"{logger.name} is lined up by start times that are stated only to the second, "
                f"so its times may be out by as much. To do better, {way_out}"
            )
        elif logger in given_s and placing.by != "offset":
            warnings.append(f"{logger.name} is lined up by its {placing.by}, so its --offset was not used")
        elif placing.by == "offset" and not _overlap(logger, placing.shift_s - references.shift_s, reference):
            warnings.append(f"with its --offset, {logger.name} shares no time with {reference.name}. Check the sign")
    return warnings
