"""Standard uncertainties of the maximum and of dP/dt, from the record alone. A calibration's error is not in them."""

import math
from dataclasses import replace

from ..conditioning.record import Prepared
from ..conditioning.smoothing import Smoother
from ..signals.extrema import highest
from ..signals.filters import lowpass_noise
from .measurement import Pressure

# Time constants are quoted loosely, and change with the cable and the damp.
_TIME_CONSTANT_SIGMA = 0.1
# Of a burst's amplitude: its crests differ from cycle to cycle, and the envelope smooths over them.
_AMPLITUDE_SIGMA = 0.03
# Of the maximum. A filtered or digitised curve hides its noise; this is about a pixel of a printed figure.
_UNSEEN_NOISE = 0.003
# Of dP/dt: on its plateau, the low-pass overshoots a sharp bend by about this much.
_OVERSHOOT = 0.01
# Another person might smooth this many times more or less.
_MORE, _LESS = 1 / math.sqrt(2), 2.0


def with_uncertainties(record: Prepared, pressure: Pressure) -> Pressure:
    sigmas = {
        "p_max_sigma_bar": _p_max_sigma_bar(record, pressure),
        "dpdt_max_sigma_bar_s": _dpdt_sigma_bar_s(record, pressure),
    }
    return replace(pressure, figures=replace(pressure.figures, **sigmas))


def _p_max_sigma_bar(record: Prepared, pressure: Pressure) -> float:
    figures, transducer, smoothed = pressure.figures, pressure.transducer, pressure.inside
    smoothed_bar = highest(smoothed.trace)[1]
    if figures.p_max_bar > smoothed_bar:  # the crest of a burst, which no smoothing was applied to
        smoothing_bar = _AMPLITUDE_SIGMA * (figures.p_max_bar - smoothed.trace.at(figures.t_max_s))
    else:
        others = [highest(each.apply(pressure.calm))[1] for each in _other_choices(pressure.smoother, record)]
        smoothing_bar = _spread(smoothed_bar, others)
    leak_bar = _TIME_CONSTANT_SIGMA * transducer.leaked.at(figures.t_max_s) if transducer.leaked else 0.0
    # Without samples before ignition, the zero is no better known than one smoothed reading.
    zero_bar = smoothed.noise_bar / (3 if transducer.baseline.method == "before ignition" else 1)
    unseen_bar = _UNSEEN_NOISE * figures.p_max_bar if record.is_filtered else 0.0
    return math.hypot(smoothing_bar, smoothed.noise_bar, zero_bar, leak_bar, unseen_bar)


def _dpdt_sigma_bar_s(record: Prepared, pressure: Pressure) -> float:
    figures, spectrum = pressure.figures, pressure.spectrum
    own_hz = figures.smoothing.dpdt_lowpass_hz
    smoother, source = (Smoother(own_hz), spectrum) if own_hz else (pressure.smoother, pressure.calm)
    until_s = figures.t_max_s if figures.outcome == "closed" else math.inf
    others = [highest(each.apply(source).slope(), to_s=until_s)[1] for each in _other_choices(smoother, record)]
    noise_bar = lowpass_noise(spectrum.trace.noise, spectrum.trace.step_s, smoother.cutoff_hz)
    noise_bar_s = noise_bar * math.tau * smoother.cutoff_hz / math.sqrt(3)
    return math.hypot(_spread(figures.dpdt_max_bar_s, others), noise_bar_s, _OVERSHOOT * figures.dpdt_max_bar_s)


def _other_choices(smoother: Smoother, record: Prepared) -> list[Smoother]:
    """A filter that came before cannot be undone, but the next octave down shows about what it took."""
    earlier = [Smoother(record.prefiltered_hz / _LESS)] if record.prefiltered_hz else []
    return [smoother.scaled(_MORE), smoother.scaled(_LESS), *earlier]


def _spread(value: float, others: list[float]) -> float:
    """The right value is taken to lie anywhere up to the furthest of the others, on either side."""
    return max(abs(other - value) for other in others) / math.sqrt(3)
