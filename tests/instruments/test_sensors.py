import numpy as np
import pytest

from ventlab.instruments import type_k
from ventlab.instruments.at_rest import judge_at_rest
from ventlab.instruments.sensor_levels import level_of
from ventlab.rigs.sensors import Sensor

# fmt: off
NIST_TABLE = {
    -200: -5.891, -100: -3.554, 0: 0.0, 20: 0.798, 25: 1.000, 100: 4.096, 200: 8.138, 300: 12.209, 500: 20.644,
    800: 33.275, 1000: 41.276, 1200: 48.838, 1372: 54.886,
}
# fmt: on
KELLER = {"role": "inside", "range_bar": (0, 10), "overload_bar": 15, "calibration": {"bar_per_v": 2, "offset_bar": -1}}
PROBE = {"role": "vent", "gain": 100, "cold_junction_c": 25}
PIEZO = {"role": "inside", "kind": "piezoelectric", "range_bar": (-1, 1), "calibration": {"bar_per_v": 0.1}}


@pytest.mark.parametrize(
    ("sensor", "volts", "noise_v", "said"),
    [
        (PIEZO, -0.5, 0, None),  # below zero and far from ambient, which an absolute transducer may not be
        (PIEZO, 3, 0, "Reset its charge amplifier"),
        ({"role": "wall", "kind": "ion", "gain": 100}, 6, 0, None),  # far beyond type K
        ({"role": "wall", "kind": "ion"}, 10, 0, "shorted"),
        ({"role": "vent", "kind": "photodiode"}, 10, 0, "saturated"),
        ({"role": "vent", "kind": "photodiode"}, 1, 0.5, "room lights"),
        ({"role": "vent", "kind": "switch"}, 10, 0, None),
        ({"role": "vent", "kind": "switch"}, 1.4, 0, "neither low nor high"),
    ],
)
def test_each_kind_of_sensor_is_judged_at_rest_in_its_own_way(sensor, volts, noise_v, said):
    samples = volts + noise_v * np.sin(np.linspace(0, 20 * np.pi, 200))
    reading, problems = judge_at_rest(Sensor(name="S", **sensor), samples, 1.013)
    assert "°C" not in reading and (said in problems[0] if said else problems == [])


def test_type_k_matches_the_nist_table_both_ways():
    assert type_k.emf_mv(list(NIST_TABLE)) == pytest.approx(list(NIST_TABLE.values()), abs=5e-4)
    assert type_k.temperature_c(list(NIST_TABLE.values())) == pytest.approx(list(NIST_TABLE), abs=0.08)


@pytest.mark.parametrize("cold_junction_c", [-10, 0, 25])
def test_type_k_there_and_back_through_an_amplifier(cold_junction_c):
    true_c = np.linspace(-200, 1372, 3000)
    volts = type_k.amplified_v(true_c, 122.4, cold_junction_c)
    assert type_k.amplified_c(volts, 122.4, cold_junction_c) == pytest.approx(true_c, abs=0.06)


def test_type_k_is_never_extrapolated():
    assert np.isnan(type_k.temperature_c([80, -6, np.nan, np.inf])).all()
    assert np.isnan(type_k.emf_mv([1400, -300])).all()


@pytest.mark.parametrize(
    ("sensor", "volts", "value", "unit"),
    [
        (KELLER, 1.0, 1.0, "bar"),
        (KELLER, 0.45, -0.1, "bar"),
        (PROBE, 0.4096, 124.31, "°C"),
        ({"role": "wall"}, 0.2, 0.2, "V"),
    ],
)
def test_levels_are_in_the_sensors_own_unit(sensor, volts, value, unit):
    level = level_of(Sensor(name="S", **sensor), volts)
    assert (level.value, level.unit, level.problem) == (pytest.approx(value, abs=0.03), unit, None)


@pytest.mark.parametrize(
    ("sensor", "volts", "words"),
    [
        (KELLER, 6.0, "outside its range"),
        (KELLER, 0.0, "outside its range"),
        (KELLER, 9.0, "overload"),
        (KELLER, 10.3, "end of its input's range"),
        (KELLER | {"range_bar": None}, 0.0, "below a vacuum"),
        (PROBE, 7.0, "open circuit"),
        (PROBE, -2.0, "open circuit"),
        (PROBE | {"gain": 500}, 10.4, "open circuit"),
        ({"role": "wall"}, -10.4, "open circuit"),
    ],
)
def test_a_level_that_cannot_be_trusted_is_no_number(sensor, volts, words):
    level = level_of(Sensor(name="S", **sensor), volts)
    assert level.value is None
    assert words in level.problem
