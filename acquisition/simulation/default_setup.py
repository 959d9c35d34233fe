"""What a simulation assumes where the user has not said: the rig, its calibrations, and the test's conditions."""

from ...instruments.keller import reads_absolute
from ...physics.fuels import fuel_named
from ...rigs import Conditions, Rig, Setup, VentlabError, load_rig
from ...rigs.conditions import Ignition
from ...rigs.sensors import PRESSURE_ROLES, PROBE_ROLES, Calibration, Sensor
from ...rigs.vessel import Vessel

USUAL_RIG = "leeds-10l"
USUAL_FUEL = "methane"
USUAL_KV = 5.4
USUAL_BLOCKAGE = 0.6  # the same vent in the usual rig; for a vessel too slender to hold the usual Kv
USUAL_GAIN = 100.0
_VOLUMES_M3 = (1e-6, 1e6)
_SPANS_BAR = (0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)


def completed(setup: Setup) -> tuple[Rig, Conditions]:
    """A rig, and conditions that leave nothing open. Refuses those that cannot be fired."""
    given, (least_m3, most_m3) = setup.conditions, _VOLUMES_M3
    if not least_m3 <= (volume_m3 := given.volume_m3 or setup.volume_m3 or 1.0) <= most_m3:
        raise VentlabError(f"{volume_m3:g} m³ cannot be simulated. Give a volume from {least_m3:g} to {most_m3:g} m³.")
    rig = _rig_of(setup)
    fuel = fuel_named(given.fuel or USUAL_FUEL)
    ignition: Ignition = next(iter(rig.spark_x_m)) if rig.spark_x_m else "end"
    usual = Conditions(fuel=fuel.name, percent=fuel.reference_percent, ignition=ignition)
    vent = Conditions(kv=USUAL_KV) if holds_vent(rig.vessel, USUAL_KV) else Conditions(blockage=USUAL_BLOCKAGE)
    conditions = usual.overridden_by(vent).overridden_by(given)
    fuel.check_flammable(given.percent or fuel.reference_percent)
    Setup(rig, conditions).check_vent_fits()
    return rig, conditions


def wired(rig: Rig, ambient_bar: float, p_max_bar: float) -> Rig:
    """A rig file made only for reading old traces has no calibrations or gains. Choose them to suit this shot."""
    span_bar = next((span_bar for span_bar in _SPANS_BAR if span_bar > 1.2 * p_max_bar), _SPANS_BAR[-1])
    return rig.model_copy(update={"sensors": tuple(_wired(sensor, ambient_bar, span_bar) for sensor in rig.sensors)})


def holds_vent(vessel: Vessel, kv: float) -> bool:
    return vessel.volume_m3 ** (2 / 3) / kv <= vessel.cross_section_m2


def _rig_of(setup: Setup) -> Rig:
    if setup.vessel is None:
        return load_rig(USUAL_RIG)
    if setup.rig is None:
        return _plain_rig(setup.vessel)
    return setup.rig if setup.vessel == setup.rig.vessel else _resized(setup.rig, setup.vessel)


def _plain_rig(vessel: Vessel) -> Rig:
    """Sensors are named by role, so that a table exported from the shot can be analysed with no rig."""
    sensors = (
        Sensor(name="inside", role="inside"),
        Sensor(name="outside", role="outside"),
        Sensor(name="T1", role="axis", x_m=round(0.2 * vessel.axis_m, 4)),
        Sensor(name="T2", role="axis", x_m=round(0.7 * vessel.axis_m, 4)),
        Sensor(name="wall", role="wall", x_m=round(0.5 * vessel.axis_m, 4)),
        Sensor(name="vent", role="vent", x_m=vessel.axis_m),
        Sensor(name="spark", role="spark"),
    )
    name = "box" if vessel.width_m else "cube"
    description = f"A simulated {name} of {vessel.volume_m3:g} m³"
    return Rig(name=name, description=description, vessel=vessel, sensors=sensors)


def _resized(rig: Rig, vessel: Vessel) -> Rig:
    """The whole rig at another size, so that each sensor keeps its place in the vessel."""
    scale = vessel.axis_m / rig.vessel.axis_m
    return rig.model_copy(
        update={
            "vessel": vessel,
            "dump": rig.dump and rig.dump.model_copy(update={"volume_m3": rig.dump.volume_m3 * scale**3}),
            "spark_x_m": {where: x_m * scale for where, x_m in rig.spark_x_m.items()},
            "sensors": tuple(
                s.model_copy(update={"x_m": s.x_m and s.x_m * scale, "r_m": s.r_m and s.r_m * scale})
                for s in rig.sensors
            ),
        }
    )


def _wired(sensor: Sensor, ambient_bar: float, span_bar: float) -> Sensor:
    low_v, high_v = sensor.range_v
    if sensor.role in PRESSURE_ROLES and sensor.calibration is None:
        rest_bar = ambient_bar if reads_absolute(sensor) else 0.0
        low_bar, high_bar = sensor.range_bar or (rest_bar - span_bar, rest_bar + span_bar)
        bar_per_v = (high_bar - low_bar) / (high_v - low_v)
        line = Calibration(bar_per_v=bar_per_v, offset_bar=low_bar - bar_per_v * low_v)
        return sensor.model_copy(update={"calibration": line})
    if sensor.role in PROBE_ROLES and sensor.probe_kind == "thermocouple" and sensor.gain is None:
        return sensor.model_copy(update={"gain": USUAL_GAIN * max(-low_v, high_v) / 10})
    return sensor
