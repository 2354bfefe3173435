"""What an analysis of a trial found, apart from its draws."""

from __future__ import annotations

from bayes_trials.inference.diagnostics import Convergence
from bayes_trials.records.record import Record
from bayes_trials.trial.case.record import PowerKind
from bayes_trials.trial.methods import Method
from bayes_trials.trial.scope import Basis, Omission
from bayes_trials.uncertainty.budget import Budget
from bayes_trials.uncertainty.checks import Check
from bayes_trials.uncertainty.conformity import Decision
from bayes_trials.uncertainty.estimate import Estimate


class Findings(Record):
    """The figures and remarks of one analysis, in SI units.

    Attributes
    ----------
    power, power_kind
        The power at which the speed is stated; None if no power was measured.
    speed, decision, budget
        None if the analysis failed; ``decision`` also if there is no guarantee to judge.
    current
        The form that the current was given, in words.
    outliers
        The labels of the runs that do not fit the others.
    """

    method: Method
    basis: Basis
    power: float | None
    power_kind: PowerKind
    speed: Estimate | None = None
    decision: Decision | None = None
    budget: Budget | None = None
    checks: tuple[Check, ...] = ()
    omissions: tuple[Omission, ...] = ()
    current: str = "none"
    outliers: tuple[str, ...] = ()
    convergence: Convergence | None = None
