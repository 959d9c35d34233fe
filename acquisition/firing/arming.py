"""ARM: what must hold before the rig is armed, and starting the card, the journal and the watchdog."""

from typing import Any

from ...instruments.interfaces import InstrumentError
from ..capture.stream import Capture
from .attempt import Attempt
from .channel_monitor import blind_transducers
from .states import Refused
from .station import Station


def check_ready_to_arm(station: Station, *, fuelled: bool) -> None:
    interlocks = station.interlocks
    blind = blind_transducers(station.bench) if fuelled else None  # first, so that the switches are read last
    interlocks.check()
    if blocking := interlocks.unsafe or interlocks.blocking(*interlocks.met_by_people):
        raise Refused(f"cannot arm: {blocking}.")
    if not interlocks.valve_closed:
        raise Refused("cannot arm: the gate valve does not report closed.")
    if blind:
        raise Refused(f"cannot arm: {blind}")


def start_attempt(station: Station, known: dict[str, Any], valve_open_s: float) -> Attempt:
    """Start the card and the watchdog, or else leave neither running. `known` is for the shot."""
    bench = station.bench
    try:
        capture = Capture(bench.daq, bench.rig, simulated=bench.simulated, devices=bench.identities(), **known)
    except InstrumentError as error:
        raise Refused(f"cannot arm: {error}") from error
    try:
        station.interlocks.start_watchdog()
    except InstrumentError as error:
        station.interlocks.make_safe()
        capture.close()
        raise Refused(f"cannot arm: {error}") from error
    capture.journal_in(station.store, [entry.file for entry in station.logbook.entries if entry.file], station.disk)
    if bench.clock.real_time:
        capture.read_in_background()
    return Attempt(station, capture, valve_open_s)
