import re
from pathlib import Path

import numpy as np
import pytest

from support.archives import write_log
from support.figure_checks import check_layout
from ventlab.analysis import Presentation, Settings, compare
from ventlab.analysis.campaign.delay import EventTrace, delay_s
from ventlab.analysis.report.compare import words
from ventlab.analysis.report.compare.plots import curves_figure
from ventlab.analysis.result.presentation import presenting
from ventlab.rigs import Rig
from ventlab.traces import load_shot

TEST = ("--volume", 0.01, "--fuel", "methane", "--percent", 10, "--ignition", "end", "--kv", 5)


def two_peaks_bar(time_s, first=0.06, second=0.1):
    rise = np.clip(time_s / 0.05, 0, None) ** 3 * (time_s < 0.05) + np.exp(-(((time_s - 0.05) / 0.004) ** 2)) * (
        time_s >= 0.05
    )
    return first * rise + second * np.exp(-(((time_s - 0.058) / 0.0025) ** 2))


def write_table(path, heading, time_s, *columns):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(
        path, np.column_stack([time_s, *columns]), "%.9g", "," if "," in heading else " ", header=heading, comments=""
    )
    return path


def write_measured(path="test.csv", heading="time [s],inside [kPa]", gain=1.0):
    time_s = np.arange(-400, 2400) / 20e3
    noise_kpa = np.random.default_rng(0).normal(0, 0.02, time_s.size)
    return write_table(path, heading, time_s, 100 * gain * two_peaks_bar(time_s) + noise_kpa)


def write_probes(path, *gains, late_s=0.004):
    """As OpenFOAM writes them: absolute pascals, no unit, no noise, no pre-trigger and uneven steps."""
    time_s = np.cumsum(np.random.default_rng(1).uniform(1e-5, 2e-4, 1200))
    heading = "".join(f"# Probe {at} (0.{at} 0 0)\n" for at in range(len(gains)))
    heading += f"# Probe {' '.join(map(str, range(len(gains))))}\n# Time"
    return write_table(path, heading, time_s, *(101325 + 1e5 * gain * two_peaks_bar(time_s - late_s) for gain in gains))


def test_a_cfd_run_gets_its_ratios_its_delay_and_no_warning(ventlab):
    done = ventlab(
        "compare", write_measured(), write_probes("case/0/p", 1.2), "test.csv", *TEST, "--json", "--no-report"
    )
    run, itself = done.lines
    assert (run["p_max_ratio"], run["impulse_ratio"]) == pytest.approx((1.2, 1.2), rel=0.01)
    assert (run["delay_s"], run["warnings"]) == (pytest.approx(0.004, abs=5e-5), [])
    assert run["peaks"][run["cause"]]["ratio"] == pytest.approx(1.2, rel=0.01)
    assert (itself["p_max_ratio"], itself["impulse_ratio"], itself["delay_s"]) == (1, 1, 0)
    assert not Path("ventlab-results").exists()


def test_flags_fit_each_file_as_far_as_they_can(ventlab):
    write_measured(heading="time [s],p"), write_probes("p", 0.5, 2.0)
    flags = (*TEST, "--unit", "kPa", "--map", "inside=1", "--map", "outside=none", "--json", "--no-report")
    done = ventlab("compare", "test.csv", "p", *flags)
    assert done.lines[0]["p_max_ratio"] == pytest.approx(2, rel=0.01)
    assert done.lines[0]["warnings"] == []
    assert "--map outside=none was not used" in done.stderr


def test_published_cfd_runs_against_their_test(ventlab, shared_data):
    """From Tolias et al. (2018). None of the curves has samples before the spark."""
    names = ("fm18-centre-old-inout.csv", "cfd-flacs-inout.csv", "cfd-cfx-in.csv")
    files, log = [shared_data / "curves" / name for name in names], shared_data / "curves" / "tests.csv"
    flacs, cfx = ventlab("compare", *files, "--log", log, "--json", "--no-report").lines
    highest = [load_shot(file).channels[0].values.max() for file in files]
    assert [flacs["p_max_ratio"], cfx["p_max_ratio"]] == pytest.approx([p / highest[0] for p in highest[1:]], rel=0.04)
    assert (flacs["delay_s"], flacs["warnings"]) == (pytest.approx(-0.03, abs=0.003), [])


def test_a_log_gives_each_file_its_own_unit(ventlab):
    write_measured(heading="time [s],p"), write_measured("other.csv", "time [s],p", gain=5)
    log = write_log("tests.csv", "file,unit", "test.csv,kPa", "other.csv,mbar")
    (line,) = ventlab("compare", "test.csv", "other.csv", "--log", log, "--json", "--no-report").lines
    assert line["p_max_ratio"] == pytest.approx(0.5, rel=0.01)


def test_a_bad_file_is_one_failed_line_but_a_bad_measured_shot_stops_all(ventlab):
    write_measured(), write_probes("p", 1, 1), write_measured("quiet.csv", gain=0)
    done = ventlab("compare", "test.csv", "gone.csv", "p", "quiet.csv", "--json", "--no-report")
    gone, unmapped, quiet = done.lines
    assert (done.exit_code, "gone.csv" in gone["error"], "--map" in unmapped["error"]) == (1, True, True)
    assert (quiet["p_max_ratio"], quiet["delay_s"]) == (None, None)
    done = ventlab("compare", "quiet.csv", "test.csv", "--json")
    assert (done.exit_code, done.stdout, "quiet.csv: the record shows no explosion" in done.stderr) == (1, "", True)


def test_the_page_and_the_figures_follow_the_presentation(ventlab):
    look = ("--pressure-unit", "kPa", "--peak-labels", "Pfv=P2,Pext=P3", "--figure-width", "90mm", "--figures", "svg")
    done = ventlab("compare", write_measured(), write_probes("a&b", 1.2), *TEST, *look)
    page = Path("ventlab-results/compare-test.html").read_text(encoding="utf-8")
    for text in (done.stdout, re.sub("<[^>]*>", " ", page.partition("<main>")[2].partition("</main>")[0])):
        assert "1.20 times" in text
        assert not re.search(r"\b(bar|Pfv|Pext)\b", text)
    saved = sorted(path.name for path in Path("ventlab-results/compare-test.figures").iterdir())
    assert saved == ["curves.csv", "curves.svg", "shifted.csv", "shifted.svg"]


def test_both_go_through_one_smoothing_and_no_leak_is_undone_in_a_computed_pressure(tmp_path):
    sensors = [{"name": "inside", "role": "inside", "kind": "piezoelectric", "time_constant_s": 0.05}]
    rig = Rig.checked({"name": "piezo", "vessel": {"volume_m3": 0.01}, "sensors": sensors})
    measured, run = load_shot(write_measured(tmp_path / "a.csv"), rig=rig), load_shot(write_probes(tmp_path / "p", 1))
    (found,) = compare(measured, run)
    assert found.p_max_bar == pytest.approx(0.1, rel=0.03)
    assert [side.result.smoothing.lowpass_hz for side in found.sides] == [found.lowpass_hz] * 2
    assert compare(measured, run, settings=Settings(window_ms=8))[0].p_max_bar < 0.08


def test_the_right_maximum_for_the_wrong_reason_is_said(tmp_path):
    measured = load_shot(write_measured(tmp_path / "a.csv"), volume_m3=0.01, fuel="methane", percent=10, kv=5)
    (found,) = compare(measured, measured)
    one, two = found.sides

    def caused(side, cause):
        return type(side)(side.name, side.result.model_copy(update={"cause": cause}), side.trace)

    differing = found.model_copy(update={"same_cause": False}).with_sides(caused(one, "Pext"), caused(two, "Pfv"))
    assert "agree, but for different reasons: its own is Pfv, and the measured one is Pext" in words.verdict(differing)
    with presenting(Presentation(figure_width_mm=60)):
        check_layout(curves_figure([found] * 3, shifted=True))


@pytest.mark.parametrize("late_s", [-0.02, 0.0, 0.0033, 0.3])
@pytest.mark.parametrize("cut_s", [0.059, 0.12])
def test_the_delay_does_not_jump_when_another_peak_is_the_highest_or_the_run_stops_early(late_s, cut_s):
    time_s, other_s = np.linspace(0, 0.12, 2401), np.linspace(0, cut_s, 2401)
    measured = EventTrace(time_s, two_peaks_bar(time_s, 0.09, 0.1), 0.08)
    other = EventTrace(other_s + late_s, two_peaks_bar(other_s, 0.2, 0.17), min(cut_s, 0.08) + late_s)
    assert delay_s(measured, other) == pytest.approx(late_s, abs=3e-4)


def test_a_flacs_monitor_needs_no_flag(ventlab):
    time_s = np.linspace(0, 0.12, 900)
    write_table("rt.P1", "# FLACS monitor point\n# time (s)  P (barg)", time_s, 0.8 * two_peaks_bar(time_s + 0.002))
    (line,) = ventlab("compare", write_measured(), "rt.P1", *TEST, "--json", "--no-report").lines
    assert (line["p_max_ratio"], line["delay_s"]) == pytest.approx((0.8, -0.002), rel=0.02)
    assert line["warnings"] == []
