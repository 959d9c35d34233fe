"""What forbids firing a plan on its rig's procedure, even in a simulation. The dry run lists the same."""

from ...instruments.required_settings import interlock_needs
from ...physics.fuels import fuel_named
from ...rigs import VentlabError
from ...rigs.fuel_names import common_name
from ...rigs.wording import describe_fuel
from ..plans.plan import Plan
from .tick_sheet import gases_admitted


def procedure_problems(plan: Plan) -> list[str]:
    rig = plan.rig
    procedure, analyser = rig.procedure, rig.wiring.analyser
    problems = [f"rig {rig.name}: {need}." for need in interlock_needs(rig)]
    for given in dict.fromkeys(test.conditions for test in plan.tests) if procedure.uses_analyser else ():
        fuel = describe_fuel(given.fuel or "")
        if len(gases_admitted(procedure, given)) > 1:
            problems.append(
                f"rig {rig.name} fills against one analyser, which cannot tell the gases of {fuel} apart. "
                "Take the blend from a premixed cylinder, and add blends_premixed = true to [procedure]."
            )
        if analyser.fuel and common_name(analyser.fuel) != given.fuel:
            problems.append(
                f"rig {rig.name}: the analyser is calibrated for {describe_fuel(analyser.fuel)}, so it would misread "
                f"{fuel}. Calibrate it for that fuel, and change fuel in [wiring.analyser]."
            )
        highest_percent = (given.percent or 0.0) * (1 + procedure.fuel_tolerance)
        if analyser.full_scale_percent and highest_percent >= analyser.full_scale_percent:
            problems.append(
                f"rig {rig.name}: the analyser reads up to {analyser.full_scale_percent:g} %, which is too little for "
                f"{given.percent:g} % {fuel}. Set it to a wider range, and change full_scale_percent."
            )
    return list(dict.fromkeys(problems))


def check_can_be_fired(plan: Plan) -> None:
    if problems := procedure_problems(plan):
        raise VentlabError("\n  ".join(problems))
    for test in plan.tests if plan.rig.procedure.uses_analyser else ():
        fuel_named(test.conditions.fuel or "")  # a purge is judged by the fuel's flammable limit
