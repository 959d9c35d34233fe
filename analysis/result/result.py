"""What an analysis found. Times are seconds from ignition; pressures are bar above the level before it."""

import html
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, Field, PrivateAttr

from ...rigs import Conditions, VentlabError
from ...traces.shot import LoggerClock
from . import drawing
from .curves import Curves
from .finding import Finding
from .flame import Arrival, FlameSpeed, FlameVideo
from .peaks import Alternative, Peak, UnnamedPeak
from .presentation import Presentation
from .pressure import Baseline, RateOfRise, Smoothing, TransducerReading
from .settings import PEAK_NAMES, PeakName, Settings

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# Raise this with any change that can move a number or a name: stored results are then made again.
ANALYSIS_VERSION = 3

Outcome = Literal["vented", "closed", "no_ignition"]


class Result(Finding):
    """What `analyse` found. Times are seconds from ignition; pressures are bar above the level before it.

    The fields are those of `ventlab analyse --json`; what could not be worked out is None, and `missing` says why.
    The `..._frame` methods give DataFrames, and `plot` gives the report's figures.
    """

    file: str | None = None
    """The shot's file."""
    outcome: Outcome
    """What happened. If no vent is stated, the trace's shape decides, with a warning."""
    simulated: bool = False
    """Whether the shot comes from the simulated rig."""
    p_max_bar: float | None = None
    """The highest pressure inside the vessel, after smoothing. An acoustic peak counts with its amplitude."""
    p_max_sigma_bar: float | None = None
    """Its standard uncertainty, from the choice of smoothing, the noise and a leak. Calibration is not included."""
    t_max_s: float | None = None
    """The time of the highest pressure."""
    p_max_is_lower_bound: bool = False
    """Whether clipping, a gap or the record's end may hide a higher pressure."""
    cause: PeakName | None = None
    """The name of the highest peak."""
    cause_confidence: float | None = None
    """The share of such answers that prove right. From 0.8 up, the cause is sure."""
    cause_alternatives: list[Alternative] = Field(default_factory=list)
    """The other names that the highest peak could have."""
    dpdt_max_bar_s: float | None = None
    """The steepest slope of the smoothed pressure."""
    dpdt_max_sigma_bar_s: float | None = None
    """Its standard uncertainty, from the choice of smoothing and the noise."""
    kg_bar_m_s: float | None = None
    """Closed vessels: the steepest slope times the cube root of the volume."""
    impulse_bar_s: float | None = None
    """Vented vessels: the area above zero, up to the first return to zero after Pfv, Pext and the maximum."""
    rates_of_rise: list[RateOfRise] = Field(default_factory=list)
    """Closed vessels: the first rate of rise, and the second if there is one."""
    arrivals: dict[str, Arrival | None] = Field(default_factory=dict)
    """When the flame passed each probe. A probe that it missed has null."""
    flame_speeds: list[FlameSpeed] = Field(default_factory=list)
    """The speeds between neighbouring probes."""
    speeds_from_spark: list[FlameSpeed] = Field(default_factory=list)
    """The speeds from the spark to the first probe on each side."""
    video: FlameVideo | None = None
    """The external flame, if the shot has a film."""
    peaks: dict[PeakName, Peak | None] = Field(default_factory=lambda: dict.fromkeys(PEAK_NAMES))
    """Each of the six peaks, or null if the shot does not show it."""
    unnamed_peaks: list[UnnamedPeak] = Field(default_factory=list)
    """The maxima that have none of the six names."""
    transducers: dict[str, TransducerReading] = Field(default_factory=dict)
    """What each transducer measured."""
    warnings: list[str] = Field(default_factory=list)
    """What a reader should know before trusting these numbers."""
    missing: list[str] = Field(default_factory=list)
    """What could not be worked out, and what would unlock it."""

    rig: str | None = None
    """The rig's name."""
    conditions: Conditions = Field(default_factory=Conditions)
    """The conditions, as they were stated."""
    volume_m3: float | None = None
    """The vessel's volume."""
    kv: float | None = None
    """The vent coefficient, V^(2/3) / Av."""
    vent_area_m2: float | None = None
    """The area of the vent."""
    inside_channel: str | None = None
    """The inside transducer that was analysed. It is null for a record of probes alone."""
    outside_channel: str | None = None
    """The outside transducer that served as evidence for the peaks."""
    rate_hz: float | None = None
    """The samples a second of the inside pressure, or else of the quickest probe."""
    ignition_s: float = 0.0
    """The moment that times count from, on the file's own time axis."""
    ignition_from: Literal["spark", "trigger", "file"] = "file"
    """What gave that moment: the spark signal, the stored trigger, or the file's t = 0."""
    spark_is_known: bool = True
    """Whether that moment can be taken for the spark. It cannot if the pressure triggered the recorder, for example."""
    loggers: list[LoggerClock] = Field(default_factory=list)
    """How the shot's loggers were lined up. It is empty for a shot that was recorded on one clock."""
    prefiltered_hz: float | None = None
    """The cut-off of a low-pass that the record went through before it was saved."""
    baseline: Baseline | None = None
    """What was taken as zero overpressure."""
    smoothing: Smoothing | None = None
    """How the pressure was smoothed."""
    settings: Settings = Field(default_factory=Settings)
    """The settings that were asked for."""
    analysis_version: int = ANALYSIS_VERSION
    """The version of the methods. A stored result of another version is made again."""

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

    def transducers_frame(self) -> "pd.DataFrame":
        """A row for each transducer."""
        return _frame(self.transducers, TransducerReading, "transducer")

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

    def plot(self, what: str = "pressure", *, presentation: Presentation | None = None) -> "Figure":
        """One of the report's figures, to show or to save with `savefig`.

        They are pressure, record, phases, probes, flame_speeds, spectrogram and predictions, as far as a shot has them.
        `presentation` sets the figure's width, the unit of pressure and the peaks' labels.
        """
        return drawing.reports().plot(self, what, presentation=presentation)


def _frame(findings: dict[Any, Any], kind: type[BaseModel], index: str) -> "pd.DataFrame":
    import pandas as pd

    found = {name: finding.model_dump() for name, finding in findings.items() if finding}
    return pd.DataFrame(list(found.values()), pd.Index(list(found), name=index), pd.Index(list(kind.model_fields)))
