"""Fitting the trial model, from a checked trial to its findings and draws."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from bayes_trials.inference.approximation import Approximation, approximate
from bayes_trials.inference.density import density_of
from bayes_trials.inference.sampling import sample
from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.bayes import checks, groups
from bayes_trials.trial.bayes.data import Problem
from bayes_trials.trial.bayes.model import row_model
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.checks import borderline, extrapolation, methods_in_range
from bayes_trials.trial.findings import Findings
from bayes_trials.trial.scope import omissions
from bayes_trials.uncertainty.conformity import decide
from bayes_trials.uncertainty.estimate import Estimate

if TYPE_CHECKING:
    import xarray as xr


def starting_point(problem: Problem) -> Approximation:
    """Return the least-squares fit, with each scatter held at its expected size."""
    scatters = {name for name, prior in problem.priors.items() if prior.form == "scatter"}
    free = np.array([name not in scatters for name in problem.unknowns])
    readings = 1 + problem.scope.characteristic

    def residuals(unknowns: Floats) -> Floats:
        return np.hstack(Posterior(problem, unknowns * free).residuals[:readings])

    return approximate(residuals, len(free))


def fit(
    problem: Problem, *, seed: int, progress: Callable[[str], None]
) -> tuple[Findings, dict[str, xr.Dataset]]:
    """Sample the posterior, and judge and check it if it has converged."""
    trial, scope = problem.trial, problem.scope
    density, start = density_of(row_model(problem), progress), starting_point(problem)
    draws = sample(
        density, start, lambda rows: Posterior(problem, rows).speed, seed=seed, progress=progress
    )
    posterior = Posterior(problem, draws.unknowns.reshape(-1, len(problem.unknowns)))
    convergence = draws.convergence
    findings = Findings(
        method="bayes",
        basis=scope.basis,
        power=problem.stated_power,
        power_kind=scope.power_kind,
        checks=(convergence.as_check(),),
        omissions=omissions(trial, scope),
        current=problem.current.description,
        convergence=convergence,
    )
    if not convergence.converged:
        return findings, groups.chain_groups(draws, posterior)

    progress("Checking the fit")
    speed, guarantee, decision = Estimate.of(posterior.speed), trial.guarantee, None
    if scope.basis == "contract_power" and guarantee.speed:
        decision = decide(
            posterior.speed,
            guarantee.speed,
            guarantee_sd=guarantee.speed_sd,
            largest_half_width=guarantee.largest_half_width,
        )
    found = {
        "speed": speed,
        "decision": decision,
        "budget": posterior.budget(),
        "outliers": tuple(np.array(trial.runs.label)[checks.outliers(posterior)].tolist()),
        "checks": (
            *findings.checks,
            checks.outlying_runs(posterior),
            checks.random_residuals(posterior),
            checks.prior_conflicts(posterior),
            extrapolation(trial, scope, speed.mean, posterior.prediction.speed.mean(axis=0)),
            methods_in_range(trial, scope),
            checks.too_good(posterior, start),
            borderline(decision, convergence.effective_draws_of_result),
        ),
    }
    rng = np.random.default_rng(seed)
    return findings.model_copy(update=found), groups.all_groups(draws, posterior, rng)
