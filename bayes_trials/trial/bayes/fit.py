"""Fitting the trial model, from a checked trial to its findings and draws."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bayes_trials.inference import averaging
from bayes_trials.inference.compiled.density import compile_density
from bayes_trials.inference.progress import Progress
from bayes_trials.inference.sampling import Draws, sample
from bayes_trials.trial.bayes import checks
from bayes_trials.trial.bayes.correlation import compute_correlation
from bayes_trials.trial.bayes.explanation import tabulate_posterior, trace_posterior_steps
from bayes_trials.trial.bayes.model import build_row_model
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start, relinearise
from bayes_trials.trial.bayes.witnesses import (
    estimate_speed_in_stronger_waves,
    estimate_witness_errors,
)
from bayes_trials.trial.case.choice import NAMES
from bayes_trials.trial.model import differences
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.light_running import choose_nominal_curve, estimate_light_running
from bayes_trials.trial.model.outputs import (
    Candidate,
    MethodFindings,
    MethodFit,
    SpeedDraws,
)
from bayes_trials.uncertainty.estimate import Estimate

if TYPE_CHECKING:
    import xarray as xr


def sample_posterior(model: ModelInputs, *, seed: int, progress: Progress) -> Draws:
    """Sample the posterior of a relinearised model, by the first of its wind and wave methods."""
    density, start = (
        compile_density(build_row_model(model, padded=True), progress),
        find_start(model),
    )
    return sample(
        density, start, lambda rows: Posterior.at(model, rows).speed, seed=seed, progress=progress
    )


def fit_bayes(
    model: ModelInputs, *, seed: int, progress: Progress, explain: bool = True
) -> MethodFit:
    """Sample the posterior; if it has converged, and with ``explain``, check it and trace its causes."""
    model, rng = relinearise(model), np.random.default_rng(seed)
    draws, posterior, candidates = _average_over_methods(model, seed, rng, progress)
    convergence, current = draws.convergence, model.current.description

    def build_groups() -> dict[str, xr.Dataset]:
        from bayes_trials.trial.bayes import groups  # It imports xarray, which is slow.

        if not convergence.converged:
            return groups.build_chain_groups(draws, posterior)
        return groups.build_groups(draws, posterior, correlation, rng)

    bare = MethodFindings(
        checks=(convergence.as_check(),), current=current, convergence=convergence
    )
    if not convergence.converged:
        return MethodFit(model, bare, build_groups)
    run_speeds, correlation = (
        posterior.prediction.speed.mean(axis=0),
        compute_correlation(posterior),
    )
    speeds = SpeedDraws(
        posterior.speed, posterior.further_speeds, run_speeds, posterior.state_powers
    )
    if not explain:
        return MethodFit(model, bare, build_groups, speeds)

    progress("Checking the fit")
    guarantee, gaps = model.trial.guarantee, None
    if model.scope.characteristic and differences.has_contract_point(guarantee):
        gaps = differences.compute_differences(posterior.characteristic, guarantee)
    nominal = choose_nominal_curve(model)
    found = MethodFindings(
        checks=(
            convergence.as_check(),
            checks.check_outliers(posterior),
            checks.check_residuals(posterior),
            checks.check_prior_conflicts(posterior),
        ),
        budget=posterior.budget(),
        current=current,
        outliers=tuple(np.array(model.trial.runs.label)[checks.find_outliers(posterior)].tolist()),
        convergence=convergence,
        worksheet=tabulate_posterior(posterior),
        steps=trace_posterior_steps(posterior),
        differences=() if gaps is None else differences.judge_differences(gaps, guarantee),
        light_running=nominal and estimate_light_running(model, nominal, posterior.ideal_points),
        candidates=candidates,
        thrust_factor=Estimate.robust(posterior.compute_input("thrust_factor"))
        if "thrust_factor" in model.priors
        else None,
        witnesses=estimate_witness_errors(posterior),
        speed_in_stronger_waves=estimate_speed_in_stronger_waves(posterior, draws.start),
        scatters={
            name: float(np.median(posterior.compute_input(name)))
            for name, prior in model.priors.items()
            if prior.form == "scatter" and name in model.unknowns
        },
        correlation={name: Estimate.robust(rows) for name, rows in correlation.items()},
    )
    return MethodFit(model, found, build_groups, speeds, checks.find_underdispersion(draws.start))


def _average_over_methods(
    model: ModelInputs, seed: int, rng: np.random.Generator, progress: Progress
) -> tuple[Draws, Posterior, tuple[Candidate, ...]]:
    """Fit each pair of wind and wave methods, and pool the draws by how probable each is."""
    variants = [replace(model, scope=scope) for scope in model.scope.variants()]
    fits = []
    for variant in variants:
        if len(variants) > 1:
            progress(
                "Trying "
                f"{' with '.join(NAMES[m] for m in (*variant.scope.wind, *variant.scope.waves))}"
            )
        fits.append(sample_posterior(variant, seed=seed, progress=progress))
        if len(variants) == 1 or not fits[-1].convergence.converged:
            return fits[-1], Posterior.at(variant, fits[-1].rows), ()

    probabilities = averaging.weigh_models(fits, rng)
    pooled, origin = averaging.pool_draws(fits, probabilities, rng)
    candidates = tuple(
        Candidate(
            wind=next(iter(variant.scope.wind), None),
            waves=next(iter(variant.scope.waves), None),
            probability=float(probability),
            speed=Estimate.robust(Posterior.at(variant, draws.rows).speed),
        )
        for variant, draws, probability in zip(variants, fits, probabilities, strict=True)
    )
    return pooled, Posterior.pooled(model, variants, pooled.rows, origin), candidates
