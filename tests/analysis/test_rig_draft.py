import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ventlab.analysis import analyse
from ventlab.analysis.rig_draft import draft_rig
from ventlab.rigs import Conditions, Rig, VentlabError, load_rig
from ventlab.traces import Channel, Shot, load_shot

SAMPLES = Path(__file__).parents[2] / "raw_data_samples"
STEP_S = 5e-5
TIME_S = np.arange(-0.03, 0.2, STEP_S)


def shot_of(signals, clock_s=0.0, **stated):
    rng = np.random.default_rng(0)
    channels = [
        Channel(name, values + rng.normal(0, 2e-3, len(TIME_S)), unit, STEP_S, TIME_S[0] + clock_s)
        for name, (unit, values) in signals.items()
    ]
    return Shot(channels, conditions=Conditions(**stated))


def hump(height):
    return height * np.exp(-(((TIME_S - 0.08) / 0.02) ** 2))


def ion(arrival_s):
    since = (TIME_S - arrival_s).clip(0) / 5e-4
    pickup = 4 * np.exp(-TIME_S.clip(0) / 2e-4) * (TIME_S >= 0)
    return -(1 - np.exp(-8 * since)) * np.exp(-since) + pickup


def step(from_s, to_s=np.inf):
    return 5.0 * ((from_s <= TIME_S) & (to_s > TIME_S))


def roles(draft):
    return {sensor.name: (sensor.role, sensor.kind) for sensor in draft.rig.sensors}


@pytest.mark.parametrize("clock_s", [0, 12.5])
def test_channels_with_meaningless_names_are_told_by_unit_and_shape(clock_s):
    signals = {
        "CH1": ("V", ion(0.07)),
        "CH2": ("mbar", hump(40)),
        "CH3": ("V", step(0, 0.002)),
        "CH4": ("kPa", hump(20)),
        "CH5": ("V", ion(0.03)),
        "CH6": ("V", step(0.05)),
        "CH7": ("%RH", hump(1)),
    }
    draft = draft_rig(shot_of(signals, clock_s))
    assert roles(draft) == {
        "CH1": ("axis", "ion"),
        "CH2": ("outside", None),
        "CH3": ("spark", None),
        "CH4": ("inside", None),
        "CH5": ("axis", "ion"),
        "CH6": ("axis", "switch"),
    }
    in_order = sorted(draft.rig.with_role("axis"), key=lambda sensor: sensor.x_m)
    assert [sensor.name for sensor in in_order] == ["CH5", "CH6", "CH1"]
    assert "# GUESS: CH7 is left out" in draft.text


def test_a_switch_that_holds_is_not_taken_for_the_spark():
    assert roles(draft_rig(shot_of({"P": ("bar", hump(1)), "A": ("V", step(0.05))})))["A"] == ("axis", "switch")


def test_names_give_places_and_distances():
    signals = {
        "P_ext": ("kPa", hump(30)),
        "Druck": ("kPa", hump(20)),
        "IP 250 mm": ("V", ion(0.07)),
        "IP 0,1m": ("V", ion(0.03)),
        "IonVent": ("V", ion(0.08)),
    }
    draft = draft_rig(shot_of(signals, volume_m3=0.05))
    assert [(sensor.role, sensor.x_m) for sensor in draft.rig.sensors] == [
        ("outside", None),
        ("inside", None),
        ("axis", 0.25),
        ("axis", 0.1),
        ("vent", None),
    ]
    assert draft.rig.vessel.volume_m3 == 0.05


def test_a_draft_analyses_but_its_results_do_not_pass_for_measurements():
    shot = shot_of({"P1": ("kPa", hump(20)), "A": ("V", ion(0.03)), "B": ("V", ion(0.06))}, ignition="end")
    result = analyse(replace(shot, rig=draft_rig(shot).rig))
    assert result.p_max_bar == pytest.approx(0.2, rel=0.02)
    assert result.arrivals["B"].time_s == pytest.approx(0.06, abs=3e-4)
    assert any("guess" in warning for warning in result.warnings)
    assert result.flame_speeds
    assert all(speed.sigma_m_s > speed.speed_m_s for speed in result.flame_speeds)


def test_no_calibration_is_invented():
    draft = draft_rig(shot_of({"Kistler": ("V", hump(2))}))
    assert draft.rig.sensors[0].calibration is None
    assert any("Kistler is in V" in task for task in draft.to_do)


def test_any_name_survives_the_file():
    name = 'P "1"\\ \n\x7f#µ'
    assert Rig.checked(tomllib.loads(draft_rig(shot_of({name: ("bar", hump(1))})).text)).sensors[0].name == name


def test_a_trace_with_no_sensor_is_refused():
    with pytest.raises(VentlabError, match="none of its channels"):
        draft_rig(shot_of({"humidity": ("%RH", hump(1))}))


def test_a_shot_file_gives_back_its_own_rig():
    shot = load_shot(SAMPLES / "vented.parquet")
    assert Rig.checked(tomllib.loads(draft_rig(shot).text)) == shot.rig


def test_other_laboratories_sensors_get_their_roles_and_kinds(shared_data):
    rig_files = sorted((shared_data / "rigs").glob("*.toml"))
    assert rig_files
    for path in rig_files:
        drafted = roles(draft_rig(load_shot(sorted(path.parent.glob(f"{path.stem}[-.]*csv")))))
        for sensor in load_rig(path).sensors:
            role, kind = drafted[sensor.name]
            assert role == sensor.role
            assert kind in (None, sensor.kind)


def test_the_command_writes_a_draft_and_never_overwrites(ventlab):
    done = ventlab("init", "lab", "--from", SAMPLES / "vented.csv", "--volume", 0.01, "--json")
    assert {"name": "PT1", "role": "inside", "kind": None} in done.lines[0]["sensors"]
    assert load_rig("lab/rig.toml").vessel.volume_m3 == 0.01
    again = ventlab("init", "lab", "--from", SAMPLES / "sphere-t01.csv")
    assert again.exit_code == 1
    assert "already there" in again.output
    assert load_rig("lab/rig.toml").vessel.volume_m3 == 0.01


@pytest.mark.parametrize("flags", [("--volume", 1), ("--unit", "kPa"), ("--from", "a.csv", "--like", "fm-8m3")])
def test_flags_that_would_be_ignored_are_a_wrong_call(ventlab, flags):
    assert ventlab("init", *flags).exit_code == 2
