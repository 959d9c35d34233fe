"""NI's error codes in plain words."""

from collections.abc import Generator
from contextlib import contextmanager

import nidaqmx.errors
from nidaqmx.error_codes import DAQmxErrors as Code

from ..interfaces import DaqError, DaqOverrun, DaqUnplugged, InstrumentError, WatchdogExpired

NO_DRIVER = (
    "the NI-DAQmx driver is not installed. Install it from ni.com (Windows or Linux), or run "
    '"python -m nidaqmx installdriver". To work without the rig, add --simulate.'
)
_LOST = "samples were not read in time, and some are lost. Close other programs, or lower rate_hz in [wiring]"
_GONE = "the card does not answer. Check its cable and its power"
_TOO_FAST = "the card cannot sample these channels so fast. Lower rate_hz in [wiring], or wire fewer sensors"
_EXPIRED = "the watchdog was not fed in time, and has dropped the permit"

_MEANINGS: dict[int, tuple[type[InstrumentError], str]] = {
    Code.SAMPLES_NO_LONGER_AVAILABLE: (DaqOverrun, _LOST),
    Code.INPUT_FIFO_OVERFLOW_2: (DaqOverrun, "the card's own memory overran. Give it a USB port to itself"),
    Code.SAMPLES_NOT_YET_AVAILABLE: (DaqError, "the samples stopped coming. Check the card's cable"),
    Code.SAMPLES_WILL_NEVER_BE_AVAILABLE: (DaqError, "the card has stopped recording. Start it again"),
    Code.PAL_TRANSFER_ABORTED: (DaqUnplugged, "a USB transfer failed. Unplug the card and plug it in again"),
    Code.DEV_CANNOT_BE_ACCESSED: (DaqUnplugged, _GONE),
    Code.DEV_ABSENT_OR_UNAVAILABLE: (DaqUnplugged, _GONE),
    Code.PAL_RESOURCE_RESERVED: (DaqError, "another program holds the card. Close it, and any NI MAX test panel"),
    Code.INVALID_DEVICE_ID: (DaqError, "there is no such card. Plug it in, or use the name that NI MAX shows"),
    Code.PHYSICAL_CHAN_DOES_NOT_EXIST: (DaqError, "the card has no such channel. Correct it in the rig file"),
    Code.INVALID_ATTRIBUTE_VALUE: (DaqError, "the card lacks this setting. Check range_v, terminal and rate_hz"),
    Code.SAMPLE_RATE_NUM_CHANS_CONVERT_PERIOD_COMBO: (DaqError, _TOO_FAST),
    Code.SAMP_RATE_TOO_HIGH: (DaqError, _TOO_FAST),
    Code.INVALID_TASK: (DaqError, "the driver has dropped this task. Restart ventlab"),
    Code.WATCHDOG_TIMER_NOT_SUPPORTED: (InstrumentError, "the card has no watchdog. Wire the outputs to one that has"),
    Code.WRITE_FAILED_BECAUSE_WATCHDOG_EXPIRED: (WatchdogExpired, _EXPIRED),
    Code.CANT_RESET_EXPIRED_WATCHDOG: (WatchdogExpired, _EXPIRED),
}


def in_plain_words(error: nidaqmx.errors.Error, what: str) -> InstrumentError:
    """The same failure as one of ours, led by what was being used."""
    if isinstance(error, nidaqmx.errors.DaqNotFoundError | nidaqmx.errors.DaqNotSupportedError):
        return DaqError(NO_DRIVER)
    if isinstance(error, nidaqmx.errors.RpcError):
        return DaqUnplugged(f"{what}: {_GONE} ({error}).")
    if not isinstance(error, nidaqmx.errors.DaqError):
        return DaqError(f"{what}: {error}")
    own_words = str(error).strip().partition("\n")[0].rstrip(".")
    kind, words = _MEANINGS.get(error.error_code, (DaqError, own_words))
    return kind(f"{what}: {words} (NI error {error.error_code}).")


@contextmanager
def ni_errors(what: str) -> Generator[None]:
    try:
        yield
    except nidaqmx.errors.Error as error:
        raise in_plain_words(error, what) from error
