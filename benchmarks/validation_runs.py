"""The measured tests that validation.py reports on, and what each method, model and the twin make of them."""

import csv
import sys
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from statistics import fmean

import numpy as np
from measured import ROWS

from ventlab import physics
from ventlab.acquisition.simulation.shot import simulate_shot
from ventlab.analysis import analyse
from ventlab.physics.models.curve import SOURCES
from ventlab.physics.prediction import predictions_and_silences
from ventlab.rigs import Conditions, Setup, load_rig

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.model_traces import molkov_vented, munday_closed, recorded

SEED = 0
TWIN = "twin"
FIT_TRIALS = 8


@dataclass(frozen=True)
class Answer:
    bar: float
    in_range: bool = True
    verified: bool = True


@dataclass(frozen=True)
class Test:
    name: str
    label: str
    source: str
    setup: Setup
    measured_bar: float
    calibrated: bool
    laboratory: str

    @cached_property
    def methods(self):
        return predictions_and_silences(self.setup, None, None)

    @cached_property
    def answers(self):
        answers = {one.method: Answer(one.p_red_bar, one.in_range, one.verified) for one in self.methods[0]}
        for name in SOURCES:
            curve = physics.model(name, self.setup)
            answers[f"model {name}"] = Answer(curve.p_max_bar, curve.in_range, curve.verified)
        if p_max_bar := twin(self.setup).p_max_bar:
            answers[TWIN] = Answer(p_max_bar)
        return answers


def twin(setup):
    """A simulated shot through its sensors and the analysis, as `ventlab simulate` then `ventlab analyse` give it."""
    return _twin(setup.rig and setup.rig.name, setup.conditions)


@cache
def _twin(rig, conditions):
    return analyse(simulate_shot(Setup(rig and load_rig(rig), conditions), seed=SEED)).with_curves(None)


def rig_tests(letter, rigs, laboratory):
    rows = [row for row in ROWS if row.rig.startswith(rigs) and row.p_max_bar and not row.closed]
    return [
        Test(f"{letter}{number}", row.label, row.source, row.setup, fmean(row.p_max_bar), row.calibrated, laboratory)
        for number, row in enumerate(rows, 1)
    ]


def room_tests(table):
    lines = [line for line in table.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    tests = []
    for number, row in enumerate(csv.DictReader(lines), 1):
        conditions = Conditions(
            volume_m3=float(row["volume_m3"]),
            fuel=row["fuel"],
            percent=float(row["vol_pct"]),
            ignition="side" if row["ignition"] == "floor centre" else row["ignition"],
            vent_area_m2=float(row["vent_m2"]),
        )
        mixture = f"{conditions.fuel} {conditions.percent:g} %"
        label = f"{conditions.volume_m3:g} m³, {mixture}, {row['ignition']}, {row['vent_m2']} m²"
        source = f"{row['source']} {row['test']}".strip()
        laboratory, measured_bar = "HySEA" if "HySEA" in source else "FM Global", float(row["pred_kPa"]) / 100
        tests.append(Test(f"R{number}", label, source, Setup(None, conditions), measured_bar, False, laboratory))
    return tests


def kit_test():
    """Test HIWP3-030, read from Fig. 3 of Tolias and others (2021)."""
    conditions = Conditions(volume_m3=0.941, fuel="hydrogen", percent=18, ignition="end", kv=3.84)
    label = "0.941 m³, hydrogen 18 %, end, Kv 3.84"
    return Test("K1", label, "Tolias 2021", Setup(None, conditions), 0.121, False, "KIT")


def fit_errors(noise):
    """For each constant, its error in each trial as a share of the true value and in its own standard deviations."""
    random, errors = np.random.default_rng(SEED), {}
    for trial in range(2 * FIT_TRIALS):
        fuel = list(physics.fuels.FUELS.values())[trial % 4]
        gas, volume_m3 = physics.mixture(fuel.name, fuel.reference_percent), 10 ** random.uniform(-2, 2)
        if trial < FIT_TRIALS:
            truth = {"su_m_s": gas.su_m_s * random.uniform(0.7, 2), "munday_b": random.uniform(6, 7.5)}
            truth["munday_beta"] = random.uniform(0.5, 1.4)
            vent, curve = {"closed": True}, munday_closed(gas, volume_m3, *truth.values())
        else:
            truth = {"turbulence_factor": random.uniform(1, 8), "discharge_coefficient": random.uniform(0.5, 0.95)}
            vent = {"kv": random.uniform(3, 20), "pstat_bar": 0.2 * (trial % 3 == 0)}
            area_m2 = volume_m3 ** (2 / 3) / vent["kv"]
            curve = molkov_vented(gas, volume_m3, area_m2, *truth.values(), vent["pstat_bar"])
        conditions = Conditions(volume_m3=volume_m3, fuel=gas.fuel, percent=gas.percent, **vent)
        found = physics.fit(*recorded(curve, trial, noise), Setup(None, conditions)).constants
        for name, value in truth.items():
            error = found[name].value - value
            errors.setdefault(name, []).append((error / value, error / found[name].sigma))
    return errors
