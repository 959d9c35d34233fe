import pytest

from ventlab.physics import Assumptions, fuels, mixture, model, predict, size
from ventlab.physics.twin import explode
from ventlab.rigs import Conditions, Setup, VentlabError, load_rig

CUBE = {"volume_m3": 10, "vent_area_m2": 2, "fuel": "propane", "percent": 4.5, "pstat_bar": 0.1}
BLEND = {"fuel": "H2:0.5,CH4:0.5", "percent": 14.4}


def cube(**more):
    return Setup(conditions=Conditions(**CUBE | more))


def by_method(setup):
    return {found.method: found for found in predict(setup)}


def twin(**more):
    stated = {"fuel": "methane", "percent": 10, "ignition": "end", "kv": 5.4} | more
    return explode(Setup(load_rig("leeds-10l"), Conditions(**stated)))


def test_a_blend_lies_between_its_gases_and_nearer_the_slow_one():
    blend, methane, hydrogen = mixture(**BLEND), mixture("methane", 9.5), mixture("hydrogen", 29.6)
    assert blend.su_m_s == pytest.approx(2 / (1 / methane.su_m_s + 1 / hydrogen.su_m_s), rel=0.01)
    assert hydrogen.expansion_ratio < blend.expansion_ratio < methane.expansion_ratio
    assert fuels.fuel_named(BLEND["fuel"]).lower_percent == pytest.approx(2 / (1 / 4 + 1 / 5), abs=0.01)
    with pytest.raises(VentlabError, match="not flammable"):
        mixture(BLEND["fuel"], 30)


def test_no_method_passes_a_blend_off_as_verified():
    found = by_method(cube(**BLEND))
    assert "simpson" not in found
    assert not any(one.verified and one.in_range for one in found.values())


@pytest.mark.parametrize(("word", "more"), [("duct", {"duct_length_m": 2}), ("obstacle", {"obstacles": 3})])
def test_each_method_and_model_uses_a_condition_or_says_that_it_is_out_of_range(word, more):
    plain = by_method(cube())
    for name, found in by_method(cube(**more)).items():
        assert found.p_red_bar > plain[name].p_red_bar or not found.in_range
        assert word in " ".join(found.notes)
    curve = model("molkov", cube(**more))
    assert not curve.in_range
    assert word in " ".join(curve.notes)


@pytest.mark.parametrize(("length_m", "p_red_bar"), [(2, 1.24 * 0.2588**0.8614), (5, 2.48 * 0.2588**0.5165)])
def test_en14994_corrects_for_a_duct_in_both_directions(length_m, p_red_bar):
    [found] = predict(cube(duct_length_m=length_m), method="en14994")
    assert (found.p_red_bar, found.in_range, found.verified) == (pytest.approx(p_red_bar, rel=1e-3), True, False)
    assert size(cube(duct_length_m=length_m), p_red_bar, method="en14994")[0].vent_area_m2 == pytest.approx(2, rel=1e-3)
    assert not predict(cube(duct_length_m=length_m, duct_diameter_m=1), method="en14994")[0].in_range


def test_nfpa68_takes_obstacles_as_thin_plates():
    [plates] = predict(cube(obstacles=4, obstacle_blockage=0.5), method="nfpa68")
    [stated] = predict(cube(), Assumptions(obstacle_area_m2=4 * 10 ** (2 / 3)), method="nfpa68")
    assert plates.p_red_bar == pytest.approx(stated.p_red_bar)
    assert plates.p_red_bar > 2 * by_method(cube())["nfpa68"].p_red_bar


def test_a_box_gives_swift_its_true_surface():
    room = Conditions(box_m=(4.6, 4.6, 3), fuel="methane", percent=9.5, vent_area_m2=5.4)
    assert predict(Setup(None, room), method="swift")[0].p_red_bar == pytest.approx(0.45, abs=0.005)  # as BombCAD


@pytest.mark.parametrize("more", [{"ignition": "front"}, {"spark_x_m": 2.1}, {"box_m": (2.5, 4, 1)}])
def test_theory_for_a_central_ball_of_flame_is_out_of_range_at_the_front_or_in_a_flat_box(more):
    assert by_method(cube(pstat_bar=0))["bradley_open"].in_range
    assert not by_method(cube(pstat_bar=0, **more))["bradley_open"].in_range


def test_the_twin_follows_each_condition_and_says_that_it_was_never_checked_on_it():
    plain, front = twin(), twin(ignition="front")
    assert plain.untested == ()
    assert front.p_max_bar < plain.p_max_bar
    assert front.flame_at_vent_s < front.arrivals_s["T1"]
    for more in ({"duct_length_m": 1}, {"obstacles": 2, "obstacle_blockage": 0.5}, BLEND):
        assert (found := twin(**more)).p_max_bar > 1.3 * plain.p_max_bar
        assert len(found.untested) == 1
