"""Pressures and arrivals without noise, turned into the shot that a laboratory would record."""

import numpy as np
from scipy.signal import lfilter

from ventlab.rigs import Conditions, Rig
from ventlab.traces import Channel, Shot

# A transducer's noise: half a millibar, or 1 % of the highest pressure on a more sensitive range.
_NOISE_BAR, _NOISE_SHARE = 5e-4, 0.01
_BEFORE_SPARK_S = 0.04


def record(time_s, signals, sensors, vessel, conditions, rng, scale=1.0, noise=1.0):
    """`signals` gives each sensor a pressure in bar, a gas temperature in K, or (for a switch) an arrival.

    Every length and every time is multiplied by `scale`.
    """
    step_s = time_s[1] - time_s[0]
    clock_s = np.arange(-round(_BEFORE_SPARK_S / step_s), len(time_s)) * step_s
    noise_bar = noise * min(_NOISE_BAR, _NOISE_SHARE * signals[sensors[0]["name"]].max())
    columns = {"spark": (5.0 * ((clock_s >= 0) & (clock_s * scale < 2e-3 * max(scale, 1))), 0.01, "V")}
    for sensor in sensors:
        signal = signals[sensor["name"]]
        if sensor.get("kind") == "switch":
            columns[sensor["name"]] = (5.0 * (clock_s >= (np.inf if signal is None else signal)), 0.01, "V")
        elif sensor["role"] in ("inside", "outside"):
            columns[sensor["name"]] = (1.013 + np.interp(clock_s, time_s, signal, left=0), noise_bar, "bar")
        else:
            share = 1 - np.exp(-step_s * scale / rng.uniform(0.015, 0.04))
            bead_k = lfilter([share], [1, share - 1], np.interp(clock_s, time_s, signal - signal[0]))
            columns[sensor["name"]] = (0.041 * bead_k, 0.02, "mV")
    channels = [
        Channel(name, values + rng.normal(0, sigma, len(values)), unit, step_s * scale, clock_s[0] * scale)
        for name, (values, sigma, unit) in columns.items()
    ]
    sensors = [_scaled(sensor, scale) for sensor in [*sensors, {"name": "spark", "role": "spark"}]]
    rig = Rig.model_validate({"name": "laboratory", "vessel": _scaled(vessel, scale), "sensors": sensors})
    return Shot(channels, rig, Conditions(**_scaled(conditions, scale)))


def _scaled(settings, scale):
    return {key: value * scale if key.endswith("_m") else value for key, value in settings.items() if value is not None}
