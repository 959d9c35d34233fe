"""The layouts in which oscilloscopes export text."""

import numpy as np
import pytest

from support.layouts import SCOPE_LAYOUTS
from support.saved_ways import assert_is_the_shot, rows, saved
from ventlab.traces import load_shot
from ventlab.traces.signals import find_signals


@pytest.mark.parametrize("layout", SCOPE_LAYOUTS)
def test_layout(tmp_path, layout):
    text, names, units = SCOPE_LAYOUTS[layout]
    shot = load_shot(saved(tmp_path, text))
    assert_is_the_shot(shot, names, units)
    assert shot.warnings == ()


def test_a_rigol_record_with_three_figures_of_time(tmp_path):
    time_s = -1.056 + np.arange(16_384) * 8e-5
    shot = load_shot(
        saved(tmp_path, "X,CH1\nSecond,Voltage\n" + "".join(f"{t:.2E},0.5\n" for t in time_s)), rig="leeds-10l"
    )
    assert (shot["CH1"].interval_s, shot["CH1"].start_s) == pytest.approx((8e-5, -1.056), rel=1e-4)
    assert find_signals(shot)[0].unit == "bar"


def test_a_column_named_voltage_keeps_its_name(tmp_path):
    shot = load_shot(saved(tmp_path, "time [s],Voltage,Probe voltage\n" + rows()))
    assert_is_the_shot(shot, ("Voltage", "Probe voltage"), ("", ""))


def test_a_rigol_sequence_need_not_start_at_zero(tmp_path):
    text = "X,CH1,Start,Increment,\nSequence,Volt,-1e-3,1e-5,\n" + "".join(f"{n},0.{n},\n" for n in range(22, 60))
    assert load_shot(saved(tmp_path, text))["CH1"].start_s == pytest.approx(-1e-3 + 22e-5)
