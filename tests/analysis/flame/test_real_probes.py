"""Arrivals in real records, and in records that share no code with ours."""

import json
import shlex

import numpy as np
import pytest

from support.probes import analysed
from ventlab.analysis import analyse
from ventlab.rigs import Conditions, load_rig
from ventlab.traces import load_shot

PROBE_FILES = ("ion_spike", "ion_2ms", "ttl_pulse", "diode_sigmoid", "diode_glow")


@pytest.mark.parametrize(
    ("folder", "name"),
    [*(("awkward", f"probe_{name}.csv") for name in PROBE_FILES), ("vendors", "arrivals/diodes_100k_noise.csv")],
)
def test_probes_of_other_kinds(shared_data, folder, name):
    expected = json.loads((shared_data / folder / "expected.json").read_text(encoding="utf-8"))[name]
    words = shlex.split(expected["command"])
    rig = load_rig(shared_data / folder / words[words.index("--rig") + 1])
    result = analyse(load_shot(shared_data / folder / name, rig=rig, conditions=Conditions(ignition="end")))
    for probe, arrival in expected["analyse"]["arrivals"].items():
        assert result.arrivals[probe].time_s == pytest.approx(arrival["time_s"], abs=expected["abs_tolerance"])
    if folder == "vendors":  # a detonation, whose speed its author gives
        assert result.flame_speeds[0].speed_m_s == pytest.approx(2059, rel=0.1)


def test_real_thermocouples_that_are_moved_between_baths(shared_data):
    """Their steps are S-shaped and their noise is spiky. The arrival lies between a signal's foot and its middle."""
    shot = load_shot(shared_data / "vendors" / "unh_thermocouple_steps.xlsx")
    assert len(shot.channels) == 9
    for channel in shot.channels:
        values, step_s = channel.values, channel.interval_s
        result = analysed([values], None, spark=False, noise=0, start_s=0.0, step_s=step_s)
        moved = np.abs(np.convolve(values - values[:200].mean(), np.full(25, 1 / 25), "same"))
        low_s, higher_s, half_s = (
            step_s * np.flatnonzero(moved < share * np.median(moved[-200:]))[-1] for share in (0.05, 0.15, 0.5)
        )
        foot_s = low_s - (higher_s - low_s) / 2  # where the line through the two lower points meets the level at rest
        arrival = result.arrivals["P0"]
        assert foot_s - 3 * arrival.sigma_s < arrival.time_s < half_s, channel.name
