"""The analyses that a comparison made."""

from __future__ import annotations

from dataclasses import dataclass

from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.decision.findings import Findings
from bayes_trials.uncertainty.doubts import Doubt
from bayes_trials.uncertainty.estimate import Estimate

AS_GIVEN = "As in the case file"


@dataclass(frozen=True)
class Row:
    """One analysis: what was changed from the case file, and its findings or why there are none."""

    variant: str
    method: Method
    findings: Findings | None
    reason: str = ""

    @property
    def speed(self) -> Estimate | None:
        """That of its findings."""
        return self.findings.speed if self.findings else None


@dataclass(frozen=True)
class Comparison:
    """Every analysis of one trial."""

    trial: Trial
    rows: tuple[Row, ...]
    doubts: tuple[Doubt, ...]
    seed: int
