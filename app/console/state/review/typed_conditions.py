"""What a file does not say, typed into the console. It is kept as a test log, which `ventlab analyse --log` reads."""

import csv
import io
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .....rigs import Setup, VentlabError, load_rig
from .....rigs.files import preset_names
from .....rigs.fuel_names import check_fuel
from .....rigs.text import decode, printable
from .....traces.hints import reading_keywords
from .....traces.limits import MAX_LOG_BYTES, read_bytes
from .....traces.listing import describe_file
from .....traces.logs.columns import Column, read_conditions
from .....traces.logs.file_names import LoggedFiles
from .....traces.safe_write import write_whole
from .folder_listing import CONSOLE_LOG, Listed, key_of

# In the order of `reading_keywords`.
READING = ("unit", "map", "rate", "time_unit", "sheet", "decimal", "offset", "prefiltered")
CONDITIONS = (
    *("volume", "box", "fuel", "percent", "phi", "ignition", "spark_x", "obstacles", "obstacle_blockage"),
    *("kv", "vent_area", "vent_diameter", "blockage", "pstat", "duct_length", "duct_diameter"),
)
FIELDS = ("rig", *CONDITIONS, *READING)

_WRITING = threading.Lock()


def may_state(folder: Path, listed: Listed) -> bool:
    """A laboratory's own log is never edited, nor overruled."""
    return listed.log in (None, folder / CONSOLE_LOG) and not listed.again


def rig_choices(folder: Path) -> list[str]:
    """The presets, and the rig files in the archive's folder."""
    names = preset_names()
    for path in sorted(folder.glob("*.toml")):
        with suppress(VentlabError):
            if not path.name.endswith(".corrections.toml") and load_rig(path):
                names.append(printable(path.name))
    return names


def columns_of(listed: Listed) -> list[str]:
    """The file's own columns, with their units, to help with mapping them."""
    names = []
    for path in listed.job.paths:
        with suppress(VentlabError):
            channels = describe_file(path, listed.job.reading)["channels"]
            names += [printable(each["name"] + f" [{each['unit']}]" * bool(each["unit"])) for each in channels]
    return names


def stated_for(folder: Path, listed: Listed) -> dict[str, str]:
    _, rows = _read(folder / CONSOLE_LOG)
    row = _row_of(folder, listed, rows) or {}
    return {name: row.get(name) or "" for name in FIELDS}


def state(folder: Path, listed: Listed, typed: Mapping[str, str]) -> None:
    """Replace the shot's row. Cells are read as in any log, so "50 kHz" and "closed" serve."""
    if listed.log and not may_state(folder, listed):
        raise VentlabError(f"{key_of(folder, listed.log)} gives this shot's conditions. Change them there.")
    cells = {name: " ".join(typed.get(name, "").split()) for name in FIELDS}
    _check(folder, cells)
    path = folder / CONSOLE_LOG
    with _WRITING:
        headings, rows = _read(path)
        if not (own := _row_of(folder, listed, rows)):
            rows.append(own := {"file": _cell(folder, listed)})
        own |= cells
        text = io.StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys([*headings, *FIELDS])))
        writer.writeheader()
        writer.writerows(rows)
        write_whole(path, text.getvalue().encode("utf-8-sig", "replace"), replace=True)


def _check(folder: Path, cells: Mapping[str, str]) -> None:
    if cells["rig"] and cells["rig"] not in (rigs := rig_choices(folder)):
        raise VentlabError(f'there is no rig "{cells["rig"]}". Use one of {", ".join(rigs)}.')
    for name, text in cells.items():
        if text.startswith(("=", "+", "-", "@")):  # a spreadsheet would run it
            raise VentlabError(f'{name} cannot start with "{text[0]}". Leave it empty if it is unknown.')
    given = read_conditions({Column.headed(n): cells[n] for n in CONDITIONS if cells[n]}, None, from_workbook=False)
    check_fuel(given.fuel, given.phi)
    if cells["rig"] or given.box_m:
        name = cells["rig"]
        rig = load_rig(name if name in preset_names() else folder / name) if name else None
        Setup(rig, given).check_spark_fits()
    reading_keywords(*(cells[name] or None for name in READING))


def _row_of(folder: Path, listed: Listed, rows: list[dict[str, str]]) -> dict[str, str] | None:
    """However its name was spelt there."""
    files = LoggedFiles(folder)
    return next((row for row in rows if not set(files.named(row["file"] or "")).isdisjoint(listed.job.paths)), None)


def _cell(folder: Path, listed: Listed) -> str:
    """Led by "./", so that no name is taken for a comment or a formula."""
    return "; ".join(f"./{key_of(folder, path)}" for path in listed.job.paths)


def _read(path: Path) -> tuple[list[str], list[dict[str, str]]]:
    """Columns and rows that someone added are kept."""
    if not path.exists() or not path.stat().st_size:
        return ["file"], []
    reader = csv.DictReader(io.StringIO(decode(read_bytes(path, MAX_LOG_BYTES)), newline=""))
    with suppress(csv.Error):
        rows, headings = list(reader), list(reader.fieldnames or ())
        # Two headings of one meaning, such as "gas" and "fuel", would spoil the whole log.
        meanings = [Column.headed(name).field or name for name in (*headings, *set(FIELDS) - set(headings))]
        if "file" in headings and len(set(meanings)) == len(meanings) and not any(None in row for row in rows):
            return headings, rows
    raise VentlabError(
        f"{path} was saved in another layout, so the console leaves it alone. Give it another name: it is still read."
    )
