"""Score the analysis on seeded shots whose answers are known: python benchmarks/accuracy.py [--seeds N] [--misses]"""

import argparse
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from ventlab.analysis import analyse

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.drawn_shots import FAMILIES, draw_shot, only
from support.scoring import mistakes

FEWER_SENSORS = {"inside and outside pressure": ("PT1", "PT2"), "inside pressure alone": ("PT1",)}
WITH_SIGMAS = {"p_max_bar": "p_max_sigma_bar", "dpdt_max_bar_s": "dpdt_max_sigma_bar_s"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100, help="shots of each family")
    parser.add_argument("--first", type=int, default=1000, help="the first seed; the tests use those from 0")
    parser.add_argument("--noise", type=float, default=1.0, help="times the usual noise")
    parser.add_argument("--misses", action="store_true", help="list each wrong finding")
    given = parser.parse_args()
    marks, causes, errors = defaultdict(list), defaultdict(list), defaultdict(list)
    for family in FAMILIES:
        for seed in range(given.first, given.first + given.seeds):
            shot, truth = draw_shot(family, seed, noise=given.noise)
            result = analyse(shot)
            for kind, found in mistakes(result.to_dict(), truth).items():
                marks[kind] += found
                if given.misses and any(found):
                    print(family, seed, shot.conditions.fuel, result.rate_hz, *filter(None, found))
            for key, sigma_key in WITH_SIGMAS.items():
                if key in truth and (sigma := getattr(result, sigma_key)):
                    errors[key].append(abs(getattr(result, key) - truth[key]) / sigma)
            marks["whole record not called a lower bound"].append(result.p_max_is_lower_bound or None)
            for name, arrival in result.arrivals.items():
                if arrival and (true_s := truth["arrivals_s"][name]):
                    errors["arrivals"].append(abs(arrival.time_s - true_s) / arrival.sigma_s)
            for label, kept in FEWER_SENSORS.items() if "cause" in truth else ():
                cause = analyse(only(shot, *kept)).cause
                causes[label].append("right" if cause == truth["cause"] else "wrong" if cause else "left open")
                if given.misses and causes[label][-1] == "wrong":
                    print(family, seed, label, cause)
    for kind, found in marks.items():
        print(f"{kind}: {found.count(None) / len(found):.2%} right of {len(found)}")
    for key, sigmas in errors.items():
        print(f"{key} within 1, 2 and 3 sigma:", *(f"{np.mean(np.array(sigmas) < k):.1%}" for k in (1, 2, 3)))
    for label, found in causes.items():
        shares = (f"{found.count(mark) / len(found):.1%} {mark}" for mark in ("right", "left open", "wrong"))
        print(f"cause from the {label}:", ", ".join(shares))


if __name__ == "__main__":
    main()
