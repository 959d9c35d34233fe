import pytest

from ventlab.rigs import Conditions, Setup, VentlabError, load_rig


@pytest.mark.parametrize(("blockage", "kv"), [(0.5, 4.3), (0.6, 5.4), (0.7, 7.2), (0.8, 10.9), (0.9, 21.7)])
def test_blockage_gives_the_thesiss_kv(blockage, kv):
    assert Setup(load_rig("leeds-10l"), Conditions(blockage=blockage)).kv == pytest.approx(kv, abs=0.05)


def test_each_way_to_give_a_vent_gives_one_area():
    ways = [
        {"kv": 4 / 0.3927},
        {"vent_area_m2": 0.3927},
        {"vent_diameter_m": 0.5, "vent_count": 2},
        {"blockage": 0.9018},
    ]
    areas_m2 = [Setup(conditions=Conditions(volume_m3=8, **way)).vent_area_m2 for way in ways]
    assert areas_m2 == pytest.approx([0.3927] * 4, rel=1e-3)


def test_in_a_vessel_of_unknown_shape_the_named_ignition_outranks_a_place_that_cannot_suit_it():
    setup = Setup(conditions=Conditions(volume_m3=0.008, ignition="centre", spark_x_m=0.3))
    setup.check_spark_fits()
    assert (setup.ignition, setup.spark_x_m) == ("centre", pytest.approx(0.1))


def test_common_spellings():
    conditions = Conditions(fuel=" C₃H₈/air", ignition="Center")
    assert (conditions.fuel, conditions.ignition) == ("propane", "centre")


def test_a_new_vent_replaces_the_old_one_whole():
    logged = Conditions(fuel="methane", kv=5.4, pstat_bar=0.1)
    assert logged.overridden_by(Conditions(blockage=0.8)) == Conditions(fuel="methane", blockage=0.8, pstat_bar=0.1)
    assert logged.overridden_by(Conditions(closed=True)) == Conditions(fuel="methane", closed=True)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"kv": 5, "closed": True}, "keep one"),
        ({"closed": True, "pstat_bar": 0.1}, "no vent cover"),
        ({"percent": float("nan")}, "percent"),
        ({"blockage": 80}, "less than 1"),
    ],
)
def test_impossible_conditions(stated, words):
    with pytest.raises(VentlabError, match=words):
        Conditions.checked(stated)


@pytest.mark.parametrize(
    ("fuel", "percent"), [("methane", 9.5), ("propane", 4.03), ("hydrogen", 29.6), ("50 % H2 + 50 % CH4", 14.4)]
)
def test_phi_of_1_is_the_stoichiometric_percent(fuel, percent):
    assert Conditions(fuel=fuel, phi=1).percent == pytest.approx(percent, rel=2e-3)


def test_a_new_mixture_or_spark_replaces_the_old_way_of_saying_it():
    logged = Conditions(fuel="methane", phi=1, spark_x_m=0.2)
    assert logged.overridden_by(Conditions(percent=8, ignition="end")) == Conditions(
        fuel="methane", percent=8, ignition="end"
    )
    assert logged.overridden_by(Conditions(fuel="hydrogen")).percent == pytest.approx(29.6, abs=0.05)


@pytest.mark.parametrize(("x_m", "ignition"), [(0.25, "end"), (2.3, "centre"), (4.35, "front")])
def test_a_sparks_place_in_a_box_gives_the_kind_of_ignition(x_m, ignition):
    setup = Setup(conditions=Conditions(box_m="4.6x4.6x3", spark_x_m=x_m))
    assert (setup.ignition, setup.spark_x_m) == (ignition, x_m)
    assert (setup.volume_m3, setup.vessel.surface_m2) == pytest.approx((63.48, 97.52))
