"""Blocks of samples and what is known about them, put together as a Shot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from ...rigs import Conditions, Rig, VentlabError
from ...rigs.record import Record
from ...traces import Channel, Shot

MAX_FILLER_BYTES = 2_000_000_000

Count = Annotated[int, Field(ge=0, lt=2**53)]


@dataclass(frozen=True, eq=False)
class Block:
    first: int  # counted from the start of the acquisition
    samples: NDArray[Any]  # a row for each channel

    @property
    def stop(self) -> int:
        return self.first + self.samples.shape[1]


class Input(Record):
    name: Annotated[str, Field(min_length=1)]  # the check also refuses text that no file can hold as a column's name
    scale: Annotated[tuple[float, ...], Field(min_length=1)]  # polynomial from sample to volts, constant term first


class Notes(Record):
    """All of a shot but its samples."""

    inputs: Annotated[tuple[Input, ...], Field(min_length=1)]
    dtype: Literal["<i2", "<i4", "<f4", "<f8"]
    rate_hz: Annotated[float, Field(ge=1e-3, le=1e9)]
    before: Count  # samples wanted before the trigger
    after: Count
    trigger: Count | None = None

    rig: Rig | None = None
    conditions: Conditions = Field(default_factory=Conditions)
    simulated: bool = False
    recorded_at: str | None = None
    software: str | None = None
    devices: dict[str, Any] = Field(default_factory=dict)
    tick_sheet: tuple[dict[str, Any], ...] = ()
    details: dict[str, Any] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def assemble(notes: Notes, blocks: Sequence[Block]) -> Shot:
    """The samples around the trigger, or all of them if there was none. What is missing is marked as a gap."""
    if not blocks:
        raise VentlabError("no samples were recorded, so there is no shot to keep.")
    first, stop = blocks[0].first, blocks[-1].stop
    if notes.trigger is not None:
        first, stop = max(first, notes.trigger - notes.before), notes.trigger + notes.after
    blocks = [block for block in blocks if block.stop > first and block.first < stop]
    missing = stop - first - sum(block.stop - block.first for block in blocks)
    if not blocks or missing * len(notes.inputs) * np.dtype(notes.dtype).itemsize > MAX_FILLER_BYTES:
        raise VentlabError(
            "the samples that are left lie too far from the trigger, or from each other, to make a shot."
        )

    samples = np.zeros((len(notes.inputs), stop - first), notes.dtype)
    gaps: list[tuple[int, int]] = []
    reached = first
    for block in blocks:
        low, high = max(block.first, first), min(block.stop, stop)
        samples[:, low - first : high - first] = block.samples[:, low - block.first : high - block.first]
        if low > reached:
            gaps.append((reached - first, low - first))
        reached = high
    if reached < stop:
        gaps.append((reached - first, stop - first))

    start_s = 0.0 if notes.trigger is None else (first - notes.trigger) / notes.rate_hz
    warnings = [
        f"samples are missing from {start_s + low / notes.rate_hz:.4f} to {start_s + high / notes.rate_hz:.4f} s"
        for low, high in gaps
    ]
    if notes.trigger is None:
        warnings.append("no spark signal was recorded; times count from the first sample")
    return Shot(
        channels=tuple(
            Channel(wired.name, row, "V", 1 / notes.rate_hz, start_s, scale=wired.scale, gaps=tuple(gaps))
            for wired, row in zip(notes.inputs, samples, strict=True)
        ),
        rig=notes.rig,
        conditions=notes.conditions,
        trigger_s=None if notes.trigger is None else 0.0,
        simulated=notes.simulated,
        recorded_at=notes.recorded_at,
        software=notes.software,
        devices=notes.devices,
        tick_sheet=notes.tick_sheet,
        details=notes.details,
        warnings=(*notes.warnings, *warnings),
    )
