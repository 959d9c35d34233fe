from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from support.model_traces import munday_closed, recorded
from ventlab.physics import mixture

PROPANE = ["--fuel", "propane", "--percent", 4.5]
CUBE = ["--volume", 10, *PROPANE, "--pstat", 0.1]
SPHERE = ["--volume", 0.02, *PROPANE, "--closed"]


def by_method(done):
    assert done.exit_code == 0
    return {line["method"]: line for line in done.lines}


def write(name, trace):
    np.savetxt(name, np.transpose(trace), delimiter=",", header="time [s],p [bar]", comments="")
    return name


def values(line):
    return {name: constant["value"] for name, constant in line["constants"].items() if name != "delay_s"}


def test_predict_prints_a_line_a_method(ventlab):
    found = by_method(ventlab("predict", *CUBE, "--vent-area", 2, "--json"))
    expected = {"method": "en14994", "p_red_bar": approx(0.2588, abs=1e-4), "in_range": True, "notes": []}
    assert {key: found["en14994"][key] for key in expected} == expected
    assert found["nfpa68"]["p_red_bar"] == approx(0.2008, abs=1e-4)
    assert (found["swift"]["in_range"], found["swift"]["notes"]) == (False, ["Pred 0.393 is above 0.1 bar"])


def test_the_table_shows_what_is_out_of_range_unverified_or_left_out(ventlab):
    text = ventlab("predict", "--rig", "leeds-10l", "--fuel", "CH4", "--percent", 10, "--blockage", 0.6).stdout
    assert "cylinder, L/D 2.84" in text
    assert text.index("nfpa68") < text.index("OUT OF RANGE") < text.index("en14994") < text.index("No answer from")
    assert "unverified" in text
    assert "conformance to no standard" in text


def test_a_fuel_with_no_percent_is_taken_at_its_most_reactive_and_says_so(ventlab):
    done = ventlab("predict", "--volume", 10, "--fuel", "propane", "--pstat", 0.1, "--kv", 3, "--json")
    assert "4.5 %" in done.stderr
    assert done.lines == ventlab("predict", *CUBE, "--kv", 3, "--json").lines


def test_size_then_predict(ventlab):
    sizes = by_method(ventlab("size", *CUBE, "--pred", 0.5, "--json"))
    assert sizes["en14994"]["vent_area_m2"] == approx(1.3636, abs=1e-4)
    for method in ("en14994", "nfpa68", "molkov2001"):
        [back] = ventlab("predict", *CUBE, "--kv", sizes[method]["kv"], "--method", method, "--json").lines
        assert back["p_red_bar"] == approx(0.5, rel=1e-6)
    assert "1.36" in ventlab("size", *CUBE, "--pred", 0.5).stdout


def test_stated_values_replace_ventlabs_own(ventlab):
    flags = ["--volume", 50, *PROPANE, "--pstat", 0.2, "--pred", 1, "--kg", 75, "--method", "en14994", "--json"]
    assert ventlab("size", *flags).lines[0]["vent_area_m2"] == approx(2.6878, abs=1e-4)
    slow, fast = (by_method(ventlab("predict", *CUBE, "--kv", 3, "--su", su, "--json")) for su in (0.4, 0.8))
    assert fast["runes"]["p_red_bar"] == approx(4 * slow["runes"]["p_red_bar"])


def test_model_writes_its_curve_and_plot(ventlab):
    flags = ["model", "boeck", "--rig", "fm-8m3", "--fuel", "propane", "--percent", 4, "--vent-diameter", 0.4]
    [line] = ventlab(*flags, "--out", "out", "--json").lines
    assert (line["model"], line["p_max_bar"]) == ("boeck", approx(1, rel=0.1))
    assert line["flame_at_vent_s"] == approx(0.169, rel=0.05)
    assert pd.read_csv(line["curve"])["inside [bar]"].max() == approx(line["p_max_bar"])
    assert Path(line["plot"]).read_bytes().startswith(b"\x89PNG")
    assert "flame-acoustic" in ventlab(*flags, "--out", "bare", "--no-report").stdout
    assert [path.name for path in Path("bare").iterdir()] == ["boeck.csv"]


def test_molkovs_figure_2_from_the_command_line(ventlab):
    flags = ["--volume", 1000, "--fuel", "propane", "--percent", 4, "--vent-diameter", 8.5, "--turbulence", 10]
    [line] = ventlab("model", "molkov", *flags, "--su", 0.34, "--expansion-ratio", 7.592, "--json").lines
    assert line["p_max_bar"] == approx(0.05, rel=0.05)


def test_molkovs_figure_1_takes_his_exponent_as_beta(ventlab):
    flags = ["--volume", 10, "--fuel", "propane", "--percent", 4, "--vent-diameter", 0.5, "--pstat", 0.1]
    stated = ["--turbulence", 4, "--su", 0.34, "--expansion-ratio", 7.592, "--beta", 0.24 + 1 / 1.365]
    [line] = ventlab("model", "molkov", *flags, *stated, "--json").lines
    assert 1 + line["p_max_bar"] / 1.01325 == approx(4.316, rel=0.02)


def test_fit_a_noisy_closed_trace(ventlab):
    trace = recorded(munday_closed(mixture("propane", 4.5), 0.02, 0.55, 7.2, 1.1), 0, noise=0.01)
    [line] = ventlab("fit", write("a.csv", trace), *SPHERE, "--out", "out", "--json").lines
    assert values(line) == approx({"su_m_s": 0.55, "munday_b": 7.2, "munday_beta": 1.1}, rel=0.05)
    assert (line["file"], line["outcome"], line["good"]) == ("a.csv", "closed", True)
    assert Path(line["plot"]).read_bytes().startswith(b"\x89PNG")


def test_fit_reads_back_a_models_own_flat_topped_curve(ventlab):
    flags = ["--volume", 0.02, "--fuel", "methane", "--percent", 10, "--closed", "--beta", 1]
    ventlab("model", "munday", *flags, "--su", 0.5, "--out", ".", "--no-report")
    text = ventlab("fit", "munday.csv", *flags).stdout
    assert "Good fit" in text
    assert "0.500" in text


def test_a_flat_top_near_the_adiabatic_pressure_widens_b_and_su(ventlab):
    time_s, pressure_bar = recorded(munday_closed(mixture("propane", 4.5), 0.02, 0.55, 8.3, 1.1), 0, noise=0.002)
    [line] = ventlab("fit", write("a.csv", (time_s, np.minimum(pressure_bar, 7.8))), *SPHERE, "--json").lines
    assert "--pmax" in line["notes"][0]
    for name, truth in {"su_m_s": 0.55, "munday_b": 8.3}.items():
        constant = line["constants"][name]
        assert constant["determined"]
        assert 0.5 * constant["sigma"] < abs(constant["value"] - truth) < 2 * constant["sigma"]


def test_a_clipped_closed_trace_settles_nothing_until_pmax_is_stated(ventlab):
    time_s, pressure_bar = recorded(munday_closed(mixture("propane", 4.5), 0.02, 0.55, 7.2, 1.1), 0, noise=0.002)
    write("a.csv", (time_s, np.minimum(pressure_bar, 5)))
    [line] = ventlab("fit", "a.csv", *SPHERE, "--json").lines
    assert "clipped" in line["notes"][0]
    assert not any(constant["determined"] for constant in line["constants"].values())
    [line] = ventlab("fit", "a.csv", *SPHERE, "--pmax", 7.2 * 1.01325, "--json").lines
    assert values(line) == approx({"su_m_s": 0.55, "munday_beta": 1.1}, rel=0.05)


def test_fit_a_measured_sphere(ventlab, shared_data):
    flags = ["--volume", 0.02, "--fuel", "methane", "--percent", 9.5, "--json"]
    [line] = ventlab("fit", shared_data / "measured" / "sphere-t01.csv", *flags).lines
    assert line["good"]
    assert line["constants"]["munday_b"]["value"] * 1.01325 == approx(6.802, rel=0.01)
    assert any("times the mixture's laminar value" in note for note in line["notes"])


def test_a_measured_external_explosion_is_plainly_a_poor_fit(ventlab, shared_data):
    flags = ["--volume", 0.941, "--fuel", "hydrogen", "--percent", 18, "--kv", 3.84, "--cd", 0.61]
    text = " ".join(ventlab("fit", shared_data / "measured" / "kit-030.csv", *flags).stdout.split())
    assert all(words in text for words in ("POOR FIT", "not determined", "external explosion", "--until"))


def test_a_shot_that_cannot_be_fitted_fails_with_a_json_line(ventlab):
    noise = np.random.default_rng(0).normal(0, 1e-3, 2000)
    for name, words in ((write("a.csv", (np.linspace(-0.1, 0.3, 2000), noise)), "ignite"), ("absent.csv", "absent")):
        done = ventlab("fit", name, *SPHERE, "--json")
        assert (done.exit_code, done.lines[0]["file"]) == (1, name)
        assert words in done.lines[0]["error"]


@pytest.mark.parametrize("command", [["predict"], ["size", "--pred", 0.5], ["model", "molkov"]], ids=lambda c: c[0])
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--percent", 30], "not flammable"),
        (["--fuel", "diesel"], "methane, propane"),
        (["--volume", -1], "volume"),
        (["--volume", "nan"], "volume"),
        (["--su", "inf"], "su"),
        (["--cd", 61], "discharge"),
        (["--pstat", 100], "never opens"),
        (["--initial-temperature", 20], "temperature"),
        (["--rig", "nowhere"], "leeds-10l"),
    ],
)
def test_impossible_input_is_a_wrong_call(ventlab, command, flags, words):
    done = ventlab(*command, *CUBE, "--kv", 3, *flags, "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize("command", [["predict"], ["model", "boeck"]])
@pytest.mark.parametrize("flags", [[*CUBE, "--vent-area", 5], ["--rig", "leeds-10l", *PROPANE, "--vent-diameter", 0.2]])
def test_a_vent_larger_than_the_wall(ventlab, command, flags):
    done = ventlab(*command, *flags)
    assert done.exit_code == 2
    assert "larger than the wall" in done.stderr
