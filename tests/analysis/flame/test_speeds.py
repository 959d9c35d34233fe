import pytest

from support.drawn_shots import leeds
from ventlab.analysis.flame.speeds import flame_speeds
from ventlab.analysis.result.flame import Arrival
from ventlab.rigs import Conditions, Setup

X_M = {sensor.name: sensor.x_m for sensor in leeds().sensors}
IN_ORDER_MS = {"T1": 25, "T2": 50, "T3": 70, "T4": 55, "T5": 56, "T6": 58, "T7": 60}


def speeds(times_ms, ignition="end"):
    arrivals = {name: time_ms and Arrival(time_s=time_ms / 1e3, sigma_s=3e-5) for name, time_ms in times_ms.items()}
    return flame_speeds(Setup(leeds(), Conditions(ignition=ignition)), arrivals, Arrival(time_s=0, sigma_s=0))


def pairs(found):
    return [f"{speed.first}-{speed.second}" for speed in found]


def test_a_speed_is_distance_over_time_at_the_midpoint():
    found = speeds(IN_ORDER_MS)
    assert pairs(found.between_probes) == ["T1-T2", "T2-T4", "T4-T5", "T5-T6", "T6-T7"]
    first = found.between_probes[0]
    assert first.position_m == pytest.approx(0.1945)
    assert first.speed_m_s == pytest.approx((X_M["T2"] - X_M["T1"]) / 0.025)
    assert first.sigma_m_s == pytest.approx((2 * (first.speed_m_s * 3e-5) ** 2 + 2 * 0.001**2) ** 0.5 / 0.025)
    assert pairs(found.from_spark) == ["spark-T1"]


def test_a_missed_probe_is_stepped_over():
    assert "T5-T7" in pairs(speeds(IN_ORDER_MS | {"T6": None}).between_probes)


def test_probes_on_either_side_of_a_central_spark_are_not_paired():
    found = speeds(IN_ORDER_MS | {"T1": 75, "T2": 30}, "centre")
    assert "T1-T2" not in pairs(found.between_probes)
    assert pairs(found.from_spark) == ["spark-T2", "spark-T1"]


def test_out_of_order_beyond_the_vent_gives_the_mean_and_says_so():
    found = speeds(IN_ORDER_MS | {"T5": 59})
    assert pairs(found.between_probes) == ["T1-T2", "T2-T4", "T4-T7"]
    assert found.between_probes[-1].speed_m_s == pytest.approx((X_M["T7"] - X_M["T4"]) / 0.005)
    assert "out of order" in found.warnings[0]


def test_a_flame_that_runs_towards_the_spark_gives_no_speed():
    found = speeds(IN_ORDER_MS | {"T1": 75})
    assert "T1-T2" not in pairs(found.between_probes)
    assert "Check the ignition position" in found.warnings[0]
