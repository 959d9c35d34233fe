"""The range of pressure that a planned test is expected to reach."""

from dataclasses import dataclass

from ...physics import Estimate, mixture
from ...physics.prediction import predict
from ...rigs import Setup


@dataclass(frozen=True)
class Forecast:
    """From the lowest to the highest prediction, and the estimate with its interval where the test is vented."""

    low_bar: float
    high_bar: float
    basis: str
    estimate: Estimate | None = None

    def __str__(self) -> str:
        return (
            f"{self.high_bar:.2g} bar"
            if self.low_bar == self.high_bar
            else f"{self.low_bar:.2g} to {self.high_bar:.2g} bar"
        )


def forecast(setup: Setup) -> Forecast | None:
    """Across the methods that are within their range, or across them all if none is."""
    given = setup.conditions
    if given.closed and given.fuel and given.percent:
        p_max_bar = mixture(given.fuel, given.percent).p_max_bar
        return Forecast(p_max_bar, p_max_bar, "no heat loss")
    predictions = predict(setup)
    in_range = [found for found in predictions if found.in_range]
    if not (pressures := [found.p_red_bar for found in in_range or predictions]):
        return None
    count = f"{len(pressures)} method{'s' * (len(pressures) > 1)}"
    return Forecast(min(pressures), max(pressures), count if in_range else f"{count}, all out of range")
