"""What the sequence relies on, asked of the shipped drivers and of their twins alike."""

import itertools
import json

import numpy as np
import pytest

from support.labs import AT_REST_V, NiLab, TwinLab, bench_rig, tic_rig
from ventlab.instruments.inputs import sensor_input
from ventlab.instruments.interfaces import (
    BUFFER_S,
    SAFE,
    VENT_OPEN,
    AnalogInput,
    DaqError,
    DaqOverrun,
    DaqUnplugged,
    InstrumentError,
    Outputs,
    WatchdogExpired,
)

ARMED = Outputs(valve=True, permit=True)
WATCHDOG_S = 2.0


@pytest.fixture(params=["twin", "ni"])
def open_lab(request, ni):
    labs = []

    def open_lab(rig, tic=None):
        labs.append(TwinLab(rig) if request.param == "twin" else NiLab(rig, ni, tic))
        return labs[-1]

    yield open_lab
    for lab in labs:
        lab.bench.close()


@pytest.fixture
def lab(open_lab):
    return open_lab(bench_rig())


@pytest.fixture
def daq(lab):
    return lab.bench.daq


@pytest.fixture
def lines(lab):
    return lab.bench.lines


def test_codes_and_their_scales_give_each_sensors_volts(daq):
    layout = daq.start()
    codes = daq.read(2000)
    assert layout.names == ("P", "T", "SPARK")
    assert (codes.dtype, codes.shape) == (np.int16, (3, 2000))
    assert layout.volts(codes).mean(axis=1) == pytest.approx(AT_REST_V, abs=0.006)


def test_a_narrower_range_gives_finer_steps(daq):
    pressure, probe, _ = daq.check().scales
    assert pressure[1] / probe[1] == pytest.approx(0.5, rel=0.02)


def test_the_rate_is_the_one_the_card_can_make(daq):
    assert daq.check().rate_hz == 20_000
    assert daq.check(150e3).rate_hz == daq.start(150e3).rate_hz == pytest.approx(150150.15)


def test_a_rate_beyond_the_card_is_refused_beforehand(daq):
    for attempt in (daq.check, daq.start):
        with pytest.raises(DaqError, match="3 channels at 600,000 Hz; its limit is 500,000 Hz"):
            attempt(600e3)
    assert daq.start().rate_hz == 20_000


def test_a_range_beyond_the_card_is_refused(daq):
    with pytest.raises(DaqError, match=r"X.*range_v"):
        daq.measure([AnalogInput("X", "Dev1/ai9", (-24, 24))], 0.01)


def test_a_read_waits_only_for_samples_that_are_still_to_come(lab, daq):
    clock = lab.bench.clock
    daq.start()
    clock.sleep(0.25)
    assert daq.waiting() == 5000
    daq.read(2000)
    assert (clock.now(), daq.waiting()) == (0.25, 3000)
    daq.read(4000)
    assert (clock.now(), daq.waiting()) == (pytest.approx(0.3), 0)


def test_a_stream_left_unread_overruns_and_can_be_started_again(lab, daq):
    daq.start()
    lab.bench.clock.sleep(BUFFER_S - 0.1)
    daq.read(100)
    lab.bench.clock.sleep(0.2)
    with pytest.raises(DaqOverrun, match="lost"):
        daq.read(100)
    daq.stop()
    daq.start()
    assert daq.read(100).shape == (3, 100)


def test_an_overrun_hands_over_the_good_part_and_ends_the_stream(lab, daq):
    layout = daq.start()
    lab.overrun_after(700)
    with pytest.raises(DaqOverrun) as failure:
        daq.read(2000)
    assert failure.value.partial.shape == (3, 700)
    assert layout.volts(failure.value.partial).mean(axis=1) == pytest.approx(AT_REST_V, abs=0.006)
    with pytest.raises(DaqOverrun) as failure:
        daq.read(2000)
    assert failure.value.partial.shape == (3, 0)


def test_an_unplugged_card_fails_a_reader_that_polls(lab, daq):
    daq.start()
    lab.unplug()
    lab.bench.clock.sleep(0.1)
    assert daq.waiting() >= 2000
    with pytest.raises(DaqUnplugged, match="cable") as failure:
        daq.read(2000)
    assert failure.value.partial.shape == (3, 0)
    daq.stop()
    with pytest.raises(DaqUnplugged):
        daq.start()


def test_the_card_runs_one_task_at_a_time(lab, daq):
    probe = [sensor_input(lab.bench.rig.sensors[1])]
    daq.start()
    for attempt in (daq.start, daq.check, lambda: daq.measure(probe, 0.1)):
        with pytest.raises(DaqError, match="busy"):
            attempt()
    assert lab.bench.gauge.read().mbar is None
    assert daq.read(10).shape == (3, 10)
    daq.stop()
    assert daq.measure(probe, 0.1).mean(axis=1) == pytest.approx([0.1], abs=0.006)
    assert lab.bench.gauge.read().mbar


def test_a_stopped_card_cannot_be_read_but_can_be_stopped(daq):
    daq.stop()
    with pytest.raises(DaqError, match="not recording"):
        daq.read(10)


@pytest.mark.parametrize("way", ["analog", "serial"])
def test_a_lost_gauge_gives_no_number_until_it_is_back(open_lab, way, request):
    tic = request.getfixturevalue("tic") if way == "serial" else None
    lab = open_lab(tic_rig(tic) if tic else bench_rig(), tic)
    gauge, clock = lab.bench.gauge, lab.bench.clock
    for lost in (True, False):
        lab.lose_gauge(lost)
        clock.sleep(5)
        reading = gauge.read()
        assert reading.mbar == (None if lost else pytest.approx(1013.25, abs=0.1))
        assert bool(reading.problem) == lost
        assert 0 <= clock.now() - reading.time_s < 0.6


def test_a_serial_gauge_can_be_read_while_the_card_streams(open_lab, tic):
    bench = open_lab(tic_rig(tic), tic).bench
    bench.daq.start()
    assert bench.gauge.read().mbar == pytest.approx(1013.25, abs=0.1)


def test_switches_read_as_they_stand(lab, lines):
    for parked, locked in itertools.product([False, True], repeat=2):
        lab.set_switches(parked, locked)
        lab.bench.clock.sleep(1)
        inputs = lines.read()
        assert (inputs.fuel_line_parked, inputs.doors_locked) == (parked, locked)
        assert (inputs.valve_open, inputs.valve_closed, inputs.time_s) == (False, True, lab.bench.clock.now())


def test_outputs_start_safe_and_follow_what_is_written(lab, lines):
    assert lab.outputs == SAFE
    lines.start_watchdog()
    for outputs in (Outputs(valve=True), ARMED, Outputs(True, True, True), VENT_OPEN):
        lines.write(outputs)
        assert lab.outputs == outputs


def test_the_valve_cannot_be_shut_until_the_hold_after_the_permit_is_over(lab, lines):
    lines.start_watchdog()
    lines.write(ARMED)
    for _ in range(5):  # the hold does not run down while the permit is high
        lab.bench.clock.sleep(1)
        lines.feed_watchdog()
    for left_s in (3, 2, 1):
        lines.write(SAFE)
        assert (lab.outputs, lines.vent_held_s) == (VENT_OPEN, pytest.approx(left_s))
        lab.bench.clock.sleep(1.0000001)
        lines.feed_watchdog()
    lines.write(SAFE)
    assert lab.outputs == SAFE


def test_before_any_permit_a_starved_watchdog_shuts_the_valve(lab, lines):
    for outputs in (ARMED, VENT_OPEN):  # what the first attempt told the watchdog must not outlast it
        lines.start_watchdog()
        lines.write(outputs)
    lab.bench.clock.sleep(1.1 * WATCHDOG_S)
    assert lab.outputs == SAFE


def test_nothing_leaves_its_safe_state_without_the_watchdog(lab, lines):
    for _ in range(2):
        with pytest.raises(InstrumentError, match="watchdog"):
            lines.write(ARMED)
        with pytest.raises(InstrumentError, match="not running"):
            lines.feed_watchdog()
        assert lab.outputs == SAFE
        lines.start_watchdog()
        lines.write(ARMED)
        lines.stop_watchdog()


def test_a_spark_needs_the_permit(lab, lines):
    lines.start_watchdog()
    with pytest.raises(InstrumentError, match="permit"):
        lines.write(Outputs(valve=True, fire=True))
    assert lab.outputs == SAFE


def test_a_spark_needs_a_fire_line(open_lab):
    lines = open_lab(bench_rig(("fire = {", "# fire = {"))).bench.lines
    lines.start_watchdog()
    assert not lines.can_fire
    with pytest.raises(InstrumentError, match="own button"):
        lines.write(Outputs(True, True, True))


def test_a_starved_watchdog_drops_the_permit_leaves_the_vent_open_and_latches(lab, lines):
    lines.start_watchdog()
    lines.write(ARMED)
    for _ in range(3):
        lab.bench.clock.sleep(0.9 * WATCHDOG_S)
        lines.feed_watchdog()
    assert lab.outputs == ARMED
    lab.bench.clock.sleep(1.1 * WATCHDOG_S)
    for _ in range(2):
        assert lab.outputs == VENT_OPEN
        for attempt in (lines.feed_watchdog, lambda: lines.write(ARMED)):
            with pytest.raises(WatchdogExpired):
                attempt()
        lines.write(SAFE)

    lines.start_watchdog()
    assert lab.outputs == SAFE
    lines.write(ARMED)
    assert lab.outputs == ARMED


def test_a_stopped_watchdog_can_wait_for_ever(lab, lines):
    lines.start_watchdog()
    lines.stop_watchdog()
    lab.bench.clock.sleep(600)
    lines.start_watchdog()
    lines.write(ARMED)
    assert lab.outputs == ARMED


def test_unplugged_lines_give_no_inputs_and_the_watchdog_takes_over(lab, lines):
    lines.start_watchdog()
    lines.write(ARMED)
    lab.unplug()
    for attempt in (lines.read, lines.feed_watchdog, lambda: lines.write(SAFE)):
        with pytest.raises(InstrumentError, match="does not answer"):
            attempt()
    lines.close()
    lab.bench.clock.sleep(1.1 * WATCHDOG_S)
    assert lab.outputs == VENT_OPEN


def test_leaving_the_bench_by_an_error_holds_the_vent_and_then_shuts_it(lab, lines, daq):
    with pytest.raises(KeyboardInterrupt), lab.bench:
        daq.start()
        lines.start_watchdog()
        lines.write(ARMED)
        left_at_s = lab.bench.clock.now()
        raise KeyboardInterrupt
    assert lab.outputs == SAFE and lab.bench.clock.now() >= left_at_s + 3
    with pytest.raises(DaqError, match="not recording"):
        daq.waiting()


def test_identities_can_be_stored_even_after_the_card_is_lost(lab):
    lab.unplug()
    identities = lab.bench.identities()
    assert json.loads(json.dumps(identities)) == identities
    assert all(identities[name] for name in ("daq", "gauge", "lines"))
