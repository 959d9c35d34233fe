"""What a user must know about how the shot's columns met the rig's sensors."""

from collections.abc import Collection

from ...rigs import VentlabError
from ...rigs.rig import GUESSED
from ...rigs.sensors import PROBE_ROLES
from ...rigs.units import bar_per
from ...traces import Shot
from ...traces.signals import Signal, list_channels, map_flag, sensors_of
from ..signals.sampling import MIN_SAMPLES

_MOST_NAMES_LISTED = 10


def check_readings(shot: Shot, signals: list[Signal], readable: Collection[Signal]) -> None:
    """A shot needs an inside pressure, or probes and no column that may be a misnamed inside pressure."""
    if any(signal.role == "inside" for signal in readable):
        return
    if any(signal.role == "inside" for signal in signals):
        raise VentlabError(
            f"the inside pressure has fewer than {MIN_SAMPLES} readings. Check the file and its columns."
        )
    wanted = _inside_name(shot)
    misnamed = wanted and any(signal.sensor is None and bar_per(signal.unit) for signal in signals)
    if any(signal.role in PROBE_ROLES for signal in readable) and not misnamed:
        return
    if wanted is None:
        raise VentlabError(
            f"no column holds the readings of a probe of this rig; there are {list_channels(shot)}. "
            "Pair them with --map SENSOR=COLUMN."
        )
    raise VentlabError(
        f"no column is the inside pressure; there are {list_channels(shot)}. "
        f"Add {map_flag(wanted)}{'' if shot.rig else ', or --rig with a rig that has these names'}."
    )


def pairing_warnings(shot: Shot, signals: list[Signal]) -> list[str]:
    warnings = []
    spare = [f'"{signal.name}"' for signal in signals if signal.sensor is None]
    paired = {signal.name for signal in signals if signal.sensor}
    lacking = [sensor.name for sensor in sensors_of(shot) if sensor.name not in paired and sensor.role != "dump"]
    # A column and a sensor that are both left over were probably meant for each other.
    if spare and lacking:
        warnings.append(
            f"no sensor is named {', '.join(spare[:_MOST_NAMES_LISTED])}, and no column "
            f"{', '.join(lacking[:_MOST_NAMES_LISTED])}. If some are the same, pair them with --map SENSOR=COLUMN"
        )
    if (wanted := _inside_name(shot)) and all(signal.role != "inside" for signal in signals):
        warnings.append(f"no column is the inside pressure, so there are no peaks. If one is, add {map_flag(wanted)}")
    if guesses := [
        entry.removeprefix(GUESSED) for entry in (shot.rig.assumed if shot.rig else ()) if entry.startswith(GUESSED)
    ]:
        warnings.append(
            f"the rig file is a draft, and these are only guesses: {'; '.join(guesses)}. "
            'Check each one, then take it out of the list "assumed"'
        )
    return warnings


def _inside_name(shot: Shot) -> str | None:
    if shot.rig is None:
        return "inside"
    return next((sensor.name for sensor in shot.rig.with_role("inside")), None)
