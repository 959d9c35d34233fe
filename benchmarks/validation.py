"""Make docs/validation.md and its figure: every method, model and the twin beside published measurements.

It also remakes the estimate's weights, physics/estimation/track_record.json.

Run: python benchmarks/validation.py [--data FOLDER]     (a minute or two)
"""

import argparse
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np
from jinja2 import StrictUndefined, Template
from matplotlib.figure import Figure
from measured import ROWS
from validation_estimate import by_laboratory, flow_tests, held_out_records, learnt, score, unlearnt, write_track_record
from validation_runs import FIT_TRIALS, SEED, TWIN, fit_errors, kit_test, rig_tests, room_tests, twin

from ventlab import physics
from ventlab.physics.correlations import METHODS
from ventlab.physics.estimation.estimate import estimate_by
from ventlab.physics.fitting.record import LABELS
from ventlab.physics.models.curve import SOURCES
from ventlab.physics.twin import explode

ROOT = Path(__file__).parents[1]
NAMES = [*METHODS, *(f"model {name}" for name in SOURCES), TWIN]
MISS = 1.5
NOISES = (0.005, 0.02)
FLOWS = "Simulated flows"
# Boeck, Bauwens and Dorofeev's own model: flame arrival by vent diameter, and the end of the external explosion.
PAPER_ARRIVAL_MS = {0.4: 169, 0.2: 198, 0.1: 240}
PAPER_EXTERNAL_END_MS = 248


def table(headers, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [headers, ["---"] * len(headers), *rows])


def figures(value, count=3):
    if value is None:
        return "none"
    return np.format_float_positional(value, precision=count, fractional=False, trim="-")


def calibrated(row):
    return "yes" if row.calibrated else "no"


def answering(tests):
    return [name for name in NAMES if any(name in test.answers for test in tests)]


def ratios(name, tests):
    return [(test.answers[name].bar / test.measured_bar, test.answers[name]) for test in tests if name in test.answers]


def is_miss(answer, test):
    return answer.in_range and answer.bar * MISS < test.measured_bar


def summary(sets, every):
    def cell(name, tests):
        if not (found := ratios(name, tests)):
            return "no answer"
        values = [ratio for ratio, _ in found]
        bias, low, high = (figures(pick(values), 2) for pick in (geometric_mean, min, max))
        if name == TWIN:
            return f"**{bias}** ({low} to {high}); calibrated on {sum(test.calibrated for test in tests)}"
        return f"**{bias}** ({low} to {high}); {sum(answer.in_range for _, answer in found)}"

    rows = [
        [f"`{name}`" + " †" * all(not answer.verified for _, answer in ratios(name, every))]
        + [cell(name, tests) for tests in sets.values()]
        for name in answering(every)
    ]
    return table(["Method", *(f"{title}, {len(tests)} tests" for title, tests in sets.items())], rows)


def each_test(tests, records):
    def row(test):
        held_out = str(estimate_by(records[test.laboratory], test.setup)).replace(" bar", "")
        simulated = figures(test.answers[TWIN].bar, 2) + " ‡" * test.calibrated
        return [test.label, test.source, figures(test.measured_bar), held_out, simulated]

    return table(["Test", "Source", "Measured", "Estimate (90 %)", "Twin"], map(row, tests))


def estimate_tables(laboratories, record, records, flows):
    headers = ["In the interval", "Above it", "Error (rms)", "Top over bottom"]
    before = {name: unlearnt(records[name], own) for name, own in laboratories.items()}
    after = {name: learnt(records[name], own) for name, own in laboratories.items() if len(own) > 1}
    everyone = [pair for pairs in before.values() for pair in pairs]
    if flows:
        before[FLOWS], after[FLOWS] = unlearnt(record, flows), learnt(record, flows)
    rows = [[name, *score(pairs)] for name, pairs in before.items()]
    rows.insert(len(laboratories), ["**All laboratories**", *score(everyone)])
    learning = [[name, *score(pairs), score(before[name])[2]] for name, pairs in after.items()]
    return {
        "held_out": table(["Held out", *headers], rows),
        "learning": table(["Tests", *headers, "Error before learning"], learning),
    }


def arrivals():
    rows = []
    for row in (row for row in ROWS if row.flame_at_vent_s):
        ours_ms, paper_ms = (
            1e3 * physics.model("boeck", row.setup).flame_at_vent_s,
            PAPER_ARRIVAL_MS[row.vent_diameter_m],
        )
        measured = ", ".join(f"{1e3 * time_s:.0f}" for time_s in row.flame_at_vent_s)
        ours = f"{ours_ms:.0f} ({100 * (ours_ms / paper_ms - 1):+.1f} %)"
        simulated = f"{1e3 * explode(row.setup).flame_at_vent_s:.0f}"
        rows.append([f"{1e3 * row.vent_diameter_m:.0f} mm", measured, str(paper_ms), ours, simulated, calibrated(row)])
    headers = [
        "Vent",
        "Measured",
        "The paper's model",
        "`boeck` (against the paper's)",
        "Twin",
        "Twin calibrated on it",
    ]
    return table(headers, rows)


def closed():
    def pair(found):
        return f"{figures(found.p_max_bar)} / {figures(found.dpdt_max_bar_s)}"

    rows = [
        [
            row.label.removesuffix(", closed"),
            f"{figures(fmean(row.p_max_bar))} / {figures(fmean(row.dpdt_max_bar_s))}",
            *(pair(physics.model(name, row.setup)) for name in SOURCES),
            pair(twin(row.setup)),
            calibrated(row),
        ]
        for row in ROWS
        if row.closed
    ]
    return table(["Test", "Measured", *(f"`{name}`" for name in SOURCES), "Twin", "Twin calibrated on it"], rows)


def twin_details(row):
    """Each lesser quantity that the row has: its name, the measured value, and the analysed twin's or None."""
    result = twin(row.setup)
    speeds = {(speed.first, speed.second): speed.speed_m_s for speed in result.all_speeds}
    beyond = [speed.speed_m_s for speed in result.flame_speeds if speed.position_m > row.setup.vessel.axis_m]
    peaks = {name: peak and peak.pressure_bar for name, peak in result.peaks.items()}
    quantities = [
        ("Pfv", row.pfv_bar, peaks["Pfv"]),
        ("Pext", row.pext_bar, peaks["Pext"]),
        ("speed to T1", row.first_speed_m_s, speeds.get(("spark", "T1"))),
        ("speed before the vent", row.vent_speed_m_s, speeds.get(("T2", "T4"))),
        ("speed beyond the vent", row.outside_speed_m_s, max(beyond, default=None)),
    ]
    return [quantity for quantity in quantities if quantity[1]]


def twin_summary(tests):
    found = {}
    for test in tests:
        for ratio, _ in ratios(TWIN, [test]):
            found.setdefault("Pred", []).append((test.calibrated, ratio))
    for row in ROWS:
        pairs = twin_details(row)
        if row.closed:
            result = twin(row.setup)
            pairs += [("closed Pmax", fmean(row.p_max_bar), result.p_max_bar)]
            pairs += [("closed dP/dt", fmean(row.dpdt_max_bar_s), result.dpdt_max_bar_s)]
        for name, measured, value in pairs:
            found.setdefault(name, []).append((row.calibrated, (value or 0) / measured))

    def span(values):
        ends = dict.fromkeys(f"{pick(values):.2f}" for pick in (min, max) if values)
        return f"{' to '.join(ends)} (n = {len(values)})" if values else ""

    def right(seen):
        hits = [twin(row.setup).cause == row.cause for row in ROWS if row.cause and row.calibrated == seen]
        return f"{sum(hits)} of {len(hits)} right"

    rows = [
        [name, *(span([ratio for was, ratio in pairs if was == seen]) for seen in (True, False))]
        for name, pairs in found.items()
    ]
    return table(["Quantity", "Calibrated on", "Not calibrated on"], [*rows, ["cause", right(True), right(False)]])


def wrong_causes():
    named = [(row, twin(row.setup).cause) for row in ROWS if row.cause]
    return [f"{row.label}: {cause or 'no name'} for {row.cause}" for row, cause in named if cause != row.cause]


def fits():
    rows = {}
    for noise in NOISES:
        for name, errors in fit_errors(noise).items():
            shares, sigmas = np.transpose(errors)
            cell = f"{100 * np.abs(shares).max():.1f} % / {np.sqrt(np.mean(sigmas**2)):.1f} σ"
            rows.setdefault(name, [LABELS[name][0]]).append(cell)
    return table(["Constant", *(f"Noise {100 * noise:g} % of the peak" for noise in NOISES)], rows.values())


def draw(sets, names, path):
    figure = Figure(figsize=(10, 7), layout="constrained")
    panels = figure.subplots(1, len(sets), sharex=True, sharey=True)
    for axes, (title, tests) in zip(panels, sets.items(), strict=True):
        axes.axvspan(1 / MISS, MISS, color="#ececec", label=f"within a factor of {MISS}")
        axes.axvline(1, color="#5c5c5c", linewidth=0.8)
        points = [(ratio, y, answer.in_range) for y, name in enumerate(names) for ratio, answer in ratios(name, tests)]
        for in_range, label, face in ((True, "in range", "#0072b2"), (False, "out of range", "none")):
            x, y = np.transpose([point[:2] for point in points if point[2] == in_range])
            edge = "#0072b2" if in_range else "#d55e00"
            axes.scatter(x, y, 20, facecolors=face, edgecolors=edge, linewidths=0.8, label=label, zorder=3)
        axes.set(xscale="log", title=title, xlabel="Predicted / measured Pred")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(axis="y", color="#ececec")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.4, -0.6))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main(data):
    sets = {
        "Leeds": rig_tests("L", "leeds", "Leeds"),
        "FM Global 8 m³": rig_tests("F", "fm", "FM Global"),
        "Rooms": room_tests(data / "vented-tests.csv"),
    }
    every = [test for tests in sets.values() for test in tests]
    laboratories = by_laboratory(with_kit := [*every, kit_test()])
    record, records = write_track_record(laboratories), held_out_records(laboratories)
    answers = [(answer, test) for test in every for name, answer in test.answers.items() if name in METHODS]
    widest = max((row for row in ROWS if row.flame_at_vent_s), key=lambda row: row.vent_diameter_m)
    text = Path(__file__).with_name("validation.md.jinja").read_text(encoding="utf-8")
    page = Template(text, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined).render(
        estimate_tables(laboratories, record, records, flow_tests(data / "flow")),
        weights={
            name: weight for name, weight in sorted(record.weights.items(), key=lambda pair: -pair[1]) if weight > 0.02
        },
        interval_factor=figures(np.exp(record.half_width), 2),
        each_test=each_test(with_kit, records),
        seed=SEED,
        summary=summary(sets, every),
        miss=MISS,
        misses=sum(is_miss(*pair) for pair in answers),
        in_range=sum(answer.in_range for answer, _ in answers),
        silent={name: reason for name, reason in every[0].methods[1].items() if name not in answering(every)},
        arrivals=arrivals(),
        external_end_ms=round(1e3 * physics.model("boeck", widest.setup).external_end_s),
        paper_external_end_ms=PAPER_EXTERNAL_END_MS,
        closed=closed(),
        twin_summary=twin_summary(every),
        wrong_causes=wrong_causes(),
        fit_trials=FIT_TRIALS,
        fits=fits(),
    )
    draw(sets, answering(every), ROOT / "docs" / "images" / "validation.png")
    (ROOT / "docs" / "validation.md").write_text(page, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write docs/validation.md.")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", help="holds vented-tests.csv")
    folder = parser.parse_args().data
    if not (folder / "vented-tests.csv").is_file():
        parser.error(f"{folder} holds no vented-tests.csv. Name its folder with --data.")
    main(folder)
