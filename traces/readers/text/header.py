"""The headings of a text table: which line above it holds the names, and which the units."""

import re

from ....rigs import VentlabError
from ....rigs.text import plain
from ....rigs.units import seconds_per
from ..common.labels import is_time_name, is_unit, may_be_unit, mentions_time, split_label, stated_unit, word_key
from .cells import is_value
from .dialect import SPACES, Dialect, is_comment
from .settings import Settings, is_setting_key, is_unit_key

Labels = dict[int, tuple[str, str]]  # each column's name and unit, by its index

_LONGEST_HEADING = 200  # some patterns take a time that grows with the square of a heading's length
_BRACKETS = r"\[[^\]]{0,200}\]|\([^)]{0,200}\)"
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}")
_NOTE_KEY = re.compile(r"(note|comment|remark|description|operator|serial|range|filter|calibration|kommentar)\w*")
_NUMBERED_LINE = re.compile(r"\W*(?:col(?:umn)?\.? *)?(\d{1,4}) *[-:=.) ] *([^\W\d].{0,200})", re.IGNORECASE)


def read_header(lines: list[str], dialect: Dialect, settings: Settings, known: tuple[str, str] | None) -> Labels:
    """Settings that are met on the way go into `settings`.

    `known` is the line of names and the line of units, where the maker's description says which they are.
    """
    lines = _with_broken_cells_joined(lines)
    lines = [line for line in lines if re.search(r"[^\s,;|\"=*_`-]", line) and not line.lower().startswith("sep=")]
    rows = [_cells(line, dialect) for line in lines]
    for line, row in zip(lines, rows, strict=True):
        settings.take([line] if dialect.separator == SPACES else dialect.split(line))
        if dialect.separator == SPACES or len(row) == 1:  # the header has a separator that the table does not
            settings.take(re.split(r"[,;\t]", line))
    if known:
        names, units = (_cells(line, dialect) for line in known)
    else:
        names, units = _find_headings(lines, rows, dialect)
    # Settings may stand to the right of the table: the keys among the names, and the values among the units.
    for key, value in list(zip(names, units, strict=False))[dialect.filled[-1] + 1 :]:
        settings.take([key, value])
    return {at: _label(*("".join(row[at : at + 1]) for row in (names, units))) for at in range(len(dialect.formats))}


def _label(heading: str, below: str) -> tuple[str, str]:
    name, unit = split_label(heading)
    below = "" if is_value(below) or is_unit_key(below) else stated_unit(below)
    return (heading, below) if below and not is_unit(unit) else (name, unit)


def _with_broken_cells_joined(lines: list[str]) -> list[str]:
    """A spreadsheet's heading may have its unit on a second line of the same cell."""
    joined: list[str] = []
    for line in lines:
        if joined and '"' in line and joined[-1].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', joined[-1][-200:]):
            joined[-1] += f" {line}"
        else:
            joined.append(line)
    return joined


def _cells(line: str, dialect: Dialect) -> list[str]:
    if is_comment(line) and not re.match(r"\s*#\s*[,;\t]", line):
        line = line.lstrip("#%/! ")
    if dialect.separator != SPACES:
        cells = dialect.split(line)
    else:
        ways = (
            re.findall(r'"([^"]*)"', line),
            re.split(r"\s{2,}|\t", line.strip()),
            re.findall(rf"[^\s\[(]+(?:\s?(?:{_BRACKETS}|/ \S+))?|{_BRACKETS}", line),
            re.split("[,;]", line),
        )
        cells = next((way for way in ways if len(way) == len(dialect.formats)), ways[2])
    # A leading apostrophe is how a name that looks like a formula is kept as text.
    cells = [re.sub(r"^'(?=[-=+@])|^'(.*)'$", r"\1", plain(cell)[:_LONGEST_HEADING]) for cell in cells]
    named = [cell for cell in cells if cell]
    if len(named) == len(cells) == len(dialect.formats) + 1 and word_key(cells[0]) in ("signal", "name", "names"):
        return cells[1:]  # a key before the names
    if len(named) == len(dialect.filled) and len(cells) < dialect.filled[-1] + 1:  # lined up by runs of tabs
        return [named[dialect.filled.index(at)] if at in dialect.filled else "" for at in range(len(dialect.formats))]
    return cells


def _find_headings(lines: list[str], rows: list[list[str]], dialect: Dialect) -> tuple[list[str], list[str]]:
    """The row of names and the row of units. Either may be missing, and rows of notes may stand among them."""
    if numbered := _numbered_names(lines, dialect):
        return numbered, []
    usable = [at for at in reversed(range(len(rows))) if not _is_a_setting(rows[at])]
    unit_rows = [at for at in usable if _holds_units(rows[at], dialect)]
    candidates = [
        at
        for at in usable
        if at not in unit_rows
        and _holds_names(rows[at], dialect, exactly=is_comment(lines[at]) or dialect.separator == SPACES)
    ]
    if not candidates:
        _check_width(lines, rows, [at for at in usable if at not in unit_rows], dialect)
        return [], rows[unit_rows[0]] if unit_rows else []
    # Only the nearest may have cells to spare. Further up, that is the mark of some other table.
    candidates[1:] = [at for at in candidates[1:] if _holds_names(rows[at], dialect, exactly=True)]
    names_at = max(candidates, key=lambda at: _likelihood(rows[at], at + 1 in unit_rows, dialect))
    if names_at - 1 in candidates and _are_units_beside_a_time(rows[names_at], rows[names_at - 1], dialect):
        return rows[names_at - 1], rows[names_at]
    own_units = [at for at in unit_rows if at >= names_at - 1]
    if not own_units and names_at + 1 in usable and _may_hold_units(rows[names_at + 1], dialect):
        own_units = [names_at + 1]
    return rows[names_at], rows[own_units[0]] if own_units else []


def _are_units_beside_a_time(row: list[str], above: list[str], dialect: Dialect) -> bool:
    """Whether this is a row such as "No.,Time,kPa,mV", below the names that it gives units to."""
    times = [at for at in dialect.filled if is_time_name(row[at]) and mentions_time(above[at])]
    return bool(times) and 2 * sum(is_unit(row[at]) for at in dialect.filled) >= len(dialect.filled)


def _likelihood(row: list[str], units_follow: bool, dialect: Dialect) -> tuple[bool, ...]:
    """What speaks for a row as the names, the weightiest first. Between equals, the nearest to the table wins."""
    labels = [split_label(row[at]) for at in dialect.filled]
    names = [name for name, _ in labels if name]
    ends = [labels[0], labels[-1]] if units_follow or not any(map(is_value, row)) else []
    names_a_time = any(is_time_name(name) or (mentions_time(name) and seconds_per(unit)) for name, unit in ends)
    distinct = len(set(names)) == len(names)
    is_notes = 2 * sum(bool(re.search(r": |=", name)) for name in names) > len(names)
    return names_a_time, units_follow, distinct and not is_notes, any(is_unit(unit) for _, unit in labels)


def _check_width(lines: list[str], rows: list[list[str]], usable: list[int], dialect: Dialect) -> None:
    for at in usable:
        if at >= len(rows) - 2 and _starts_with_time(rows[at]) and not is_comment(lines[at]) and len(rows[at]) > 1:
            raise VentlabError(
                f"the header has {sum(map(bool, rows[at]))} names, but the rows have {len(dialect.filled)} numbers. "
                "Give each column a name; with decimal commas, separate the columns by semicolons or tabs."
            )


def _numbered_names(lines: list[str], dialect: Dialect) -> list[str]:
    """From a list such as "# column 1: time (s)", with a line for each column."""
    listed = {int(found[1]): found[2].strip() for found in map(_NUMBERED_LINE.fullmatch, lines) if found}
    is_complete = list(listed) == list(range(1, len(dialect.formats) + 1))
    # Above a row of headings, it is more likely a list of notes.
    return (
        list(listed.values()) if is_complete and (is_comment(lines[-1]) or _NUMBERED_LINE.fullmatch(lines[-1])) else []
    )


def _is_a_setting(row: list[str]) -> bool:
    return is_setting_key(next((cell for cell in row if cell), ""))


def _may_hold_units(row: list[str], dialect: Dialect) -> bool:
    """For the row just below the names, where even "N" and "A" are units."""
    cells = [row[at] for at in dialect.filled if at < len(row) and row[at]]
    return bool(cells) and 4 * sum(map(may_be_unit, cells)) >= 3 * len(cells)


def _starts_with_time(row: list[str]) -> bool:
    return bool(row) and is_time_name(split_label(row[0])[0]) and not any(map(is_value, row))


def _holds_units(row: list[str], dialect: Dialect) -> bool:
    cells = [row[at] for at in dialect.filled if at < len(row) and row[at]]
    if not cells or (_starts_with_time(row) and not seconds_per(row[0])):
        return False
    units = [cell[0] + cell[-1] in ("()", "[]") or is_unit(cell) for cell in cells]
    if is_unit_key(cells[0]):
        return len(cells) == len(dialect.filled) and not any(row[dialect.filled[-1] + 1 :])
    if seconds_per(cells[0]):  # "ms,kPa" is units, but "seconds,PT1" is names
        return not any(re.search(r"[A-Z]\w*\d$|[\[_]", cell) for cell in cells[1:] if cell[0] not in "([")
    if "Voltage" in cells:  # a unit only beside "Second"
        return False
    return all(units) or (units[0] and 2 * sum(units) > len(units))


def _holds_names(row: list[str], dialect: Dialect, *, exactly: bool) -> bool:
    first = next((cell for cell in row if cell), "")
    if is_unit_key(first) or (_NOTE_KEY.fullmatch(word_key(first)) and row.index(first) == dialect.filled[0]):
        return False
    if len(dialect.filled) == 1 and re.search(r"[:=]\s*\S", first):
        return False
    if len(row) <= dialect.filled[-1] or (exactly and any(row[len(dialect.formats) :])):
        return False
    own = [row[at] for at in dialect.filled]
    # Channels may be named 1, 2 and 101, but 0.25, or one number for all, is a name only beside "time [s]".
    figures = [cell for cell in own if is_value(cell) or _DATE.fullmatch(cell)]
    odd = [cell for cell in figures if not (cell.isdigit() and own.count(cell) == 1)]
    if 2 * len(odd) >= len(own) and not seconds_per(split_label(own[0])[1]):
        return False
    named = [bool(cell) for cell in own]
    return all(named[1:] or named) or 2 * sum(named) > max(2, len(named))
