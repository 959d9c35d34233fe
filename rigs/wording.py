"""A test's stated conditions in words, the same in every report and on every screen."""

from .conditions import Conditions
from .errors import VentlabError
from .fuel_names import composition


def describe_conditions(given: Conditions) -> dict[str, str]:
    """A phrase for each subject that the conditions state, under its heading. Each phrase also reads well alone.

    The headings are Vessel, Mixture, Ignition, Vent, Duct, Obstacles and Initial state, in that order.

    >>> ", ".join(describe_conditions(Conditions(fuel="CH4", percent=10, ignition="end", kv=5.4, obstacles=2)).values())
    '10 % methane, end ignition, Kv 5.4, 2 obstacles'
    """
    phrases = {
        "Vessel": _vessel(given),
        "Mixture": _mixture(given),
        "Ignition": _ignition(given),
        "Vent": _vent(given),
        "Duct": _duct(given),
        "Obstacles": _obstacles(given),
        "Initial state": _initial_state(given),
    }
    return {heading: phrase for heading, phrase in phrases.items() if phrase}


def describe_fuel(fuel: str) -> str:
    """A fuel's name, or a blend's gases and shares.

    >>> describe_fuel("H2:0.7,CH4:0.3")
    'hydrogen/methane 70/30'
    """
    try:
        shares = composition(fuel)
    except VentlabError:
        return fuel
    percents = "/".join(f"{100 * share:.3g}" for share in shares.values())
    return "/".join(shares) + (f" {percents}" if len(shares) > 1 else "")


def _vessel(given: Conditions) -> str:
    if given.box_m:
        return " × ".join(f"{side_m:g}" for side_m in given.box_m) + " m box"
    if not given.volume_m3:
        return ""
    return f"{1e3 * given.volume_m3:.4g} L vessel" if given.volume_m3 < 1 else f"{given.volume_m3:g} m³ vessel"


def _mixture(given: Conditions) -> str:
    fuel = describe_fuel(given.fuel) if given.fuel else "fuel"
    if given.percent is None:
        return f"{fuel} at φ {given.phi:g}" if given.phi else fuel if given.fuel else ""
    percent = f"{given.percent:.2f} ± {given.percent_sigma:.2f}" if given.percent_sigma else f"{given.percent:.4g}"
    return f"{percent} % {fuel}" + (f" (φ {given.phi:g})" if given.phi else "")


def _ignition(given: Conditions) -> str:
    ignition = f"{given.ignition} ignition" if given.ignition else ""
    if given.spark_x_m is None or (given.spark_x_m == 0 and given.ignition == "end"):
        return ignition
    return f"{ignition or 'ignition'} at x = {given.spark_x_m:g} m"


def _vent(given: Conditions) -> str:
    if given.closed:
        return "closed"
    size = ""
    if given.kv:
        size = f"Kv {given.kv:g}"
    elif given.blockage is not None:
        size = f"vent blockage {100 * given.blockage:g} %"
    elif given.vent_area_m2:
        size = f"vent of {given.vent_area_m2:g} m²"
    elif given.vent_diameter_m:
        size = f"vent diameter {_length(given.vent_diameter_m)}"
    holes = f"{given.vent_count} holes" if (given.vent_count or 1) > 1 else None
    cover = f"Pstat {1e3 * given.pstat_bar:g} mbar" if given.pstat_bar else None
    return ", ".join(filter(None, (size, holes, given.vent_shape, given.vent_position, cover)))


def _duct(given: Conditions) -> str:
    if not given.ducted:
        return ""
    length = f"{_length(given.duct_length_m)} long" if given.duct_length_m else None
    bore = f"{_length(given.duct_diameter_m)} across" if given.duct_diameter_m else None
    return "duct " + " and ".join(filter(None, (length, bore)))


def _obstacles(given: Conditions) -> str:
    if not given.obstructed:
        return ""
    count = {None: "obstacles", 1: "1 obstacle"}.get(given.obstacles, f"{given.obstacles} obstacles")
    return count + (f" of {100 * given.obstacle_blockage:g} % blockage" if given.obstacle_blockage else "")


def _initial_state(given: Conditions) -> str:
    pressure = f"{given.initial_pressure_bar:.4g} bar absolute" if given.initial_pressure_bar else None
    temperature = f"{given.initial_temperature_k:.4g} K" if given.initial_temperature_k else None
    state = " and ".join(filter(None, (pressure, temperature)))
    return state and f"initially {state}"


def _length(length_m: float) -> str:
    return f"{1e3 * length_m:g} mm" if length_m < 1 else f"{length_m:g} m"
