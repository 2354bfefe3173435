"""The findings that every method of analysis reaches in the same way."""

from __future__ import annotations

from typing import Any

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.checks import borderline, extrapolation
from bayes_trials.trial.contract import damages_on, decision_on
from bayes_trials.trial.corrections.ranges import methods_in_range
from bayes_trials.trial.findings import Findings
from bayes_trials.trial.limits import limits
from bayes_trials.trial.omissions import omissions
from bayes_trials.trial.problem import Problem
from bayes_trials.uncertainty.checks import Check
from bayes_trials.uncertainty.estimate import Estimate


def opening(problem: Problem, **found: Any) -> Findings:
    """Return the findings that hold whether or not the analysis succeeds."""
    scope = problem.scope
    used = {
        "wind": scope.wind,
        "waves": scope.waves,
        "water": ("water",) * scope.water,
        "shallow_water": scope.shallow_water,
        "displacement": ("admiralty",) * scope.displacement,
    }
    return Findings(
        method=scope.method,
        basis=scope.basis,
        power=problem.target.power if problem.target else None,
        power_kind=scope.power_kind,
        omissions=omissions(problem.trial, scope),
        corrections={name: methods for name, methods in used.items() if methods},
        **found,
    )


def judged(
    problem: Problem,
    speed: Floats,
    *,
    effective_draws: float,
    run_speeds: Floats,
    eedi: Floats | None,
    checks: list[Check],
    **found: Any,
) -> Findings:
    """Return the findings for draws of the result, given the runs' speeds through the water."""
    trial, scope = problem.trial, problem.scope
    decision = decision_on(trial, speed, with_risks=True)
    eedi_speed = None if eedi is None else Estimate.of(eedi)
    common = (
        extrapolation(trial, scope, float(speed.mean()), run_speeds, eedi_speed),
        methods_in_range(trial, scope, run_speeds),
        borderline(decision, effective_draws),
    )
    return opening(
        problem,
        speed=Estimate.of(speed),
        eedi_speed=eedi_speed,
        decision=decision,
        damages=damages_on(trial, speed),
        checks=(*checks, *common),
        limits=limits(problem, run_speeds),
        **found,
    )
