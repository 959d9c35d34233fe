"""Trying another smoothing on a shot: what is typed, and what is said of the effect."""

from .....analysis.report.wording import hertz, number, pressure
from .....analysis.result.result import Result
from .....analysis.result.settings import Settings
from .....rigs.quantities import HERTZ, quantity
from .findings_tables import MILLISECONDS

_USUAL_CUTOFF_HZ = 500.0
_WINDOW_MS_TIMES_CUTOFF_HZ = 600  # a moving average of 0.6 periods halves a sine, as the low-pass does at its cut-off


def smoothing_words(result: Result) -> str:
    """The setting in use, and how much the maximum depends on it."""
    if (smoothing := result.smoothing) is None:
        return ""
    setting = hertz(smoothing.lowpass_hz) if smoothing.lowpass_hz else f"{smoothing.window_ms:g} ms"
    half, twice = pressure(smoothing.p_max_at_half_bar), pressure(smoothing.p_max_at_twice_bar)
    return (
        f"With a {smoothing.method} of {setting}, the smoothed maximum is {pressure(smoothing.p_max_smoothed_bar)}. "
        f"It is {half} at half that setting, and {twice} at twice that setting."
    )


def smoothing_flag(settings: Settings) -> str:
    """What gives `ventlab analyse` the same smoothing."""
    if settings.preset:
        return f"--smoothing {settings.preset}"
    return f"--lowpass {settings.lowpass_hz:g}" if settings.lowpass_hz else f"--window-ms {settings.window_ms or 0:g}"


def starting_values(stored: Result) -> dict[str, str]:
    """For each method, a first setting to try that is close to the automatic one."""
    cutoff_hz = (stored.smoothing and stored.smoothing.lowpass_hz) or _USUAL_CUTOFF_HZ
    values = {"low-pass": cutoff_hz, "moving average": _WINDOW_MS_TIMES_CUTOFF_HZ / cutoff_hz}
    return {method: f"{float(number(value, 2)):g}" for method, value in values.items()}


def typed_settings(method: str, text: str) -> Settings:
    if method == "low-pass":
        return Settings.checked({"lowpass_hz": quantity(text, HERTZ, "the cut-off")})
    if method == "moving average":
        return Settings.checked({"window_ms": quantity(text, MILLISECONDS, "the window")})
    return Settings(preset="boeck" if method == "boeck" else None)
