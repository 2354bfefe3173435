"""Simulation-based calibration of the trial and fleet models; draws docs/images/calibration.png.

Unknowns are drawn from a model's prior, and data from its likelihood. If the sampler finds the true
posterior, the drawn value's rank among the posterior's draws is uniform (Talts et al. 2018,
arXiv:1804.06788). The log likelihood is ranked too, since a fit that ignored the data would pass
on every other quantity.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from matplotlib.figure import Figure
from scipy import stats
from tables import IMAGES, print_table, track

from bayes_trials.jobs.fleet.compute.hierarchy import (
    Hierarchy,
    HierarchyPosterior,
    Observation,
    split_effects,
)
from bayes_trials.jobs.study.case.grid import Cell, read_simulated
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.bayes.fit import sample_posterior
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import relinearise
from bayes_trials.trial.model.inputs import ModelInputs

Ranks = dict[str, float]
#: The card leaves these two flat, which would draw ships that no engine could drive.
LEVELS, LEVEL_PERCENT = ("curve_level", "propeller_level"), 3.0


def ranks(truth: dict[str, np.ndarray], draws: dict[str, np.ndarray]) -> Ranks:
    """Return the share of each quantity's draws that lie below its true value."""
    return {name: float(np.mean(draws[name] < value)) for name, value in truth.items()}


def with_readings(problem: ModelInputs, speed: np.ndarray, power: np.ndarray) -> ModelInputs:
    """Return the same programme, weather and priors with other readings."""
    other = replace(problem)
    vars(other).update(terms=problem.terms, data=problem.data._replace(speed=speed, power=power))
    return other


def trial_quantities(posterior: Posterior) -> dict[str, np.ndarray]:
    """Return what is ranked of a trial."""
    prediction = posterior.prediction
    return {
        "Speed at contract power": posterior.speed,
        "Current on the first run": prediction.current[:, 0],
        "Wind resistance": prediction.wind.mean(axis=1),
        "Wave resistance": prediction.waves.mean(axis=1),
        "Scatter of speed": posterior.inputs.speed_scatter[:, 0],
        "Log likelihood": posterior.log_likelihood.sum(axis=1),
    }


def trial_ranks(seed: int) -> Ranks | None:
    """Draw one trial, on a simulated ship's programme and weather, and fit it."""
    rng = np.random.default_rng(seed)
    problem = ModelInputs.of(
        read_simulated(Cell("moderate", "regular", "6", "none").simulate(seed, 1))
    )
    narrow = {name: replace(problem.priors[name], uncertainty=LEVEL_PERCENT) for name in LEVELS}
    problem = relinearise(replace(problem, priors={**problem.priors, **narrow}))
    true = problem.joint_prior.draw(1, rng)
    runs, nu = len(problem.data.speed), equations.DEGREES_OF_FREEDOM
    # Four normal errors with one common scale make the card's bivariate Student t.
    steps = rng.normal(size=(4, runs)) / np.sqrt(rng.chisquare(nu, runs) / nu)
    for _ in range(4):  # The readings enter the scale of their own errors, weakly.
        found = Posterior.at(problem, true).prediction
        speed = found.measured_speed[0] + np.sum(np.vstack(found.speed_errors) * steps, axis=0)
        power = found.measured_power[0] + np.sum(np.vstack(found.power_errors) * steps, axis=0)
        problem = with_readings(problem, speed, power)
    draws = sample_posterior(problem, seed=seed, progress=lambda step: None)
    if not draws.convergence.converged:
        return None
    return ranks(*(trial_quantities(Posterior.at(problem, z)) for z in (true, draws.rows)))


def fleet_design(rng: np.random.Generator) -> list[Observation]:
    """Return 24 trials of 21 ships in 7 series, 2 types, 2 tanks and 3 yards, on 4 torque meters."""
    ships = [*range(21), 0, 4, 8]
    return [
        Observation(
            name=f"Ship {ship}",
            value=0.0,
            sd=rng.uniform(0.01, 0.03),
            groups={
                "ship": f"{ship}",
                "series": f"{ship // 3}",
                "type": f"{ship // 12}",
                "towing_tank": f"{ship // 3 % 2}",
                "yard": f"{ship // 3 % 3}",
            },
            shared={f"meter {trial % 4}": 0.0125},
        )
        for trial, ship in enumerate(ships)
    ]


def fleet_quantities(pooled: HierarchyPosterior) -> dict[str, np.ndarray]:
    """Return what is ranked of a fleet."""
    model = pooled.hierarchy.model
    inputs, data = model.terms.at(pooled.unknowns), SimpleNamespace(**model.data)
    shared, own = split_effects(inputs, data)
    figures = stats.norm(shared + inputs.error, np.sqrt(own + data.sd**2))
    return {
        "Mean power factor": pooled.mean,
        "Scatter between ships": pooled.scatter,
        "Scatter between sisters": pooled.get_scatter("ship"),
        "One yard's effect": pooled.compute_effect("yard", "0"),
        "Log likelihood": figures.logpdf(data.value).sum(axis=1),
    }


def fleet_ranks(seed: int) -> Ranks | None:
    """Draw one fleet's power factors, and fit them."""
    rng = np.random.default_rng(seed)
    design = Hierarchy("power_factor", fleet_design(rng))
    true = rng.normal(size=(1, len(design.model.terms.unknowns)))
    inputs, data = design.model.terms.at(true), SimpleNamespace(**design.model.data)
    shared, own = split_effects(inputs, data)
    values = design.unit * rng.normal(shared + inputs.error, np.sqrt(own + data.sd**2))[0]
    rows = [replace(row, value=y) for row, y in zip(design.observations, values, strict=True)]
    fit = Hierarchy("power_factor", rows).fit(seed=seed)
    if not (fit.convergence and fit.convergence.converged):
        return None
    return ranks(fleet_quantities(HierarchyPosterior(fit.hierarchy, true)), fleet_quantities(fit))


def main() -> None:
    """Rank, test for uniformity by Kolmogorov and Smirnov, and draw."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1, help="that of the first fit")
    options = parser.parse_args()
    count, seeds = options.fits, range(options.seed, options.seed + options.fits)
    figure, rows = Figure(figsize=(9, 3.8), layout="constrained"), []
    models = {"Trial": trial_ranks, "Fleet": fleet_ranks}
    for axes, (model, rank) in zip(figure.subplots(1, 2, sharey=True), models.items(), strict=True):
        with ProcessPoolExecutor() as pool:
            found = [r for r in track(pool.map(rank, seeds), model, count) if r]
        limit, label = stats.kstwo.ppf(0.95, len(found)), f"{model}, {len(found)} of {count}"
        axes.axhspan(-limit, limit, color="0.92")
        for name in found[0]:
            u = np.sort([fit[name] for fit in found])
            axes.plot(u, np.arange(1, len(u) + 1) / len(u) - u, lw=1.1, label=name)
            held = [f"{100 * np.mean(np.abs(u - 0.5) < p / 2):.1f} %" for p in (0.5, 0.95)]
            rows.append([label, name, *held, f"{stats.kstest(u, 'uniform').pvalue:.2f}"])
            label = ""
        axes.set(title=f"{model} model", xlabel="Rank of the true value", xlim=(0, 1))
        axes.set(ylabel="Distribution of ranks, less uniform", ylim=(-2 * limit, 1.3 * limit))
        axes.legend(ncols=2, fontsize=8, frameon=False, loc="lower center")
        axes.label_outer()
    figure.savefig(IMAGES / "calibration.png", dpi=100)
    print_table(["Fits converged", "Quantity", "In 50 % interval", "In 95 % interval", "p"], rows)


if __name__ == "__main__":
    main()
