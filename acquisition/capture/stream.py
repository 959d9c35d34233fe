"""From a DAQ's stream to a Shot: a ring of samples before the spark, and everything after it."""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...instruments.interfaces import Codes, Daq, DaqError
from ...rigs import Conditions, Rig, VentlabError
from ...traces import Shot
from ...traces.safe_write import write_error
from ...traces.version import software_version
from .disk_worker import DiskWorker
from .journal import Journal, read_journal
from .recording import Block, Input, Notes, assemble
from .shot_folder import Store

# Long enough not to overrun the card, and short enough that a crash loses well under 0.2 s.
BLOCK_S = 0.05


def post_trigger_s(rig: Rig) -> float:
    """The rig file's, or else time for a slow flame to cross the vessel."""
    return rig.procedure.post_trigger_s or max(1.0, 1.5 * rig.vessel.volume_m3 ** (1 / 3))


class Capture:
    """One acquisition. Making it starts the card, and `close` stops it. `known` is more for its `Notes`.

    One thread calls `read_block`, or `read_in_background` starts one. Others may watch the attributes and call `keep`.
    """

    def __init__(self, daq: Daq, rig: Rig, *, rate_hz: float | None = None, **known: Any) -> None:
        self._daq = daq
        self._threshold_v = rig.procedure.spark_threshold_v
        self.layout = layout = daq.start(rate_hz)
        self.block_size = max(1, round(BLOCK_S * layout.rate_hz))
        self._notes = Notes(
            inputs=tuple(Input(name=n, scale=scale) for n, scale in zip(layout.names, layout.scales, strict=True)),
            dtype="<i2",
            rate_hz=layout.rate_hz,
            before=max(1, round(rig.procedure.pre_trigger_s * layout.rate_hz)),
            after=max(1, round(post_trigger_s(rig) * layout.rate_hz)),
            rig=rig,
            recorded_at=datetime.now().astimezone().isoformat(timespec="seconds"),
            software=software_version(),
            **known,
        )
        sparks = [sensor.name for sensor in rig.with_role("spark") if sensor.name in layout.names]
        self._spark_rows = [layout.names.index(name) for name in sparks]
        self._spark_idle_v: dict[int, float] = {}
        self._held: deque[Block] = deque()  # the ring; after `keep`, whatever the journal has not taken
        self._journal: Journal | None = None
        self._disk: DiskWorker | None = None
        self._trigger_journalled = False
        self._keep_asked, self._stop_asked = threading.Event(), threading.Event()
        self._reader: threading.Thread | None = None

        self.journal_path = Path()
        self.count = 0  # samples read from each channel
        self.latest: Codes | None = None
        self.trigger: int | None = None
        self.keeping = False
        self.card_fault: str | None = None
        self.disk_fault: str | None = None

    @property
    def primed(self) -> bool:
        """Whether the ring holds all the samples wanted before a spark."""
        return self.count >= self._notes.before

    @property
    def ended(self) -> bool:
        complete = self.trigger is not None and self.count >= self.trigger + self._notes.after
        return complete or self.card_fault is not None

    @property
    def journal_open(self) -> bool:
        return self._journal is not None

    def journal_to(self, path: Path, file: BinaryIO) -> None:
        """Put what is kept in this new file, not in memory. May raise OSError."""
        self.journal_path = path
        self._journal = Journal(file, self._notes)

    def journal_in(self, store: Store, used: Iterable[str], disk: DiskWorker) -> None:
        """Have `disk` make the store's next journal and write to it. While it is slow, the blocks wait in memory."""

        def create() -> None:
            try:
                path = store.next_journal(used)
                self.journal_to(path, store.create(path))
            except OSError as error:
                self.disk_fault = str(write_error(store.folder, error))

        self.journal_path, self._disk = store.unnumbered_journal, disk
        disk.submit(create)

    def keep(self) -> None:
        """From the next block on, drop nothing. A spark does this too."""
        self._keep_asked.set()

    def read_block(self) -> None:
        try:
            codes = self._daq.read(self.block_size)
        except DaqError as error:
            if error.partial is not None and error.partial.size:
                self._take(error.partial)
            self.card_fault = str(error)
        else:
            self._take(codes)

    def read_waiting(self) -> None:
        """Read the whole blocks that are ready, for a clock that serves only one thread."""
        try:
            while not self.ended and self._daq.waiting() >= self.block_size:
                self.read_block()
        except DaqError as error:
            self.card_fault = str(error)

    def read_in_background(self) -> None:
        self._reader = threading.Thread(target=self._read_to_the_end, name="ventlab capture", daemon=True)
        self._reader.start()

    def stop_reading(self) -> None:
        """Returns at once; `close` does the rest."""
        self._stop_asked.set()

    def close(self) -> None:
        """With `journal_in`, call it as one of that worker's jobs."""
        self.stop_reading()
        if self._reader:
            self._reader.join()
        self._daq.stop()
        if self.keeping:
            self._write_journal()
        if self._journal:
            with contextlib.suppress(OSError):
                self._journal.close()

    def shot(self) -> Shot:
        """What was recorded, after `close`."""
        blocks, faults = list(self._held), [self.card_fault]
        if self._journal:
            try:
                blocks = read_journal(self.journal_path)[1] + blocks
            except VentlabError as error:
                faults.append(str(error))
        if not blocks and any(faults):
            raise VentlabError(" ".join(filter(None, faults)))
        warnings = (*self._notes.warnings, *self._daq.notes(), *filter(None, faults))
        return assemble(self._notes.model_copy(update={"trigger": self.trigger, "warnings": warnings}), blocks)

    def _read_to_the_end(self) -> None:
        try:
            while not (self.ended or self._stop_asked.is_set()):
                self.read_block()
        except Exception as error:  # a thread's error would only be printed, and the firing would go on
            self.card_fault = f"reading the card failed: {error!r}"

    def _take(self, codes: Codes) -> None:
        block = Block(self.count, codes)
        self._held.append(block)
        found = self._find_spark(block) if self.trigger is None else None
        if found is not None:
            self.trigger = found
        keeping = self.keeping or found is not None or self._keep_asked.is_set()
        while not keeping and self._held[0].stop <= block.stop - self._notes.before:
            self._held.popleft()
        if keeping and self._disk:
            self._disk.submit(self._write_journal)
        elif keeping:
            self._write_journal()
        self.latest, self.keeping, self.count = codes, keeping, block.stop

    def _write_journal(self) -> None:
        if self._journal is None or self.disk_fault:
            return
        trigger = self.trigger  # read first, so that its block is written before it
        try:
            while self._held:
                self._journal.append(self._held[0])
                self._held.popleft()
            if trigger is not None and not self._trigger_journalled:
                self._journal.note({"trigger": trigger})
                self._trigger_journalled = True
        except OSError as error:
            self.disk_fault = str(write_error(self.journal_path, error))

    def _find_spark(self, block: Block) -> int | None:
        """The first edge on any spark channel, since a rig may have one for each spark plug."""
        edges = []
        for row in self._spark_rows:
            volts = np.polynomial.polynomial.polyval(block.samples[row].astype(np.float64), self.layout.scales[row])
            # Measured from the idle level, so that a signal of either polarity will do.
            if row not in self._spark_idle_v:
                self._spark_idle_v[row] = float(np.median(volts))
            active = np.abs(volts - self._spark_idle_v[row]) > self._threshold_v
            if active.any():
                edges.append(block.first + int(active.argmax()))
        return min(edges, default=None)


def record_shot(
    daq: Daq,
    rig: Rig,
    conditions: Conditions,
    *,
    spark: Callable[[], object] = lambda: None,
    rate_hz: float | None = None,
    **known: Any,
) -> Shot:
    """Record one shot in memory, on this thread, with no interlocks: for simulations and bench checks.

    `spark` is called once the ring is full. The rig's procedure sets the record's length, and how long to wait for the
    spark. `known` is more for the shot, such as `simulated`, `devices` and `details`.
    """
    capture = Capture(daq, rig, rate_hz=rate_hz, conditions=conditions, **known)
    try:
        while not (capture.primed or capture.ended):
            capture.read_block()
        capture.keep()
        spark()
        give_up = capture.count + rig.procedure.fire_window_s * capture.layout.rate_hz
        while not capture.ended and (capture.trigger is not None or capture.count < give_up):
            capture.read_block()
    finally:
        capture.close()
    return capture.shot()
