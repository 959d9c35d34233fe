"""A run's status as scrolling lines: each step as it is ticked, and a prompt for the present one."""

import math
import shutil
import sys
import textwrap

import typer

from ...acquisition import Command, State, Status
from ...acquisition.firing.interlocks import MET_BY_ARMING
from ...acquisition.firing.status import AnalyserStatus, GaugeStatus, Outcome, Step
from ...instruments.sensor_levels import Level
from ...rigs.wording import describe_fuel

_BEFORE_ARMING = (State.READY, State.TRIPPED)
_LONG_WAITS = (State.LEAK_TEST, State.RECORDING)


class Screen:
    def __init__(self, *, prompts: bool) -> None:
        self._prompts = prompts
        self._live = prompts and sys.stderr.isatty()
        self._live_line = ""
        self._ticked = 0
        self._alarm: str | None = None
        self._asked: object = None
        self._headed: State | None = None
        self._notices: set[str] = set()

    def begin_test(self, status: Status) -> None:
        assert status.test
        self._ticked, self._alarm, self._asked = 0, None, None
        repeat = f", repeat {status.test.repeat}" * (len(status.plan) > 1)
        self.say(f"\nTest {status.test.number} of {len(status.plan)}: {status.test.label}{repeat}", bold=True)
        expected = [f"Predicted {status.forecast} ({status.forecast.basis})."] if status.forecast else []
        if status.forecast and status.forecast.estimate:
            expected.insert(0, f"Estimate {status.forecast.estimate}.")
        limit = [f"Limit {status.pressure_limit_bar:g} bar."] if status.pressure_limit_bar else []
        if expected or limit:
            self.say(" ".join(expected + limit))

    def show(self, status: Status) -> None:
        for step in status.sheet[self._ticked : status.step_number]:
            self.say(_ticked(step))
            self._ticked += 1
        for notice in status.notices:
            if notice not in self._notices:
                self._notices.add(notice)
                self.say(f"Warning: {notice}", fg="yellow")
        if self._prompts and status.alarm and status.alarm != self._alarm and not status.at_rest:
            self.say(f"!! {status.alarm}", fg="red", bold=True)
        if status.alarm and status.alarm != self._alarm and status.state is State.RECORDING and status.seconds_left:
            held = "The vent stays open" if status.gate_valve else "Keep out"
            self.say(f"The permit is off. {held} for {math.ceil(status.seconds_left)} s more, until the burn is over.")
        self._alarm = status.alarm

    def show_outcome(self, outcome: Outcome) -> None:
        headline = "Fired" if outcome.fired else "Not fired"
        self.say(f"\n{headline}: {outcome.reason}" if outcome.reason else f"\n{headline}.", bold=True)
        if outcome.percent is not None:
            fuel = describe_fuel(outcome.test.conditions.fuel or "")
            self.say(f"Mixture: {outcome.percent:.2f} ± {outcome.percent_sigma:.2f} % {fuel}")
        if outcome.file:
            self.say(f"Shot: {outcome.file}")

    def say(self, text: str, *, fg: str | None = None, bold: bool = False) -> None:
        self._draw_live("")
        typer.secho(text, err=True, fg=fg, bold=bold)

    def prompt(self, status: Status) -> None:
        if (step := status.step) is None or status.hands_busy:
            return
        # Before ARM, the valve and the buffer are not yet meant to be met.
        by_people = tuple(lamp for lamp in status.lamps if lamp.name not in MET_BY_ARMING)
        lamps = status.lamps if status.live else by_people if status.state in _BEFORE_ARMING else ()
        reading = _reading(status)
        asking = (status.step_number, status.state, status.waits_for_person, lamps)
        if asking != self._asked and (status.waits_for_person or status.state in _LONG_WAITS):
            if status.state is not self._headed:
                self._headed = status.state
                in_air = status.spark_test and status.state is not State.SPARK_TEST
                self.say(f"\n{status.title}{' (spark test, in air)' * in_air}")
            self.say(f"  [ ] {step.text}", bold=True)
            if status.state is State.READY:
                self.say(_wrapped([_level(level) for level in status.levels]))
            if lamps:
                self.say(_wrapped([f"{lamp.name}: {lamp.text if lamp.ok else lamp.text.upper()}" for lamp in lamps]))
            if reading and (status.wants_reading or not self._live):
                self.say(f"  {reading}")
            self.say(f"  {choices(status)}")
        self._asked = asking
        if self._live:
            self._draw_live(f"  {reading}  " if reading and not status.wants_reading else "")

    def _draw_live(self, line: str) -> None:
        """Redraw the last line in place, with no escape codes, which an old Windows console would print."""
        line = line[: shutil.get_terminal_size().columns - 1]
        if line != self._live_line:
            typer.echo(f"\r{line.ljust(len(self._live_line))}\r{line}", err=True, nl=False)
            self._live_line = line


def choices(status: Status) -> str:
    words = [command.value for command in status.commands if command is not Command.TICK]
    typing = f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]
    within = f" within {status.seconds_left:.0f} s" if status.live and status.seconds_left is not None else ""
    if status.permit and status.own_button and status.simulated:
        return "The simulated operator presses the rig's fire button."
    if status.permit and status.own_button:
        return f"Press the rig's fire button{within}, or type {typing}."
    if status.wants_reading:
        return f"Type the analyser's reading in percent, or {typing}."
    if status.state is State.RECORDING:
        return "Keep out until this step ends by itself."
    return f"Press Enter when done, or type {typing}." if Command.TICK in status.commands else f"Type {typing}{within}."


def _ticked(step: Step) -> str:
    return f"  [x] {(step.at or '')[11:19]}  {step.text}{f'  ({step.note})' if step.note else ''}"


def _level(level: Level) -> str:
    if level.value is None:
        return f"{level.name} {(level.problem or '').upper()}"
    return f"{level.name} {level.value:z.{0 if level.unit == '°C' else 3}f} {level.unit}"


def _wrapped(items: list[str]) -> str:
    text = " | ".join(item.replace(" ", "\0") for item in items)
    return textwrap.fill(text, 78, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False).replace(
        "\0", " "
    )


def _reading(status: Status) -> str:
    """Of the gauge or the analyser, in a step that it judges."""
    if status.analyser and status.analyser.band_percent:
        return _analyser(status.analyser)
    return _gauge(status.gauge, status.seconds_left) if status.gauge.target else ""


def _analyser(analyser: AnalyserStatus) -> str:
    if analyser.typed:
        shown = "" if analyser.percent is None else f" The simulated analyser shows {analyser.percent:z.2f} %."
        return f"The reading must be steady, and {analyser.wanted}.{shown}"
    if analyser.percent is None:
        return f"NO READING: {analyser.problem}"
    return f"Analyser {analyser.percent:z.2f} %, target {analyser.wanted}{': ON TARGET' * analyser.on_target}"


def _gauge(gauge: GaugeStatus, seconds_left: float | None) -> str:
    if gauge.mbar is None or gauge.target is None:
        return f"NO READING: {gauge.problem}"
    if seconds_left is not None:
        rate = "" if gauge.leak_mbar_min is None else f", {gauge.leak_mbar_min:+.2f} mbar/min"
        return f"Gauge {gauge.mbar:.1f} mbar{rate}, {seconds_left:.0f} s left"
    aim, low, high = gauge.target.aim_mbar, gauge.target.low_mbar, gauge.target.high_mbar
    wanted = f"{aim:.1f} ({low:.1f} to {high:.1f})" if low else f"below {high:g}"
    return f"Gauge {gauge.mbar:.1f} mbar, target {wanted}{': ON TARGET' * gauge.on_target}"
