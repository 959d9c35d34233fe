import pickle

import numpy as np

from ventlab.analysis.result.curves import Curve, Curves, CurvesOnDemand

FLAT = Curve("T1", "mV", np.arange(3.0), np.zeros(3))


def test_the_probes_are_a_plain_dict_that_is_filled_when_it_is_first_read():
    made = []
    curves = Curves(None, FLAT, FLAT, probes=CurvesOnDemand({"T1": lambda: made.append("T1") or FLAT}))
    assert not made
    assert (type(curves.probes), curves.probes, made) == (dict, {"T1": FLAT}, ["T1"])
    curves.probes["T2"] = FLAT
    assert list(pickle.loads(pickle.dumps(curves)).probes) == ["T1", "T2"]
    assert Curves(None, FLAT, FLAT).probes == {}
