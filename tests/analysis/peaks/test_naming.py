"""The ways in which a peak is easily misnamed, and what a name comes with."""

from dataclasses import replace

import numpy as np
import pytest

from support.drawn_shots import changed, draw_shot, only, without
from support.films import Film
from ventlab.analysis import analyse
from ventlab.rigs import Conditions, Rig
from ventlab.traces import Channel, Shot

TIME_S = np.arange(-0.02, 0.15, 1e-4)
TUBE = {"diameter_m": 0.16, "length_m": 0.45}


def bump(at_s, width_s):
    return np.exp(-(((TIME_S - at_s) / width_s) ** 2))


def tube_shot(inside_bar, outside_bar=None, outside_place=None, **conditions):
    sensors = [{"name": "in", "role": "inside"}, {"name": "out", "role": "outside", **(outside_place or {})}]
    noise_bar = np.random.default_rng(0).normal(0, 2e-4, (2, len(TIME_S)))
    channels = [
        Channel(name, bar + noise, "bar", 1e-4, TIME_S[0])
        for name, bar, noise in zip(("in", "out"), (inside_bar, outside_bar), noise_bar, strict=True)
        if bar is not None
    ]
    rig = Rig.model_validate({"name": "tube", "vessel": TUBE, "sensors": sensors})
    return Shot(channels, rig, Conditions(**{"ignition": "end", "kv": 4} | conditions))


def named(result):
    return {name for name, peak in result.peaks.items() if peak}


VENT_FLOW = 0.03 * np.where(TIME_S < 0.05, bump(0.05, 0.02), bump(0.05, 0.006))


@pytest.mark.parametrize(("ignition", "cause"), [("end", "Pfv"), ("front", "Pmfa")])
def test_a_single_smooth_peak_has_a_cause(ignition, cause):
    assert analyse(tube_shot(0.2 * bump(0.05, 0.02), ignition=ignition, kv=12)).cause == cause


def test_a_faint_pulse_outside_does_not_make_the_maximum_pext():
    result = analyse(tube_shot(0.3 * bump(0.05, 0.015), 0.006 * bump(0.05, 0.001), kv=12))
    assert (result.cause, named(result)) == ("Pfv", {"Pfv"})


def test_a_covers_own_blast_and_ringing_are_not_the_external_explosion():
    since_s = (TIME_S - 0.03).clip(0)
    inside = 0.2 * (TIME_S.clip(0, 0.03) / 0.03) ** 3 * np.exp(-since_s / 0.004) * np.cos(2 * np.pi * since_s / 0.006)
    result = analyse(tube_shot(inside, 0.03 * bump(0.0312, 0.0006), pstat_bar=0.18))
    assert (result.cause, result.cause_confidence >= 0.8) == ("Pburst", True)
    assert not [name for name in named(result) - {"Pburst"} if result.peaks[name].confidence >= 0.8]


def test_ringing_after_the_external_explosion_is_explained_and_not_named():
    since_s = (TIME_S - 0.055).clip(0)
    blast = np.where(
        TIME_S < 0.055, bump(0.055, 0.0015), np.exp(-since_s / 0.006) * np.cos(since_s * 2 * np.pi / 0.004)
    )
    result = analyse(tube_shot(VENT_FLOW + 0.1 * blast, 0.05 * bump(0.0545, 0.001)))
    assert (result.cause, named(result)) == ("Pext", {"Pfv", "Pext"})
    assert [(peak.explanation, round(peak.time_s, 3)) for peak in result.unnamed_peaks] == [
        ("ringing", 0.059),
        ("ringing", 0.063),
    ]


@pytest.mark.parametrize("second_bar", [0.09, 0.11])
@pytest.mark.parametrize("outside_bar", [None, 0.06 * bump(0.056, 0.002)])
def test_a_double_topped_external_explosion_is_one_peak(second_bar, outside_bar):
    inside = VENT_FLOW + 0.09 * bump(0.055, 0.0014) + second_bar * bump(0.058, 0.0014)
    result = analyse(tube_shot(inside, outside_bar))
    assert (result.cause, named(result)) == ("Pext", {"Pfv", "Pext"})
    assert result.peaks["Pfv"].time_s < 0.053
    assert {peak.explanation for peak in result.unnamed_peaks} <= {"part of Pext"}


@pytest.mark.parametrize("lacking", [(), ("PT2",)])
def test_a_flame_at_the_wall_does_not_take_the_external_explosions_name(lacking):
    shot, truth = draw_shot("ext", 3, "ethylene", 2e4)
    early_s = truth["arrivals_s"]["T3"] - truth["peaks"]["Pext"]["time_s"]
    result = analyse(without(changed(shot, T3=lambda t, mv: np.interp(t + early_s, t, mv)), *lacking))
    assert result.arrivals["T3"].time_s == pytest.approx(result.t_max_s, abs=3e-4)
    assert (result.cause, result.peaks["Pext"].pressure_bar) == ("Pext", pytest.approx(truth["p_max_bar"], rel=0.05))


def test_where_pmfa_and_prev_share_the_highest_peak_the_surer_is_the_cause():
    results = [analyse(only(draw_shot("rev", seed, "methane", 1e4)[0], "PT1", "PT2")) for seed in range(10000, 10004)]
    assert {result.cause for result in results} == {"Prev"}


def test_nothing_is_named_at_a_few_per_cent_of_the_maximum():
    wiggles = 0.006 * np.sin(2 * np.pi * 150 * TIME_S) * (TIME_S > 0)
    assert named(analyse(tube_shot(0.3 * bump(0.05, 0.015) + wiggles, kv=12))) == {"Pfv"}


def test_sounds_travel_to_a_far_transducer_is_allowed_for():
    inside, distance_m = VENT_FLOW + 0.1 * bump(0.055, 0.0015), 3.0
    outside = 0.004 * bump(0.054 + distance_m / 343, 0.0012)
    placed = analyse(tube_shot(inside, outside, {"x_m": 0.45 + 0.8 * distance_m, "r_m": 0.6 * distance_m}))
    unplaced = analyse(tube_shot(inside, outside))
    assert (placed.cause, placed.peaks["Pext"].basis) == ("Pext", "measured")
    assert not any(peak and peak.form == "peak" and peak.basis == "measured" for peak in unplaced.peaks.values())


def test_a_film_of_the_flames_exit_does_what_a_probe_at_the_vent_does(tmp_path):
    shot, truth = draw_shot("fv_double", 1, "methane", 1e4)
    film = Film()
    film.saved(tmp_path / "film")
    video = film.video(tmp_path / "film", fps=500 * 0.015 / truth["arrivals_s"]["T4"])
    peak = analyse(only(shot, "SPARK", "PT1"), video=video).peaks["Pfv"]
    assert (peak.basis, "before the flame left the vent in the video" in peak.evidence) == ("measured", True)


@pytest.mark.parametrize("end_s", [0.11, 0.15])
def test_a_purely_acoustic_record_is_pac_even_if_it_ends_while_oscillating(end_s):
    bar = 0.05 * bump(0.105, 0.025) * np.sin(2 * np.pi * 400 * TIME_S) + 0.002 * bump(0.08, 0.05)
    shot = tube_shot(bar, ignition="front")
    channel = shot.channels[0]
    result = analyse(replace(shot, channels=[replace(channel, samples=channel.samples[end_s > TIME_S])]))
    assert (result.cause, named(result), result.p_max_bar) == ("Pac", {"Pac"}, pytest.approx(0.0515, rel=0.05))
    assert result.peaks["Pac"].frequency_hz == pytest.approx(400, rel=0.03)
