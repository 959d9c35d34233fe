"""The tick sheet: the steps of a test in order, and who did each and when."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...rigs import Conditions, describe_conditions
from ...rigs.fuel_names import composition
from ...rigs.procedure import Procedure
from ...rigs.wording import describe_fuel
from ..plans.plan import PlannedTest, describe_vent
from .states import State
from .status import Step

SOFTWARE = "ventlab"


def firing(procedure: Procedure) -> list[Step]:
    """From ARM to the saved record. No setting changes these, but for the gate valve's part in them."""
    steps = {
        State.READY: "ARM: start the card.",
        State.ARMING: "Fill the pre-trigger buffer.",
        State.OPENING: None,
        State.ARMED: "FIRE: permit the spark.",
        State.FIRING: "Wait for the spark.",
        State.RECORDING: "Record, and wait until the burn is surely over.",
        State.SAVING: "Stop the card.",
    }
    if procedure.gate_valve:
        steps |= {
            State.READY: "ARM: start the card, and open the gate valve.",
            State.OPENING: "Open the gate valve.",
            State.RECORDING: "Record, and keep the vent open until the burn is surely over.",
            State.SAVING: "Close the gate valve, and stop the card.",
        }
    return [Step(state, text) for state, text in steps.items() if text]


def gases_admitted(procedure: Procedure, conditions: Conditions) -> dict[str, float]:
    """What comes from each cylinder, in order, and its share of the fuel. The smallest share goes in first."""
    fuel = conditions.fuel or "fuel"
    if ":" not in fuel:
        return {fuel: 1.0}
    if procedure.blends_premixed:
        return {f"premixed {describe_fuel(fuel)}": 1.0}
    return dict(reversed(composition(fuel).items()))


def manual(state: State, texts: Iterable[str] | None) -> list[Step]:
    return [Step(state, text) for text in texts or ()]


def spark_test(procedure: Procedure) -> list[Step]:
    """A firing in air. The spark needs the permit, so it is tested through the same interlocks as a shot."""
    return manual(State.SPARK_TEST, procedure.steps.spark_test) + _shot(procedure)


def explosion_test(procedure: Procedure, test: PlannedTest) -> list[Step]:
    given = test.conditions
    plate = f"Fit the {'blank plate' if given.closed else 'vent'}"
    fitted = plate if describe_vent(given) == "closed" else f"{plate} ({describe_vent(given)})"
    return [
        Step(State.PREPARE, f"{fitted}, and the spark plug for {describe_conditions(given).get('Ignition')}."),
        *manual(State.PREPARE, procedure.steps.prepare),
        *(_by_analyser if procedure.uses_analyser else _by_partial_pressures)(procedure, given),
        *manual(State.ISOLATE, procedure.steps.isolate),
        *_shot(procedure),
        *purges(procedure),
    ]


def _by_partial_pressures(procedure: Procedure, given: Conditions) -> list[Step]:
    ambient = "With the gate valve closed, read" if procedure.gate_valve else "Read"
    gases = gases_admitted(procedure, given)
    return [
        Step(State.AMBIENT, f"{ambient} the ambient pressure."),
        Step(State.EVACUATE, f"Evacuate to below {procedure.vacuum_mbar:g} mbar, then isolate the pump."),
        Step(State.LEAK_TEST, f"Watch for leaks for {procedure.leak_test_s:g} s."),
        *(Step(State.FUEL, f"Admit {gas} to the target, then shut it off.") for gas in gases),
        Step(State.AIR, "Admit air, fast, up to ambient, then shut it off."),
    ]


def _by_analyser(procedure: Procedure, given: Conditions) -> list[Step]:
    (gas,) = gases_admitted(procedure, given)
    if procedure.filling == "flow":
        mixing = f"Set the flow of {gas} so that the analyser settles at {given.percent:g} %."
    else:
        mixing = f"Add {gas} a little at a time, until the analyser settles at {given.percent:g} %."
    return [
        Step(State.AIR_CHECK, "See that the analyser finds no fuel in the vessel."),
        *manual(State.FILL, procedure.steps.fill),
        Step(State.MIXING, mixing),
    ]


def purges(procedure: Procedure) -> list[Step]:
    if procedure.uses_analyser:
        check = Step(State.PURGE_CHECK, "Go on flushing until the analyser finds no fuel.")
        return [*manual(State.PURGE, procedure.steps.purge), check]
    steps = []
    for number in range(1, procedure.purges + 1):
        which = f"(purge {number} of {procedure.purges})"
        steps.append(Step(State.PURGE_EVACUATE, f"Evacuate to below {procedure.vacuum_mbar:g} mbar {which}."))
        steps.append(Step(State.PURGE_REFILL, f"Refill with air to ambient {which}."))
    return steps


def no_ignition(procedure: Procedure) -> list[Step]:
    return manual(State.ABANDONED, procedure.steps.no_ignition) + purges(procedure)


def retry(procedure: Procedure) -> list[Step]:
    choice = Step(State.MISFIRE, "RETRY the spark, or ABANDON the test.")
    return [choice, *manual(State.RETRY, procedure.steps.retry), *firing(procedure)]


def no_retry_left(procedure: Procedure, *, fuelled: bool) -> list[Step]:
    choice = Step(State.MISFIRE, "No retry is left: ABANDON the test.")
    return [choice, *way_out(procedure, State.ABANDONED, fuelled=fuelled)]


def way_out(procedure: Procedure, state: State, *, fuelled: bool) -> list[Step]:
    """What leaves the vessel safe once a test has failed in this way. An abort leaves that to the next start."""
    steps = procedure.steps
    if state is State.ABORTED:
        return []
    if state is State.LEAK:
        return manual(state, steps.leak)
    if state in (State.EXCESS_FUEL, State.EXCESS_PRESSURE):
        excess = steps.excess_fuel if state is State.EXCESS_FUEL else steps.excess_pressure
        return manual(state, excess) + purges(procedure)
    if not fuelled:
        return [Step(State.ABANDONED, "See that the ignition box is off, and the vessel at ambient pressure.")]
    return manual(state, steps.valve_left_open if state is State.VALVE_LEFT_OPEN else ()) + no_ignition(procedure)


def _shot(procedure: Procedure) -> list[Step]:
    steps = procedure.steps
    return [*manual(State.SECURE, steps.secure), *firing(procedure), *manual(State.MAKE_SAFE, steps.make_safe)]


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
