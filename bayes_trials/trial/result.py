"""The result of a trial's analysis, as users hold it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bayes_trials.inference import store
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.document import Document
from bayes_trials.report.job import JobResult
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.summary import budget_rows, summary
from bayes_trials.trial.wording import key_facts, verdict_sentence
from bayes_trials.uncertainty.conformity import Verdict
from bayes_trials.uncertainty.estimate import Estimate

if TYPE_CHECKING:
    import xarray as xr


class TrialResult(JobResult):
    """What `analyse` returns and `load` opens. Printing it gives the verdict in a sentence."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    def __str__(self) -> str:
        return verdict_sentence(self._outcome)

    def __repr__(self) -> str:
        return f"<TrialResult for {self._outcome.trial.case.ship.name}: {self}>"

    @property
    def converged(self) -> bool:
        """Whether the calculation settled. If not, there is no speed, verdict or budget."""
        return self._outcome.findings.speed is not None

    @property
    def speed_kn(self) -> Estimate | None:
        """The speed at contract power and draught in ideal conditions.

        A trial with no contract power has another speed here; see ``summary()["speed_basis"]``.
        """
        speed = self._outcome.findings.speed
        return speed.in_units(KNOT) if speed else None

    @property
    def eedi_speed_kn(self) -> Estimate | None:
        """The EEDI's reference speed, if the case has an [eedi] section."""
        speed = self._outcome.findings.eedi_speed
        return speed.in_units(KNOT) if speed else None

    @property
    def verdict(self) -> Verdict | None:
        """The verdict by the contract's rule; None if there is no guarantee to judge."""
        decision = self._outcome.findings.decision
        return decision.verdict if decision else None

    @property
    def probability_meets_guarantee(self) -> float | None:
        """The probability that the speed is at least the guaranteed one."""
        decision = self._outcome.findings.decision
        return decision.probability_met if decision else None

    @property
    def budget(self) -> list[dict[str, Any]]:
        """The rows of the uncertainty budget, as in the summary; ready for a pandas DataFrame."""
        return budget_rows(self._outcome)

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the result."""
        return self._outcome.warnings

    @property
    def tree(self) -> xr.DataTree:
        """The content of result.nc, for ArviZ and xarray."""
        return self._outcome.tree

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        return summary(self._outcome)

    def facts(self) -> list[tuple[str, str]]:
        """Return the few figures, in words, that must always go with the verdict."""
        return key_facts(self._outcome)

    def _document(self) -> Document:
        from bayes_trials.trial.reporting.document import trial_document

        return trial_document(self._outcome)

    def _write_data(self, folder: Path) -> None:
        store.save_tree(self.tree, folder / "result.nc")


def load(path: str | os.PathLike[str]) -> TrialResult:
    """Open a result.nc, or the folder that holds one. No model is built and nothing is sampled."""
    file = store.result_file(Path(path))
    tree = store.open_tree(file)
    if tree.attrs.get("job") != "trial":
        problem = (
            f"This is the result of a {tree.attrs.get('job')}, which xarray.open_datatree opens."
        )
        raise store.unreadable(file, problem)
    try:
        return TrialResult(Outcome.from_tree(tree))
    except (KeyError, ValueError) as error:
        raise store.unreadable(file, "This result is damaged, or from a newer release.") from error
