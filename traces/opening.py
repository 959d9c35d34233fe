"""One file as its contents, with any .gz or .zip around it taken off. A file may hold several shots."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..rigs import VentlabError
from .channel_files import Files, channel_labels, channels_in, group_channel_files
from .file_kinds import why_not_read
from .hints import Hints
from .limits import read_bytes, read_start
from .readers import may_hold_several_shots, read_contents
from .readers.common.contents import Contents
from .readers.workbook.cells import ZIP, is_workbook, read_sheets
from .shot import Shot
from .shot_file import is_shot_file, parse_shot_file
from .wrappers import GZIP, ZipArchive, gunzipped, is_zip

_LISTED_NAMES = 20
_SIGNATURE_BYTES = 8192


def read_file(path: Path, hints: Hints) -> tuple[Shot | Contents, bytes]:
    """A shot file as its Shot and any other as its Contents, with the bytes that they came from."""
    data = unpacked = read_bytes(path)
    try:
        if is_zip(data):
            return _read_zipped(ZipArchive(data), path, hints)
        if data.startswith(GZIP):
            unpacked = gunzipped(data)
        if not is_shot_file(unpacked):
            return read_contents(unpacked, hints), data
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error
    except MemoryError as error:
        raise VentlabError(f"{path}: too large for this computer's memory. Save only the explosion.") from error
    return parse_shot_file(unpacked, path), data


def parts_of(files: Files) -> list[str]:
    """The traces in a .zip, or the sheets, segments or blocks of another file, that are shots of their own.

    Each is read with `load_shot(files, sheet=part)`. There are none in a file of one shot, or in one that is damaged.
    """
    if len(files) != 1:
        return []
    [path] = files
    try:
        if (zipped := zipped_shots(path)) is not None:
            return zipped if len(zipped) > 1 else []
        if not may_hold_several_shots(read_start(path, _SIGNATURE_BYTES)):
            return []
        data = read_bytes(path)
        has_one_sheet = is_workbook(data) and len(read_sheets(data, only="")) < 2  # told without reading any
        return [] if has_one_sheet else read_contents(data, Hints()).shots
    except (OSError, VentlabError):
        return []


def zipped_shots(path: Path) -> list[str] | None:
    """The names of the shots in a .zip; None for any other file, and for a .zip that cannot be opened."""
    try:
        if not (read_start(path, len(ZIP)) == ZIP and is_zip(data := read_bytes(path))):
            return None
        shots, others = _survey(ZipArchive(data))
    except (OSError, VentlabError):
        return None
    return [members[0].as_posix() for members in shots] if shots or not any(others.values()) else None


def _survey(archive: ZipArchive) -> tuple[list[Files], dict[Path, str]]:
    """As for a folder: its shots, and why each other member is not read."""
    names = [name for name in archive.names if "__MACOSX" not in name.parts]
    reasons = {name: why_not_read(name, partial(archive.read, name)) for name in names}
    traces = [name for name in names if reasons[name] is None]
    shots = group_channel_files(traces, None, lambda name: channels_in(partial(archive.read, name)))
    return shots, {name: reason for name, reason in reasons.items() if reason is not None}


def _read_zipped(archive: ZipArchive, path: Path, hints: Hints) -> tuple[Shot | Contents, bytes]:
    shots, others = _survey(archive)
    unread = [f'"{name.as_posix()}" in the archive was not read: {why}' for name, why in others.items() if why]
    if not shots:
        raise VentlabError(unread[0] if unread else "the archive holds no trace. Check that this is the right file.")
    members, hints = _chosen(shots, hints)
    packed = [archive.read(name) for name in members]
    if len(packed) == 1 and is_shot_file(packed[0]):
        return parse_shot_file(packed[0], path), packed[0]
    parts = [_read_member(name, data, hints) for name, data in zip(members, packed, strict=True)]
    contents = parts[0] if len(parts) == 1 else _joined(parts, channel_labels(members))
    contents.warn(*unread)
    contents.leave_out(*(f'"{name.as_posix()}", which is no trace' for name, why in others.items() if not why))
    return contents, b"".join(packed)


def _chosen(shots: list[Files], hints: Hints) -> tuple[Files, Hints]:
    """In an archive of one shot, --sheet may instead name a sheet of that."""
    for spelling in (Path.as_posix, lambda name: name.name, lambda name: name.stem):
        if len(named := [members for members in shots if hints.sheet in [*map(spelling, members)]]) == 1:
            return named[0], replace(hints, sheet=None)
    if len(shots) == 1:
        return shots[0], hints
    listed = ", ".join(f'"{members[0].as_posix()}"' for members in shots[:_LISTED_NAMES])
    raise VentlabError(f"the archive holds {len(shots)} shots. Give --sheet one of {listed}.")


def _read_member(name: Path, data: bytes, hints: Hints) -> Contents:
    try:
        return read_contents(data, hints)
    except VentlabError as error:
        raise VentlabError(f'"{name.as_posix()}" in the archive: {error}') from error


def _joined(parts: list[Contents], labels: list[str]) -> Contents:
    """Each member holds one channel, and its name says which."""
    contents, axes = Contents(parts[0].format, parts[0].layout), set()
    for part, label in zip(parts, labels, strict=True):
        for name in [name for name in part.channels if name not in part.axes]:
            channel, stated = replace(part.channels[name], name=label), part.stated[name] | {"name": label}
            contents.add(channel, part.untimed.get(name), part.zero_at.get(name), **stated)
            axes.add((channel.start_s, channel.interval_s, len(channel)))
        contents.warn(*part.warnings)
        contents.simulated |= part.simulated
    if len(axes) > 1 and not contents.zero_at:
        contents.warn("the files in the archive have different time axes, which were taken to share their zero")
    return contents
