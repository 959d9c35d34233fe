"""A film beside the probes, and a record that was filtered before it was saved."""

from dataclasses import replace

import pytest

from support.films import Film
from support.probes import probe_shot, switch
from ventlab.analysis import Corrections, analyse
from ventlab.analysis.conditioning.record import prepare
from ventlab.analysis.flame.milestones import flame_at_vent
from ventlab.analysis.flame.timing import time_flame


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    return Film(frames=26).saved(tmp_path_factory.mktemp("film"))


def timed(shot, film):
    flame = time_flame(prepare(shot), shot.setup, Corrections(), film)
    return flame, flame_at_vent(shot.setup, flame.sightings)


def test_a_film_shows_the_exit_where_no_probe_does(film):
    flame, event = timed(probe_shot([switch(0.005)], "switch"), film)
    assert (event.time_s, event.what) == (pytest.approx(0.015), "the flame left the vent in the video")
    assert list(flame.arrivals) == ["P0"]


@pytest.mark.parametrize(("probe_s", "doubted"), [(0.0145, False), (0.03, True)])
def test_a_probe_in_the_vent_comes_first_and_checks_the_films_clock(film, probe_s, doubted):
    shot = probe_shot([switch(probe_s)], "switch")
    sensors = [shot.rig.sensors[0].model_copy(update={"x_m": 1.0}), *shot.rig.sensors[1:]]
    flame, event = timed(replace(shot, rig=shot.rig.model_copy(update={"sensors": sensors})), film)
    assert event.time_s == pytest.approx(probe_s, abs=1e-4)
    assert any("frame rate" in warning for warning in flame.warnings) == doubted


def test_a_film_is_no_evidence_in_a_record_that_does_not_show_the_spark(film):
    flame, event = timed(probe_shot([switch(0.005)], "switch", spark=False), film)
    assert event is None
    assert "cannot be lined up" in flame.warnings[0]


def test_a_lost_film_costs_only_a_warning(tmp_path):
    result = analyse(probe_shot([switch(0.005)], "switch"), video=Film().video(tmp_path / "lost"))
    assert result.video is None
    assert result.arrivals["P0"]
    assert any("the video was not used" in warning for warning in result.warnings)


def test_a_stated_filter_widens_the_sigma():
    shot = probe_shot([switch(0.05)], "switch")
    shot = replace(shot, details={"prefiltered_hz": 200.0})
    assert analyse(shot).arrivals["P0"].sigma_s == pytest.approx(0.8e-3, rel=0.02)
