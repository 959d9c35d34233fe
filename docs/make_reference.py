"""Write the manual's reference pages from the code. With --check, fail if one of them is out of date."""

import ast
import enum
import importlib
import inspect
import re
import sys
import textwrap
import types
import typing
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import typer.main
from pydantic import BaseModel
from pydantic.fields import FieldInfo

FOLDER = Path(__file__).with_name("reference")
NOTICE = "<!-- Written by docs/make_reference.py. Change the code's help and docstrings, not this page. -->"
PUBLIC_MODULES = (
    *("rigs", "traces", "analysis", "analysis.report", "analysis.archive", "analysis.fitting", "analysis.rig_draft"),
    *("physics", "physics.fitting", "physics.models", "physics.twin", "acquisition", "instruments", "app"),
)
TYPE_WORDS = {float: "number", int: "whole number", str: "text", bool: "true or false", Path: "path"}


def escaped(text: str) -> str:
    """Outside backticks, nothing is markup."""
    parts = text.split("`")
    parts[::2] = [re.sub(r"([*<\[\]]|(?<!\w)_)", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def table(headers: list[str], rows: list[list[str]]) -> str:
    cells = [[" ".join(escaped(cell).replace("|", "\\|").split()) for cell in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *cells))


def paragraphs(docstring: str | None) -> Iterator[str]:
    for part in filter(None, inspect.cleandoc(docstring or "").replace("\b\n", "").split("\n\n")):
        is_example = part.startswith((">>>", " ", "ventlab "))
        yield f"```text\n{re.sub(r'  # doctest.*', '', part)}\n```" if is_example else escaped(part)


def commands() -> Iterator[str]:
    from ventlab.app.cli import app

    yield "# Commands"
    yield (
        "Every command has `--help`. With `--json`, it prints one JSON object on each line. The exit status is 0 when "
        "all went well, 1 when a shot failed or was aborted, and 2 when the call itself was wrong."
    )
    for name, command in typer.main.get_command(app).commands.items():
        yield f"## ventlab {name}"
        yield from paragraphs(command.help)
        rows = [[_as_typed(each), _help(each)] for each in command.params if not getattr(each, "hidden", False)]
        yield table(["Argument or flag", "Meaning"], rows)


def _as_typed(parameter: Any) -> str:
    flags = ", ".join(flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-"))
    kind = getattr(getattr(parameter, "type_descriptor", None), "annotation", None)
    choices = "|".join(member.value for member in kind) if isinstance(kind, enum.EnumType) else ""
    value = "" if getattr(parameter, "is_flag", False) else parameter.metavar or choices or parameter.name.upper()
    return f"`{f'{flags} {value}'.strip()}`"


def _help(parameter: Any) -> str:
    has_default = isinstance(parameter.default, int | float | str | Path) and not isinstance(parameter.default, bool)
    return (parameter.help or "") + (f" The default is `{parameter.default}`." if has_default else "")


def definition(thing: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(inspect.unwrap(thing)))).body[0]


def field_notes(kind: type) -> dict[str, str]:
    """Each field's docstring, which stands on the line below it."""
    return {
        field.target.id: inspect.cleandoc(below.value.value)
        for base in reversed(kind.__mro__)
        if base.__module__.startswith("ventlab.")
        for field, below in pairwise(definition(base).body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
    }


def is_model(kind: Any) -> bool:
    return inspect.isclass(kind) and issubclass(kind, BaseModel)


def type_in_words(kind: Any) -> str:
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Annotated:
        return type_in_words(inner[0])
    if origin is typing.Literal:
        return ", ".join(f"`{value}`" for value in inner)
    if origin in (typing.Union, types.UnionType):
        return " or ".join(dict.fromkeys(type_in_words(each) for each in inner if each is not type(None)))
    if origin in (list, tuple):
        return f"list ({type_in_words(inner[0])})"
    if origin and len(inner) == 2:
        return f"table by name ({type_in_words(inner[1])})"
    if inspect.isclass(kind) and issubclass(kind, enum.Enum):
        return ", ".join(f"`{member.value}`" for member in kind)
    return "table" if is_model(kind) else TYPE_WORDS.get(kind, "any value")


def _models_in(kind: Any) -> list[type[BaseModel]]:
    return [kind] if is_model(kind) else [model for inner in typing.get_args(kind) for model in _models_in(inner)]


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, bool):
        return f"`{str(field.default).lower()}`"
    if isinstance(field.default, tuple) and field.default:
        return f"`{list(field.default)}`"
    return f"`{field.default}`" if isinstance(field.default, int | float | str) and field.default != "" else ""


def model_tables(model: type[BaseModel], seen: set[type], *, defaults: bool, path: str = "") -> Iterator[str]:
    """A model's table, and then those of the models within it that have not been shown yet."""
    seen.add(model)
    model.model_rebuild()
    notes = field_notes(model)
    fields = {field.serialization_alias or name: (name, field) for name, field in model.model_fields.items()}
    rows = [
        [f"`{key}`", type_in_words(field.annotation), *[_default(field)] * defaults, notes.get(name, "")]
        for key, (name, field) in fields.items()
    ]
    yield table(["Name", "Value", *["Default"] * defaults, "Meaning"], rows)
    for key, (_, field) in fields.items():
        for inner in _models_in(field.annotation):
            if inner not in seen:
                yield f"### `{path}{key}`"
                yield from paragraphs(inner.__doc__)
                yield from model_tables(inner, seen, defaults=defaults, path=f"{path}{key}.")


def settings() -> Iterator[str]:
    from ventlab.acquisition.plans.plan import PlanFile
    from ventlab.analysis import Presentation, Settings
    from ventlab.physics import Assumptions
    from ventlab.rigs import Conditions, Rig

    yield "# Settings"
    yield "These are the names that files and Python use. A name ends with its unit: `x_m` is in metres."
    seen: set[type] = set()
    for title, model in {
        "The rig file": Rig,
        "Conditions": Conditions,
        "The plan file": PlanFile,
        "Smoothing": Settings,
        "Presentation": Presentation,
        "Assumptions of the models": Assumptions,
    }.items():
        yield f"## {title}"
        yield from paragraphs(model.__doc__)
        yield from model_tables(model, seen, defaults=True)


def result() -> Iterator[str]:
    from ventlab.analysis import Result, Settings
    from ventlab.rigs import Conditions

    yield "# The result"
    yield (
        "`ventlab analyse --json` prints these keys, and a `Result` has them as fields. Times are in seconds from "
        "ignition. Pressures are in bar above the level before it. What could not be worked out is null. "
        "`conditions` and `settings` are as on the page of [settings](settings.md)."
    )
    yield "## Keys"
    yield from model_tables(Result, {Conditions, Settings}, defaults=False)


def _callable(name: str, function: Any, level: str) -> Iterator[str]:
    node = definition(function)
    returns = f" -> {ast.unparse(node.returns)}" if node.returns else ""
    arguments = re.sub(r"^(self|cls)(, )?", "", ast.unparse(node.args))
    call = f"{node.name}({arguments}){returns}"
    yield f"{level} `{name}`"
    yield f"```text\n{textwrap.fill(call, 88, subsequent_indent='    ', break_on_hyphens=False)}\n```"
    yield from paragraphs(function.__doc__)


def _class(name: str, kind: type) -> Iterator[str]:
    node, notes = definition(kind), field_notes(kind)
    yield f"### `{name}`"
    yield from paragraphs(ast.get_docstring(node))
    if issubclass(kind, enum.Enum):
        yield f"Its members are {', '.join(f'`{member.name}`' for member in kind)}."
    rows = []
    for member in node.body:
        if isinstance(member, ast.AnnAssign) and not member.target.id.startswith("_"):
            rows.append([f"`{member.target.id}: {ast.unparse(member.annotation)}`", notes.get(member.target.id, "")])
        elif isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            is_property = any("property" in ast.unparse(each) for each in member.decorator_list)
            arguments = re.sub(r"^(self|cls)(, )?", "", ast.unparse(member.args))
            call = member.name if is_property else f"{member.name}({arguments})"
            rows.append([f"`{call}`", ast.get_docstring(member) or ""])
    if rows:
        yield table(["Field or method", "Meaning"], rows)


def _member(name: str, thing: Any) -> Iterator[str]:
    if inspect.isclass(thing):
        yield from _class(name, thing)
    elif inspect.ismodule(thing):
        for inner, member in vars(thing).items():
            if not inner.startswith("_") and getattr(member, "__module__", None) == thing.__name__:
                yield from _member(f"{name}.{inner}", member)
    else:
        yield from _callable(name, thing, "###")


def python_api() -> Iterator[str]:
    yield "# Python API"
    yield "These names keep working in later releases. [In a notebook](../python.md) shows them in use."
    seen = []
    for module in (importlib.import_module(f"ventlab.{name}") for name in PUBLIC_MODULES):
        yield f"## {module.__name__}"
        yield next(paragraphs(module.__doc__))
        for name in module.__all__:
            if (thing := getattr(module, name)) in seen:
                yield f"`{name}` is described above."
            else:
                seen.append(thing)
                yield from _member(name, thing)


def main() -> None:
    pages = {"commands": commands, "settings": settings, "result": result, "python-api": python_api}
    for name, write in pages.items():
        path, text = FOLDER / f"{name}.md", "\n\n".join([NOTICE, *write()]) + "\n"
        if "--check" not in sys.argv:
            FOLDER.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        elif not path.exists() or path.read_text(encoding="utf-8") != text:
            sys.exit(f"{path} no longer matches the code. Run: python docs/make_reference.py")


if __name__ == "__main__":
    main()
