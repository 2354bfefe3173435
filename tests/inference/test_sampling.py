import numpy as np
import pytest

from bayes_trials.inference import sampling
from bayes_trials.inference.approximation import Approximation, approximate
from bayes_trials.inference.density import Density
from bayes_trials.inference.diagnostics import diagnose

DESIGN = np.array([[3.0, 1.0], [2.0, 2.5], [0.5, -1.0]])
READINGS = np.array([1.0, 0.9, -0.1])
# The conjugate posterior of z ~ N(0, I) given READINGS ~ N(DESIGN z, I).
COVARIANCE = np.linalg.inv(np.eye(2) + DESIGN.T @ DESIGN)
MEAN = COVARIANCE @ DESIGN.T @ READINGS
ROUGH_START = Approximation(np.zeros(2), np.eye(2), np.zeros(3), 1.0)


def density(point, centre, root):
    z = centre + root @ point
    misfit = READINGS - DESIGN @ z
    return -0.5 * (z @ z + misfit @ misfit), (DESIGN.T @ misfit - z) @ root


def sample(seed=1, progress=lambda step: None):
    return sampling.sample(
        Density(density, ()), ROUGH_START, lambda z: z[:, 0], seed=seed, progress=progress
    )


def test_the_approximation_of_a_linear_model_is_its_posterior():
    start = approximate(lambda z: READINGS - z @ DESIGN.T, 2)
    assert start.centre == pytest.approx(MEAN, abs=1e-3)
    assert start.root @ start.root.T == pytest.approx(COVARIANCE, rel=0.01)
    assert start.freedom == pytest.approx(3 - np.trace(DESIGN @ COVARIANCE @ DESIGN.T), abs=0.01)


def test_draws_match_the_conjugate_posterior_and_follow_the_seed():
    draws = sample()
    assert draws.convergence.converged
    rows = draws.unknowns.reshape(-1, 2)
    assert rows.mean(axis=0) == pytest.approx(MEAN, abs=0.03)
    assert np.cov(rows.T) == pytest.approx(COVARIANCE, abs=0.02)
    assert np.array_equal(sample().unknowns, draws.unknowns)
    assert not np.array_equal(sample(seed=2).unknowns, draws.unknowns)


def test_a_poor_attempt_is_followed_by_a_better_one(monkeypatch):
    monkeypatch.setattr(sampling, "EFFORTS", (sampling.Effort(30, 30, 0.8, 5), *sampling.EFFORTS))
    steps = []
    convergence = sample(progress=steps.append).convergence
    assert convergence.converged
    assert convergence.attempts == len(steps) > 1


@pytest.mark.parametrize("flaw", ["a chain elsewhere", "stuck", "divergences", "no result"])
def test_each_flaw_fails_the_diagnosis(flaw):
    unknowns = np.random.default_rng(0).normal(size=(4, 1000, 3))
    result, diverging = unknowns[..., 0].copy(), np.zeros((4, 1000), dtype=bool)
    assert diagnose(unknowns, result, diverging, 1).converged
    if flaw == "a chain elsewhere":
        unknowns[0, :, 2] += 1
    elif flaw == "stuck":
        unknowns[..., 1] = np.arange(4)[:, None]
    elif flaw == "divergences":
        diverging[0, :20] = True
    else:
        result[0, 0] = np.nan
    assert diagnose(unknowns, result, diverging, 3).as_check().status == "failed"
