"""A disk that is always five seconds behind, in simulated time, and that notes who touches it without waiting."""

import io
import os
import threading
from collections import deque
from concurrent.futures import Future
from pathlib import Path

from support.firing import Stepper
from ventlab.acquisition.capture.journal import Journal

STALL_S = 5.0
_WAYS_TO_A_DISK = [(io, "open"), (Journal, "_write"), (Path, "iterdir"), (Path, "unlink"), (os, "fsync"), (os, "open")]


class SlowDiskStepper(Stepper):
    """`direct_uses` lists what the sequence's own thread did on the disk, which would have held it up."""

    def __init__(self, folder, plan, monkeypatch, **more):
        super().__init__(folder, plan, **more)
        self.direct_uses, self._jobs, self._in_job = [], deque(), False
        monkeypatch.setattr(self.sequence._station.disk, "submit", self._submit)
        for owner, name in _WAYS_TO_A_DISK:
            monkeypatch.setattr(owner, name, self._noting(name, getattr(owner, name)))

    def step(self):
        self._in_job = True
        while self._jobs and self._jobs[0][0] <= self.bench.clock.now():
            _, job, answer = self._jobs.popleft()
            answer.set_result(job())
        self._in_job = False
        super().step()

    def _submit(self, job):
        self._jobs.append((self.bench.clock.now() + STALL_S, job, answer := Future()))
        return answer

    def _noting(self, name, function):
        def noted(*given, **named):
            in_package = name == "open" and not str(given[0]).startswith(str(self.folder))  # the twin's own data
            if not (self._in_job or in_package) and threading.current_thread() is threading.main_thread():
                self.direct_uses.append((self.state, name))
            return function(*given, **named)

        return noted
