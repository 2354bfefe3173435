"""An uncertain figure."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

#: The probabilities at the two ends of the central 95 % interval.
TAILS = (0.025, 0.975)
#: How many standard deviations of a normal distribution reach those ends.
COVERAGE_FACTOR = NormalDist().inv_cdf(TAILS[1])


@dataclass(frozen=True)
class Estimate:
    """A mean, its standard uncertainty, and the ends of the central 95 % interval."""

    mean: float
    sd: float
    lower: float
    upper: float

    @classmethod
    def of(cls, draws: ArrayLike) -> Estimate:
        """Summarise equally likely draws."""
        values = np.ravel(draws)
        lower, upper = np.quantile(values, TAILS)
        return cls(float(values.mean()), float(values.std(ddof=1)), float(lower), float(upper))

    @classmethod
    def robust(cls, draws: ArrayLike) -> Estimate:
        """Summarise draws of which a few may be wild, by those that `winsorise` gives."""
        return cls.of(winsorise(np.ravel(draws)))

    @classmethod
    def normal(cls, mean: float, sd: float) -> Estimate:
        """Return a normally distributed figure."""
        mean, reach = float(mean), float(COVERAGE_FACTOR * sd)
        return cls(mean, float(sd), mean - reach, mean + reach)

    @property
    def half_width(self) -> float:
        """Half the width of the interval: the expanded uncertainty."""
        return (self.upper - self.lower) / 2

    def in_units(self, unit: float) -> Estimate:
        """Return the same figure counted in a unit of this (positive) size."""
        return Estimate(self.mean / unit, self.sd / unit, self.lower / unit, self.upper / unit)


def winsorise(draws: np.ndarray) -> np.ndarray:
    """Return the draws, with those beyond the 95 % interval by over half its width drawn in to there.

    The interval is untouched, and a few wild draws cannot rule the mean and the standard deviation.
    """
    low, high = np.quantile(draws, TAILS)
    return np.clip(draws, low - (high - low) / 2, high + (high - low) / 2)
