"""Munday (1963), for one ratio of specific heats: eqs. 15 and 16 in a compact vessel, and eq. 21 in a duct.

The flame's size comes from his mass balances (eqs. 11 and 17) as they stand, and not from the closed forms that he
derives for constant pressure. Below the sonic pressure, where his vent flow does not hold, it is subsonic.
"""

import math

from ..case import Case
from ..correlations.method import SONIC_BAR
from ..correlations.munday import DISCHARGE_COEFFICIENT, constants
from ..remarks import Remarks, burning_velocity, compact_and_central, note, outside
from .two_zones import AT_VENT, KERNEL, OPENED, Condition, Moment, Passed, State, TwoZones, remaining


class _Munday(TwoZones):
    unused = ("expansion_ratio",)

    def __init__(self, case: Case, area_m2: float) -> None:
        super().__init__(case, area_m2, DISCHARGE_COEFFICIENT)
        self.gamma = case.gas.gamma_unburnt
        self.b, self.beta = constants(case)
        self.expansion = 1 + self.b / self.gamma

    def burning(self, pressure: float, flame_m2: float, passed: Passed) -> float:
        """Eqs. 13 and 20."""
        return self.chi(passed) * self.gas.su_m_s * flame_m2 / self.case.volume_m3 * pressure**self.beta

    def flame_volume(self, state: State) -> float:
        return min(1.0, max(KERNEL / 2, 1 - state.unburnt / state.pressure ** (1 / self.gamma)))

    def change(self, state: State, burning: float, unburnt_at_vent: float, passed: Passed) -> tuple[State, float]:
        """The rates, and the unburnt gas's part of the outflow. The vent passes burnt gas once no unburnt is left."""
        p, unburnt_out, burnt_out = state.pressure, 0.0, 0.0
        unburnt_density, burnt_density = p ** (1 / self.gamma), max(state.burnt, 1e-12) / self.flame_volume(state)
        if OPENED in passed:
            unburnt_out = remaining(unburnt_at_vent) * self.outflow(p, unburnt_density, self.gamma)
            burnt_out = (1 - remaining(unburnt_at_vent)) * self.outflow(p, burnt_density, self.gamma)
        rise = self.b * burning - p * (unburnt_out / unburnt_density + burnt_out / burnt_density)
        return State(rise, -burning - unburnt_out, burning - burnt_out, unburnt_out + burnt_out), unburnt_out

    def constants(self) -> dict[str, float]:
        return {
            "su_m_s": self.gas.su_m_s,
            "munday_b": self.b,
            "munday_beta": self.beta,
            "turbulence_factor": self.case.turbulence(1),
        } | ({"discharge_coefficient": self.discharge_coefficient} if self.area_m2 else {})

    def review(self) -> Remarks:
        yield from burning_velocity(self.case)
        if self.area_m2 and self.case.pstat_bar + self.case.initial_gauge_bar < SONIC_BAR:
            yield outside(f"for sonic discharge, from a cover that opens above {SONIC_BAR:g} bar")
        if self.area_m2 and self.case.given.turbulence_factor is None:
            yield note("a laminar flame: give his correction f as --turbulence")
        yield note("no heat loss, external explosion or acoustics")


class MundaySphere(_Munday):
    """The vent is spread over the whole wall, so the flame stays round and reaches it last."""

    def start(self) -> Moment:
        return self.kernel(self.expansion, self.chi(self.passed_at_start) * self.gas.su_m_s)

    def rates(self, time_s: float, state: State, passed: Passed) -> State:
        flame_m2 = 4 * math.pi * self.radius_m**2 * self.flame_volume(state) ** (2 / 3)
        burning = self.burning(state.pressure, flame_m2, passed) * remaining(state.unburnt)
        return self.change(state, burning, state.unburnt, passed)[0]

    def events(self, passed: Passed) -> dict[str, Condition]:
        return {AT_VENT: lambda _, state: 0.5 - remaining(state.unburnt)} if self.area_m2 else {}

    def review(self) -> Remarks:
        yield from compact_and_central(self.case)
        yield from super().review()


class MundayDuct(_Munday):
    """Three stages: a ball, then two hemispherical flames, then the one that is left.

    `State.extra` is the unburnt gas between the flame and the vent.
    """

    def __init__(self, case: Case, area_m2: float) -> None:
        super().__init__(case, area_m2)
        self.flames = 1 if case.ignition == "end" else 2

    def start(self) -> Moment:
        su_m_s = self.chi(self.passed_at_start) * self.gas.su_m_s
        time_s, state = self.kernel(self.expansion, su_m_s, self._ball_radius_m(KERNEL))
        return Moment(time_s, state._replace(extra=state.unburnt / self.flames))

    def rates(self, time_s: float, state: State, passed: Passed) -> State:
        ball_m2 = 2 * math.pi * self._ball_radius_m(self.flame_volume(state)) ** 2
        each = self.burning(state.pressure, min(ball_m2, 2 * self.case.vessel.cross_section_m2), passed)
        ahead, behind = each * remaining(state.extra), each * remaining(state.unburnt - state.extra)
        rates, unburnt_out = self.change(state, ahead + behind, state.extra, passed)
        return rates._replace(extra=-ahead - unburnt_out)

    def events(self, passed: Passed) -> dict[str, Condition]:
        return {AT_VENT: lambda _, state: 0.5 - remaining(state.extra)} if self.area_m2 else {}

    def review(self) -> Remarks:
        yield from super().review()
        if self.case.ignition == "front":
            yield outside("for ignition at the closed end or the middle, not at the front")
        yield note(f"taken as a duct, lit at its {'closed end' if self.flames == 1 else 'middle'}")

    def _ball_radius_m(self, flame_volume: float) -> float:
        return (3 * flame_volume * self.case.volume_m3 / (2 * math.pi * self.flames)) ** (1 / 3)
