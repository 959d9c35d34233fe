"""What the design promises of any population of shots. None of the twin's or shaped seeds here was fitted to."""

from dataclasses import replace

import numpy as np
import pytest

from support.drawn_shots import draw_shot, only
from support.labelled.flows import flow_shot, read_flows
from support.labelled.marks import ALL_SENSORS, INSIDE_ALONE, TWO_PRESSURES, tally
from support.labelled.shaped import shaped_shots
from support.labelled.twin import twin_shots
from ventlab.analysis import analyse
from ventlab.rigs import Conditions


@pytest.fixture(scope="module")
def population():
    made = [*map(shaped_shots, range(20)), *map(twin_shots, range(12))]
    return [each for shots in made for each in shots]


def shares_right(shots):
    """Of the causes, and of the prominent peaks."""
    results = [analyse(each.shot) for each in shots]
    counts = [tally(each, result.cause, result.peaks) for each, result in zip(shots, results, strict=True)]
    return np.array(
        [np.mean([right for count in counts for right in count.get(key, [])]) for key in ("cause", "found")]
    )


def test_a_sound_sensor_or_a_true_condition_never_lowers_the_share_that_is_right(population):
    by_sensors = [
        [each for each in population if each.sensors == sensors]
        for sensors in (INSIDE_ALONE, TWO_PRESSURES, ALL_SENSORS)
    ]
    unstated = [replace(each, shot=replace(each.shot, conditions=Conditions(closed=False))) for each in by_sensors[0]]
    shares = np.array([shares_right(shots) for shots in (unstated, *by_sensors)])
    assert (np.diff(shares, axis=0) >= 0).all(), shares
    assert (shares[-1] > shares[0]).all()
    assert (shares[-1] >= 0.9).all()


def test_an_unsure_name_has_a_runner_up_and_says_what_would_settle_it(population):
    results = [analyse(each.shot) for each in population if each.sensors == INSIDE_ALONE]
    peaks = [(name, peak) for result in results for name, peak in result.peaks.items() if peak]
    assert 0 < sum(peak.confidence < 0.8 for _, peak in peaks) < len(peaks) / 2
    for name, peak in peaks:
        assert peak.confidence + sum(each.confidence for each in peak.alternatives) == pytest.approx(0.97, abs=0.035)
        assert name not in [each.name for each in peak.alternatives]
        assert (peak.settled_by is None) == (peak.confidence >= 0.8)
        assert peak.evidence == peak.evidence_for[0]
    assert all(each.cause_confidence == each.peaks[each.cause].confidence for each in results if each.cause)


@pytest.mark.parametrize("family", ["ext", "fv_single", "mfa", "rev", "burst_then_ext", "acoustic"])
def test_scaling_lengths_and_times_together_changes_no_name(family):
    shot = only(draw_shot(family, 0, "methane", 1e4, noise=0.5)[0], "PT1", "PT2")
    # The spark's pickup is electrical, and does not grow with the vessel.
    quiet = [
        replace(each, samples=np.where(abs(each.time_s) < 2e-3, each.values[:100].mean(), each.values))
        for each in shot.channels
    ]
    found = []
    for scale in (1, 20):
        channels = [replace(each, start_s=each.start_s * scale, interval_s=each.interval_s * scale) for each in quiet]
        conditions = shot.conditions.model_copy(update={"volume_m3": shot.setup.volume_m3 * scale**3})
        peaks = analyse(replace(shot, channels=channels, conditions=conditions)).peaks
        found.append({name: peak.time_s / scale for name, peak in peaks.items() if peak})
    assert found[1] == pytest.approx(found[0], rel=0.02)


def test_scaling_a_flows_rig_changes_no_name(shared_data):
    for flow in read_flows(shared_data / "flow")[1::4]:
        small, large = (analyse(flow_shot(flow, ALL_SENSORS, kind="switch", scale=scale).shot) for scale in (1, 15))
        assert small.cause == large.cause, flow["seed"]
        assert sure_names(small) <= all_names(large), flow["seed"]
        assert sure_names(large) <= all_names(small), flow["seed"]


def all_names(result):
    return {name for name, peak in result.peaks.items() if peak}


def sure_names(result):
    return {name for name in all_names(result) if result.peaks[name].confidence >= 0.8}
