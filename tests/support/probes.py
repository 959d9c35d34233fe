"""Records of flame probes alone, each with a known arrival."""

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

from ventlab.analysis import analyse
from ventlab.rigs import Conditions, Rig
from ventlab.traces import Channel, Shot

STEP_S = 1e-4
TIME_S = np.arange(-600, 2000) * STEP_S
ARRIVALS_S = (0.03123, 0.05456, 0.06789)


def thermocouple(arrival_s, thickness_s=1e-9, lag_s=0.025):
    """Volts from a bead in a front whose slope is a Gaussian of this standard deviation."""
    if thickness_s < STEP_S:
        return -3 * np.expm1(-np.clip(TIME_S - arrival_s, 0, None) / lag_s)
    kept = np.exp(-STEP_S / lag_s)
    return lfilter([1 - kept], [1, -kept], 3 * ndtr((TIME_S - STEP_S / 2 - arrival_s) / thickness_s))


def ion(arrival_s):
    since = np.clip(TIME_S - arrival_s, 0, None) / 1e-3
    return -2 * np.expm1(-12 * since) * np.exp(-since)


def photodiode(arrival_s):
    return (1 + np.tanh((TIME_S - arrival_s) / 3e-4)) * np.exp(-np.clip(TIME_S - arrival_s, 0, None) / 0.02)


def switch(arrival_s):
    return 5.0 * (arrival_s <= TIME_S)


SIGNALS = {"thermocouple": thermocouple, "ion": ion, "photodiode": photodiode, "switch": switch}


def pickup(at_s=0.0):
    return 4 * np.exp(-np.clip(TIME_S - at_s, 0, None) / 2e-4) * (at_s - 1e-9 <= TIME_S)


def probe_shot(signals, kind, *, spark=True, noise=0.003, start_s=TIME_S[0], step_s=STEP_S, seed=0):
    """Probes P0, P1 and so on, 0.3 m apart. `kind` is what the rig file says of them, or None."""
    rng = np.random.default_rng(seed)
    sensors = [{"name": f"P{n}", "role": "axis", "x_m": 0.2 + 0.3 * n, "kind": kind} for n in range(len(signals))]
    columns = {f"P{n}": values + rng.normal(0, noise, len(values)) for n, values in enumerate(signals)}
    if spark:
        sensors.append({"name": "spark", "role": "spark"})
        columns["spark"] = 5.0 * ((TIME_S >= 0) & (TIME_S < 5e-4))
    rig = Rig.checked({"name": "tube", "vessel": {"diameter_m": 0.2, "length_m": 1.0}, "sensors": sensors})
    channels = [Channel(name, values, "V", step_s, start_s) for name, values in columns.items()]
    return Shot(channels, rig=rig, conditions=Conditions(ignition="end", kv=5))


def analysed(signals, kind, **options):
    return analyse(probe_shot(signals, kind, **options))


def times_s(result):
    return [arrival and arrival.time_s for arrival in result.arrivals.values()]
