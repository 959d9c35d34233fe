"""Writes the guesses about a trace's channels as a commented rig file."""

import json
import textwrap
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass

import tomlkit

from ...rigs import Rig, VentlabError
from ...rigs.rig import GUESSED, RIG_FORMAT
from ...rigs.sensors import PRESSURE_ROLES
from ...rigs.units import bar_per, volts_per
from ...rigs.vessel import Vessel
from ...traces import Shot
from . import names
from .roles import Guess, guess_roles

# No trace tells the vessel's size, and a rig file must state one.
_PLACEHOLDER_VOLUME_M3 = 1.0
_COMMENT_WIDTH = 110
_KIND_WORDS = {
    "thermocouple": "a thermocouple",
    "ion": "an ion probe",
    "photodiode": "a photodiode",
    "switch": "a switch",
}
_ROLE_WORDS = {
    "inside": "the pressure inside the vessel",
    "outside": "the pressure outside the vent",
    "dump": "the pressure in the dump vessel",
    "axis": "on the axis",
    "wall": "at the wall",
    "vent": "at the vent",
    "spark": "the spark",
}


@dataclass(frozen=True)
class RigDraft:
    """A rig file that was drafted from a trace, for a person to check and finish."""

    text: str
    """The file, in TOML, with a comment on each guess."""
    rig: Rig
    """The rig that the text describes."""
    guesses: tuple[Guess, ...]
    """What each channel seems to be, and why."""
    to_do: tuple[str, ...]
    """What no trace can tell, and a person must add."""


def draft_rig(shot: Shot, name: str = "my-rig") -> RigDraft:
    """Guess each channel's role and kind from its unit, name and shape, and use the shot's stated volume.

    Every guess is listed under `assumed`, so that each result warns of it until a person has taken it out.
    A shot that holds a rig already gives that rig.
    """
    if shot.rig:
        return _as_stored(shot.rig, shot.name)
    guesses = guess_roles(shot)
    sensors = [guess for guess in guesses if guess.role]
    if all(guess.role == "spark" for guess in sensors):
        listed = ", ".join(f'"{guess.name}"' for guess in guesses[:20])
        raise VentlabError(
            f"{shot.name}: none of its channels ({listed}) looks like a pressure or a flame probe. "
            "Give the trace of a shot that exploded, or start from an example with: ventlab init"
        )
    volume_m3 = shot.setup.volume_m3
    vessel = Vessel(volume_m3=volume_m3 or _PLACEHOLDER_VOLUME_M3)
    places_m = _places_on_the_axis_m(sensors, vessel.axis_m)
    guessed = {
        "the roles and kinds of the sensors": "Check the role and kind of each sensor.",
        "the vessel's shape" if volume_m3 else "the vessel's size": "Give the vessel's size and shape.",
    }
    if places_m:
        guessed["the positions of the probes on the axis"] = "Give each probe's x_m, and delete its x_sigma_m."
    parts = [
        _heading(shot, name, list(guessed)),
        _vessel(vessel, is_stated=bool(volume_m3)),
        *(_sensor(guess, places_m.get(guess.name), vessel.axis_m) for guess in guesses),
    ]
    text = "\n\n".join("\n".join(part) for part in parts) + "\n"
    to_do = [*guessed.values(), *_missing_units(sensors, shot), 'Take out of "assumed" each guess that you checked.']
    return RigDraft(text, Rig.checked(tomllib.loads(text), shot.name), tuple(guesses), tuple(to_do))


def _as_stored(rig: Rig, file_name: str) -> RigDraft:
    settings = {"format": rig.format} | rig.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    heading = _comment(f"The rig that is stored in {file_name}. Nothing here is guessed from its channels.")
    known = tuple(Guess(each.name, "", each.role, "the file says so", each.kind) for each in rig.sensors)
    return RigDraft("\n".join([*heading, "", tomlkit.dumps(settings)]), rig, known, ())


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")  # JSON's escapes are TOML's, but for DEL


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")


def _heading(shot: Shot, name: str, guessed: list[str]) -> Iterator[str]:
    yield from _comment(f"A draft, made from the channels of {shot.name}. Check every line that is marked GUESS.")
    yield from _comment("Positions are x_m, in metres along the axis from the closed end towards the vent.")
    yield f"\nformat = {RIG_FORMAT}\nname = {_quoted(name)}"
    yield "# Every result warns of these guesses. Take each one out when you have checked it."
    yield "assumed = ["
    yield from (f"    {_quoted(GUESSED + item)}," for item in guessed)
    yield "]"


def _vessel(vessel: Vessel, is_stated: bool) -> Iterator[str]:
    yield "[vessel]"
    yield f"volume_m3 = {vessel.volume_m3:g}" + ("" if is_stated else "  # GUESS: only a placeholder")
    yield "# GUESS: with no other size, the vessel is taken to be a cube. A tube has a length and a diameter."
    yield "# A box has a length, a width and a height. When you give those, delete volume_m3."
    yield "# length_m = 1.2\n# diameter_m = 0.3\n# width_m = 0.5\n# height_m = 0.4"


def _places_on_the_axis_m(sensors: list[Guess], length_m: float) -> dict[str, float]:
    """As their names say. Else evenly spaced, in the order in which they rise, inside the vessel or beyond its vent."""
    probes = sorted((guess for guess in sensors if guess.role == "axis"), key=lambda guess: guess.rises_s)
    beyond = [guess for guess in probes if names.named_place(guess.name) == "outside"]
    within = [guess for guess in probes if guess not in beyond]
    spaced_m = {
        guess.name: start_m + length_m * place / (len(group) + 1)
        for start_m, group in ((0.0, within), (length_m, beyond))
        for place, guess in enumerate(group, 1)
    }
    named_m = {name: x_m for name in spaced_m if (x_m := names.named_distance_m(name)) is not None}
    # A rig file refuses a probe that is some tens of vessel lengths away.
    return named_m if len(named_m) == len(spaced_m) and max(named_m.values(), default=0) < 20 * length_m else spaced_m


def _sensor(guess: Guess, x_m: float | None, length_m: float) -> Iterator[str]:
    if guess.role is None:
        yield from _comment(f"GUESS: {guess.name} is left out, because {guess.reason}. To use it, give it a role.")
        yield f'# [[sensors]]\n# name = {_quoted(guess.name)}\n# role = "inside"'
        return
    seems = _ROLE_WORDS[guess.role]
    if guess.role not in (*PRESSURE_ROLES, "spark"):
        seems = f"{_KIND_WORDS.get(guess.kind or '', 'a flame probe')} {seems}"
    yield from _comment(f"GUESS: this is {seems}, because {guess.reason}.")
    yield f"[[sensors]]\nname = {_quoted(guess.name)}"
    if guess.role == "spark":
        yield 'role = "spark"'
    elif guess.role in PRESSURE_ROLES:
        yield from _transducer(guess)
    else:
        yield f'role = "{guess.role}"  # "axis", "wall" or "vent"'
        kinds = '"thermocouple", "ion", "photodiode" or "switch"'
        yield f'{"" if guess.kind else "# "}kind = "{guess.kind or "thermocouple"}"  # {kinds}'
        if x_m is None:
            yield "# x_m = 0.5"
        else:
            source = "read from its name" if x_m == names.named_distance_m(guess.name) else "only a placeholder"
            yield f"x_m = {x_m:.4g}  # GUESS: {source}"
            yield f"x_sigma_m = {length_m / 2:.2g}  # so that no flame speed looks certain; delete it when x_m is right"


def _transducer(guess: Guess) -> Iterator[str]:
    yield f'role = "{guess.role}"  # "inside", "outside" or "dump"'
    if guess.role == "outside":
        yield "# x_m = 2.0\n# r_m = 0.5  # from the axis; with x_m, it gives the time that sound takes to get here"
    else:
        yield "# x_m = 0.5"
    if not bar_per(guess.unit):
        yield "# calibration = { bar_per_v = 1.0 }  # from the certificate, if the trace is in volts"
    yield '# kind = "piezoelectric"  # if it is one; then give its leak too\n# time_constant_s = 1.0'


def _missing_units(sensors: list[Guess], shot: Shot) -> Iterator[str]:
    for guess in (guess for guess in sensors if guess.role in PRESSURE_ROLES):
        unit = guess.unit or shot.pressure_unit
        if not unit:
            yield f"{guess.name} states no unit. Give --unit when you analyse, and its calibration if that is V."
        elif volts_per(unit):
            yield f"{guess.name} is in {unit}. Give its calibration, since it cannot be analysed without one."
