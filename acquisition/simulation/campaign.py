"""A simulated campaign: a test matrix like the Leeds thesis's, fired in repeats, with its test log."""

import csv
import io
import os
from collections.abc import Generator
from dataclasses import dataclass
from itertools import chain, cycle, islice, product, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from ...rigs import Conditions, Rig, Setup, VentlabError
from ...traces import Shot, save_shot
from ...traces.safe_write import write_whole
from .default_setup import completed, holds_vent
from .shot import check_request, simulate_shot

LOG_NAME = "tests.csv"
REPEATS = 3
RATE_HZ = 20_000.0  # enough for hydrogen in a small vessel, and a tenth of the disk space of the rig's own rate

_HYDROCARBONS = ("methane", "propane", "ethylene")
_KVS = (3.1, 4.3, 5.4, 7.2, 10.9, 21.7)
# Each study varies what it lists, from the standard test.
_STUDIES: tuple[dict[str, tuple[Any, ...]], ...] = (
    {"fuel": _HYDROCARBONS, "ignition": ("end",), "kv": _KVS},
    {"fuel": _HYDROCARBONS, "ignition": ("centre",), "kv": (4.3, 7.2, 10.9, 21.7)},
    {"kv": (4.3, 10.9), "pstat_bar": (0.035, 0.07, 0.15, 0.3, 0.45)},
    {"fuel": _HYDROCARBONS, "ignition": ("centre", "end"), "closed": (True,)},
    {"fuel": ("methane", "ethylene"), "kv": (10.9, 5.4), "vent_count": (4, 16)},
    {"fuel": ("hydrogen",), "percent": (30,), "kv": _KVS},
    {"ignition": ("side",), "kv": (4.3, 10.9, 21.7)},
    {"fuel": ("methane",), "percent": (8, 9, 11, 12), "kv": (10.9,)},
)
_LOG_HEADINGS = {
    "volume_m3": "volume",
    "vent_area_m2": "vent_area",
    "vent_diameter_m": "vent_diameter",
    "pstat_bar": "pstat",
}


@dataclass(frozen=True)
class Planned:
    path: Path
    setup: Setup
    seed: int
    rate_hz: float | None


def plan_campaign(setup: Setup, count: int, folder: Path, seed: int = 0, rate_hz: float | None = None) -> list[Planned]:
    """`count` tests, with whatever `setup` states held fixed. Refuses a folder that holds any of their names."""
    check_request(seed, rate_hz)
    rig, _ = completed(setup)
    wiring = rig.wiring.model_copy(update={"rate_hz": min(rig.wiring.rate_hz, RATE_HZ)})
    rig = rig.model_copy(update={"wiring": wiring})
    repeated = chain.from_iterable([conditions] * REPEATS for conditions in cycle(_matrix(rig, setup.conditions)))
    seeds = np.random.default_rng(seed).integers(2**31, size=count).tolist()
    tests = [
        Planned(folder / f"simulated-{index + 1:04d}.parquet", Setup(rig, conditions), seeds[index], rate_hz)
        for index, conditions in enumerate(islice(repeated, count))
    ]
    for path in (folder / LOG_NAME, *(test.path for test in tests)):
        if os.path.lexists(path):
            raise VentlabError(f"{path}: already exists, and is never overwritten. Give --out a new folder.")
    return tests


def fire_campaign(tests: list[Planned]) -> Generator[tuple[Path, Shot]]:
    """Store each shot and yield it. The log lists those that were stored, even if the run is cut short."""
    stored: list[Planned] = []
    try:
        for test in tests:
            shot = simulate_shot(test.setup, seed=test.seed, rate_hz=test.rate_hz)
            save_shot(shot, test.path)
            stored.append(test)
            yield test.path, shot
    finally:
        if stored:
            write_whole(stored[0].path.with_name(LOG_NAME), _log_text(stored).encode("utf-8"), replace=False)


def _matrix(rig: Rig, fixed: Conditions) -> list[Conditions]:
    """The studies take turns, so that a short campaign has some of each."""
    studies = [[dict(zip(study, values, strict=True)) for values in product(*study.values())] for study in _STUDIES]
    matrix: list[Conditions] = []
    for varied in filter(None, chain.from_iterable(zip_longest(*studies))):
        if fixed.fuel or fixed.percent:  # a percent belongs to its fuel
            varied = {name: value for name, value in varied.items() if name not in ("fuel", "percent")}
        if fixed.closed and "vent_count" in varied:
            continue
        if "kv" in varied and not holds_vent(rig.vessel, varied["kv"]):
            continue
        _, conditions = completed(Setup(rig, Conditions(**varied).overridden_by(fixed)))
        if conditions not in matrix:
            matrix.append(conditions)
    return matrix


def _log_text(tests: list[Planned]) -> str:
    """The rig is left out: each shot file carries its own."""
    rows = []
    for test in tests:
        stated = test.setup.conditions.model_dump(exclude_none=True)
        if stated.pop("closed", None):
            stated["kv"] = "closed"
        cells = {_LOG_HEADINGS.get(name, name): value for name, value in stated.items()}
        rows.append({"file": test.path.name} | cells)
    headings = list(dict.fromkeys(chain.from_iterable(rows)))
    text = io.StringIO()
    writer = csv.DictWriter(text, [*headings, "notes"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(row | {"notes": f"simulated with seed {test.seed}"} for row, test in zip(rows, tests, strict=True))
    return text.getvalue()
