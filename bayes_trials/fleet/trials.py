"""From a trial to its evidence, by the trial model's normal approximation."""

from __future__ import annotations

import numpy as np

from bayes_trials.fleet.evidence import BIASES, QUANTITIES, Evidence
from bayes_trials.physics.correlation import allowance_terms
from bayes_trials.trial.bayes.fit import settled, starting_point
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.corrections.choice import lacking
from bayes_trials.trial.corrections.particulars import hull_of
from bayes_trials.trial.correlation import correlation, predicted
from bayes_trials.trial.problem import Problem

_STEP = 0.3
#: Runs that scatter this many times more than expected are remarked on.
_WIDE = 2.0


def evidence_of(trial: Trial, name: str) -> tuple[Evidence, list[str]]:
    """Return what a trial says, and remarks. The fleet learns afresh, so a prior of its own is ignored."""
    problem = settled(Problem.of(trial.model_copy(update={"fleet_prior": None})))
    start, scope, ship = starting_point(problem), problem.scope, trial.case.ship
    steps = np.vstack([np.zeros(len(start.centre)), start.root.T, -start.root.T]) * _STEP
    posterior = Posterior.at(problem, start.centre + steps)
    rows = {
        key: np.log(rows) if QUANTITIES[key] else rows
        for key, rows in correlation(posterior).items()
        if key in QUANTITIES
    }
    rows = {key: values for key, values in rows.items() if np.isfinite(values).all()}
    shared = [error for error in ("torque", *BIASES.values()) if error in problem.unknowns]
    rows |= {error: np.log(getattr(posterior.inputs, error)[:, 0]) for error in shared}
    values = np.array(list(rows.values()))
    up, down = np.split(values[:, 1:], 2, axis=1)
    slopes = (up - down) / (2 * _STEP)

    formulas, regressors = predicted(trial), {}
    if "correlation_allowance" in formulas and not lacking(trial, "hull"):
        hull = hull_of(trial)
        regressors["correlation_allowance"] = tuple(
            allowance_terms(hull.length, hull.breadth, hull.draught, hull.block)
        )
    if "wake_scale_effect" in formulas:
        regressors["wake_scale_effect"] = (formulas["wake_scale_effect"],)
    groups = {
        key: getattr(ship, key) for key in ("type", "towing_tank", "yard", "series", "torque_meter")
    } | {"ship": ship.id}
    evidence = Evidence(
        name=name,
        groups={key: label for key, label in groups.items() if label},
        names=tuple(rows),
        mean=values[:, 0],
        covariance=slopes @ slopes.T,
        priors={
            error: (np.log(problem.priors[error].centre), problem.priors[error].width)
            for error in shared
        },
        methods={
            kind: getattr(scope, kind)[0] for kind, error in BIASES.items() if error in shared
        },
        predicted=formulas,
        regressors=regressors,
        in_ballast=scope.conversion,
        digests=frozenset(trial.runs.digests),
    )
    # The median, so that one spoiled run, which the fit sets aside, does not count.
    scatter = (
        np.median(np.abs(start.misfit))
        / 0.6745
        * np.sqrt(len(start.misfit) / max(start.freedom, 1))
    )
    remarks = [
        f"{name}: its runs scatter {scatter:.1f} times as much as expected, so it is given too "
        "much weight."
    ] * int(scatter > _WIDE)
    if scope.uncorrected_weather:
        remarks.append(
            f"{name}: wind or waves are not corrected for, which raises its power factor."
        )
    return evidence, remarks
