"""Fitting the trial model, from a checked trial to its findings and draws."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bayes_trials.inference import averaging
from bayes_trials.inference.density import density_of
from bayes_trials.inference.sampling import Draws, sample
from bayes_trials.trial import differences
from bayes_trials.trial.bayes import checks, groups
from bayes_trials.trial.bayes.explanation import explained_steps, worksheet
from bayes_trials.trial.bayes.model import row_model
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import settled, starting_point
from bayes_trials.trial.corrections.choice import NAMES
from bayes_trials.trial.correlation import correlation
from bayes_trials.trial.findings import Candidate, Findings, Groups
from bayes_trials.trial.judgement import judged, opening
from bayes_trials.trial.problem import Problem
from bayes_trials.uncertainty.estimate import Estimate


def draw(problem: Problem, *, seed: int, progress: Callable[[str], None]) -> Draws:
    """Sample the posterior of a settled problem, by the first of its wind and wave methods."""
    density, start = density_of(row_model(problem), progress), starting_point(problem)
    return sample(
        density, start, lambda rows: Posterior.at(problem, rows).speed, seed=seed, progress=progress
    )


def fit(problem: Problem, *, seed: int, progress: Callable[[str], None]) -> tuple[Findings, Groups]:
    """Sample the posterior, and judge and check it if it has converged."""
    problem, rng = settled(problem), np.random.default_rng(seed)
    draws, posterior, candidates = _over_methods(problem, seed, rng, progress)
    convergence = draws.convergence
    known = {"current": problem.current.description, "convergence": convergence}
    if not convergence.converged:
        return opening(
            problem, checks=(convergence.as_check(),), **known
        ), lambda: groups.chain_groups(draws, posterior)

    progress("Checking the fit")
    guarantee, gaps = problem.trial.guarantee, None
    if problem.scope.characteristic and differences.has_contract_point(guarantee):
        gaps = differences.gaps(posterior.characteristic, guarantee)
    findings = judged(
        problem,
        posterior.speed,
        effective_draws=convergence.effective_draws_of_result,
        run_speeds=posterior.prediction.speed.mean(axis=0),
        eedi=posterior.eedi_speed,
        checks=[
            convergence.as_check(),
            checks.outlying_runs(posterior),
            checks.random_residuals(posterior),
            checks.prior_conflicts(posterior),
            checks.believable(posterior, draws.start),
        ],
        budget=posterior.budget(),
        outliers=tuple(np.array(problem.trial.runs.label)[checks.outliers(posterior)].tolist()),
        worksheet=worksheet(posterior),
        steps=explained_steps(posterior),
        differences=() if gaps is None else differences.differences(gaps, guarantee),
        candidates=candidates,
        correlation={name: Estimate.of(rows) for name, rows in correlation(posterior).items()},
        **known,
    )
    return findings, lambda: groups.all_groups(draws, posterior, rng)


def _over_methods(
    problem: Problem, seed: int, rng: np.random.Generator, progress: Callable[[str], None]
) -> tuple[Draws, Posterior, tuple[Candidate, ...]]:
    """Fit each pair of wind and wave methods, and pool the draws by how probable each is."""
    variants = [replace(problem, scope=scope) for scope in problem.scope.variants()]
    fits = []
    for variant in variants:
        if len(variants) > 1:
            progress(
                "Trying "
                f"{' with '.join(NAMES[m] for m in (*variant.scope.wind, *variant.scope.waves))}"
            )
        fits.append(draw(variant, seed=seed, progress=progress))
        if len(variants) == 1 or not fits[-1].convergence.converged:
            return fits[-1], Posterior.at(variant, fits[-1].rows), ()

    probabilities = averaging.probabilities(fits, rng)
    pooled, origin = averaging.pooled(fits, probabilities, rng)
    candidates = tuple(
        Candidate(
            wind=next(iter(variant.scope.wind), None),
            waves=next(iter(variant.scope.waves), None),
            probability=float(probability),
            speed=Estimate.of(Posterior.at(variant, draws.rows).speed),
        )
        for variant, draws, probability in zip(variants, fits, probabilities, strict=True)
    )
    return pooled, Posterior.pooled(problem, variants, pooled.rows, origin), candidates
