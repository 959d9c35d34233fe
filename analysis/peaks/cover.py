"""Pburst: the peak at which a vent cover fails."""

from ..conditioning.sensor_health import ms
from ..flame.milestones import Event
from ..signals.extrema import Top
from .naming import Naming, relative


def name_burst(naming: Naming, vent: Event | None) -> Top | None:
    """Name the first peak that could be the cover's, given its static strength, and return it."""
    if "Pburst" in naming.manual_s:
        manual = naming.peaks["Pburst"]
        return manual and naming.nearest(manual.time_s, 0.01, 0.01)
    early = [top for top in naming.tops if vent is None or top.time_s < vent.time_s]
    pstat_bar = naming.evidence.setup.conditions.pstat_bar
    if not pstat_bar:
        return _unstated_cover(naming, early, vent) if vent and pstat_bar is None else None
    top = next((top for top in early if top.value > 0.5 * pstat_bar and top.fall > 0.05 * top.value), None)
    if top is None or not _could_be_the_cover(naming, top, vent, pstat_bar):
        naming.warnings.append(f"no peak marks the failure of the cover, which is rated {pstat_bar:g} bar")
        return None
    why = f"first peak, at {top.value / pstat_bar:.2g} times Pstat, followed by a fall"
    if vent:
        why += f", {relative(top.time_s, vent)}"
    naming.give("Pburst", naming.peak(top, vent.basis if vent else "inferred", why))
    return top if naming.peaks["Pburst"] else None


def _could_be_the_cover(naming: Naming, top: Top, vent: Event | None, pstat_bar: float) -> bool:
    """A cover fails above its static strength, but seldom far above. A lone higher peak is the vent flow's."""
    if top.value <= 2.5 * pstat_bar:
        return True
    if vent:
        return top.trough_after_s < vent.time_s - 2 * naming.moment_s
    return top.trough_after_s < naming.tops[-1].time_s and top.fall > top.value / 2 and top.value < 5 * pstat_bar


def _unstated_cover(naming: Naming, early: list[Top], vent: Event) -> Top | None:
    """A peak that looks like a cover's gets no name, and must not pass for the vent flow's."""
    for top in early:
        if top.fall > 0.7 * top.value > 0.2 * naming.height_bar and top.trough_after_s < 0.8 * vent.time_s:
            naming.warnings.append(
                f"the peak at {ms(top.time_s)} falls away long before the flame reaches the vent, as when a "
                "cover fails. If the vent was covered, add --pstat"
            )
            return top
    return None
