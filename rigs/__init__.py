"""What a rig, a vent and a test's conditions are.

It imports no other folder.
"""

from .conditions import Conditions
from .errors import VentlabError
from .files import load_rig
from .measured_test import MeasuredTest
from .rig import Rig
from .setup import Setup
from .wording import describe_conditions

__all__ = ["Conditions", "MeasuredTest", "Rig", "Setup", "VentlabError", "describe_conditions", "load_rig"]
