import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

from support.drawn_shots import draw_shot
from ventlab.analysis import Settings, analyse
from ventlab.analysis.signals.filters import Spectrum, moving_average
from ventlab.analysis.signals.sampling import Trace
from ventlab.analysis.signals.trace import Unscaled
from ventlab.rigs import Conditions, VentlabError
from ventlab.traces import Channel, Shot

TIME_S = np.arange(-2000, 10_000) / 2e5


def bump(at_s, width_s):
    return np.exp(-(((TIME_S - at_s) / width_s) ** 2))


def shot_of(values, noise_bar=0.005):
    noise = np.random.default_rng(0).normal(0, noise_bar, len(TIME_S))
    return Shot([Channel("inside", values + noise, "bar", 5e-6, TIME_S[0])], conditions=Conditions(kv=5))


def test_the_low_pass_is_scipys_butterworth_run_both_ways():
    values = bump(0.02, 1e-3) + 0.2 * np.sin(9e3 * TIME_S) * bump(0.03, 5e-3)
    smoothed = Spectrum(Trace(TIME_S[0], 5e-6, values)).lowpass(800)
    reference = sosfiltfilt(butter(4, 800, fs=2e5, output="sos"), values)
    assert smoothed.values == pytest.approx(np.interp(smoothed.time_s, TIME_S, reference), abs=2e-4)


def test_the_moving_average_is_the_plain_centred_mean():
    values = np.random.default_rng(1).normal(size=200)
    averaged = moving_average(Trace(0, 1e-3, values), 5e-3).values
    assert averaged[2:-2] == pytest.approx(np.convolve(values, np.ones(5) / 5, "valid"))


@pytest.mark.parametrize("kind", [np.int16, np.uint16, np.int32, np.float32, np.float64])
@pytest.mark.parametrize("count", [1, 7, 256, 300])
def test_scaling_late_gives_what_scaling_first_does(kind, count):
    samples = np.random.default_rng(1).integers(30_000, 32_767, 2000).astype(kind)
    late, first = Unscaled(0, 1e-3, samples, (2.0, -0.3)), Trace(0, 1e-3, 2 - 0.3 * samples.astype(float))
    for use in (lambda trace: trace.shifted(1).averaged(count), lambda trace: trace.between(0.1, 0.2).slope()):
        assert use(late).values == pytest.approx(use(first).values, rel=1e-12)
        assert use(late).time_s == pytest.approx(use(first).time_s)
    assert first.slope().values == pytest.approx(np.gradient(first.values, 1e-3))


@pytest.mark.parametrize("settings", [Settings(), Settings(window_ms=0.5), Settings(lowpass_hz=300)], ids=str)
def test_no_smoothing_moves_a_peak_in_time(settings):
    assert analyse(shot_of(bump(0.02, 2e-3), 0), settings).t_max_s == pytest.approx(0.02, abs=1e-6)


def test_two_hydrogen_peaks_1_ms_apart_are_kept_and_the_ripple_is_not():
    rise = 0.75 * np.where(TIME_S < 0.014, np.exp((TIME_S - 0.014) / 2.5e-3) * (TIME_S > 0), bump(0.014, 5e-4))
    clean = rise + bump(0.015, 3.3e-4)
    result = analyse(shot_of(clean + 0.1 * np.sin(2 * np.pi * 4500 * TIME_S) * bump(0.016, 3e-3)))
    assert result.peaks["Pfv"].time_s == pytest.approx(0.014, abs=2e-4)
    assert result.peaks["Pext"].time_s == pytest.approx(0.015, abs=1e-4)
    assert result.peaks["Pfv"].form == "peak"
    assert (result.peaks["Pac"], result.unnamed_peaks) == (None, [])
    assert result.p_max_bar == pytest.approx(clean.max(), rel=0.05)


def test_a_burst_below_the_cut_off_whose_note_climbs_is_counted_once():
    main = np.where(TIME_S < 0.012, np.exp((TIME_S - 0.012) / 2e-3) * (TIME_S > 0), bump(0.012, 1e-3))
    note = np.sin(2 * np.pi * (900 * TIME_S + 8000 * TIME_S**2))
    result = analyse(shot_of(main + 0.6 * bump(0.033, 5e-3) * note))
    assert result.smoothing.lowpass_hz > 1500
    assert result.peaks["Pac"].pressure_bar == pytest.approx(0.6, rel=0.05)
    assert result.peaks["Pac"].frequency_hz == pytest.approx(900 + 16_000 * 0.033, rel=0.05)
    assert [peak for peak in result.unnamed_peaks if peak.time_s > 0.02] == []


def test_a_users_setting_is_recorded_with_its_effect_on_the_maximum():
    shot, truth = draw_shot("ext", 0, "hydrogen", 5e4)
    result = analyse(shot, Settings(window_ms=2))
    used = result.smoothing
    assert (used.method, used.window_ms, used.automatic) == ("moving average", 2, False)
    assert used.p_max_at_twice_bar < result.p_max_bar < used.p_max_at_half_bar < truth["p_max_bar"]
    assert used.p_max_at_half_bar == analyse(shot, Settings(window_ms=1)).smoothing.p_max_smoothed_bar
    assert any("half as much smoothing" in warning for warning in result.warnings)


def test_noise_at_the_records_ends_is_no_rate_of_rise():
    result = analyse(shot_of(bump(0.02, 4e-3), 0.02), Settings(window_ms=1.5))
    slope_bar_s = np.gradient(result.curves.smoothed.values, 5e-6)
    assert result.dpdt_max_bar_s == pytest.approx(slope_bar_s[300:-300].max(), rel=0.1)


def test_ripple_that_goes_far_beyond_the_maximum_is_mentioned():
    result = analyse(shot_of(bump(0.02, 4e-3) * (1 + 0.4 * np.sin(2 * np.pi * 4000 * TIME_S))))
    assert result.p_max_bar == pytest.approx(1, rel=0.02)
    assert any("1.4 times the maximum" in warning for warning in result.warnings)


def test_boecks_filters():
    used = analyse(draw_shot("closed", 0, "methane")[0], Settings(preset="boeck")).smoothing
    assert (used.lowpass_hz, used.dpdt_lowpass_hz) == (200, 80)


def test_a_window_as_long_as_the_record_is_refused():
    with pytest.raises(VentlabError, match="shorter window"):
        analyse(shot_of(bump(0.02, 2e-3)), Settings(window_ms=100))


def test_two_smoothings_at_once_are_refused():
    with pytest.raises(VentlabError, match="one smoothing"):
        Settings.checked({"window_ms": 1, "lowpass_hz": 100})
