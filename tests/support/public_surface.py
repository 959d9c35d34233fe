"""What a program written against ventlab can depend on, as one line a promise.

`python tests/support/public_surface.py >> tests/data/public-surface.txt` prints the promises that are not pinned yet.
"""

import dataclasses
import enum
import importlib
import inspect
import re
import typing
from pathlib import Path

import typer.main
from pydantic import BaseModel

PINNED = Path(__file__).parents[1] / "data" / "public-surface.txt"
MODULES = (
    *("acquisition", "analysis", "analysis.archive", "analysis.fitting", "analysis.report", "analysis.rig_draft"),
    *("app", "instruments"),
    *("physics", "physics.fitting", "physics.models", "physics.twin", "rigs", "traces"),
)


def pinned():
    return PINNED.read_text(encoding="utf-8").splitlines()


def surface():
    for module in (importlib.import_module(f"ventlab.{name}") for name in MODULES):
        for name in module.__all__:
            yield from _thing(f"{module.__name__}.{name}", getattr(module, name))
    yield from _flags()
    yield from _routes()


def _thing(path, thing):
    yield path
    if inspect.ismodule(thing):
        for name, member in vars(thing).items():
            if not name.startswith("_") and getattr(member, "__module__", None) == thing.__name__:
                yield from _thing(f"{path}.{name}", member)
    elif inspect.isclass(thing):
        yield from _class(path, thing)
    elif inspect.isroutine(thing):
        yield from _arguments(path, thing)


def _class(path, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name} = {member.value}" for member in kind)
    elif issubclass(kind, BaseModel):
        yield from _keys(path, kind)
    elif dataclasses.is_dataclass(kind) or inspect.isfunction(kind.__init__):
        yield from _arguments(path, kind)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("ventlab.")]
    for name in sorted({name for base in ours for name in vars(base) if not name.startswith(("_", "model_"))}):
        member = inspect.getattr_static(kind, name)
        yield from _thing(f"{path}.{name}", member) if inspect.isfunction(member) else [f"{path}.{name}"]


def _arguments(path, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path}({argument.name})"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{path}({argument.name} at {place})"
        if argument.default is not argument.empty:
            yield f"{path}({argument.name} optional)"


def _keys(path, model):
    model.model_rebuild()
    for name, field in model.model_fields.items():
        key = f"{path}[{field.serialization_alias or name}]"
        yield key
        for inner in _models_in(field.annotation):
            yield from _keys(key, inner)


def _models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from _models_in(inner)


def _flags():
    from ventlab.app.cli import app

    for name, command in typer.main.get_command(app).commands.items():
        yield f"ventlab {name}"
        for parameter in command.params:
            flags = (*parameter.opts, *parameter.secondary_opts)
            yield from (f"ventlab {name} {flag}" for flag in flags if flag.startswith("-"))


def _routes():
    """Read from the source, since the console adds its routes only when it starts serving."""
    methods = {"ui.page": "GET", "app.get": "GET", "app.post": "POST", "app.add_static_files": "GET"}
    for path in (Path(__file__).parents[2] / "app" / "console").rglob("*.py"):
        for call, route in re.findall(r'([\w.]+)\("(/[^"]*)"', path.read_text(encoding="utf-8")):
            if call in methods:
                yield f"{methods[call]} {route}"


if __name__ == "__main__":
    for line in sorted(set(surface()) - set(pinned())):
        print(line)
