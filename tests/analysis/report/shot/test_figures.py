import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.figure_checks import check_layout, texts
from support.made_results import peak, result_of, vented_result, with_curves
from ventlab.analysis.report import plot, save_figures
from ventlab.analysis.report.shot.callouts import spread
from ventlab.analysis.report.shot.figures import figure_names
from ventlab.analysis.report.shot.spectrogram import spectrogram
from ventlab.analysis.report.style import figure_bytes
from ventlab.analysis.result.curves import Curve
from ventlab.analysis.result.settings import PEAK_NAMES
from ventlab.rigs import VentlabError


def crowded_at(time_s):
    return {
        name: peak(time_s + 1e-5 * index, 0.1, form="shoulder", basis="inferred", frequency_hz=1234.0)
        for index, name in enumerate(PEAK_NAMES)
    }


@given(st.lists(st.tuples(st.floats(0, 100), st.floats(1, 10)), min_size=1, max_size=10))
def test_spread_boxes_neither_overlap_nor_leave_the_range(boxes):
    wanted, widths = np.transpose(sorted(boxes))
    centres = spread(wanted, widths, 0, 100)
    edges = np.column_stack([centres - widths / 2, centres + widths / 2]).ravel()
    assert (np.diff([0, *edges, 100]) > -1e-9).all()


@pytest.mark.parametrize(
    "result",
    [
        vented_result(peaks=crowded_at(0.1195), simulated=True),
        vented_result(peaks=crowded_at(-0.0099)),
        vented_result({f"T{index}": 0.05 + 1e-5 * index for index in range(30)}),
        vented_result({f"Thermocouple number {index}": 0.02 + 1e-3 * index for index in range(64)}),
        vented_result({"W" * 200: 0.02, "温度": 0.03, r"$\bad{$": 0.04, "T\x00\n4": None}),
    ],
    ids=["peaks at the right edge", "peaks at the left edge", "30 probes at once", "64 long names", "odd names"],
)
def test_labels_stay_apart_and_inside(result):
    for name in ("pressure", "probes"):
        check_layout(plot(result, name))


def test_every_peak_and_arrival_is_labelled_with_what_limits_it():
    peaks = {"Pfv": peak(0.054, 0.07, form="shoulder", basis="inferred"), "Pext": peak(0.062, 0.106, basis="manual")}
    peaks |= dict.fromkeys(("Pmfa", "Prev"), peak(0.078, 0.037))
    figure = plot(vented_result({"T1": 0.025, "T2": None, "T4": 0.06}, peaks=peaks, p_max_is_lower_bound=True))
    assert texts(figure) == [
        "Pfv\n0.0700 bar\nshoulder\ninferred",
        "Pext\n≥ 0.106 bar\nset by hand",
        "Pmfa and Prev\n0.0370 bar",
        "T1",
        "T4 (vent)",
    ]


def test_every_peak_at_the_top_of_a_clipped_trace_is_a_lower_bound():
    peaks = {"Pfv": peak(0.054, 0.105), "Pext": peak(0.062, 0.106), "Prev": peak(0.078, 0.037)}
    figure = plot(vented_result({}, peaks=peaks, p_max_is_lower_bound=True))
    assert ["≥" in text for text in texts(figure)] == [True, True, False]


def test_a_name_with_dollars_is_shown_as_typed():
    assert b">$x^2$</text>" in figure_bytes(plot(vented_result({"$x^2$": 0.02})), "svg")


def test_spark_pickup_does_not_set_the_scale_but_shows_in_the_whole_record():
    result = vented_result()
    time_s = result.curves.raw.time_s
    raw = Curve("P", "bar", time_s, result.curves.raw.values + 5.0 * (np.abs(time_s - 5e-4) < 3e-4))
    result = with_curves(result, raw=raw, pickup_s=(0.0, 1.5e-3))
    assert plot(result).axes[0].get_ylim()[1] < 0.15
    assert plot(result, "record").axes[0].get_ylim()[1] > 5


def test_lost_samples_are_marked_in_the_trace_and_the_spectrogram():
    curve = vented_result().curves.raw
    result = result_of(curve.time_s, np.where(np.abs(curve.time_s - 0.03) < 0.002, np.nan, curve.values))
    for name in ("pressure", "spectrogram"):
        assert "Samples lost" in " ".join(plot(result, name).axes[0].get_legend_handles_labels()[1])


def test_a_digitised_curve_shows_its_points_and_has_no_spectrogram():
    time_s = np.linspace(0, 1, 36) ** 1.5
    result = result_of(time_s, np.sin(np.pi * time_s) / 2)
    points = next(line for line in plot(result).axes[0].lines if "recorded points" in line.get_label())
    np.testing.assert_allclose(points.get_xdata(), 1e3 * time_s)
    assert figure_names(result) == ["pressure", "record"]
    with pytest.raises(VentlabError, match=r"a\.csv has no spectrogram figure, which needs .* It has pressure and"):
        plot(result, "spectrogram")


@pytest.mark.parametrize("rate_hz", [10e3, 200e3, 2e6])
def test_the_spectrogram_gives_a_burst_its_time_frequency_and_amplitude(rate_hz):
    time_s = np.arange(0, 0.2, 1 / rate_hz)
    burst = 0.02 * np.exp(-(((time_s - 0.15) / 0.025) ** 2)) * np.sin(2 * np.pi * 1800 * time_s)
    found = spectrogram(time_s, 3 * time_s + burst, 4000)
    row, column = np.unravel_index(found.amplitude_bar.argmax(), found.amplitude_bar.shape)
    assert found.frequency_hz[row] == pytest.approx(1800, abs=25)
    assert found.time_s[column] == pytest.approx(0.15, abs=0.002)
    assert found.amplitude_bar.max() == pytest.approx(0.02, rel=0.08)


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), (".pdf", b"%PDF")])
def test_figures_are_saved_in_each_format(tmp_path, format, start):
    paths = save_figures(vented_result({}), tmp_path / "new folder", format)
    assert [path.stem for path in paths] == ["a-pressure", "a-record", "a-spectrogram"]
    assert all(path.read_bytes().startswith(start) for path in paths)


def test_unknown_formats_and_figures_are_refused_with_the_choices(tmp_path):
    with pytest.raises(VentlabError, match="png, svg and pdf"):
        save_figures(vented_result(), tmp_path, "bmp")
    with pytest.raises(VentlabError, match="flame_speeds"):
        plot(vented_result(), "speed")


def test_a_figure_shows_itself_in_a_notebook():
    assert vented_result().plot()._repr_png_().startswith(b"\x89PNG")


def test_a_simulated_figure_says_so_away_from_its_page():
    assert b"SIMULATED" in figure_bytes(plot(vented_result(simulated=True)), "svg")
    assert b"SIMULATED" not in figure_bytes(plot(vented_result()), "svg")


def test_figures_neither_depend_on_nor_change_the_users_settings_even_from_threads():
    def drawn(_=None):
        return figure_bytes(plot(vented_result()), "svg")

    expected = drawn()
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}), ThreadPoolExecutor(3) as threads:
        assert set(threads.map(drawn, range(3))) == {expected}
        assert matplotlib.rcParams["font.size"] == 30


def test_importing_the_report_loads_no_heavy_library():
    code = "import sys, ventlab.analysis.report; print({'matplotlib', 'jinja2', 'scipy', 'cantera'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
