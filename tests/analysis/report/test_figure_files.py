import csv
import re
import struct

import numpy as np
import pytest

from support.figure_checks import check_layout
from support.made_results import vented_result
from ventlab.analysis import Presentation
from ventlab.analysis.report import plot
from ventlab.analysis.report.figure_files import figure_csv, save_figure
from ventlab.analysis.report.shot.figures import figure_names
from ventlab.analysis.report.style import figure_bytes
from ventlab.rigs import Conditions

COLUMN = Presentation(figure_width_mm=90, pressure_unit="kPa")
METHANE = Conditions(fuel="methane", percent=10, ignition="end", kv=5.4)


@pytest.fixture(scope="module")
def figure():
    return plot(vented_result({"=T1": 0.02}, outside=np.zeros(1300)), presentation=COLUMN)


def test_a_file_has_exactly_the_chosen_width_and_holds_its_fonts(figure):
    png, svg, pdf = (figure_bytes(figure, format) for format in ("png", "svg", "pdf"))
    pixels, per_metre = struct.unpack(">I", png[16:20])[0], struct.unpack(">I", png.partition(b"pHYs")[2][:4])[0]
    widths_pt = re.search(rb'width="([\d.]+)pt"', svg)[1], re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]
    assert [1e3 * pixels / per_metre, *(float(pt) * 25.4 / 72 for pt in widths_pt)] == pytest.approx([90] * 3, abs=0.01)
    assert b"@font-face" in svg and b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_the_data_beside_a_figure_is_in_bar_and_seconds_and_holds_no_formula(figure, tmp_path):
    save_figure(figure, tmp_path / "a.pdf")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    smoothed = [row for row in rows if row["series"] == "Inside, smoothed"]
    top = max(smoothed, key=lambda row: float(row["pressure_bar"]))
    assert (float(top["time_s"]), float(top["pressure_bar"])) == pytest.approx((0.062, 0.106), rel=0.002)
    assert b"\n'=T1," in figure_csv(plot(vented_result({"=T1": 0.02}), "probes"))


def test_the_traces_differ_in_more_than_colour(figure):
    traces = [line for line in figure.axes[0].lines if "side" in line.get_label()]
    assert len({(line.get_linestyle(), line.get_linewidth()) for line in traces}) == len(traces) == 3


def test_every_figure_fits_one_column_in_readable_type_and_keeps_its_data():
    result = vented_result(conditions=METHANE, simulated=True)
    for name in figure_names(result):
        figure = plot(result, name, presentation=COLUMN)
        assert min(map(float, re.findall(rb"font(?:-size)?: (?:700 )?([\d.]+)px", figure_bytes(figure, "svg")))) >= 6.5
        assert figure.series
        check_layout(figure)


def test_the_quick_axes_draw_what_matplotlibs_own_do():
    figure = plot(vented_result({}), "record")
    quick = figure_bytes(figure, "png", dpi=60)
    figure.axes[0].get_xticklabels(), figure.axes[0].get_yticklabels()  # these make an artist for each tick
    assert len(figure.axes[0].xaxis.majorTicks) > 1
    assert figure_bytes(figure, "png", dpi=60) == quick
