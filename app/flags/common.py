"""Flags that are the same in every command."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Option

from ..terminal.output import WRONG_CALL, stop

if TYPE_CHECKING:
    from ...analysis import Settings
    from ...rigs import Setup

Json = Annotated[bool, Option("--json", help="Print one JSON object a line, and nothing else.")]
NoReport = Annotated[bool, Option("--no-report", help="Write no report pages.")]

Command = Callable[..., None]


def flag_group(parameter: str, build: Callable[..., Any]) -> Callable[[Command], Command]:
    """Give a command `build`'s flags. It gets what `build` returns as `parameter`; a VentlabError is a wrong call."""
    flags = inspect.signature(build).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**arguments: Any) -> None:
            from ...rigs import VentlabError

            try:
                built = build(**{name: arguments.pop(name) for name in flags})
            except VentlabError as error:
                stop(_naming_flags(str(error), flags), WRONG_CALL)
            command(**arguments, **{parameter: built})

        own = [item for name, item in inspect.signature(command).parameters.items() if name != parameter]
        every = [item.replace(kind=inspect.Parameter.KEYWORD_ONLY) for item in (*own, *flags.values())]
        wrapper.__signature__ = inspect.Signature(every)  # pyright: ignore[reportAttributeAccessIssue]
        wrapper.__annotations__ = {item.name: item.annotation for item in every}
        return wrapper

    return decorate


def _naming_flags(message: str, flags: Mapping[str, inspect.Parameter]) -> str:
    """A record's errors name its fields, which the caller knows only as flags."""

    def flag(found: re.Match[str]) -> str:
        field, declared = f"--{found[2].replace('_', '-')}", get_args(flags[found[2]].annotation)[1].default
        name = declared if isinstance(declared, str) else field
        spelt_out = "" if field.startswith(name) else f" ({found[2].replace('_', ' ')})"
        return found[1] + name + spelt_out

    return re.sub(rf"(?m)(^ *| as )({'|'.join(flags)})(?=[:;]| and as )", flag, message)


def _setup(
    rig: Annotated[str | None, Option(metavar="NAME|FILE", help="A preset, such as leeds-10l, or a rig file.")] = None,
    volume_m3: Annotated[float | None, Option("--volume", metavar="M3", help="Where there is no rig.")] = None,
    fuel: Annotated[str | None, Option(metavar="NAME", help="methane, propane, ethylene or hydrogen.")] = None,
    percent: Annotated[float | None, Option(metavar="VOL%", help="Fuel in air, by volume.")] = None,
    ignition: Annotated[str | None, Option(metavar="end|centre|side", help="Where the spark is.")] = None,
    kv: Annotated[float | None, Option("--kv", metavar="NUMBER", help="The vent as V^(2/3) / Av.")] = None,
    blockage: Annotated[float | None, Option(metavar="0..1", help="The vent as a blockage ratio.")] = None,
    vent_area_m2: Annotated[float | None, Option("--vent-area", metavar="M2", help="All holes together.")] = None,
    vent_diameter_m: Annotated[float | None, Option("--vent-diameter", metavar="M", help="Of each hole.")] = None,
    closed: Annotated[bool, Option("--closed", help="No vent.")] = False,
    pstat_bar: Annotated[float | None, Option("--pstat", metavar="BAR", help="Where the vent cover fails.")] = None,
    vent_count: Annotated[int | None, Option(metavar="N", help="Holes in the vent plate.")] = None,
    vent_shape: Annotated[str | None, Option(metavar="WORD", help="Such as round or square.")] = None,
    vent_position: Annotated[str | None, Option(metavar="WORD", help="Such as central or offset.")] = None,
) -> "Setup":
    stated = {name: value for name, value in locals().items() if name != "rig" and value is not None}
    from ...rigs import Conditions, Setup, load_rig

    return Setup(load_rig(rig) if rig else None, Conditions.checked(stated | {"closed": closed or None}))


def _settings(
    window_ms: Annotated[float | None, Option(metavar="MS", help="Smooth with a moving average.")] = None,
    lowpass_hz: Annotated[float | None, Option("--lowpass", metavar="HZ", help="Smooth with a low-pass.")] = None,
    dpdt_lowpass_hz: Annotated[float | None, Option("--dpdt-lowpass", metavar="HZ", help="For dP/dt alone.")] = None,
    preset: Annotated[str | None, Option("--smoothing", metavar="boeck", help="200 Hz, and 80 Hz for dP/dt.")] = None,
) -> "Settings":
    stated = dict(locals())
    from ...analysis import Settings

    return Settings.checked(stated)


condition_flags = flag_group("setup", _setup)
smoothing_flags = flag_group("settings", _settings)
