"""What commands print, and how they end."""

import json
from collections.abc import Generator, Iterable, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import typer

FAILED = 1
WRONG_CALL = 2
_WIDEST_KEPT_WHOLE = 20  # characters


def print_json(record: dict[str, Any]) -> None:
    """One object on one line, in ASCII so that no console's code page can spoil it."""
    print(json.dumps(record, allow_nan=False), flush=True)


def tell(message: str) -> None:
    """For the person, on standard error, so that it never mixes with --json."""
    typer.echo(message, err=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], title: str | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    rows = list(rows)
    columns = [Column(header, overflow="fold") for header in headers]
    for place, column in enumerate(columns):
        cells = [row[place] for row in rows if place < len(row)]
        # In a narrow terminal the words wrap first, so that a file's name or a number with its sigma stays whole.
        is_short = max(map(len, cells), default=0) <= _WIDEST_KEPT_WHOLE
        column.no_wrap = is_short and (place == 0 or any("±" in cell for cell in cells))
    table = Table(*columns, title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    table.padding = (0, 1, 0, 0)
    for row in rows:
        table.add_row(*row)
    # Names come from users' files, so brackets in them are not markup.
    Console(markup=False, highlight=False, emoji=False).print(table)


def say(text: str) -> None:
    """For the person, on standard output. The text may hold names from users' files."""
    from ...rigs.text import printable

    typer.echo(printable(text))


def show_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """After an empty line, and only if it has rows."""
    from ...rigs.text import printable

    if rows:
        typer.echo()
        # A Windows code page may have no dash.
        print_table(headers, ([printable(cell).replace("–", "-") for cell in row] for row in rows))


def stop(message: str, status: int) -> NoReturn:
    tell(f"Error: {message}")
    raise typer.Exit(status)


@contextmanager
def errors_exit(status: int) -> Generator[None]:
    """Turn a VentlabError into its message and this exit status."""
    from ...rigs import VentlabError

    try:
        yield
    except VentlabError as error:
        stop(str(error), status)
