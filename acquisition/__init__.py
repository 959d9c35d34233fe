"""Firing tests: plans, the firing sequence, capture and simulation.

It imports instruments, traces, physics and rigs, and never analysis.
"""

from .firing.controller import Controller, control
from .firing.states import Command, Refused, State
from .firing.status import Status
from .plans.dry_run import review_plan
from .plans.plan import Plan, load_plan
from .simulation.shot import simulate_shot

__all__ = [
    "Command",
    "Controller",
    "Plan",
    "Refused",
    "State",
    "Status",
    "control",
    "load_plan",
    "review_plan",
    "simulate_shot",
]
