from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support.drawn_shots import draw_shot
from ventlab.analysis import analyse
from ventlab.rigs import Conditions, Rig, VentlabError, load_rig
from ventlab.traces import Channel, Shot, load_shot, save_shot

FORMAT_1 = Path(__file__).with_name("data") / "format-1.toml"


def test_format_1_opens_whole():
    rig = load_rig(FORMAT_1)
    assert (rig.name, rig.vessel.shape, rig.dump.volume_m3, rig.spark_x_m) == ("tube", "cylinder", 4, {"end": 0.02})
    assert [sensor.role for sensor in rig.sensors] == ["inside", "outside", "axis", "axis", "vent"]
    assert (rig.sensors[0].calibration.bar_per_v, rig.sensors[0].range_bar) == (0.5, (0, 5))


def test_another_laboratorys_rig_needs_no_code():
    shot, truth = draw_shot("ext", 0, "methane", 1e4)
    volts = replace(shot["PT1"], name="kistler a", unit="V", samples=(shot["PT1"].values - 0.01) / 0.5)
    names = {"PT2": "Blast", "T1": "near", "T2": "far", "T4": "exit"}
    channels = [volts, *(replace(shot[old], name=new) for old, new in names.items())]
    result = analyse(Shot(channels, load_rig(FORMAT_1), shot.conditions))
    assert (result.cause, result.p_max_bar) == ("Pext", pytest.approx(truth["p_max_bar"], rel=0.03))
    transit_s = truth["arrivals_s"]["T2"] - truth["arrivals_s"]["T1"]
    assert result.flame_speeds[0].speed_m_s == pytest.approx(0.6 / transit_s, rel=0.01)
    assert [speed.second for speed in result.flame_speeds] == ["far", "exit"]


@pytest.mark.parametrize(("name", "volume_m3"), [("leeds-10l", 0.00948), ("LEEDS-200L", 0.2), ("fm-8m3", 8)])
def test_presets(name, volume_m3):
    assert load_rig(name).vessel.volume_m3 == pytest.approx(volume_m3, rel=0.02)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("volume_m3 = 0.0589", "volume_m3 = 58.9", "enclose.*check their units"),
        ("volume_m3 = 0.0589", "volume_m3 = -1", "vessel.volume_m3: should be greater than 0"),
        ("volume_m3 = 0.0589", "volume_m3 = 0,0589", "not valid TOML.*decimal point"),
        ("diameter_m = 0.25", "diameter_m = 1e308", "diameter_m: should be less than"),
        ("length_m", "lenght_m", "lenght_m: is not a known setting"),
        ('role = "vent"', 'role = "exit"', r"sensors\[5\].role: should be 'inside'"),
        ('name = "far"', 'name = "Near"', 'two sensors are named "near"'),
        ("x_m = 0.9\n", "", "far is on the axis but has no x_m"),
        ("x_m = 0.3\nserial", "x_m = 300\nserial", "outside a vessel 1.2 m long"),
        ("x_m = 0.9", "x_m = 900", "far is at x = 900 m.*metres"),
        ('\nserial = "1042"', '\nserial = "7"', "calibration is for 1042"),
        ("format = 1\n", "format = 2\n", "upgrade ventlab"),
    ],
)
def test_a_bad_rig_file_names_the_file_and_the_cause(tmp_path, old, new, words):
    path = tmp_path / "rig.toml"
    path.write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(VentlabError, match=f"(?s)rig.toml: .*{words}"):
        load_rig(path)


def test_the_volume_follows_from_the_dimensions(tmp_path):
    (tmp_path / "rig.toml").write_text(FORMAT_1.read_text().replace("volume_m3 = 0.0589", ""))
    assert load_rig(tmp_path / "rig.toml").vessel.volume_m3 == pytest.approx(0.0589, rel=1e-3)


def test_an_unknown_rig_lists_the_presets():
    with pytest.raises(VentlabError, match="fm-8m3, leeds-10l, leeds-200l"):
        load_rig("leeds")


def test_a_box_with_probes_alone_is_stored_in_a_shot_and_read_back(tmp_path):
    box = {"length_m": "4.6", "width_m": 4.6, "height_m": 3}
    sensors = [{"name": name, "role": role} for name, role in (("ion", "vent"), ("A", "spark"), ("B", "spark"))]
    rig = Rig.checked({"name": "room", "vessel": box, "sensors": sensors})
    stated = {"fuel": "H2:0.7,CH4:0.3", "phi": 0.6, "ignition": "front", "spark_x_m": 4.3, "box_m": (4.6, 4.6, 3)}
    conditions = Conditions(**stated, duct_length_m=2, duct_diameter_m=1, obstacles=8, obstacle_blockage=0.35)
    shot = Shot((Channel("ion", np.zeros(9), "V", 1e-3),), rig, conditions)
    read = load_shot(save_shot(shot, tmp_path / "a.parquet"))
    assert (read.rig, read.conditions, read.rig.vessel.volume_m3) == (rig, conditions, pytest.approx(63.48))


def test_a_faulty_only_sensor_is_one_problem():
    with pytest.raises(VentlabError, match=r"^sensors\[1\].name: is empty; fill it in$"):
        Rig.checked({"name": "a", "vessel": {"volume_m3": 1}, "sensors": [{"name": "", "role": "inside"}]})
