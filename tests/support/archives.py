"""Small archives on disk, and campaigns made without any trace."""

import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from ventlab.analysis.archive.processing import Entry
from ventlab.analysis.archive.thumbnail_curves import Thumbnail
from ventlab.analysis.campaign.cases import Case
from ventlab.analysis.campaign.shots import CampaignShot, Height
from ventlab.rigs import Conditions, Setup


def write_trace(path, peak_kpa=10.0, heading="inside [kPa]"):
    """One smooth peak at 60 ms."""
    time_s = np.arange(-100, 600) / 5000
    pressure = peak_kpa * np.exp(-(((time_s - 0.06) / 0.012) ** 2)) + np.random.default_rng(1).normal(0, 0.01, 700)
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = (f"{t:.4f},{p:+08.3f}" for t, p in zip(time_s, pressure, strict=True))
    path.write_text("\n".join([f"time [s],{heading}", *rows, ""]), encoding="utf-8")
    return path


def write_log(path, *lines):
    Path(path).write_text("\n".join([*lines, ""]), encoding="utf-8")
    return path


def made_test(p_max_bar, *, pfv=None, pext=None, name=None, more=None, **conditions):
    """Methane in a 1 m³ cube with Kv 5, unless the conditions say otherwise."""
    stated = {"fuel": "methane", "percent": 10, "ignition": "end", "volume_m3": 1.0, "kv": 5.0} | conditions
    if stated.get("closed"):
        stated["kv"] = None
    case = Case().changed(stated)
    stated = {name: value for name, value in stated.items() if name in Conditions.model_fields}
    curve = p_max_bar * np.exp(-(np.linspace(-3, 1, 50) ** 2))
    test = CampaignShot(
        name or f"{p_max_bar}.csv",
        None,
        case,
        Thumbnail(Setup(conditions=Conditions(**stated)), 0.002, curve),
        outcome="closed" if case.closed else "vented",
        p_max_bar=p_max_bar,
        cause=None if case.closed else "Pext" if pext == p_max_bar else "Pfv",
        heights={name: Height(bar) for name, bar in (("Pfv", pfv), ("Pext", pext)) if bar},
    )
    return replace(test, **(more or {}))


def work_or_die(task):
    """Stands in for a worker's job. In a worker, "fatal" always ends the process and "unlucky" does so once."""
    from multiprocessing import parent_process

    mark = task.slot.folder / "died"
    if parent_process() is None:
        time.sleep(0.01)
    elif task.job.name == "fatal" or (task.job.name == "unlucky" and not mark.exists()):
        mark.touch()
        os._exit(9)
    return Entry(task.job.name, task.slot, {"process": str(os.getpid())})
