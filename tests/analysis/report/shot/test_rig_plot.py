import math

import numpy as np
import pytest

from support.figure_checks import check_layout, texts
from support.made_results import on_rig
from ventlab.analysis import Presentation
from ventlab.analysis.report import plot
from ventlab.analysis.report.shot.figures import figure_names
from ventlab.analysis.report.shot.transducers import blast_points, decay_exponent
from ventlab.analysis.result.pressure import TransducerReading

TUBE = {"diameter_m": 0.2, "length_m": 0.6}
ROOM = {"shape": "box", "length_m": 4.6, "width_m": 4.6, "height_m": 3.0}
SPHERE = {"shape": "sphere", "diameter_m": 0.34}
SENSORS = [
    {"name": "P", "role": "inside", "x_m": 0.1},
    {"name": "I1", "role": "axis", "x_m": 0.2, "kind": "ion"},
    {"name": "V", "role": "vent", "kind": "photodiode"},
    {"name": "B1", "role": "outside", "x_m": 6.0, "r_m": 0.5},
    {"name": "B2", "role": "outside"},
]


def drawn(figure, label):
    return next(line for line in figure.axes[0].lines if line.get_label() == label).get_xydata()


@pytest.mark.parametrize("vessel", [TUBE, ROOM, SPHERE], ids=["tube", "room", "sphere"])
@pytest.mark.parametrize("width_mm", [None, 90])
def test_the_rig_is_to_scale_and_every_sensor_is_named_or_said_to_have_no_place(vessel, width_mm):
    result = on_rig(vessel, SENSORS, kv=8, ignition="centre", obstacles=2, duct_length_m=0.5)
    figure = plot(result, "rig", presentation=Presentation(figure_width_mm=width_mm))
    for axes in figure.axes:
        along, across = axes.transData.transform((1, 1)) - axes.transData.transform((0, 0))
        assert along == pytest.approx(across, rel=0.01)
    assert sorted(texts(figure)) == ["B1", "I1", "P", "V"]
    assert "No place is stated for B2" in figure.texts[0].get_text()
    check_layout(figure)


def test_each_part_is_drawn_where_it_was_stated():
    given = {"vent_diameter_m": 0.08, "spark_x_m": 0.45, "duct_length_m": 0.5, "duct_diameter_m": 0.12}
    figure = plot(on_rig(TUBE, SENSORS, obstacles=1, obstacle_blockage=0.75, **given), "rig")
    np.testing.assert_allclose(drawn(figure, "Open vent"), [(0.6, -0.04), (0.6, 0.04)])
    np.testing.assert_allclose(np.nanmax(drawn(figure, "Duct"), axis=0), (1.1, 0.06))
    np.testing.assert_allclose(drawn(figure, "Obstacles")[:2], [(0.3, 0.1), (0.3, 0.05)])
    np.testing.assert_allclose(drawn(figure, "Spark"), [(0.45, 0)])
    np.testing.assert_allclose(drawn(figure, "Transducer"), [(0.1, 0.1), (6.0, 0.5)])
    np.testing.assert_allclose(drawn(figure, "Photodiode"), [(0.6, 0)])


def with_gauges(distances_m, exponent=1.4, **last):
    readings = [{"role": "outside", "distance_m": at_m, "p_max_bar": 0.05 * at_m**-exponent} for at_m in distances_m]
    readings[-1] |= last
    gauges = {f"B{index}": TransducerReading(**reading) for index, reading in enumerate(readings)}
    return on_rig(TUBE, SENSORS).model_copy(update={"transducers": gauges})


def test_the_blast_decays_with_the_exponent_that_it_was_given():
    result = with_gauges([4.0, 1.0, 2.0])
    assert decay_exponent(blast_points(result)) == pytest.approx(1.4)
    figure = plot(result, "blast")
    assert math.isclose(*np.prod(drawn(figure, "1 / distance"), axis=1))
    np.testing.assert_allclose(drawn(figure, "Maximum")[:, 0], [1, 2, 4])
    check_layout(figure)


def test_no_decay_is_claimed_from_too_little():
    assert "blast" not in figure_names(with_gauges([1.0, 1.05]))
    assert decay_exponent(blast_points(with_gauges([1.0, 2.0]))) is None
    assert decay_exponent(blast_points(with_gauges([4.0, 2.0, 1.0], p_max_is_lower_bound=True))) is None
