import pytest

from ventlab.rigs import Conditions, VentlabError
from ventlab.traces import read_results

HEADER = "outcome,p_max_bar,p_max_is_lower_bound,rig,volume_m3,kv,vent_area_m2,fuel,percent,ignition\n"
ROW = "vented,0.13,False,leeds-10l,0.00948,10.9,0.00411,methane,10,end\n"


def read(folder, text):
    (folder / "results.csv").write_text(text, encoding="utf-8")
    return read_results(folder / "results.csv")


def test_closed_and_failed_shots_are_passed_over_and_a_bad_row_is_named(tmp_path):
    rows = [ROW, ROW.replace("vented", "closed"), "failed,,,,,,,,,\n", ROW.replace("False", "True")]
    results = read(tmp_path, HEADER + "".join(rows) + ROW.replace("methane", ""))
    assert [(test.p_max_bar, test.is_lower_bound) for test in results] == [(0.13, False), (0.13, True)]
    assert results.tests[0].setup.rig.name == "leeds-10l"
    assert len(results.warnings) == 1 and "line 6: the row gives no fuel" in results.warnings[0]


def test_a_table_typed_by_hand_in_other_units(tmp_path):
    [test] = read(tmp_path, "Our tests\n\nVolume [L];Gas;phi;Vent area;Pred [kPa];Duct length\n200;H2;0,5;0,1;12,5;2\n")
    assert test.setup.conditions == Conditions(volume_m3=0.2, fuel="H2", phi=0.5, vent_area_m2=0.1, duct_length_m=2)
    assert test.p_max_bar == 0.125


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "results.csv"),
        ("fuel,percent,kv\nmethane,10,5\n", 'no column is headed "p_max_bar"'),
        (HEADER, "no test to learn from"),
        (HEADER.replace("p_max_bar", "p_max") + ROW, "has no unit"),
        (HEADER + ROW.replace("0.13", "-1"), "above 0"),
        (HEADER.replace("rig", "Pred [bar]") + ROW, "mean the same"),
    ],
)
def test_a_table_that_cannot_teach_is_refused(tmp_path, text, said):
    with pytest.raises(VentlabError, match=said):
        read(tmp_path, text)
