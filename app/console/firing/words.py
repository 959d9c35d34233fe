"""The rig's status in the operator's words. A tone is only ever added to words, never used instead of them."""

import math
from dataclasses import dataclass
from typing import Literal

from ....acquisition import State, Status
from ....acquisition.firing.interlocks import BUFFER, GATE_VALVE
from ....acquisition.firing.status import AnalyserStatus, Lamp, Target
from ....instruments.sensor_levels import Level
from ..widgets import sentence

Tone = Literal["plain", "good", "heed", "danger"]

_ABOUT_TO_ARM = (State.READY, State.TRIPPED)
_ARMING = (State.ARMING, State.OPENING)
# How these two stand until ARM, and what it then does.
_UNTIL_ARMED = {GATE_VALVE: ("closed", "ARM opens it"), BUFFER: ("not full", "ARM fills it")}
# The sheet words these steps as orders, but ventlab does them: nobody should set off to open a valve.
_WAITING = {
    State.AMBIENT: "Wait: ventlab reads the ambient pressure, with the gate valve closed.",
    State.ARMING: "Wait: the pre-trigger buffer is filling.",
    State.OPENING: "Wait: ventlab is opening the gate valve.",
    State.RECORDING: "Keep out. The vent stays open until the burn is surely over.",
    State.SAVING: "Wait: ventlab is closing the gate valve, and saving any record.",
}
_WAITING_WITH_NO_VALVE = _WAITING | {
    State.AMBIENT: "Wait: ventlab reads the ambient pressure.",
    State.RECORDING: "Keep out until the burn is surely over.",
    State.SAVING: "Wait: ventlab is saving any record.",
}
_FUELLED = (State.AIR, State.MIXING, State.ISOLATE, State.SECURE, *_ABOUT_TO_ARM, *_ARMING, State.ARMED, State.FIRING)
_EXCESS = (State.EXCESS_FUEL, State.EXCESS_PRESSURE)
_UNBURNT = (State.MISFIRE, State.RETRY, State.VALVE_LEFT_OPEN)
# The gauge line is off the vessel in these, or may be.
_GAUGE_OFF = (
    State.ISOLATE,
    State.SECURE,
    *_ABOUT_TO_ARM,
    *_UNBURNT,
    State.MAKE_SAFE,
    State.UNSAVED,
    State.ABANDONED,
    State.ABORTED,
)
_NOT_ARMED = "Not armed. The permit is off."
_BLOCKS = "blocks ignition"
_GAUGE_TOP_MBAR = 1200.0


@dataclass(frozen=True)
class Line:
    text: str
    tone: Tone = "plain"
    note: str = ""


def lamp_line(lamp: Lamp, status: Status) -> Line:
    if lamp.name in _UNTIL_ARMED and not status.live:
        resting, note = _UNTIL_ARMED[lamp.name]
        if lamp.text == resting:
            return Line(lamp.text, note=note)
        stuck_open = lamp.ok and status.state is not State.SAVING
        tone = "heed" if stuck_open or status.state in _ABOUT_TO_ARM else "plain"
        return Line(lamp.text, tone, f"should be {resting}")
    if lamp.ok:
        return Line(lamp.text, "good")
    if lamp.name in _UNTIL_ARMED and (status.state in _ARMING or status.state is State.RECORDING):
        return Line(lamp.text)
    return Line(lamp.text, "heed" if status.live or status.state in _ABOUT_TO_ARM else "plain", _BLOCKS)


def blocks(lamp: Line) -> bool:
    return lamp.tone == "heed" or lamp.note == _BLOCKS


def ignition_line(status: Status) -> Line:
    """Whether a spark can pass, and if not, what is in its way."""
    lines = {lamp.name: lamp_line(lamp, status) for lamp in status.lamps}
    blocking = {name: line for name, line in lines.items() if blocks(line)}
    if status.permit:
        return Line("PERMIT ON: the spark can pass.", "danger")
    if status.outputs_unknown:
        return Line("OUTPUTS NOT KNOWN: switch off the ignition box.", "danger")
    if blocking:
        causes = "; ".join(f"{name.lower()} {line.text}" for name, line in blocking.items())
        return Line(f"Ignition blocked: {causes}.", next(iter(blocking.values())).tone)
    if status.state is State.TRIPPED:
        return Line("Ignition blocked: the trip is not reset.", "heed")
    if status.state in (State.ARMED, State.FIRING):
        return Line("ARMED: nothing blocks ignition.", "danger")
    if status.state in _ARMING:
        return Line("Arming. The permit is off.", "danger")
    return Line("Recording: keep out. The permit is off.", "danger") if status.live else Line(_NOT_ARMED)


def alarm_text(status: Status) -> str | None:
    """A cause outlasts its cure on the screen, so it must not read as how things stand now."""
    if status.alarm and status.state is State.TRIPPED:
        return f"Tripped by: {status.alarm}"
    if status.alarm and status.state in (State.RETRY, State.READY):
        return f"Last attempt: {status.alarm}"
    if status.alarm and status.state in (State.IDLE, State.FINISHED):
        return f"Last test: {status.alarm}"
    return status.alarm


def contents(status: Status) -> Line | None:
    """What is in the vessel, unless it is only air."""
    if not status.purge_due:
        return Line("Spark test: air only") if status.spark_test else None
    if status.state in _UNBURNT:
        return Line("UNBURNT FUEL IN THE VESSEL", "heed")
    if status.state in _FUELLED or status.state in _EXCESS:
        return Line("FUEL IN THE VESSEL", "heed")
    return Line("Vessel may hold fuel or burnt gas", "heed")


def standing(status: Status) -> str:
    """Of the present test, in the plan's list."""
    return "held" if status.state is State.OVER_LIMIT else "next" if status.at_rest else "under way"


def instruction(status: Status) -> str:
    if status.permit and status.own_button:
        return f"{'The simulated operator presses' if status.simulated else 'Press'} the rig's fire button."
    if status.state is State.READY:
        return "Look over the channel levels. ARM then starts the card" + (
            " and opens the gate valve." if status.gate_valve else "."
        )
    if status.state is State.ARMED and not status.own_button:
        return "Press FIRE, and the spark passes at once."
    if status.state is State.ARMED:
        return "Press FIRE to permit the spark" + ("." if status.simulated else ", then the rig's own button.")
    if status.step:
        return (_WAITING if status.gate_valve else _WAITING_WITH_NO_VALVE).get(status.state, status.step.text)
    by_hand = " The vessel is not purged: do that by hand." * status.purge_due
    if status.state is State.OVER_LIMIT:
        return f"Fire no more of this plan until it has been reviewed.{by_hand}"
    if status.test is None:
        skipped = sum(entry.standing == "skipped" for entry in status.plan)
        return (f"No test is left; {skipped} skipped in this run." if skipped else "Every test is done.") + by_hand
    if status.purge_due:
        return f"The vessel is not purged. Start test {status.test.number}: its first steps make the vessel safe."
    return f"Next is test {status.test.number}: {status.test.label}."


def gauge_line(status: Status, leak_limit_mbar_min: float) -> Line:
    gauge, target = status.gauge, status.gauge.target
    if gauge.mbar is None:
        return Line("No reading", "heed", sentence(gauge.problem or "the gauge is silent"))
    if status.state is State.LEAK_TEST or gauge.leak_mbar_min is not None:
        left = "" if status.seconds_left is None else f" · {math.ceil(status.seconds_left)} s left"
        limit = f"Limit ±{leak_limit_mbar_min:g} mbar/min{left}"
        if gauge.leak_mbar_min is None:
            return Line("Measuring the rise", note=limit)
        over = abs(gauge.leak_mbar_min) > leak_limit_mbar_min
        rate = f"{gauge.leak_mbar_min:+z.2f} mbar/min, {'OVER the' if over else 'within the'} limit"
        return Line(rate, "heed" if over else "plain", limit)
    if target is None and status.state in _GAUGE_OFF:
        return Line("", note="Once its line is off, this is not the vessel's pressure")
    if target is None and status.state in _EXCESS:
        return Line("", note="If it goes on rising, a valve may still be open")
    if target is None:
        return Line("", note="No target in this step")
    if status.state is State.AMBIENT:
        return Line("Waiting for a steady reading", note=f"Between {target.low_mbar:g} and {target.high_mbar:g} mbar")
    wanted = (
        f"Target {target.aim_mbar:.1f} mbar ({target.low_mbar:.1f} to {target.high_mbar:.1f})"
        if target.low_mbar
        else f"Target: below {target.high_mbar:g} mbar"
    )
    if gauge.on_target:
        return Line("ON TARGET, and steady", "good", wanted)
    if gauge.mbar > target.high_mbar:
        over = f"{gauge.mbar - target.aim_mbar:.1f} mbar"
        return Line(f"{over} TOO HIGH", "heed", wanted) if target.low_mbar else Line(f"{over} to go", note=wanted)
    if target.low_mbar and gauge.mbar < target.low_mbar:
        return Line(f"{target.aim_mbar - gauge.mbar:.1f} mbar to go", note=wanted)
    return Line("In range, not yet steady", note=wanted)


def analyser_line(analyser: AnalyserStatus, state: State) -> Line:
    if analyser.percent is None and not analyser.typed:
        return Line("No reading", "heed", sentence(analyser.problem or "the analyser is silent"))
    if analyser.band_percent is None:
        isolated = state in _GAUGE_OFF
        return Line(
            "", note="Once it is isolated, this is not the vessel's mixture" if isolated else "No target in this step"
        )
    (low, high), wanted = analyser.band_percent, f"Target: {analyser.wanted}"
    if analyser.typed or analyser.percent is None:
        return Line("Type the steady reading below", note=wanted)
    if analyser.on_target:
        return Line("ON TARGET, and steady", "good", wanted)
    if analyser.percent > high:
        return Line("TOO RICH: add air", "heed", wanted) if low else Line("Fuel is still there", note=wanted)
    if low and analyser.percent < low:
        return Line(f"{(low + high) / 2 - analyser.percent:.2f} % to go", note=wanted)
    return Line("In range, not yet steady", note=wanted)


def countdown_line(status: Status) -> Line:
    """What the seconds that are left lead to, while the rig is live."""
    too_late = "the test is given up" if status.gate_valve else "the rig disarms"
    until = {State.FIRING: "until the permit is withdrawn", State.RECORDING: "until the burn is surely over"}
    return Line(until.get(status.state, f"to fire, or {too_late}"), note="The gate valve is open." * status.gate_valve)


def on_scale(mbar: float, target: Target) -> float:
    """Percent along the gauge's bar. It is stretched near the target, which may be 4 mbar wide in 1,200."""
    low, high = target.low_mbar, target.high_mbar
    start, end = (55.0, 75.0) if low else (0.0, 25.0)

    def squeezed(distance: float, farthest: float) -> float:
        return min(1.0, math.log1p(4 * distance / (high - low)) / math.log1p(4 * farthest / (high - low)))

    if mbar > high:
        return end + (100 - end) * squeezed(mbar - high, max(_GAUGE_TOP_MBAR - high, high - low))
    if mbar < low:
        return start * (1 - squeezed(low - mbar, low)) if low else 0.0
    return start + (end - start) * (mbar - low) / (high - low)


def forecast_line(status: Status) -> Line:
    forecast, limit_bar = status.forecast, status.pressure_limit_bar
    if status.state is State.OVER_LIMIT:
        return Line("A shot EXCEEDED the limit.", "heed")
    if forecast is None:
        return Line("No method predicts this test.", "heed")
    if limit_bar is None:
        return Line("No limit is set.", note=forecast.basis)
    if max(forecast.high_bar, forecast.estimate.high_bar if forecast.estimate else 0.0) <= limit_bar:
        return Line("Predicted below the limit.", note=forecast.basis)
    return Line(
        f"{'Predicted ABOVE' if forecast.low_bar > limit_bar else 'MAY EXCEED'} the limit.", "heed", forecast.basis
    )


def level_line(level: Level) -> Line:
    if level.value is None:
        return Line("FAULT", "heed", level.problem or "no reading")
    return Line(f"{level.value:z.{0 if level.unit == '°C' else 3}f} {level.unit}")
