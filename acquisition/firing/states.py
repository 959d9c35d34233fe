"""The one table of states: what each is called, what a person may do in it, and where it may lead."""

from dataclasses import dataclass
from enum import StrEnum, auto

from ...rigs import VentlabError


class Refused(VentlabError):
    """A command that the sequence did not carry out, and why."""


class Command(StrEnum):
    START = auto()  # the plan's next test
    SKIP = auto()  # pass over the next test, for this run only
    TICK = auto()  # the present manual step is done
    ARM = auto()
    FIRE = auto()
    DISARM = auto()
    RESET = auto()  # clear a trip
    RETRY = auto()  # the spark after a misfire, or a save that failed
    ABANDON = auto()  # give up this test, through the procedure that makes the vessel safe
    ABORT = auto()  # drop the permit, save the data, stop: legal in every state


class State(StrEnum):
    IDLE = auto()
    SPARK_TEST = auto()
    PREPARE = auto()
    AMBIENT = auto()
    EVACUATE = auto()
    LEAK_TEST = auto()
    FUEL = auto()
    AIR = auto()
    AIR_CHECK = auto()
    FILL = auto()
    MIXING = auto()
    ISOLATE = auto()
    SECURE = auto()
    READY = auto()
    ARMING = auto()
    OPENING = auto()
    ARMED = auto()
    FIRING = auto()
    RECORDING = auto()
    SAVING = auto()
    MAKE_SAFE = auto()
    PURGE_EVACUATE = auto()
    PURGE_REFILL = auto()
    PURGE = auto()
    PURGE_CHECK = auto()
    LEAK = auto()
    EXCESS_FUEL = auto()
    EXCESS_PRESSURE = auto()
    TRIPPED = auto()
    VALVE_LEFT_OPEN = auto()
    MISFIRE = auto()
    RETRY = auto()
    UNSAVED = auto()
    ABANDONED = auto()
    ABORTED = auto()
    OVER_LIMIT = auto()
    FINISHED = auto()


@dataclass(frozen=True)
class Row:
    title: str
    commands: tuple[Command, ...]
    leads_to: tuple[State, ...]


def _row(title: str, commands: str, leads_to: str) -> Row:
    """Abort is legal everywhere, so the table leaves it out."""
    return Row(title, (*map(Command, commands.split()), Command.ABORT), (*map(State, leads_to.split()), State.ABORTED))


_REST = "idle finished over_limit"
_PURGE = "purge_evacuate purge purge_check"
_BEGIN = "spark_test prepare abandoned"
_AFTER_SAVING = "make_safe ready tripped misfire valve_left_open abandoned unsaved"

# fmt: off
TABLE = {
    State.IDLE:            _row("Between tests",        "start skip",    f"{_BEGIN} finished"),
    State.SPARK_TEST:      _row("Daily spark test",     "tick abandon",  "secure abandoned"),
    State.PREPARE:         _row("Prepare the rig",      "tick abandon",  "ambient air_check abandoned"),
    State.AMBIENT:         _row("Ambient pressure",     "abandon",       "evacuate abandoned"),
    State.EVACUATE:        _row("Evacuate",             "tick abandon",  "leak_test abandoned"),
    State.LEAK_TEST:       _row("Leak test",            "abandon",       "fuel leak abandoned"),
    State.FUEL:            _row("Admit fuel",           "tick abandon",  "air excess_fuel abandoned"),
    State.AIR:             _row("Admit air",            "tick abandon",  "isolate excess_pressure abandoned"),
    State.AIR_CHECK:       _row("Check for fuel",       "tick abandon",  "fill mixing abandoned"),
    State.FILL:            _row("Start filling",        "tick abandon",  "mixing abandoned"),
    State.MIXING:          _row("Make the mixture",     "tick abandon",  "isolate abandoned"),
    State.ISOLATE:         _row("Isolate the vessel",   "tick abandon",  "secure abandoned"),
    State.SECURE:          _row("Secure the room",      "tick abandon",  "ready abandoned"),
    State.READY:           _row("Ready to arm",         "arm abandon",   "arming abandoned"),
    State.ARMING:          _row("Arming",               "disarm",        "opening armed recording saving"),
    State.OPENING:         _row("Gate valve opening",   "disarm",        "armed recording saving"),
    State.ARMED:           _row("Armed",                "fire disarm",   "firing recording saving"),
    State.FIRING:          _row("Firing",               "disarm",        "recording saving"),
    State.RECORDING:       _row("Recording",            "",              "saving"),
    State.SAVING:          _row("Saving",               "",              _AFTER_SAVING),
    State.MAKE_SAFE:       _row("Make safe",            "tick",          f"{_PURGE} prepare"),
    State.PURGE_EVACUATE:  _row("Purge: evacuate",      "tick",          "purge_refill"),
    State.PURGE_REFILL:    _row("Purge: refill",        "tick",          f"purge_evacuate spark_test prepare {_REST}"),
    State.PURGE:           _row("Purge",                "tick",          "purge_check"),
    State.PURGE_CHECK:     _row("Purge: check",         "tick",          f"spark_test prepare {_REST}"),
    State.LEAK:            _row("Leak",                 "tick",          _REST),
    State.EXCESS_FUEL:     _row("Excess fuel",          "tick",          "purge_evacuate"),
    State.EXCESS_PRESSURE: _row("Excess pressure",      "tick",          "purge_evacuate"),
    State.TRIPPED:         _row("Tripped",              "reset abandon", "ready abandoned"),
    State.VALVE_LEFT_OPEN: _row("Valve open too long",  "tick",          "abandoned"),
    State.MISFIRE:         _row("Misfire",              "retry abandon", "retry abandoned"),
    State.RETRY:           _row("Try the spark again",  "tick abandon",  "ready abandoned"),
    State.UNSAVED:         _row("Shot not saved",       "retry abandon", "saving"),
    State.ABANDONED:       _row("After a failed test",  "tick",          f"{_PURGE} {_REST}"),
    State.ABORTED:         _row("Aborted",              "start skip",    f"{_BEGIN} {_REST}"),
    State.OVER_LIMIT:      _row("Pressure limit exceeded", "",           ""),
    State.FINISHED:        _row("Plan finished",        "",              ""),
}
# fmt: on

AT_REST = frozenset({State.IDLE, State.ABORTED, State.OVER_LIMIT, State.FINISHED})
# The card streams and the watchdog runs.
LIVE = frozenset({State.ARMING, State.OPENING, State.ARMED, State.FIRING, State.RECORDING})
# These end by themselves; every other state waits for a person.
AUTOMATIC = (LIVE - {State.ARMED}) | {State.AMBIENT, State.LEAK_TEST, State.SAVING}


def check_change(old: State, new: State) -> None:
    if new is not old and new not in TABLE[old].leads_to:
        raise RuntimeError(f"the table of states has no way from {old} to {new}")
