"""Everything that one analysis of a trial yields, and how it is kept in a tree."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter

from bayes_trials.inference import store
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.doubts import describe_doubts, describe_idle_confirmations, list_open
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.decision.findings import Findings
from bayes_trials.trial.decision.omissions import Omission, drop_doubted
from bayes_trials.trial.model.outputs import Groups
from bayes_trials.trial.model.priors import find_unused_overrides

if TYPE_CHECKING:
    import xarray as xr

_PRIORS = TypeAdapter(dict[str, Prior])


@dataclass(frozen=True)
class StoredResult:
    """The inputs, priors, findings and draws of an analysis: all that a summary or report needs."""

    trial: Trial
    priors: dict[str, Prior]
    findings: Findings
    seed: int
    versions: dict[str, str]
    _tree: Callable[[], xr.DataTree]

    @classmethod
    def of(
        cls,
        trial: Trial,
        priors: Mapping[str, Prior],
        findings: Findings,
        groups: Groups,
        seed: int,
    ) -> StoredResult:
        """Gather a fresh analysis. It is read back from its description, just as a saved one will be."""
        described = {
            "inputs": trial.model_dump_json(),
            "priors": _PRIORS.dump_json(dict(priors)).decode(),
            "findings": findings.model_dump_json(),
            "seed": str(seed),
            "versions": json.dumps(store.list_versions()),
        }
        return cls._described(described, lambda: store.build_tree(groups(), "trial", **described))

    @classmethod
    def from_tree(cls, tree: xr.DataTree) -> StoredResult:
        """Read the description that a tree carries in its attributes."""
        return cls._described(tree.attrs, lambda: tree)

    @classmethod
    def _described(
        cls, described: Mapping[Any, str], tree: Callable[[], xr.DataTree]
    ) -> StoredResult:
        return cls(
            Trial.model_validate_json(described["inputs"]),
            _PRIORS.validate_json(described["priors"]),
            Findings.model_validate_json(described["findings"]),
            int(described["seed"]),
            json.loads(described["versions"]),
            tree,
        )

    @cached_property
    def tree(self) -> xr.DataTree:
        """The content of result.nc."""
        return self._tree()

    def __reduce__(self) -> tuple[Any, ...]:
        return StoredResult.from_tree, (self.tree,)

    def group(self, name: str) -> xr.Dataset:
        """Return one group of the tree."""
        return self.tree.children[name].to_dataset()

    @cached_property
    def _drawn(self) -> xr.Dataset:
        return self.group("posterior" if self.findings.method == "bayes" else "monte_carlo")

    def has(self, name: str) -> bool:
        """Return whether there are draws of this quantity."""
        return name in self._drawn.data_vars

    def draws(self, name: str) -> Floats:
        """Return a quantity with a row for each draw."""
        values = self._drawn.variables[name].values
        return values.reshape(-1, *values.shape[2:])

    def sheet(self, *keys: str) -> Floats | None:
        """Return the first of these columns of the worksheet that there is."""
        columns = {entry.key: entry.values for entry in self.findings.worksheet}
        return next((columns[key] for key in keys if key in columns), None)

    @property
    def converted(self) -> bool:
        """Whether the result is for another draught than the trial's."""
        tank = self.trial.contract_tank
        return (
            self.findings.basis == "contract_power"
            and tank is not None
            and not self.trial.is_trial_curve(tank)
        )

    def with_cost(self, omission: Omission) -> str:
        """Return an omission's text, with its share of the uncertainty."""
        budget = self.findings.budget
        if budget is None or not omission.sources:
            return omission.text
        cost = budget.contribution_of(*omission.sources) / KNOT
        return (
            f"{omission.text} What it affects makes up {cost:.3f} kn of the standard uncertainty "
            f"of {budget.sd / KNOT:.3f} kn."
        )

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the result."""
        return [*describe_doubts(self.findings.doubts), *self.cautions]

    @property
    def cautions(self) -> list[str]:
        """The warnings other than the doubts."""
        findings = self.findings
        told = {"cross_examination"}
        if any(
            cause.slip != "none"
            for doubt in list_open(findings.doubts)
            for cause in doubt.causes[:1]
        ):
            told |= {"priors", "residuals"}  # They would only list that cause's symptoms again.
        warnings = [
            c.answer
            for c in findings.checks
            if c.status in ("warning", "failed") and c.name not in told
        ]
        warnings += describe_idle_confirmations(findings.doubts, self.trial.case.confirmed)
        if outside := [
            f"{c.question}: {c.answer}" for c in findings.limits if c.status == "warning"
        ]:
            warnings.append(f"The trial is outside the procedures' limits. {' '.join(outside)}")
        warnings += [
            self.with_cost(omission)
            for omission in drop_doubted(findings.omissions, findings.doubts)
        ]
        if findings.method == "bayes" and (
            unused := find_unused_overrides(self.trial, self.priors)
        ):
            warnings.append(
                f"These keys have nothing to act on in this trial: {', '.join(unused)}."
            )
        if self.trial.guarantee.power_sd and not findings.differences:
            warnings.append(
                "contract.power_uncertainty_kw is not used: it bears only on the propeller's match."
            )
        return [*warnings, *self.trial.notes]
