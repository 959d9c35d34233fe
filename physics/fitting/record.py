"""What a fit found, and how far to trust it."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from ..models.curve import SOURCES
from ..models.two_zones import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each constant's name in words, and its unit.
LABELS = {
    "su_m_s": ("burning velocity", "m/s"),
    "munday_b": ("Munday's b", ""),
    "munday_beta": ("Munday's β", ""),
    "turbulence_factor": ("turbulence factor χ", ""),
    "discharge_coefficient": ("discharge coefficient μ", ""),
    "delay_s": ("delay", "s"),
    "expansion_ratio": ("expansion ratio", ""),
    "closed_p_max_bar": ("closed-vessel rise", "bar"),
}
_MOST_PLACES = 5


def in_words(name: str, value: float, sigma: float | None = None) -> str:
    words, unit = LABELS[name]
    return f"{words} {f'{value:.3g}' if sigma is None else ' ± '.join(to_one_place(value, sigma))} {unit}".rstrip()


def to_one_place(value: float, sigma: float) -> tuple[str, str]:
    """Both to the place of σ's second figure. σ is rounded up, so that it never reads as zero."""
    places = min(_MOST_PLACES, max(0, 1 - math.floor(math.log10(sigma)))) if sigma else _MOST_PLACES
    return f"{value:z.{places}f}", f"{math.ceil(sigma * 10**places) / 10**places:.{places}f}"


@dataclass(frozen=True)
class Constant:
    """One fitted constant."""

    value: float
    sigma: float | None  # one standard deviation, from the scatter about the model; None if the trace gives no hold
    determined: bool  # False if the fit is poor, sigma is large, or the value is at the end of its allowed range


@dataclass(frozen=True, eq=False)
class Fit:
    """A model fitted to a shot. Times are from ignition, and pressures are above the initial pressure."""

    model: str
    outcome: str  # "closed" or "vented"
    constants: dict[str, Constant]
    good: bool
    misfit: float  # the rms residual beyond the noise, as a share of the peak
    p_max_bar: float
    model_p_max_bar: float
    window_s: tuple[float, float]  # the span that was fitted
    notes: tuple[str, ...]
    in_range: bool  # whether the model is meant for this vessel and ignition
    verified: bool
    time_s: Floats = field(repr=False)
    measured_bar: Floats = field(repr=False)  # averaged in short blocks
    model_bar: Floats = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `ventlab fit --json` prints: everything but the curves."""
        scalars = {name: value for name, value in vars(self).items() if not hasattr(value, "shape")}
        return scalars | {"constants": {name: asdict(constant) for name, constant in self.constants.items()}}

    def plot(self) -> "Figure":
        """The model over the trace, and what is left between them."""
        return _fit_figure(self)


def _fit_figure(fit: Fit) -> "Figure":
    from .. import plots

    figure, pressure, residual = plots.two_panels(f"Fit: {SOURCES[fit.model]}" + ("" if fit.good else " · POOR FIT"))
    time_ms = fit.time_s * plots.MS_PER_S
    found = [
        in_words(name, constant.value, constant.sigma)
        if constant.determined
        else f"{in_words(name, constant.value)} (not determined)"
        for name, constant in fit.constants.items()
    ]
    pressure.plot(time_ms, fit.measured_bar, color=plots.INK, linewidth=1, label="measured")
    pressure.plot(time_ms, fit.model_bar, color=plots.VERMILION, linestyle="--", label="model")
    pressure.plot([], [], " ", label="\n".join(found))
    # Beyond what was fitted the model may run far off, and must not flatten the trace.
    low_bar, high_bar = pressure.get_ylim()
    pressure.set_ylim(low_bar, min(high_bar, 1.4 * fit.p_max_bar))
    residual.axhline(0, color=plots.MUTED, linewidth=0.6)
    residual.plot(time_ms, fit.measured_bar - fit.model_bar, color=plots.INK, linewidth=1)
    residual.set(ylabel="Residual, bar", xlim=(0, time_ms[-1]))
    for axes in (pressure, residual) if fit.window_s[1] < fit.time_s[-1] else ():
        axes.axvspan(fit.window_s[1] * plots.MS_PER_S, time_ms[-1], color=plots.SHADE, zorder=0, label="not fitted")
    pressure.legend(**plots.LEGEND)
    plots.footnote(figure, fit.notes)
    return figure
