"""The error a user is meant to read."""

from pydantic import ValidationError


class VentlabError(Exception):
    """A problem that the user can mend. Its message names the cause and the way out."""


def validation_problems(error: ValidationError) -> list[str]:
    """Pydantic's findings in plain words, one a setting, with list entries counted from 1."""
    problems = []
    for found in error.errors():
        if (
            found["type"] == "too_short" and found["input"] and error.error_count() > 1
        ):  # a list whose entries are faulty, as is said of each
            continue
        where = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in found["loc"]).lstrip(".")
        message = found["msg"].removeprefix("Value error, ")
        if found["type"] == "missing":
            message = "is missing; add it"
        elif found["type"] == "extra_forbidden":
            message = "is not a known setting; check its spelling, or remove it"
        elif found["type"] in ("too_short", "string_too_short") and not found["input"]:
            message = "is empty; fill it in"
        elif found["type"] != "value_error":
            message = f"{message.replace('Input should', 'should')}, not {str(found['input'])[:60]!r}"
        problems.append(f"{where}: {message}" if where else message)
    return problems
