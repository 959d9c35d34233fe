"""A test as a point, placed so that tests about one unit apart begin to err differently."""

import math

from ...rigs import Setup
from ...rigs.fuel_names import FORMULAS, composition
from ..case import Case
from ..mixtures import ROOM_TEMPERATURE_K
from ..twin.agitation import USUAL_OBSTACLE_BLOCKAGE

_WEAK_COVER_BAR = 0.05  # about where a cover begins to matter


def position(setup: Setup, case: Case) -> list[list[float]]:
    """The coordinates, in groups. A laboratory's own tests may stretch or shrink each group as a whole."""
    vessel, gas, fuels = case.vessel, case.gas, composition(case.gas.fuel)
    spark_share = 0.25 if setup.spark_x_m is None else setup.spark_x_m / vessel.axis_m  # between end and centre
    duct_m, bore_m = setup.duct_length_m, setup.duct_diameter_m
    narrowing = (setup.vent_area_m2 or 1) / (math.pi / 4 * bore_m**2) if bore_m else 1.0
    obstruction = 0.0
    if case.obstacles:
        obstruction = -math.sqrt(case.obstacles.count) * math.log1p(
            -(case.obstacles.blockage or USUAL_OBSTACLE_BLOCKAGE)
        )
    # Each divisor is the change that makes one unit.
    return [
        [math.log(vessel.volume_m3) / math.log(4)],
        [math.log(vessel.length_over_diameter) / math.log(3), math.log(vessel.flatness) / math.log(5)],
        [math.log(setup.kv or 1) / math.log(5)],
        [math.log(gas.su_m_s) / math.log(3), math.log(gas.equivalence_ratio) / math.log(3)],
        [fuels.get(name, 0.0) / 2 for name in FORMULAS],
        [spark_share / 0.6, (case.ignition == "side") / 2],
        [math.log1p(case.pstat_bar / _WEAK_COVER_BAR) / math.log(5)],
        [math.log1p(duct_m / vessel.axis_m) / math.log(2), math.log(narrowing) / math.log(3)],
        [obstruction],
        [
            math.log(case.vent_count) / math.log(16),
            math.log(gas.initial_pressure_bar) / math.log(2),
            math.log(gas.initial_temperature_k / ROOM_TEMPERATURE_K) / math.log(1.5),
        ],
    ]
