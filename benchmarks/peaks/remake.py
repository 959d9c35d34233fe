"""Remake the peaks' weights and docs/validation-peaks.md: python benchmarks/peaks/remake.py [--flows FOLDER]

The same data gives the same weights. It needs ../shared/data, and takes about a minute.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import jinja2
import numpy as np
from examples import SOURCES, UNSEEN, load_examples
from fitting import as_toml, calibrated_fit, recalibrated

from support.labelled.marks import ALL_SENSORS, INSIDE_ALONE, TWO_PRESSURES, is_right, tally
from ventlab.analysis.peaks.clues import CLUES
from ventlab.analysis.peaks.weighing import WEIGHTS_FILE

ROOT = Path(__file__).parents[2]
SENSORS = (ALL_SENSORS, TWO_PRESSURES, INSIDE_ALONE)
SCORES = ("cause", "sure", "sure and wrong", "found", "sure names", "ringing unnamed")
BINS = (0, 0.5, 0.65, 0.8, 0.9, 0.95, 1)


def as_published(examples):
    """One record of each explosion for each set of sensors. The other copies only serve the fit."""
    first = {}
    for each in examples:
        first.setdefault((each.labelled.explosion, each.labelled.sensors), each)
    return [each for each in first.values() if each.labelled.sensors in SENSORS]


def rows(answered):
    """For each set of sensors, the number of explosions and each score."""
    counts = defaultdict(lambda: defaultdict(list))
    for example, (cause, peaks) in answered:
        for key, marks in tally(example.labelled, cause, peaks).items():
            counts[example.labelled.sensors][key] += marks
    return [[sensors, *(share(counts[sensors][key]) for key in SCORES)] for sensors in SENSORS if sensors in counts]


def share(marks):
    """Never rounded to all or to none."""
    if not marks:
        return "no cases"
    percent = min(max(round(100 * np.mean(marks)), any(marks)), 99 + all(marks))
    return f"{percent:d} % of {len(marks)}"


def answered_by(weights, examples):
    return [(each, each.named(weights)) for each in as_published(examples)]


def plot_calibration(answered_by_title, path):
    import matplotlib.pyplot as plt
    from scipy.stats import beta

    figure, panels = plt.subplots(1, len(answered_by_title), figsize=(9, 3.3), sharey=True, layout="constrained")
    for panel, (title, answered) in zip(panels, answered_by_title.items(), strict=True):
        names = [
            (peak.confidence, right)
            for example, (_, peaks) in answered
            for name, peak in peaks.items()
            if peak and (right := is_right(name, peak, example.labelled.marks)) is not None
        ]
        confidence, right = np.array(names).T
        for each in np.unique(bins := np.digitize(confidence, BINS)):
            count, hits, x = np.sum(bins == each), right[bins == each].sum(), 100 * confidence[bins == each].mean()
            panel.plot(
                [x, x], 100 * np.array(beta.interval(0.9, hits + 0.5, count - hits + 0.5)), color="#0072b2", lw=1
            )
            panel.plot(x, 100 * hits / count, "o", color="#0072b2", ms=4)
        panel.plot([0, 100], [0, 100], color="0.6", lw=1, zorder=0)
        panel.axvline(80, color="0.6", lw=1, ls=":")
        panel.set(title=f"{title}\n{len(names)} names", xlabel="Confidence (%)", xlim=(20, 102), ylim=(-2, 102))
    panels[0].set_ylabel("Proved right (%)")
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", help="the reference data")
    parser.add_argument("--flows", type=Path, nargs="*", default=[], help="folders of more flows")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the analysed shots for the next run")
    given = parser.parse_args()
    examples = load_examples(given.data, given.flows, given.cache)
    unseen = [each for each in examples if each.source == UNSEEN]
    if not unseen:
        parser.error("no flows are kept for testing. Make more as docs/validation-peaks.md says, and add --flows.")
    fitted = [each for each in examples if each.source != UNSEEN]
    weights, answers = calibrated_fit(fitted)
    WEIGHTS_FILE.write_text(as_toml(weights), encoding="utf-8")

    published = {id(each) for each in as_published(fitted)}
    folds = [
        (each, recalibrated(each, answer, weights))
        for each, answer in zip(fitted, answers, strict=True)
        if id(each) in published
    ]
    held_out = {}
    for source in SOURCES:
        others = calibrated_fit([each for each in fitted if each.source != source])[0]
        held_out[source] = answered_by(others, [each for each in fitted if each.source == source])
    tested = answered_by(weights, unseen)
    titles = {
        "Unseen flows": tested,
        "Flows, in four folds": [each for each in folds if each[0].source == "flows"],
        "Each source held out": [each for answered in held_out.values() for each in answered],
    }
    plot_calibration(titles, ROOT / "docs" / "images" / "peak-calibration.png")

    def explosions(source):
        return sorted({each.labelled.explosion for each in examples if each.source == source})

    template = jinja2.Template(
        Path(__file__).with_name("validation-peaks.md.jinja").read_text(encoding="utf-8"),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    page = template.render(
        counts={source: len(explosions(source)) for source in (*SOURCES, UNSEEN)},
        seeds=sorted(
            seed for name in explosions("flows") + explosions(UNSEEN) if (seed := int(name.split()[1])) >= 100
        ),
        clues=len(CLUES),
        terms=sum(len(clue.speaks.split()) for clue in CLUES.values()),
        unseen=rows(tested),
        folds={source: rows([each for each in folds if each[0].source == source]) for source in SOURCES},
        held_out={source: rows(answered) for source, answered in held_out.items()},
    )
    (ROOT / "docs" / "validation-peaks.md").write_text(page, encoding="utf-8")
    print(page)


if __name__ == "__main__":
    main()
