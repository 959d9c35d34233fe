"""What `ventlab info` prints of one file."""

from typing import Any

import typer

from .output import print_table, tell

Line = dict[str, Any]

_NAMES_LISTED = 6


def show_contents(line: Line) -> None:
    from ...rigs.text import plain

    several_groups = len({channel.get("group") for channel in line["channels"]}) > 1
    named = [(plain(_full_name(channel, several_groups)), channel) for channel in line["channels"]]
    layout = f"as {line['layout']} writes it" if line.get("layout") else None
    about = [line["format"], layout, "simulated" if line["simulated"] else None, line.get("rig"), line["recorded_at"]]
    typer.echo(f"{line['file']}: {', '.join(filter(None, about))}")
    if line.get("conditions"):
        typer.echo(", ".join(f"{name} {value}" for name, value in line["conditions"].items()))
    for source in line.get("sources", ()):
        typer.echo(f"from {source['name']} ({source['format']}, SHA-256 {source['sha256'][:12]}...)")
    rows = ([name, plain(channel["unit"] or "-"), *_figures(channel)] for name, channel in named)
    print_table(("Channel", "Unit", "Samples", "Step [s]", "Start [s]", "Min", "Max"), rows)
    if line["format"] != "shot":
        for sentence in (*_sources(named, "time_from", "Times"), *_sources(named, "unit_from", "Unit")):
            typer.echo(plain(sentence))
    for item in line.get("left_out", ()):
        typer.echo(plain(f"Left out: {item}."))
    for warning in line["warnings"]:
        tell(f"Warning: {warning}")


def _full_name(channel: Line, several_groups: bool) -> str:
    prefix = f"{channel['group']}/" if several_groups and channel.get("group") else ""
    return prefix + channel["name"].removeprefix(prefix)


def _figures(channel: Line) -> list[str]:
    step, start, least, most = (
        "-" if channel[key] is None else f"{channel[key]:.6g}" for key in ("interval_s", "start_s", "min", "max")
    )
    if not channel["even"] and channel["start_s"] is not None:
        step = "uneven" if step == "-" else f"{step} uneven"
    return [f"{channel['samples']:,}", step, start, least, most]


def _sources(named: list[tuple[str, Line]], key: str, subject: str) -> list[str]:
    """A sentence for each source, which names its channels unless it serves them all."""
    by_source: dict[str | None, list[str]] = {}
    for name, channel in named:
        by_source.setdefault(channel[key], []).append(name)
    sentences = []
    for source, names in by_source.items():
        more = f" and {len(names) - _NAMES_LISTED} more" * (len(names) > _NAMES_LISTED)
        whose = f" of {', '.join(names[:_NAMES_LISTED])}{more}" * (len(by_source) > 1)
        sentences.append(f"{subject}{whose}: {f'from {source}' if source else 'not stated in the file'}.")
    return sentences
