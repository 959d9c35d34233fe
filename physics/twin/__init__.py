"""The simulated rig's explosion: a two-zone model with one set of constants for every test.

It imports the mixtures and rigs.
"""

from .explosion import Explosion
from .model import explode

__all__ = ["Explosion", "explode"]
