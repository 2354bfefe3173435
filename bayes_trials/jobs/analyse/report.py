"""The result of a trial's analysis, as users hold it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from bayes_trials.inference import store
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.document import Document, Tone
from bayes_trials.report.doubts import summarise_doubts
from bayes_trials.report.job import JobResult
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.analysis.summary import summarise, summarise_budget
from bayes_trials.trial.analysis.wording import choose_tone, list_key_facts, state_verdict
from bayes_trials.uncertainty.conformity import Verdict
from bayes_trials.uncertainty.estimate import Estimate

if TYPE_CHECKING:
    import xarray as xr


class TrialResult(JobResult[StoredResult]):
    """What `analyse` returns and `load` opens. Printing it gives the verdict in a sentence."""

    def __str__(self) -> str:
        return state_verdict(self._result)

    def __repr__(self) -> str:
        return f"<TrialResult for {self._result.trial.case.ship.name}: {self}>"

    @property
    def converged(self) -> bool:
        """Whether the calculation settled. If not, there is no speed, verdict or budget."""
        return self._result.findings.speed is not None

    @property
    def speed_kn(self) -> Estimate | None:
        """The speed at contract power and draught in ideal conditions.

        A trial with no contract power has another speed here; see ``summary()["speed_basis"]``.
        """
        speed = self._result.findings.speed
        return speed.in_units(KNOT) if speed else None

    @property
    def eedi_speed_kn(self) -> Estimate | None:
        """The EEDI's reference speed, if the case has an [eedi] section."""
        speed = self._result.findings.eedi_speed
        return speed.in_units(KNOT) if speed else None

    @property
    def verdict(self) -> Verdict | None:
        """The verdict by the contract's rule; None if there is no guarantee to judge."""
        decision = self._result.findings.decision
        return decision.verdict if decision else None

    @property
    def probability_meets_guarantee(self) -> float | None:
        """The probability that the speed is at least the guaranteed one."""
        decision = self._result.findings.decision
        return decision.probability_met if decision else None

    @property
    def doubts(self) -> list[dict[str, Any]]:
        """Where the case disagrees with itself, and the likeliest causes, as in the summary."""
        return summarise_doubts(self._result.findings.doubts)

    @property
    def budget(self) -> list[dict[str, Any]]:
        """The rows of the uncertainty budget, as in the summary; ready for a pandas DataFrame."""
        return summarise_budget(self._result)

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the result."""
        return self._result.warnings

    @property
    def tree(self) -> xr.DataTree:
        """The content of result.nc."""
        return self._result.tree

    def to_arviz(self, reading: Literal["speed", "power"] = "speed") -> Any:
        """Return the draws as the installed ArviZ takes them, with one reading of each run to predict."""
        observed = self.tree.children.get("observed_data")
        if observed is None:
            raise ValueError("Only a Bayesian analysis that converged has draws for ArviZ.")
        if f"measured_{reading}" not in observed:
            known = " and ".join(str(name).removeprefix("measured_") for name in observed.data_vars)
            raise ValueError(f'This trial\'s model does not predict "{reading}", only {known}.')
        return store.convert_for_arviz(self.tree, f"measured_{reading}")

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        return summarise(self._result)

    def facts(self) -> list[tuple[str, str]]:
        """Return the few figures, in words, that must always go with the verdict."""
        return list_key_facts(self._result)

    def _heading(self) -> tuple[str, str | None, Tone]:
        """Return what a screen shows with the verdict: the ship, the case's note and the colour."""
        case = self._result.trial.case
        return case.ship.name, case.note, choose_tone(self._result)

    def _document(self) -> Document:
        from bayes_trials.trial.analysis.sections.document import build_trial_document

        return build_trial_document(self._result)

    def _write_data(self, folder: Path) -> None:
        store.save_tree(self.tree, folder / "result.nc")
