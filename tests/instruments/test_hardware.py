"""On the real rig, full of air: pytest tests/instruments/test_hardware.py --hardware RIG. No output is made active."""

import pytest

from ventlab.acquisition.capture.rig_lock import hold_rig
from ventlab.instruments import open_bench
from ventlab.instruments.interfaces import BUFFER_S, SAFE, DaqOverrun, WatchdogExpired
from ventlab.instruments.self_test import check_bench
from ventlab.rigs import load_rig

pytestmark = pytest.mark.hardware


@pytest.fixture
def bench(request):
    rig = load_rig(request.config.getoption("--hardware"))
    with hold_rig(rig), open_bench(rig) as bench:
        yield bench


def test_every_instrument_passes_its_self_test(bench):
    assert [found for found in check_bench(bench) if found.verdict != "ok"] == []


def test_a_minute_streams_at_the_stated_rate_with_no_backlog(bench):
    layout = bench.daq.start()
    start_s, block = bench.clock.now(), round(layout.rate_hz / 10)
    for _ in range(600):
        bench.daq.read(block)
    assert bench.clock.now() - start_s == pytest.approx(600 * block / layout.rate_hz, abs=0.2)
    assert bench.daq.waiting() < 2 * block


def test_an_overrun_is_reported_and_the_card_recovers(bench):
    block = round(bench.daq.start().rate_hz / 10)
    bench.clock.sleep(3 * BUFFER_S)
    with pytest.raises(DaqOverrun):
        bench.daq.read(block)
    bench.daq.stop()
    bench.daq.start()
    assert bench.daq.read(block).shape[1] == block


def test_the_gauge_answers_promptly_and_steadily(bench):
    start_s = bench.clock.now()
    mbar = [bench.gauge.read().mbar for _ in range(20)]
    assert (bench.clock.now() - start_s) / 20 < 0.25
    assert None not in mbar
    assert max(mbar) - min(mbar) < 0.5


def test_the_switches_are_read_promptly_while_the_card_streams(bench):
    bench.daq.start()
    for _ in range(100):
        asked_s = bench.lines.read().time_s
        assert bench.clock.now() - asked_s < 0.1


def test_an_expired_watchdog_can_be_started_again(bench):
    lines = bench.lines
    for _ in range(2):
        lines.start_watchdog()
        lines.feed_watchdog()
        bench.clock.sleep(1.2 * bench.rig.wiring.lines.watchdog_s)
        with pytest.raises(WatchdogExpired):
            lines.feed_watchdog()
        lines.write(SAFE)
