import subprocess
import sys

import numpy as np
import pytest

from support.layouts import HEADER, LINES, TEXT_WAYS
from support.saved_ways import CLEAN, PRESSURE_KPA, TIME_S, assert_is_the_shot, rows, saved
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot
from ventlab.traces.readers.common.labels import split_label


@pytest.mark.parametrize("way", TEXT_WAYS)
def test_text_as_people_save_it(tmp_path, way):
    shot = load_shot(saved(tmp_path, TEXT_WAYS[way]))
    assert_is_the_shot(shot)
    assert shot.warnings == ()


@pytest.mark.parametrize(
    ("label", "parts"),
    [
        ("p [kPa]", ("p", "kPa")),
        ("dp_bar", ("dp", "bar")),
        ("p (bar(g))", ("p", "bar(g)")),
        ("Pressure in mbar", ("Pressure", "mbar")),
        ("PT1 (vessel) [psi]", ("PT1 (vessel)", "psi")),
        ("p [kN/m2]", ("p", "kN/m2")),
        ("dp/dt [bar/s]", ("dp/dt", "bar/s")),
        ("dpdt_bar_s", ("dpdt_bar_s", "")),
        ("P_v", ("P_v", "")),
        ("PA", ("PA", "")),
        ("PT1_PA", ("PT1", "PA")),
        ("TIME_S", ("TIME", "S")),
        ("P_S", ("P_S", "")),
        ("pt1_v", ("pt1", "v")),
        ("T1_K", ("T1", "K")),
        ("T1_min", ("T1_min", "")),
        ("CH1V", ("CH1", "V")),
    ],
)
def test_a_heading_splits_into_name_and_unit(label, parts):
    assert split_label(label) == parts


@pytest.mark.parametrize(
    ("separator", "thousands", "decimal"), [("\t", ",", "."), (";", ".", ","), (";", "\u202f", ","), (";", "'", ".")]
)
def test_thousands_marks(tmp_path, separator, thousands, decimal):
    body = rows("{t:.4f}|{pa:,.0f}").translate(str.maketrans("|,.", separator + thousands + decimal))
    assert load_shot(saved(tmp_path, f"t_s{separator}p_Pa\n{body}"))["p"].values == pytest.approx(PRESSURE_KPA * 1e3)


def test_a_space_between_decimal_commas_is_no_thousands_mark(tmp_path):
    shot = load_shot(saved(tmp_path, "t_ms PT1_kPa\n" + rows("{ms:.4g} {p}").replace(".", ",")))
    assert_is_the_shot(shot, ["PT1"], ["kPa"])


def test_a_comma_that_could_be_either_is_asked_about(tmp_path):
    path = saved(tmp_path, "t_us\tp_Pa\n" + rows("{i}\t{pa:,.0f}"))
    with pytest.raises(VentlabError, match="--decimal"):
        load_shot(path)
    assert load_shot(path, decimal="point")["p"].values == pytest.approx(PRESSURE_KPA * 1e3)
    assert load_shot(path, decimal="comma")["p"].values == pytest.approx(PRESSURE_KPA)


def test_decimal_commas_between_commas_are_refused(tmp_path):
    with pytest.raises(VentlabError, match="3 names, but the rows have 6"):
        load_shot(saved(tmp_path, CLEAN.replace(".", ",")))


@pytest.mark.parametrize("header", ["", "p [kPa]\n", "p\nkPa\n"])
@pytest.mark.parametrize("mark", ".,")
def test_one_column_needs_a_rate(tmp_path, header, mark):
    path = saved(tmp_path, header + rows("{p:.4f}").replace(".", mark))
    with pytest.raises(VentlabError, match="--rate"):
        load_shot(path, decimal=mark)
    [channel] = load_shot(path, rate_hz=5000, decimal=None if header else mark).channels
    assert channel.values == pytest.approx(PRESSURE_KPA)
    assert (channel.interval_s, channel.unit) == (0.0002, "kPa" if header else "")


def test_a_first_column_that_is_a_signal_is_not_taken_for_time(tmp_path):
    shot = load_shot(saved(tmp_path, "T1,PT1\n" + rows("{v},{p}")), rate_hz=5000)
    assert [channel.name for channel in shot.channels] == ["T1", "PT1"]


@pytest.mark.parametrize("header", ["", "0,1\n", "time,p\n"])
def test_times_with_no_unit_are_seconds_only_where_they_must_be(tmp_path, header):
    shot = load_shot(saved(tmp_path, header + rows("{t:.4f},{p}")))
    assert shot.channels[0].time_s == pytest.approx(TIME_S)
    assert "taken as seconds" in shot.warnings[0]
    for form, unit in (("{ms:.1f},{p}", "ms"), ("{us:.0f},{p}", "µs")):
        path = saved(tmp_path, header + rows(form))
        with pytest.raises(VentlabError, match="--time-unit"):
            load_shot(path)
        assert load_shot(path, time_unit=unit).channels[0].time_s == pytest.approx(TIME_S)
        assert load_shot(path, rate_hz=5000).channels[0].time_s == pytest.approx(TIME_S)


def test_the_files_own_times_win_and_say_so(tmp_path):
    shot = load_shot(saved(tmp_path, CLEAN), rate_hz=100, time_unit="ms")
    assert_is_the_shot(shot)
    assert ["not applied" in warning for warning in shot.warnings] == [True, True]


def test_a_time_column_can_be_named(tmp_path):
    path = saved(tmp_path, "PT1 [kPa],klok [s],T1 [mV],other [s]\n" + rows("{p},{t:.4f},{v},{i}"))
    assert load_shot(path, mapping={"time": "other"})["T1"].interval_s == 1


@pytest.mark.parametrize(("rate_hz", "form"), [(200_000, ".4f"), (51_200, ".6f"), (30_000, ".5f"), (200_000, ".3g")])
def test_rounded_times_give_the_true_step_and_are_kept(tmp_path, rate_hz, form):
    time_s = np.arange(-2000, 12_000) / rate_hz
    channel = load_shot(saved(tmp_path, "t_s,p_bar\n" + "".join(f"{t:{form}},1\n" for t in time_s)))["p"]
    assert channel.stamps_s.tolist() == [float(f"{t:{form}}") for t in time_s]
    assert channel.start_s + channel.interval_s * np.arange(len(time_s)) == pytest.approx(time_s, abs=2 / rate_hz)


def test_a_clock_that_ticks_three_times_still_gives_the_rate(tmp_path):
    channel = load_shot(saved(tmp_path, "t_s,p_kPa\n" + "".join(f"{n / 5000:.1f},1\n" for n in range(-40, 1400))))["p"]
    assert (channel.interval_s, channel.start_s) == (pytest.approx(2e-4, rel=2e-3), pytest.approx(-0.008, abs=3e-4))


def test_a_clock_that_ticks_once_needs_a_rate(tmp_path):
    path = saved(tmp_path, "Time,p_kPa\n" + "10:00:00,1\n" * 100 + "10:00:01,1\n" * 100)
    with pytest.raises(VentlabError, match="--rate"):
        load_shot(path)
    assert load_shot(path, rate_hz=5000)["p"].interval_s == 2e-4


def test_a_cut_row_is_left_out_though_an_editor_ended_it(tmp_path):
    shot = load_shot(saved(tmp_path, CLEAN + "0.0400,10\n"))
    assert_is_the_shot(shot)
    assert "cut off" in shot.warnings[0]


@pytest.mark.parametrize("lost", [1, 30])
def test_lost_rows_leave_the_times_uneven(tmp_path, lost):
    channel = load_shot(saved(tmp_path, "".join(LINES[:100] + LINES[100 + lost :])))["PT1"]
    assert channel.interval_s is None
    assert channel.time_s[-1] == pytest.approx(TIME_S[-1])


def test_rows_in_reverse_keep_their_times(tmp_path):
    assert load_shot(saved(tmp_path, "".join(LINES[:1] + LINES[:0:-1])))["PT1"].time_s == pytest.approx(TIME_S[::-1])


def test_two_records_in_one_file_are_refused(tmp_path):
    with pytest.raises(VentlabError, match="more than one record"):
        load_shot(saved(tmp_path, CLEAN + CLEAN))


def test_times_of_day_run_on_past_midnight(tmp_path):
    stamps = [f"23:59:59.{n}" for n in range(5, 10)] + [f"00:00:00.{n}" for n in range(5)]
    shot = load_shot(saved(tmp_path, "Time,p_bar\n" + "".join(f"{stamp},1.5\n" for stamp in stamps)))
    assert shot["p"].time_s == pytest.approx(np.arange(10) / 10)


@pytest.mark.parametrize("form", ["{t:.4f},{v:.3f},{p:.3f}", "{t:.4f},{v},{p}", "{t:.4e},{v:.5e},{p:.5e}"])
def test_a_cut_anywhere_in_the_last_row_gives_no_wrong_sample(tmp_path, form):
    text = "t_s,T1_mV,p_kPa\n" + rows(form)
    for cut in range(2, len(text.splitlines()[-1]) + 1):
        shot = load_shot(saved(tmp_path, text[:-cut]))
        values = shot["p"].values
        assert values == pytest.approx(PRESSURE_KPA[: len(values)], abs=0.1)
        assert len(values) == 240 or shot.warnings == ("the last row is cut off, and was left out",)


@pytest.mark.parametrize(
    ("cell", "warning"), [("", None), ("NaN", None), ("#DIV/0!", "line 101"), ("∞", "over range"), ("9.9E+37", "over")]
)
def test_a_cell_without_a_number_is_a_gap(tmp_path, cell, warning):
    shot = load_shot(saved(tmp_path, "".join([*LINES[:100], f"{TIME_S[99]:.4f},{cell},1\n", *LINES[101:]])))
    assert np.flatnonzero(np.isnan(shot["PT1"].values)).tolist() == [99]
    assert [warning in found for found in shot.warnings] == [True] * bool(warning)


def test_a_spoilt_first_row_is_no_heading(tmp_path):
    [channel] = load_shot(saved(tmp_path, "#DIV/0!,101.3\n" + rows("{t:.4f},{p}"))).channels
    assert (channel.name, channel.time_s[0]) == ("column 2", TIME_S[0])


def test_channels_may_be_named_by_their_positions(tmp_path):
    shot = load_shot(saved(tmp_path, "time [ms],0.23,0.46\n" + rows("{ms:.1f},{p},{v}")))
    assert_is_the_shot(shot, ("0.23", "0.46"), ("", ""))


def test_a_total_is_no_sample(tmp_path):
    assert_is_the_shot(load_shot(saved(tmp_path, CLEAN + "Total,24400.5,1000\n,3,4\n")))


def test_a_slower_channel_in_the_same_rows(tmp_path):
    body = "".join(f"{n / 1000},{n},{n if n % 10 == 0 else ''}\n" for n in range(300))
    shot = load_shot(saved(tmp_path, "t_s,p_Pa,T1_mV\n" + body))
    assert (shot["T1"].interval_s, shot["T1"].values.tolist()) == (pytest.approx(0.01), list(range(0, 300, 10)))


def test_a_fault_in_one_block_of_a_long_file_is_placed(tmp_path):
    lines = ["t_us,p_Pa\n", *(f"{n},{101325 + n % 7}.25\n" for n in range(90_000))]
    lines[80_000] = "79999,oops\n"
    shot = load_shot(saved(tmp_path, "".join(lines)))
    assert (len(shot["p"]), np.isnan(shot["p"].values).sum()) == (90_000, 1)
    assert 'line 80001: "oops"' in shot.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (HEADER + "\n", "no table"),
        ("Dear all,\nsee shot 4.\n", "no table"),
        (bytes(range(256)), "format"),
    ],
)
def test_what_is_no_trace_is_refused(tmp_path, content, cause):
    with pytest.raises(VentlabError, match=rf"shot\.dat: .*{cause}"):
        load_shot(saved(tmp_path, content))


def test_clean_text_needs_no_heavy_library(tmp_path):
    code = "import sys; from ventlab.traces import load_shot; load_shot(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, saved(tmp_path, CLEAN)], capture_output=True, check=True, text=True
    )
    assert not {"pandas", "scipy", "nptdms", "h5py"} & set(done.stdout.split())
