from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.model_traces import molkov_vented, munday_closed, recorded
from support.physics_cases import setup
from ventlab.physics import Assumptions, fit, mixture, model
from ventlab.physics.fitting.record import to_one_place
from ventlab.rigs import VentlabError

PROPANE = mixture("propane", 4.5)
PROPANE_BETA = PROPANE.su_compression_exponent + 1 / PROPANE.gamma_unburnt
CLOSED, CLOSED_TRUTH = setup(volume_m3=0.02, closed=True), {"su_m_s": 0.55, "munday_b": 7.2, "munday_beta": 1.1}
CLOSED_CURVE = munday_closed(PROPANE, 0.02, *CLOSED_TRUTH.values())
VENTED = setup(volume_m3=1, kv=10)
VENTED_CURVE = molkov_vented(PROPANE, 1, 0.1, chi=3.3, mu=0.7)


def assert_recovers(found, truth):
    assert found.good
    for name, value in truth.items():
        constant = found.constants[name]
        assert constant.determined
        assert constant.value == approx(value, rel=0.05), name
        assert abs(constant.value - value) < 4 * constant.sigma, name


def test_a_closed_trace_gives_su_b_and_beta_and_the_uncertainties_match_the_scatter():
    fits = [fit(*recorded(CLOSED_CURVE, seed), CLOSED) for seed in range(4)]
    for found in fits:
        assert_recovers(found, CLOSED_TRUTH)
    for name in ("su_m_s", "munday_beta"):
        errors = [(found.constants[name].value - CLOSED_TRUTH[name]) / found.constants[name].sigma for found in fits]
        assert 0.4 < np.sqrt(np.mean(np.square(errors))) < 2, name


def test_a_late_clock_is_taken_up_by_the_delay():
    time_s, pressure_bar = recorded(CLOSED_CURVE, 1, noise=0.005)
    assert_recovers(fit(time_s + 0.004, pressure_bar, CLOSED), CLOSED_TRUTH | {"delay_s": 0.004})


def test_each_model_finds_its_own_burning_velocity_and_munday_reads_as_high_as_it_says():
    curve = model("molkov", CLOSED, Assumptions(su_m_s=0.5))
    trace = recorded((curve.time_s, curve.pressure_bar), 0, noise=0.002)
    assert fit(*trace, CLOSED, model="molkov").constants["su_m_s"].value == approx(0.5, rel=0.01)
    by_munday = fit(*trace, CLOSED)
    assert by_munday.constants["su_m_s"].value == approx(0.5 * 1.08, rel=0.02)
    assert "about 8 %" in " ".join(by_munday.notes)


def test_a_covered_vent_gives_chi_and_mu():
    curve = molkov_vented(PROPANE, 1, 0.1, chi=5, mu=0.9, pstat_bar=0.3)
    found = fit(*recorded(curve, 0), setup(volume_m3=1, kv=10, pstat_bar=0.3), Assumptions(munday_beta=PROPANE_BETA))
    assert_recovers(found, {"turbulence_factor": 5, "discharge_coefficient": 0.9})
    assert not found.verified


def test_a_mixture_that_answers_to_pressure_otherwise_does_not_bias_chi():
    slower = replace(PROPANE, su_pressure_exponent=0.24, su_temperature_exponent=0)
    found = fit(*recorded(molkov_vented(slower, 1, 0.05, chi=4, mu=0.8), 0), setup(volume_m3=1, kv=20))
    truth = {"turbulence_factor": 4, "discharge_coefficient": 0.8, "munday_beta": 0.24 + 1 / slower.gamma_unburnt}
    assert_recovers(found, truth)


class TestAPeakThatTheModelLacks:
    time_s, pressure_bar = recorded(VENTED_CURVE, 0, noise=0.01)
    peak_s = time_s[np.argmax(pressure_bar)]
    trace = (time_s, pressure_bar + 2 * pressure_bar.max() * np.exp(-(((time_s / peak_s - 0.8) / 0.04) ** 2)))
    held = Assumptions(discharge_coefficient=0.7, munday_beta=PROPANE_BETA)

    def test_is_a_poor_fit_with_nothing_determined(self):
        found = fit(*self.trace, VENTED, self.held)
        assert not found.good
        assert found.notes[0].startswith("poor fit")
        assert {name: one.determined for name, one in found.constants.items()} == {"turbulence_factor": False}
        assert "POOR FIT" in found.plot().axes[0].get_title(loc="left")

    def test_can_be_left_out(self):
        found = fit(*self.trace, VENTED, self.held, until_s=0.65 * self.peak_s)
        assert_recovers(found, {"turbulence_factor": 3.3})
        assert "say nothing of the highest peak" in found.notes[0]


def test_a_closed_trace_of_the_wrong_shape_gives_only_b():
    time_s = np.linspace(0, 0.2, 2000)
    pressure_bar = 3.5 * (np.tanh((time_s - 0.04) / 0.008) + np.tanh((time_s - 0.12) / 0.008) + 2) / 2
    found = fit(time_s, pressure_bar, CLOSED)
    assert not found.good
    assert [name for name, constant in found.constants.items() if constant.determined] == ["munday_b"]


@pytest.mark.parametrize(
    ("value", "sigma", "shown"),
    [
        (0.4001, 0.0246, ("0.400", "0.025")),
        (4.66471, 0.000196, ("4.66471", "0.00020")),
        (-1e-9, 3e-8, ("0.00000", "0.00001")),
    ],
)
def test_a_constant_is_shown_to_the_place_of_its_uncertainty(value, sigma, shown):
    assert to_one_place(value, sigma) == shown


def test_what_cannot_be_fitted():
    time_s, pressure_bar = recorded(CLOSED_CURVE, 0)
    both = Assumptions(turbulence_factor=2, discharge_coefficient=0.6)
    for arguments, keywords, words in [
        ((time_s, 100 * pressure_bar, CLOSED), {}, "Check the unit"),
        ((time_s, pressure_bar[1:], CLOSED), {}, "one length"),
        ((time_s - 1, pressure_bar, CLOSED), {}, "count from the spark"),
        ((time_s, np.random.default_rng(0).normal(size=len(time_s)), CLOSED), {}, "noise|no rise"),
        ((time_s, pressure_bar, CLOSED), {"until_s": 0.001}, "later --until"),
        ((time_s, pressure_bar, CLOSED), {"until_s": float("nan")}, "later --until"),
        ((time_s, pressure_bar, VENTED, both), {}, "nothing is left to fit"),
    ]:
        with pytest.raises(VentlabError, match=words):
            fit(*arguments, **keywords)
