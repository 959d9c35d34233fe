"""The tick sheet: the steps of a test in order, and who did each and when."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...rigs.procedure import Procedure
from ..plans.plan import PlannedTest, describe_vent
from .states import State
from .status import Step

SOFTWARE = "ventlab"

FIRING = (
    Step(State.READY, "ARM: start the card, and open the gate valve."),
    Step(State.ARMING, "Fill the pre-trigger buffer."),
    Step(State.OPENING, "Open the gate valve."),
    Step(State.ARMED, "FIRE: permit the spark."),
    Step(State.FIRING, "Wait for the spark."),
    Step(State.RECORDING, "Record, and keep the vent open until the burn is surely over."),
    Step(State.SAVING, "Close the gate valve, and stop the card."),
)


def manual(state: State, texts: Iterable[str]) -> list[Step]:
    return [Step(state, text) for text in texts]


def spark_test(procedure: Procedure) -> list[Step]:
    """A firing in air. The spark needs the permit, so it is tested through the same interlocks as a shot."""
    return manual(State.SPARK_TEST, procedure.steps.spark_test) + _shot(procedure)


def explosion_test(procedure: Procedure, test: PlannedTest) -> list[Step]:
    given = test.conditions
    plate = "Fit the blank plate" if given.closed else f"Fit the vent ({describe_vent(given)})"
    return [
        Step(State.PREPARE, f"{plate}, and the spark plug for {given.ignition} ignition."),
        *manual(State.PREPARE, procedure.steps.prepare),
        Step(State.AMBIENT, "With the gate valve closed, read the ambient pressure."),
        Step(State.EVACUATE, f"Evacuate to below {procedure.vacuum_mbar:g} mbar, then isolate the pump."),
        Step(State.LEAK_TEST, f"Watch for leaks for {procedure.leak_test_s:g} s."),
        Step(State.FUEL, f"Admit {given.fuel} to the target, then shut it off."),
        Step(State.AIR, "Admit air, fast, up to ambient, then shut it off."),
        *manual(State.ISOLATE, procedure.steps.isolate),
        *_shot(procedure),
        *purges(procedure),
    ]


def purges(procedure: Procedure) -> list[Step]:
    steps = []
    for number in range(1, procedure.purges + 1):
        which = f"(purge {number} of {procedure.purges})"
        steps.append(Step(State.PURGE_EVACUATE, f"Evacuate to below {procedure.vacuum_mbar:g} mbar {which}."))
        steps.append(Step(State.PURGE_REFILL, f"Refill with air to ambient {which}."))
    return steps


def no_ignition(procedure: Procedure) -> list[Step]:
    return manual(State.ABANDONED, procedure.steps.no_ignition) + purges(procedure)


def way_out(procedure: Procedure, state: State, *, fuelled: bool) -> list[Step]:
    """What leaves the vessel safe once a test has failed in this way. An abort leaves that to the next start."""
    steps = procedure.steps
    if state is State.ABORTED:
        return []
    if state is State.LEAK:
        return manual(state, steps.leak)
    if state in (State.EXCESS_FUEL, State.EXCESS_PRESSURE):
        return manual(state, steps.excess_fuel if state is State.EXCESS_FUEL else steps.excess_pressure) + purges(
            procedure
        )
    if not fuelled:
        return [Step(State.ABANDONED, "See that the ignition box is off, and the vessel at ambient pressure.")]
    return manual(state, steps.valve_left_open if state is State.VALVE_LEFT_OPEN else ()) + no_ignition(procedure)


def _shot(procedure: Procedure) -> list[Step]:
    steps = procedure.steps
    return [*manual(State.SECURE, steps.secure), *FIRING, *manual(State.MAKE_SAFE, steps.make_safe)]


class Sheet:
    """The first step that is not done is the present one, and its state is the sequence's."""

    def __init__(self, steps: Iterable[Step], now: Callable[[], str]) -> None:
        self.done: list[Step] = []
        self.to_do = list(steps)
        self._now = now

    def tick(self, by: str = SOFTWARE, note: str | None = None) -> None:
        self.done.append(replace(self.to_do.pop(0), by=by, at=self._now(), note=note))

    def pass_on_to(self, state: State) -> None:
        """Drop the steps before this state's: they were not done."""
        while self.to_do[0].state is not state:
            del self.to_do[0]

    def put_first(self, steps: Iterable[Step]) -> None:
        self.to_do[:0] = steps

    def entries(self) -> tuple[dict[str, str | None], ...]:
        return tuple(step.to_dict() for step in self.done)
