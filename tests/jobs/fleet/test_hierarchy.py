"""The hierarchy's sampler, against NUTS, a closed form and a simulated truth."""

import numpy as np
import pytest
from scipy import stats

from bayes_trials.inference.collapsed import sample_collapsed
from bayes_trials.inference.compiled.density import compile_density
from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.inference.progress import ignore_progress
from bayes_trials.inference.sampling import sample
from bayes_trials.jobs.fleet.compute.hierarchy import Hierarchy, HierarchyPosterior, Observation
from bayes_trials.jobs.fleet.compute.pooling import cut_feedback

SERIES, SHIP = 0.04, 0.012


def simulated(ships, *, sd, yards):
    """Return a fleet in series of four, on three torque meters."""
    rng = np.random.default_rng(1)
    of_series, of_yard = rng.normal(0, SERIES, ships // 4), rng.normal(0, 0.02, yards)
    of_meter = rng.normal(0, 0.0125, 3)
    rows = []
    for ship in range(ships):
        series, yard, meter = ship // 4, ship // 4 % yards, ship % 3
        error = of_meter[meter] + rng.normal(0, sd)
        value = 0.03 + of_series[series] + of_yard[yard] + rng.normal(0, SHIP) + error
        groups = {"series": str(series), "yard": str(yard)}
        rows.append(Observation(str(ship), value, sd, groups, {f"meter {meter}": 0.0125}))
    return Hierarchy("power_factor", rows)


def test_the_collapsed_sampler_agrees_with_nuts_on_the_pymc_model():
    hierarchy = simulated(16, sd=0.04, yards=2)
    draws = sample(
        compile_density(hierarchy.model),
        LaplaceApproximation.at(np.zeros(len(hierarchy.model.terms.unknowns))),
        lambda rows: HierarchyPosterior(hierarchy, rows).mean,
        seed=1,
        progress=ignore_progress,
    )
    nuts, collapsed = HierarchyPosterior(hierarchy, draws.rows), hierarchy.fit(seed=1)
    assert draws.convergence.converged
    assert collapsed.convergence.converged
    assert collapsed.unknowns.mean(axis=0) == pytest.approx(nuts.unknowns.mean(axis=0), abs=0.1)
    assert collapsed.unknowns.std(axis=0) == pytest.approx(nuts.unknowns.std(axis=0), rel=0.1)
    assert collapsed.mean.std() == pytest.approx(nuts.mean.std(), rel=0.1)


def test_a_large_fleet_of_exact_trials_converges_on_its_truth():
    pooled = simulated(200, sd=0.005, yards=6).fit(seed=1)
    assert pooled.convergence.converged
    for level, true in (("series", SERIES), ("ship", SHIP)):
        lower, upper = np.quantile(pooled.get_scatter(level), [0.005, 0.995])
        assert lower < true < upper < 2 * lower


def test_a_scatter_is_found_where_its_marginal_density_puts_it():
    """With y ~ Normal(exp(u) z, 0.2), integrating z out leaves Normal(0, √(exp(2u) + 0.2²))."""
    observed, scatters = np.random.default_rng(1).normal(0, 2, 30), np.arange(31) == 0
    grid = np.linspace(-2, 3, 2001)
    marginal = stats.norm(0, np.hypot(np.exp(grid), 0.2)).logpdf(observed[:, None]).sum(axis=0)
    weights = np.exp(marginal - grid**2 / 2)
    mean = np.average(grid, weights=weights)
    sd = np.average((grid - mean) ** 2, weights=weights) ** 0.5

    def noise(rows):
        return np.full((len(rows), 30), 0.2)

    rows, _ = sample_collapsed(
        lambda rows: (np.exp(rows)[..., None] * np.eye(30), noise(rows)),
        observed,
        scatters,
        lambda rows: rows[:, 0],
        seed=1,
    )
    assert (rows[:, 0].mean(), rows[:, 0].std()) == pytest.approx((mean, sd), abs=0.1 * sd)


def test_slopes_that_carry_a_trials_own_error_do_not_shift_the_fleets_mean():
    """The true mean is 0, and the shared error's slope of 0.01 is all that it cannot be known by."""
    misread = stats.norm.ppf((np.arange(120) + 0.5) / 120)
    rows = [
        Observation(f"{n}", -0.02 * error, 0.02, shared={"method 0": 0.01 * (1 + 0.4 * error)})
        for n, error in enumerate(misread)
    ]
    fed_back, cut = (
        Hierarchy("power_factor", given).fit(seed=1).mean for given in (rows, cut_feedback(rows))
    )
    assert fed_back.mean() > 3 * fed_back.std()
    assert cut.mean() == pytest.approx(0, abs=0.001)
    assert cut.std() == pytest.approx(0.01, rel=0.15)
