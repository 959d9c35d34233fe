"""A model's pressure-time curve for one test."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ...rigs import Setup, VentlabError
from ...rigs.units import STANDARD_PRESSURE_BAR
from ..case import Assumptions, Case, case_of, checked
from ..correlations.munday import is_duct
from ..remarks import Remarks, no_duct, no_obstacles, note, outside, standing, unused
from .boeck import CLOUD_BURNT, Boeck
from .molkov import Molkov
from .munday import MundayDuct, MundaySphere
from .two_zones import AT_VENT, BURNT_OUT, OPENED, Floats, TwoZones

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

SOURCES = {
    "boeck": "Boeck, Bauwens and Dorofeev (c. 2019)",
    "molkov": "Molkov and Nekrasov (1981)",
    "munday": "Munday (1963)",
}


@dataclass(frozen=True, eq=False)
class ModelCurve:
    """A model's pressure against time, and its events.

    Times are from ignition, and pressures are above the initial pressure. An event that does not occur is None.
    """

    model: str
    p_max_bar: float
    t_max_s: float
    dpdt_max_bar_s: float
    vent_opens_s: float | None  # covered vents only
    flame_at_vent_s: float | None
    external_end_s: float | None  # boeck only, as is the next
    external_p_max_bar: float | None
    burnt_out_s: float
    constants: dict[str, float]
    in_range: bool
    notes: tuple[str, ...]
    verified: bool
    time_s: Floats = field(repr=False)
    pressure_bar: Floats = field(repr=False)
    unburnt_share: Floats = field(repr=False)  # of the initial mass; the three shares add up to 1
    burnt_share: Floats = field(repr=False)
    vented_share: Floats = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `ventlab model --json` prints: everything but the curves."""
        return {name: value for name, value in vars(self).items() if not isinstance(value, np.ndarray)}

    def to_frame(self) -> "pd.DataFrame":
        """The curves, indexed by time from ignition."""
        import pandas as pd

        curves = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return pd.DataFrame(curves).set_index("time_s")

    def to_csv(self) -> str:
        columns = (self.time_s, self.pressure_bar, self.unburnt_share, self.burnt_share, self.vented_share)
        rows = (",".join(f"{value:.8g}" for value in row) for row in zip(*columns, strict=True))
        return "\n".join(["time [s],inside [bar],unburnt share,burnt share,vented share", *rows, ""])

    def plot(self) -> "Figure":
        """The pressure with its events, above the shares of mass."""
        return _model_figure(self)


def model(name: str, setup: Setup, assumptions: Assumptions | None = None) -> ModelCurve:
    """Run `boeck`, `molkov` or `munday` on a vented or closed vessel.

    >>> from ventlab.rigs import Conditions
    >>> closed = Conditions(volume_m3=8, fuel="propane", percent=4, closed=True)
    >>> round(model("boeck", Setup(conditions=closed)).p_max_bar, 1)
    8.4
    """
    name = model_name(name)
    case = case_of(setup, assumptions, needs_vent=not checked(setup).conditions.closed)
    return curve_of(name, equations(name, case, setup.vent_area_m2 or 0.0))


def model_name(typed: str) -> str:
    if typed.lower() not in SOURCES:
        raise VentlabError(f'there is no model "{typed}". Use one of: {", ".join(SOURCES)}.')
    return typed.lower()


def equations(name: str, case: Case, area_m2: float) -> TwoZones:
    munday = MundayDuct if is_duct(case) else MundaySphere
    return {"boeck": Boeck, "molkov": Molkov, "munday": munday}[name](case, area_m2)


def curve_of(name: str, zones: TwoZones, until_s: float = 0.0) -> ModelCurve:
    run = zones.run(until_s)
    initial_bar = zones.gas.initial_pressure_bar
    pressure_bar = (run.states[0] - 1) * initial_bar
    peak, times = int(np.argmax(pressure_bar)), {event: moment.time_s for event, moment in run.passed.items()}
    external = zones.external_explosion(run.passed)[1] if isinstance(zones, Boeck) and CLOUD_BURNT in times else None
    return ModelCurve(
        model=name,
        p_max_bar=float(pressure_bar[peak]),
        t_max_s=min(float(run.time_s[peak]), times[BURNT_OUT]),
        dpdt_max_bar_s=float(np.max(np.diff(pressure_bar) / np.diff(run.time_s))),
        vent_opens_s=times.get(OPENED) or None,
        flame_at_vent_s=times.get(AT_VENT),
        external_end_s=times.get(CLOUD_BURNT),
        external_p_max_bar=external and external * zones.ambient * initial_bar,
        burnt_out_s=times[BURNT_OUT],
        constants=zones.constants(),
        **standing(_review(zones, opened=OPENED in times)),
        time_s=run.time_s,
        pressure_bar=pressure_bar,
        unburnt_share=run.states[1],
        burnt_share=run.states[2],
        vented_share=run.states[3],
    )


def _review(zones: TwoZones, opened: bool) -> Remarks:
    case = zones.case
    for remark in (*zones.review(), *no_duct(case), *no_obstacles(case)):
        # In a table of methods a heading says this. A model's notes stand alone.
        yield outside(f"out of range: {remark.text}") if remark.kind == "outside" else remark
    names = [*zones.unused, "cover_mass_kg_m2"]
    names += [] if zones.area_m2 else ["discharge_coefficient"]
    yield from unused(name for name in names if getattr(case.given, name))
    if zones.area_m2 and not opened:
        yield note("the cover never opens")
    if zones.area_m2 and not math.isclose(case.gas.initial_pressure_bar, STANDARD_PRESSURE_BAR, abs_tol=0.1):
        yield note(f"the vent discharges to {zones.ambient * case.gas.initial_pressure_bar:.3g} bar absolute")


def _model_figure(curve: ModelCurve) -> "Figure":
    from .. import plots

    flags = [text for text, holds in (("out of range", curve.in_range), ("unverified", curve.verified)) if not holds]
    figure, pressure, masses = plots.two_panels(
        f"Model: {SOURCES[curve.model]}" + "".join(f" · {flag}" for flag in flags)
    )
    time_ms = curve.time_s * plots.MS_PER_S
    pressure.plot(time_ms, curve.pressure_bar, color=plots.BLUE, label=f"peak {curve.p_max_bar:.3g} bar")
    events = (
        ("cover opens", curve.vent_opens_s, plots.GREEN, "-."),
        ("flame at the vent", curve.flame_at_vent_s, plots.VERMILION, "--"),
        ("external explosion ends", curve.external_end_s, plots.MUTED, ":"),
    )
    for name, time_s, colour, dashes in events:
        if time_s is not None:
            label = f"{name}, {time_s * plots.MS_PER_S:.4g} ms"
            pressure.axvline(time_s * plots.MS_PER_S, color=colour, linestyle=dashes, linewidth=1, label=label)
    masses.plot(time_ms, curve.unburnt_share, color=plots.BLUE, label="unburnt")
    masses.plot(time_ms, curve.burnt_share, color=plots.VERMILION, linestyle="--", label="burnt")
    masses.plot(time_ms, curve.vented_share, color=plots.MUTED, linestyle=":", label="vented")
    masses.set(ylabel="Share of mass", xlim=(0, time_ms[-1]))
    for axes in (pressure, masses):
        axes.legend(**plots.LEGEND)
    plots.footnote(figure, curve.notes)
    return figure
