"""What the keys of a FAMOS file say: its fields, their components, and where the bytes of each lie."""

import codecs
import contextlib
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ....rigs import VentlabError
from ...limits import check_size
from .keys import Key, damaged, read_keys

_KNOWN_VERSIONS = {"CG": (1,), "CD": (1, 2), "CC": (1,), "CP": (1,), "Cb": (1,), "CR": (1,), "CN": (1,), "CS": (1, 2)}
_WITHOUT_SAMPLES = ("CF", "CB", "CT", "CI")


@dataclass(frozen=True)
class Axis:
    step: float = 1.0
    unit: bytes = b""
    start: float | None = None  # None where the buffer gives it
    shifts_track: bool = False  # the buffer's start is added to the times of XY data
    events: bool = False


@dataclass(frozen=True)
class Packing:
    buffer: int
    width: int
    number_type: int
    mask: int
    offset: int
    run: int
    gap: int


@dataclass(frozen=True)
class Buffer:
    block: int
    start: int
    size: int
    oldest: int
    filled: int
    new_event: bool
    x0: float
    added_s: float


@dataclass
class Component:
    is_x: bool
    digital: bool
    axis: Axis
    trigger: datetime | None
    packing: Packing | None = None
    scale: tuple[float, float] | None = None  # offset, factor
    unit: bytes = b""
    names: list[tuple[bytes, int, int]] = field(default_factory=list)  # each with its bit and its group


@dataclass
class Field:
    kind: int
    axis: Axis = field(default_factory=Axis)
    trigger: datetime | None = None
    components: list[Component] = field(default_factory=list)
    refusal: str | None = None  # why its samples cannot be read as a trace


class Layout:
    """Keys refer to one another in any order, so all are gathered before any reference is followed."""

    def __init__(self, data: bytes) -> None:
        self.fields: list[Field] = []
        self.buffers: dict[int, list[Buffer]] = {}
        self.blocks: dict[int, memoryview] = {}
        self.groups: dict[int, bytes] = {}
        self.encoding = "cp1252"
        self.closed = True
        self._shift = 0  # key Ca adds this to the references that follow it
        for key in read_keys(data):
            self._take(key)

    def decode(self, text: bytes) -> str:
        return text.decode(self.encoding, errors="replace").strip("\0")

    def _take(self, key: Key) -> None:
        if key.version not in _KNOWN_VERSIONS.get(key.name, (key.version,)):
            raise VentlabError(f"FAMOS key {key.name} has version {key.version}, which is not known. Export it as CSV.")
        match key.name:
            case "CK":
                self.closed = key.counts(2)[1] != 0
            case "NL":
                with contextlib.suppress(LookupError):
                    self.encoding = codecs.lookup(f"cp{key.count()}").name
            case "CB":
                number = key.count() + self._shift
                self.groups[number] = key.text()
            case "Ca":
                self._shift = key.count()
            case "CG":
                self.fields.append(Field(kind=key.counts(2)[1]))
                check_size(channels=len(self.fields))
            case "Cb":
                self._take_buffers(key)
            case "CS":
                number = key.count() + self._shift
                if key.version == 2 and key.counts(2)[0]:
                    raise VentlabError("the FAMOS file is compressed. Save it from FAMOS without compression.")
                self.blocks[number] = key.body
            case name if name not in _WITHOUT_SAMPLES and (name.startswith("C") or name == "NT") and self.fields:
                self._take_in_field(key, self.fields[-1])

    def _take_buffers(self, key: Key) -> None:
        number, note_size = key.counts(2)
        for _ in range(number):
            reference, block, start, size, oldest, filled, new_event = key.counts(7)
            buffer = Buffer(block + self._shift, start, size, oldest, filled, bool(new_event), key.real(), key.real())
            self.buffers.setdefault(reference + self._shift, []).append(buffer)
            if note_size or key.body[:1] == b",":
                key.raw(note_size)

    def _take_in_field(self, key: Key, field: Field) -> None:
        component = field.components[-1] if field.components else None
        match key.name:
            case "CD":
                field.axis = (component or field).axis = _axis(key)
            case "NT":
                field.trigger = (component or field).trigger = _moment(key)
            case "CC":
                role, kind = key.counts(2)
                field.components.append(Component(role == 2, kind == 2, field.axis, field.trigger))
                check_size(channels=len(field.components))
            case "CZ":
                for skipped in (key.real, key.count, key.real, key.count, key.text):
                    skipped()
                field.refusal = "is a matrix" if key.count() else field.refusal
            case "Cv" | "CV":
                field.refusal = "holds several triggered events"
            case "CP" | "CR" | "CN":
                if component is None:
                    raise damaged(f"key {key.name} at byte {key.position} belongs to no component")
                self._take_in_component(key, component)
            case _:
                field.refusal = f"uses key {key.name}, which is not known"

    def _take_in_component(self, key: Key, component: Component) -> None:
        if key.name == "CP":
            buffer, width, number_type, _, mask, offset, run, gap = key.counts(8)
            component.packing = Packing(buffer + self._shift, width, number_type, mask, offset, run, gap)
        elif key.name == "CR":
            scaled, factor, offset, _ = key.count(), key.real(), key.real(), key.count()
            component.scale, component.unit = (offset, factor) if scaled else None, key.text()
        else:
            group, _, bit = key.counts(3)
            component.names.append((key.text(), bit, group and group + self._shift))


def _axis(key: Key) -> Axis:
    step, _, unit = key.real(), key.count(), key.text()
    events = bool(key.counts(3)[1]) if key.body else False
    if key.version == 1:
        return Axis(step, unit, events=events)
    start, mode = key.real(), key.count()
    return Axis(step, unit, start if mode == 0 else None, shifts_track=mode == 2, events=events)


def _moment(key: Key) -> datetime | None:
    """A date that is nonsense spoils no sample, so it is only dropped."""
    try:
        day, month, year, hour, minute = key.counts(5)
        return datetime(year, month, day, hour, minute) + timedelta(seconds=key.real())
    except (ValueError, OverflowError, VentlabError):
        return None
