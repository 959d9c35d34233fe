"""What an analysis found. Times are seconds from ignition; pressures are bar above the level before it."""

import html
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, Field, PrivateAttr

from ...rigs import Conditions, VentlabError
from . import drawing
from .curves import Curves
from .finding import Finding
from .flame import Arrival, FlameSpeed
from .peaks import Alternative, Peak, UnnamedPeak
from .pressure import Baseline, RateOfRise, Smoothing, TransducerReading
from .settings import PEAK_NAMES, PeakName, Settings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# Raise this with any change that can move a number or a name: stored results are then made again.
ANALYSIS_VERSION = 2

Outcome = Literal["vented", "closed", "no_ignition"]


class Result(Finding):
    """What `analyse` found. Times are seconds from ignition; pressures are bar above the level before it.

    The fields are those of `ventlab analyse --json`; what could not be worked out is None, and `missing` says why.
    The `..._frame` methods give DataFrames, and `plot` gives the report's figures.
    """

    file: str | None = None
    outcome: Outcome
    simulated: bool = False
    p_max_bar: float | None = None
    p_max_sigma_bar: float | None = None
    t_max_s: float | None = None
    p_max_is_lower_bound: bool = False  # the trace is clipped, or ends, at its maximum
    cause: PeakName | None = None
    cause_confidence: float | None = None
    cause_alternatives: list[Alternative] = Field(default_factory=list)
    dpdt_max_bar_s: float | None = None
    dpdt_max_sigma_bar_s: float | None = None
    kg_bar_m_s: float | None = None  # closed vessels only
    impulse_bar_s: float | None = None
    rates_of_rise: list[RateOfRise] = Field(default_factory=list)  # closed vessels: first and, if it has one, second
    arrivals: dict[str, Arrival | None] = Field(default_factory=dict)
    flame_speeds: list[FlameSpeed] = Field(default_factory=list)  # between probes
    speeds_from_spark: list[FlameSpeed] = Field(default_factory=list)  # to the first probe on each side
    peaks: dict[PeakName, Peak | None] = Field(default_factory=lambda: dict.fromkeys(PEAK_NAMES))
    unnamed_peaks: list[UnnamedPeak] = Field(default_factory=list)
    transducers: dict[str, TransducerReading] = Field(default_factory=dict)
    warnings: list[str] = Field(default_factory=list)
    missing: list[str] = Field(default_factory=list)  # what could not be worked out, and what would unlock it

    rig: str | None = None
    conditions: Conditions = Field(default_factory=Conditions)
    volume_m3: float | None = None
    kv: float | None = None
    vent_area_m2: float | None = None
    inside_channel: str | None = None
    outside_channel: str | None = None
    rate_hz: float | None = None
    ignition_s: float = 0.0  # on the file's own time axis
    ignition_from: Literal["spark", "trigger", "file"] = "file"
    baseline: Baseline | None = None
    smoothing: Smoothing | None = None
    settings: Settings = Field(default_factory=Settings)
    analysis_version: int = ANALYSIS_VERSION

    _curves: Curves | Callable[[], Curves] | None = PrivateAttr(default=None)

    def __repr__(self) -> str:
        facts = ["simulated"] * self.simulated + [self.outcome]
        if self.p_max_bar is not None:
            facts.append(f"{'at least ' * self.p_max_is_lower_bound}{self.p_max_bar:.3g} bar")
        facts += [self.cause] if self.cause else []
        facts += [f"{len(self.warnings)} warning{'s' * (len(self.warnings) > 1)}"] if self.warnings else []
        return f"<Result{f' {self.file}' if self.file else ''}: {', '.join(facts)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        """In a notebook: the report's verdict, the peaks, and whatever limits them."""
        peaks = self.peaks_frame().sort_values("time_s").dropna(axis="columns", how="all")
        remarks = [f"Warning: {text}" for text in self.warnings] + self.missing
        return (
            f"<p>{html.escape(drawing.reports().verdict(self))}</p>"
            + ("" if peaks.empty else peaks.to_html(float_format="{:.4g}".format, na_rep=""))
            + "".join(f"<p>{html.escape(text)}</p>" for text in remarks)
        )

    @property
    def curves(self) -> Curves:
        if self._curves is None:
            raise VentlabError("a stored result holds no traces. Load the shot and analyse it again to draw them.")
        if not isinstance(self._curves, Curves):
            self._curves = self._curves()
        return self._curves

    @property
    def all_speeds(self) -> list[FlameSpeed]:
        """From the spark and between probes, in order along the axis."""
        return sorted([*self.speeds_from_spark, *self.flame_speeds], key=lambda speed: speed.position_m)

    def with_curves(self, curves: Curves | Callable[[], Curves] | None) -> "Result":
        """A copy with these traces, or with what makes them when they are first wanted."""
        copy = self.model_copy()
        copy._curves = curves
        return copy

    def to_dict(self) -> dict[str, Any]:
        """What `ventlab analyse --json` prints. `Result.model_validate` reads it back."""
        return self.model_dump(mode="json", by_alias=True)

    def peaks_frame(self) -> "pd.DataFrame":
        """A row for each peak that was found."""
        return _frame(self.peaks, Peak, "peak")

    def arrivals_frame(self) -> "pd.DataFrame":
        """A row for each probe that saw the flame."""
        return _frame(self.arrivals, Arrival, "probe")

    def flame_speeds_frame(self) -> "pd.DataFrame":
        """A row for each speed, from the spark and between probes, in order along the axis."""
        import pandas as pd

        columns = [info.serialization_alias or name for name, info in FlameSpeed.model_fields.items()]
        return pd.DataFrame([speed.model_dump(by_alias=True) for speed in self.all_speeds], columns=pd.Index(columns))

    def pressure_frame(self) -> "pd.DataFrame":
        """Raw and smoothed overpressure, indexed by time from ignition."""
        import numpy as np
        import pandas as pd

        curves, time_s = self.curves, self.curves.raw.time_s
        columns = {"raw_bar": curves.raw.values}
        for name, curve in (("smoothed_bar", curves.smoothed), ("outside_bar", curves.outside)):
            if curve:
                columns[name] = np.interp(time_s, curve.time_s, curve.values)
        return pd.DataFrame(columns, index=pd.Index(time_s, name="time_s"))

    def plot(self, what: str = "pressure") -> "Figure":
        """One of the report's figures, to show or to save with `savefig`.

        They are pressure, record, phases, probes, flame_speeds, spectrogram and predictions, as far as a shot has them.
        """
        return drawing.reports().plot(self, what)


def _frame(findings: dict[Any, Any], kind: type[BaseModel], index: str) -> "pd.DataFrame":
    import pandas as pd

    found = {name: finding.model_dump() for name, finding in findings.items() if finding}
    return pd.DataFrame(list(found.values()), pd.Index(list(found), name=index), pd.Index(list(kind.model_fields)))
