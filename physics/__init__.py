"""Mixture properties, vent correlations, pressure-time models and the twin.

It imports only rigs. Cantera and SciPy load when they are first used.
"""

from . import fuels, relations
from .case import Assumptions
from .estimation.estimate import Estimate, estimate
from .fitting import Fit, fit
from .mixtures import Mixture, mixture
from .models import ModelCurve, model
from .prediction import Prediction, VentSize, predict, size

__all__ = [
    "Assumptions",
    "Estimate",
    "Fit",
    "Mixture",
    "ModelCurve",
    "Prediction",
    "VentSize",
    "estimate",
    "fit",
    "fuels",
    "mixture",
    "model",
    "predict",
    "relations",
    "size",
]
