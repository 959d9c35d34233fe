"""A model's constants, found from a measured trace.

It imports the models, the correlations and rigs.
"""

from .fits import fit
from .record import Constant, Fit

__all__ = ["Constant", "Fit", "fit"]
