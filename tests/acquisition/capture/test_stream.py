import errno
import io
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.counting_daq import CountingDaq, counted
from support.firing import METHANE, small_rig
from ventlab.acquisition.capture.stream import Capture, record_shot
from ventlab.instruments.interfaces import DaqOverrun

RIG = small_rig()  # 0.2 s before the spark and 0.3 s after, which here is 2,000 and 3,000 samples


@given(st.integers(2000, 9000))
def test_the_record_is_the_samples_around_the_spark_wherever_it_falls_in_a_block(spark_at):
    daq = CountingDaq(spark_at=spark_at)
    channel = record_shot(daq, RIG, METHANE)["PT1"]
    assert np.array_equal(channel.samples, counted(spark_at - 2000, spark_at + 3000))
    assert (channel.time_s[2000], channel.gaps, daq.stopped) == (pytest.approx(0), (), True)


def test_with_no_trigger_everything_is_kept():
    daq = CountingDaq()
    shot = record_shot(daq, RIG, METHANE)
    assert np.array_equal(shot["PT1"].samples, counted(0, daq.taken))
    assert shot.trigger_s is None and "no spark signal" in shot.warnings[0]


def test_an_overrun_keeps_even_the_part_of_a_block_before_it():
    shot = record_shot(CountingDaq(spark_at=2100, failure=DaqOverrun("too slow"), fails_at=3333), RIG, METHANE)
    assert np.array_equal(shot["PT1"].samples[:3233], counted(100, 3333))
    assert shot["PT1"].gaps == ((3233, 5000),)
    assert shot.warnings == ("too slow", "samples are missing from 0.1233 to 0.3000 s")


@pytest.mark.parametrize("keeping", [False, True])
def test_memory_does_not_grow_in_the_ring_or_with_a_journal(tmp_path, keeping):
    capture, path = Capture(CountingDaq(), RIG), tmp_path / "a.journal"
    capture.journal_to(path, path.open("xb", buffering=0))
    if keeping:
        capture.keep()
    tracemalloc.start()
    for _ in range(400):
        capture.read_block()
    held_bytes = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    capture.close()
    assert held_bytes < 0.1 * capture.count * 6
    assert len(capture.shot()["PT1"]) == (capture.count if keeping else 2000)


@pytest.mark.parametrize("room_bytes", [5_000, 12_345, 25_000])
def test_what_a_full_disk_does_not_take_is_held_in_memory(tmp_path, room_bytes):
    class SmallDisk(io.FileIO):
        def write(self, data):
            if self.tell() >= room_bytes:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[: room_bytes - self.tell()])

    capture, path = Capture(CountingDaq(spark_at=4000), RIG), tmp_path / "a.journal"
    capture.journal_to(path, SmallDisk(path, "xb"))
    while not capture.ended:
        capture.read_block()
    capture.close()
    assert "disk is full" in capture.disk_fault
    assert np.array_equal(capture.shot()["PT1"].samples, counted(2000, 7000))


def test_an_error_on_the_reading_thread_is_passed_on():
    capture = Capture(CountingDaq(failure=MemoryError(), fails_at=1000), RIG)
    capture.read_in_background()
    capture._reader.join()
    capture.close()
    assert capture.ended and "MemoryError" in capture.card_fault
