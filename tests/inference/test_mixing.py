"""Expected values are ArviZ's, and the closed form of an AR(1) chain."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from bayes_trials.inference.diagnostics import diagnose
from bayes_trials.inference.mixing import compute_effective_size


def draw_chains(seed, correlation, length):
    noise = np.random.default_rng(seed).standard_t(5, size=(4, length))
    return lfilter([1], [1, -correlation], noise)


@pytest.mark.parametrize("correlation", [-0.4, 0.0, 0.6, 0.95])
@pytest.mark.parametrize("length", [650, 1201])
def test_the_diagnostics_are_arvizs(correlation, length):
    result = draw_chains(length, correlation, length).round(1)  # Rounding makes ties.
    result[0] += 0.2
    unknown = draw_chains(1, 0.97, length)
    own = diagnose(np.random.default_rng(0).normal(size=(4, length, 1)), result, result > 99, 1)
    assert own.rhat == pytest.approx(float(array_stats.rhat(result)), abs=2e-3)
    expected = [array_stats.ess(result, method="bulk")]
    expected += [array_stats.ess(result, method="quantile", prob=p) for p in (0.025, 0.975)]
    assert own.effective_sizes == pytest.approx(np.array(expected), rel=0.01)
    slow = diagnose(unknown[..., None], result, result > 99, 1)
    assert slow.effective_draws == pytest.approx(
        float(min(array_stats.ess(unknown, method="mean"), expected[0])), rel=0.01
    )


def test_a_long_chain_has_the_size_of_its_closed_form():
    sizes = compute_effective_size(np.array([draw_chains(n, 0.5, 5000) for n in range(30)]))
    assert sizes.mean() == pytest.approx(20_000 * (1 - 0.5) / (1 + 0.5), rel=0.03)
