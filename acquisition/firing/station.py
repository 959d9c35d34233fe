"""What every test of a run shares: the instruments, the plan, the folder and the person at the controls."""

import getpass
from dataclasses import astuple, dataclass, field
from datetime import datetime, timedelta
from typing import Any

from ...instruments.bench import Bench
from ...traces.version import software_version
from ..capture.disk_worker import DiskWorker
from ..capture.logbook import Event, Logbook
from ..capture.shot_folder import Store
from ..plans.plan import Plan
from .interlocks import Interlocks
from .recent_readings import RecentReadings
from .status import Outcome

GAUGE_STEADY_S = 1.0


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # which one depends on the system and the version of Python
        return "operator"


@dataclass
class Station:
    bench: Bench
    plan: Plan
    store: Store
    operator: str
    outcomes: list[Outcome] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.interlocks = Interlocks(self.bench)
        procedure = self.bench.rig.procedure
        steady_s = procedure.analyser_steady_s if procedure.uses_analyser else GAUGE_STEADY_S
        self.readings = RecentReadings(self.bench.clock, steady_s)  # the gauge's in mbar, or the analyser's in percent
        self.disk = DiskWorker(self.bench.clock)
        self.logbook = Logbook(self.store.folder, self.bench.rig.name, simulated=self.bench.simulated, disk=self.disk)
        software_version()  # read from the disk now, and not when the rig is armed
        self._clock_zero = datetime.now() - timedelta(seconds=self.bench.clock.now())

    def take_reading(self) -> None:
        if self.bench.analyser:
            self.readings.add(*astuple(self.bench.analyser.read()))
        elif not self.bench.rig.procedure.uses_analyser:
            self.readings.add(*astuple(self.bench.gauge.read()))

    def now(self) -> str:
        """The time of day for the tick sheet. A simulation's runs as fast as its clock."""
        clock = self.bench.clock
        time = datetime.now() if clock.real_time else self._clock_zero + timedelta(seconds=clock.now())
        return time.astimezone().isoformat(timespec="seconds")

    def log(self, event: Event, **facts: Any) -> None:
        self.logbook.add(event, operator=self.operator, plan=self.plan.name, **facts)
