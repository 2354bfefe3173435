"""What a trial can be expected to show, as planned and with each improvement."""

from __future__ import annotations

from dataclasses import dataclass

from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.case.record import Trial
from bayes_trials.uncertainty.budget import Budget
from bayes_trials.uncertainty.estimate import COVERAGE_FACTOR


@dataclass(frozen=True)
class Option:
    """Something that could be done, and the standard uncertainty [m/s] that it would leave."""

    name: str
    label: str
    sd: float
    chances: dict[str, float]

    @property
    def half_width(self) -> float:
        """Half the width of the 95 % interval."""
        return COVERAGE_FACTOR * self.sd


@dataclass(frozen=True)
class SavingPlan:
    """The runs that 19 in 20 trials need to show a saving, and its standard uncertainty then.

    ``runs`` is None if even the most that were tried are too few.
    """

    saving: float
    runs: int | None
    sd: float


@dataclass(frozen=True)
class Plan:
    """The first option is the trial as it stands; the others follow, best first."""

    trial: Trial
    budget: Budget
    options: tuple[Option, ...]
    so_far: StoredResult | None
    seed: int
    saving: SavingPlan | None = None
