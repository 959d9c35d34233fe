"""The ways of saving text, drawn together at random: each must give the shot, or name the flag that settles it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.saved_ways import PRESSURE_KPA, PROBE_MV, TIME_S
from ventlab.rigs import VentlabError
from ventlab.rigs.units import bar_per
from ventlab.traces.hints import Hints
from ventlab.traces.readers import read_contents

one_of = st.sampled_from
TITLES = [
    "",
    "Shot 14\n",
    "# methane, 10 %\n# Kv 5.4\n",
    "Date{0}04.03.2014\nKv{0}5\n\n",
    "Time{0}10:30:00\n",
    "14\n\n",
]
PER_KPA = {"Pa": 1e3, "kPa": 1, "MPa": 1e-3, "mbar": 10, "bar": 0.01}


@st.composite
def texts(draw):
    separator, decimal = draw(one_of([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]))
    (time_unit, per_s), unit = draw(one_of([("s", 1), ("ms", 1e3), ("µs", 1e6)])), draw(one_of(list(PER_KPA)))
    columns = [("time", time_unit, TIME_S * per_s), ("PT1", unit, PRESSURE_KPA * PER_KPA[unit]), ("T1", "mV", PROBE_MV)]
    columns = draw(st.permutations(columns[: draw(st.integers(2, 3))]))
    form, end = draw(one_of([".8g", ".6f", ".6E"])), draw(one_of(["", separator]))
    label = draw(one_of(["{} [{}]", "{}({})", "{}_{}", "{} / {}", "{}\n{}", "{}\n[{}]", "{}\n({})"]))
    head = zip(*(label.format(name, unit).split("\n") for name, unit, _ in columns), strict=True)
    body = zip(
        *([f"{value:{form}}".replace(".", decimal) for value in values] for _, _, values in columns), strict=True
    )
    lines = [separator.join(row) + end + "\n" for row in (*head, *body)]
    lines.insert(draw(st.integers(0, 4)), draw(one_of(["", "\n", separator * 2 + "\n", "# note\n"])))
    text = draw(one_of(TITLES)).format(separator) + "".join(lines)
    text = draw(one_of([str, str.lower]))(text).replace("\n", draw(one_of(["\n", "\r\n", "\r"])))
    return text.encode(draw(one_of(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), decimal


@settings(max_examples=150)
@given(texts())
def test_ways_of_saving_together(drawn):
    data, decimal = drawn
    try:
        contents = read_contents(data, Hints())
    except VentlabError as error:
        assert "--decimal" in str(error)
        contents = read_contents(data, Hints(decimal=decimal))
    pressure = {name.upper(): channel for name, channel in contents.channels.items()}["PT1"]
    assert 100 * bar_per(pressure.unit) * pressure.values == pytest.approx(PRESSURE_KPA)
    assert pressure.time_s == pytest.approx(TIME_S, abs=1e-9)
    assert contents.warnings == []
