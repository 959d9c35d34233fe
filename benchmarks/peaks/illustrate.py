"""Draw the picture of docs/peaks.md from three shaped shots: python benchmarks/peaks/illustrate.py"""

import sys
from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt

from ventlab.analysis import analyse
from ventlab.analysis.report.confidence import asked

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "tests"))
from support.drawn_shots import draw_shot  # noqa: E402

PANELS = {"burst_then_ext": ("A covered vent", 100), "mfa": ("An open vent", 110), "faint": ("Lit at the centre", 170)}


def draw(panel, family, title, until_ms):
    result = analyse(draw_shot(family, 2, "methane", 2e4, noise=0.2)[0])
    curves, labels = result.curves, defaultdict(list)
    for curve, label, colour in [
        (curves.raw, "inside, raw", "0.8"),
        (curves.outside, "outside", "#0072b2"),
        (curves.smoothed, "inside, smoothed", "black"),
    ]:
        is_shown = curve.time_s > 0.003  # after the spark's pickup
        panel.plot(1e3 * curve.time_s[is_shown], 1e3 * curve.values[is_shown], color=colour, lw=1, label=label)
    panel.axvline(1e3 * result.arrivals["T4"].time_s, color="#d55e00", ls=":", lw=1, label="flame at the vent")
    for name, peak in result.peaks.items():
        if peak:
            labels[peak.time_s, peak.pressure_bar].append(asked(name, peak.confidence))
    for (time_s, bar), names in labels.items():
        side = {"Pfv": "right", "Pext": "right" if family == "mfa" else "center", "Pac": "center"}.get(names[0], "left")
        place = {"textcoords": "offset points", "xytext": (0, 4), "ha": "center" if "Pburst" in names else side}
        panel.annotate("\n".join(names), (1e3 * time_s, 1e3 * bar), weight="bold", **place)
    panel.margins(y=0.1)
    panel.set(title=title, xlabel="Time from the spark (ms)", xlim=(10, until_ms))


if __name__ == "__main__":
    figure, panels = plt.subplots(1, len(PANELS), figsize=(10, 3.5), layout="constrained")
    for panel, (family, (title, until_ms)) in zip(panels, PANELS.items(), strict=True):
        draw(panel, family, title, until_ms)
    panels[0].set_ylabel("Overpressure (mbar)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(ROOT / "docs" / "images" / "six-peaks.png", dpi=100)
