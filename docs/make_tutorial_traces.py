"""Write the tutorial's traces: simulated shots, saved as a laboratory with a German spreadsheet would save them."""

from pathlib import Path

from ventlab.acquisition import simulate_shot
from ventlab.rigs import Conditions, Rig, Setup

FOLDER = Path(__file__).with_name("other-lab")
RATE_HZ = 5000
VENT_DIAMETERS_M = (0.30, 0.30, 0.18, 0.18)
RIG = {
    "name": "other-lab",
    "vessel": {"length_m": 1.5, "diameter_m": 0.5},
    "sensors": [
        {"name": "Trigger", "role": "spark"},
        {"name": "P1", "role": "inside", "x_m": 0.75},
        {"name": "P2", "role": "outside", "x_m": 2.3, "r_m": 0.4},
        {"name": "IP1", "role": "axis", "kind": "ion", "x_m": 0.4},
        {"name": "IP2", "role": "axis", "kind": "ion", "x_m": 1.0},
        {"name": "IP vent", "role": "vent", "kind": "ion", "x_m": 1.5},
    ],
}


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for number, diameter_m in enumerate(VENT_DIAMETERS_M, 1):
        conditions = Conditions(fuel="methane", percent=9.5, ignition="end", vent_diameter_m=diameter_m)
        table = simulate_shot(Setup(Rig.checked(RIG), conditions), seed=number, rate_hz=RATE_HZ).to_frame()
        for name in ("P1", "P2"):
            table[f"{name} [bar]"] *= 100
        table = table.rename(columns=lambda name: name.replace("[bar]", "[kPa]")).round(2) + 0.0  # no "-0"
        table.index = (table.index * 1e3).round(1).rename("Zeit [ms]")
        table.to_csv(FOLDER / f"run{number}.csv", sep=";", decimal=",", lineterminator="\n")


if __name__ == "__main__":
    main()
