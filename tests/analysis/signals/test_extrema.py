import numpy as np
import pytest

from ventlab.analysis.signals import extrema
from ventlab.analysis.signals.trace import Trace


@pytest.mark.parametrize("swing", [3, 8, 30])
def test_thinning_the_noises_turns_changes_no_maximum(swing, monkeypatch):
    rng = np.random.default_rng(swing)
    trace = Trace(0, 1, np.round(0.3 * rng.normal(size=20_000).cumsum() + rng.normal(size=20_000), 1))
    thinned = extrema.find_tops(trace, swing)
    monkeypatch.setattr(extrema, "_MANY_TURNS", np.inf)
    assert thinned
    assert thinned == extrema.find_tops(trace, swing)
