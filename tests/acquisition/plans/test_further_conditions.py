import pytest

from ventlab.acquisition import load_plan, review_plan
from ventlab.acquisition.capture.logbook import Logbook
from ventlab.rigs import VentlabError, load_rig

PLAN = """
rig = "leeds-10l"
pressure_limit_bar = 5
repeats = 1
spark_x_m = [0.0, 0.4]
mixtures = { fuel = "CH4:0.8,H2:0.2", phi = 1.0 }
vents = { kv = 5.4, duct_length_m = 0.5, obstacles = 2, obstacle_blockage = 0.3 }
"""
PLAIN = """
rig = "leeds-10l"
pressure_limit_bar = 5
ignition = "end"
mixtures = { fuel = "methane", percent = 10 }
vents = { kv = 21.7 }
"""


def plan_of(folder, text, rig=None):
    (folder / "plan.toml").write_text(text, encoding="utf-8")
    return load_plan(folder / "plan.toml", rig)


def weak_rig(design_bar):
    rig = load_rig("leeds-10l")
    return rig.model_copy(update={"vessel": rig.vessel.model_copy(update={"design_pressure_bar": design_bar})})


def test_a_plan_states_a_blend_phi_a_sparks_place_a_duct_and_obstacles(tmp_path):
    plan = plan_of(tmp_path, PLAN)
    assert [test.conditions.ignition for test in plan.tests] == ["end", "front"]
    assert plan.tests[1].label == (
        "methane/hydrogen 80/20 10.99 %, front ignition at x = 0.4 m, Kv 5.4, duct 500 mm long, "
        "2 obstacles of 30 % blockage"
    )
    assert review_plan(plan, tmp_path, simulated=True).problems == []


def test_a_short_vent_hold_is_warned_of(tmp_path):
    rig = load_rig("leeds-10l")
    hasty = rig.model_copy(update={"procedure": rig.procedure.model_copy(update={"vent_hold_s": 2.0})})
    warnings = review_plan(plan_of(tmp_path, PLAIN, hasty), tmp_path, simulated=True).warnings
    assert any("vent_hold_s is 2 s, and a very lean flame may need 3 s" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("spark_x_m = [0.0, 0.4]", "", "ignition is missing"),
        ("H2:0.2", "H2:0.5", "add up to 1.3"),
        ("kv = 5.4", "closed = true", "no vent duct"),
    ],
)
def test_a_faulty_plan_is_refused(tmp_path, old, new, said):
    with pytest.raises(VentlabError, match=said):
        plan_of(tmp_path, PLAN.replace(old, new))


@pytest.mark.parametrize(
    ("spark", "said"),
    [("spark_x_m = 3", "outside a vessel"), ('spark_x_m = 0.4\nignition = "end"', "is front ignition")],
)
def test_a_spark_that_cannot_be_forbids_the_run(tmp_path, spark, said):
    plan = plan_of(tmp_path, PLAN.replace("spark_x_m = [0.0, 0.4]", spark))
    assert said in review_plan(plan, tmp_path, simulated=True).problems[0]


def test_a_rig_with_no_transducer_is_not_fired(tmp_path):
    rig = load_rig("leeds-10l")
    blind = rig.model_copy(update={"sensors": tuple(sensor for sensor in rig.sensors if sensor.role != "inside")})
    assert "no transducer" in review_plan(plan_of(tmp_path, PLAIN, blind), tmp_path, simulated=True).problems[0]


def test_the_estimate_learns_from_the_logbook_and_only_adds_warnings(tmp_path):
    plan = plan_of(tmp_path, PLAIN.replace("= 5", "= 1.5"), weak_rig(1.5))
    conditions = plan.tests[0].conditions
    before = review_plan(plan, tmp_path, simulated=True)
    for peak_bar in (1.5, 1.7, 1.6):
        Logbook(tmp_path, plan.rig.name, simulated=True).add(
            "shot", conditions=conditions, good=True, peak_bar=peak_bar
        )
    after = review_plan(plan, tmp_path, simulated=True)
    assert before.forecasts[conditions].estimate.high_bar < 1.5
    assert after.forecasts[conditions].estimate.p_red_bar == pytest.approx(1.6, rel=0.1)
    [added] = set(after.warnings) - set(before.warnings)
    assert "the estimate is" in added and "design pressure" in added
    assert set(before.warnings) < set(after.warnings) and after.problems == before.problems == []
    assert review_plan(plan, tmp_path, simulated=False).forecasts[conditions].estimate.learnt_from == 0
