"""Pressure against time, from balances of mass and energy.

They import the correlations, the mixtures and rigs.
"""

from .curve import ModelCurve, model

__all__ = ["ModelCurve", "model"]
