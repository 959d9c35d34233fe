"""The burning rate that is inferred from the pressure, against what truly burnt."""

import numpy as np
import pytest

from support.labelled.flows import burning_kg_s, flow_shot, read_flows
from support.labelled.marks import ALL_SENSORS
from ventlab.analysis import analyse
from ventlab.rigs import Conditions
from ventlab.traces import Channel, Shot

TIME_S = np.arange(-0.2, 2, 1e-3)
SLOW_HUMP = [Channel("inside", 0.01 * np.exp(-(((TIME_S - 1) / 0.3) ** 2)), "bar", 1e-3, TIME_S[0])]


def test_slow_burning_is_the_steady_flow_through_the_vent():
    rate = analyse(Shot(SLOW_HUMP, conditions=Conditions(volume_m3=0.01, vent_area_m2=0.004))).curves.burning_rate
    at_bar = 0.01 * np.exp(-1)
    orifice_m3_s = 0.65 * 0.004 * np.sqrt(2 * at_bar * 1e5 / 1.15)
    assert (rate.unit, np.interp(0.7, rate.time_s, rate.values)) == ("m³/s", pytest.approx(orifice_m3_s, rel=0.03))


def test_there_is_no_burning_rate_without_the_vents_size():
    assert analyse(Shot(SLOW_HUMP, conditions=Conditions(volume_m3=0.01))).curves.burning_rate is None


def test_the_inferred_rate_follows_the_burning_in_the_flows(shared_data):
    correlations = []
    for flow in read_flows(shared_data / "flow")[::3]:
        rate = analyse(flow_shot(flow, ALL_SENSORS, kind="switch").shot).curves.burning_rate
        truth = np.interp(rate.time_s, flow["table"]["time_s"], burning_kg_s(flow["table"]))
        correlations.append(np.corrcoef(rate.values, truth)[0, 1])
    assert np.median(correlations) > 0.85
