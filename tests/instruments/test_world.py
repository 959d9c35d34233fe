"""The simulated laboratory."""

import numpy as np
import pytest

from support.labs import bench_rig
from ventlab.instruments import simulated_bench
from ventlab.instruments.clock import RealClock
from ventlab.instruments.interfaces import DaqOverrun, DaqUnplugged, Outputs
from ventlab.rigs import Conditions, Rig, VentlabError

ARMED = Outputs(valve=True, permit=True)
BARE = Rig.checked({"name": "bare", "vessel": {"volume_m3": 0.01}, "sensors": [{"name": "P", "role": "inside"}]})


def run_valve(bench, name, seconds):
    bench.world.set_valve(name, 1)
    bench.clock.sleep(seconds)
    bench.world.set_valve(name, 0)


def filled(percent=10.0, rig=None, **options):
    bench = simulated_bench(rig or bench_rig(), **options)
    run_valve(bench, "pump", 60)
    run_valve(bench, "fuel", percent * 1.01325)
    run_valve(bench, "air", 40)
    return bench


def arm(bench):
    bench.world.lock_doors()
    bench.world.park_fuel_line()
    bench.lines.start_watchdog()
    bench.lines.write(ARMED)
    bench.clock.sleep(1)


def fire(bench):
    """The highest volts on each channel, from half a second after the spark."""
    arm(bench)
    layout = bench.daq.start(5000)
    bench.clock.sleep(0.01)
    bench.world.press_fire()
    return layout.volts(bench.daq.read(2500)).max(axis=1)


def test_partial_pressures_give_the_concentration():
    world = filled(10).world
    assert (world.pressure_mbar, world.fuel_percent) == pytest.approx((1013.25, 10), abs=0.01)


def test_each_purge_takes_out_its_share_of_the_fuel():
    bench = filled(10)
    run_valve(bench, "pump", 10)
    kept = bench.world.pressure_mbar / 1013.25
    run_valve(bench, "air", 40)
    assert bench.world.fuel_percent == pytest.approx(10 * kept, rel=0.01)


@pytest.mark.parametrize(("faults", "mbar_min"), [((), 0.2), (["leak"], 12)])
def test_leak_rates_lie_well_either_side_of_the_usual_limit(faults, mbar_min):
    bench = simulated_bench(BARE, faults=faults)
    run_valve(bench, "pump", 60)
    before = bench.world.pressure_mbar
    bench.clock.sleep(60)
    assert bench.world.pressure_mbar - before == pytest.approx(mbar_min, rel=0.02)


def test_the_gate_valve_takes_time_and_lets_air_in():
    bench = simulated_bench(BARE)
    run_valve(bench, "pump", 60)
    bench.lines.start_watchdog()
    bench.lines.write(Outputs(valve=True))
    seen = []
    for _ in range(3):
        seen.append((bench.lines.read().valve_closed, bench.lines.read().valve_open))
        bench.clock.sleep(0.5)
    assert seen == [(True, False), (False, False), (False, True)]
    assert bench.world.pressure_mbar == pytest.approx(1013.25, abs=0.1)


def test_a_spark_in_a_flammable_mixture_explodes_once():
    bench = filled()
    pressure_v, probe_v, spark_v = fire(bench)
    assert pressure_v > 0.52 and probe_v > 1 and spark_v > 4
    assert bench.world.press_fire()
    assert [spark.explosion is not None for spark in bench.world.sparks] == [True, False]


@pytest.mark.parametrize(("percent", "faults"), [(0, ()), (3, ()), (20, ()), (10, ["misfire"])])
def test_otherwise_there_is_only_the_spark(percent, faults):
    bench = filled(percent, faults=faults)
    _, probe_v, spark_v = fire(bench)
    assert probe_v < 0.8 and spark_v > 4
    assert bench.world.sparks[0].explosion is None


def test_the_fuel_that_was_set_up_decides_what_burns():
    bench = filled(20)
    bench.world.set_up(Conditions(fuel="hydrogen"))
    fire(bench)
    assert bench.world.sparks[0].explosion


@pytest.mark.parametrize("fault", ["door-open", "fuel-line-connected", "valve-stuck"])
def test_the_hard_wired_interlock_withholds_the_spark_whatever_the_permit(fault):
    bench = filled(faults=[fault])
    arm(bench)
    assert not bench.world.press_fire()
    bench.world.set_fault(fault, False)
    bench.clock.sleep(0.9)
    assert bench.world.press_fire()


def test_the_button_does_nothing_without_the_permit_and_the_fire_line_sparks_on_its_edge():
    bench = filled(0)
    arm(bench)
    bench.lines.write(Outputs(valve=True))
    assert not bench.world.press_fire()
    for _ in range(2):
        bench.lines.write(Outputs(True, True, True))
    assert len(bench.world.sparks) == 1


def test_the_watchdog_acts_at_its_own_time_though_nobody_looks():
    bench = filled(0)
    start_s = bench.clock.now()
    arm(bench)
    bench.clock.sleep(100)
    assert bench.lines.read().valve_open
    assert bench.world.output_changes[-1] == (start_s + 2, Outputs(valve=True))


def test_a_standing_overrun_fault_strikes_during_the_explosion():
    bench = filled(faults=["daq-overrun"])
    with pytest.raises(DaqOverrun) as failure:
        fire(bench)
    assert 0.01 < failure.value.partial.shape[1] / 5000 < 0.01 + bench.world.sparks[0].explosion.duration_s


def test_samples_from_before_the_unplugging_are_handed_over():
    bench = simulated_bench(bench_rig())
    bench.daq.start()
    bench.clock.sleep(0.05)
    bench.world.set_fault("daq-unplugged")
    with pytest.raises(DaqUnplugged) as failure:
        bench.daq.read(2000)
    assert failure.value.partial.shape == (3, 1000)


def test_a_seed_repeats_exactly_on_a_rig_with_no_wiring():
    first, again, other = (fire(filled(rig=BARE, seed=seed)) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_in_real_time_a_read_waits_for_its_samples():
    bench = simulated_bench(BARE, clock=RealClock())
    start_s = bench.clock.now()
    bench.daq.start(1000)
    bench.daq.read(50)
    assert bench.clock.now() - start_s >= 0.049


def test_unknown_faults_and_valves_are_named():
    with pytest.raises(VentlabError, match="door-open"):
        simulated_bench(BARE, faults=["door"])
    with pytest.raises(VentlabError, match="from 0 to 1"):
        simulated_bench(BARE).world.set_valve("air", float("nan"))
