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
    volume_m3: Annotated[
        float | None, Option("--volume", metavar="M3", help="The vessel's volume, where there is no rig file.")
    ] = None,
    box_m: Annotated[
        str | None, Option("--box", metavar="LxWxH", help="A box's sides in metres. L runs towards the vent.")
    ] = None,
    fuel: Annotated[
        str | None,
        Option(metavar="NAME", help="methane, propane, ethylene, hydrogen, or a blend by volume: H2:0.7,CH4:0.3."),
    ] = None,
    percent: Annotated[float | None, Option(metavar="VOL%", help="The percent of fuel in air, by volume.")] = None,
    phi: Annotated[
        float | None, Option("--phi", metavar="RATIO", help="The equivalence ratio, instead of --percent.")
    ] = None,
    ignition: Annotated[
        str | None, Option(metavar="PLACE", help="Where the spark is: end, centre, side, or front (near the vent).")
    ] = None,
    spark_x_m: Annotated[
        float | None, Option("--spark-x", metavar="M", help="The spark's distance from the closed end.")
    ] = None,
    kv: Annotated[float | None, Option("--kv", metavar="NUMBER", help="The vent's size as V^(2/3) / Av.")] = None,
    blockage: Annotated[
        float | None, Option(metavar="0..1", help="The vent's size as the share of its wall that is closed.")
    ] = None,
    vent_area_m2: Annotated[
        float | None, Option("--vent-area", metavar="M2", help="The area of all the vent's holes.")
    ] = None,
    vent_diameter_m: Annotated[
        float | None, Option("--vent-diameter", metavar="M", help="The diameter of each hole in the vent.")
    ] = None,
    closed: Annotated[bool, Option("--closed", help="The vessel has no vent.")] = False,
    pstat_bar: Annotated[
        float | None, Option("--pstat", metavar="BAR", help="The overpressure at which the vent's cover fails.")
    ] = None,
    vent_count: Annotated[int | None, Option(metavar="N", help="The number of holes in the vent plate.")] = None,
    vent_shape: Annotated[str | None, Option(metavar="WORD", help="The holes' shape, such as round or square.")] = None,
    vent_position: Annotated[
        str | None, Option(metavar="WORD", help="The vent's place in its wall, such as central or offset.")
    ] = None,
    duct_length_m: Annotated[
        float | None, Option("--duct-length", metavar="M", help="The length of a duct on the vent.")
    ] = None,
    duct_diameter_m: Annotated[
        float | None, Option("--duct-diameter", metavar="M", help="The duct's bore, if it differs from the vent's.")
    ] = None,
    obstacles: Annotated[
        int | None, Option(metavar="N", help="The number of obstacles, or rows of them, in the flame's path.")
    ] = None,
    obstacle_blockage: Annotated[
        float | None, Option(metavar="0..1", help="The share of the cross-section that an obstacle blocks.")
    ] = None,
) -> "Setup":
    stated = {name: value for name, value in locals().items() if name != "rig" and value is not None}
    from ...rigs import Conditions, Setup, VentlabError, load_rig
    from ...rigs.fuel_names import check_fuel

    if percent is not None and phi is not None:
        raise VentlabError("the mixture is given as percent and as phi; keep one of them")
    check_fuel(fuel, phi)
    setup = Setup(load_rig(rig) if rig else None, Conditions.checked(stated | {"closed": closed or None}))
    setup.check_spark_fits()
    return setup


def _settings(
    window_ms: Annotated[float | None, Option(metavar="MS", help="Smooth with a moving average of this width.")] = None,
    lowpass_hz: Annotated[
        float | None, Option("--lowpass", metavar="HZ", help="Smooth with a low-pass filter at this cut-off.")
    ] = None,
    dpdt_lowpass_hz: Annotated[
        float | None, Option("--dpdt-lowpass", metavar="HZ", help="Use this cut-off for dP/dt alone.")
    ] = None,
    preset: Annotated[
        str | None,
        Option("--smoothing", metavar="boeck", help="Smooth as Boeck and others do: 200 Hz, and 80 Hz for dP/dt."),
    ] = None,
) -> "Settings":
    stated = dict(locals())
    from ...analysis import Settings

    return Settings.checked(stated)


condition_flags = flag_group("setup", _setup)
smoothing_flags = flag_group("settings", _settings)
