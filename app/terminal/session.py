"""Driving the sequence from a terminal, until the plan is done or a test fails."""

import time
from collections.abc import Callable

from ...acquisition import Command, Controller, Refused, State, Status
from ...acquisition.firing.status import Outcome
from .keyboard import ABORT_WORDS, Keyboard, Typed, typed_percent
from .screen import Screen, choices

_POLL_S = 0.05


class Session:
    """With no keyboard it only watches: the simulated operator gives the commands."""

    def __init__(self, keyboard: Keyboard | None, on_outcome: Callable[[Outcome], None]) -> None:
        self._keyboard, self._on_outcome = keyboard, on_outcome
        self._screen = Screen(prompts=keyboard is not None)
        self._controller: Controller | None = None
        self._reported = 0
        self._aborted: str | None = None
        if keyboard:
            keyboard.on_abort = lambda: self.abort("aborted by the operator")

    def abort(self, reason: str) -> None:
        """A signal handler calls this, so it only passes the word on."""
        self._aborted = reason
        if self._controller:
            self._controller.abort(reason)

    def run(self, controller: Controller) -> bool:
        """Whether the plan was finished, with every test good."""
        self._controller = controller
        status = controller.status
        while status.state is State.IDLE and not self._aborted and all(outcome.good for outcome in status.outcomes):
            self._screen.begin_test(status)
            try:
                controller.send(Command.START)
            except Refused:
                break
            if self._aborted:  # it came just before the test began
                controller.abort(self._aborted)
            status = self._follow(controller)
        self._say_how_it_stands(status)
        return status.state is State.FINISHED and all(outcome.good for outcome in status.outcomes)

    def _follow(self, controller: Controller) -> Status:
        while True:
            running, status = controller.running, controller.status
            self._screen.show(status)
            for outcome in status.outcomes[self._reported :]:
                self._reported += 1
                self._screen.show_outcome(outcome)
                self._on_outcome(outcome)
            if status.at_rest or not running:
                return status
            if self._keyboard is None or self._aborted:
                time.sleep(_POLL_S)
                continue
            self._screen.prompt(status)
            self._keyboard.step_shown = status.step_number
            # In a simulation, the simulated operator presses the rig's button.
            prompting = status.waits_for_person and not status.permit
            if typed := self._keyboard.poll(_POLL_S, prompting=prompting):
                self._obey(controller, typed)

    def _obey(self, controller: Controller, typed: Typed) -> None:
        status = controller.status
        if typed.line is None:
            self.abort("aborted: the input ended at a prompt")
        elif typed.line in ABORT_WORDS:
            return  # the keyboard has passed it on already
        elif status.wants_reading and (percent := typed_percent(typed.line)) is not None:
            self._send(controller, Command.TICK, typed.step, percent)
        elif (command := Command.TICK if typed.line in ("", "y", "yes", "done") else typed.line) in status.commands:
            self._send(controller, command, None if command == Command.DISARM else typed.step)
        else:
            self._screen.say(f"  {choices(status)}")

    def _send(self, controller: Controller, command: str, step: int | None, percent: float | None = None) -> None:
        try:
            controller.send(command, step=step, percent=percent)
        except Refused as refusal:
            self._screen.say(f"  Refused: {refusal}", fg="yellow")

    def _say_how_it_stands(self, status: Status) -> None:
        say, done = self._screen.say, sum(entry.standing == "done" for entry in status.plan)
        if status.state is State.OVER_LIMIT and len(status.plan) > 1:
            say(f"\n!! {status.alarm}", fg="red", bold=True)
        elif len(status.plan) > 1:
            going_on = " Run the plan again to go on from the next." * (done < len(status.plan))
            say(f"\n{done} of {len(status.plan)} tests are done.{going_on}")
        if status.purge_due:
            say(
                "!! The vessel may hold fuel or burnt gas. Shut off the fuel, then run again to purge it.",
                fg="red",
                bold=True,
            )
