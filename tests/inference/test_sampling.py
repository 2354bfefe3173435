import numpy as np
import pytest
from scipy import stats
from scipy.optimize import least_squares

from bayes_trials.inference import sampling
from bayes_trials.inference.affine import AffineTerm, AffineTerms
from bayes_trials.inference.averaging import estimate_log_evidence
from bayes_trials.inference.compiled.density import compile_density
from bayes_trials.inference.compiled.transcription import transcribe
from bayes_trials.inference.diagnostics import diagnose
from bayes_trials.inference.joint import JointPrior
from bayes_trials.inference.laplace import LaplaceApproximation, fit_laplace
from bayes_trials.inference.rowmodel import RowModel

DESIGN = np.array([[3.0, 1.0], [2.0, 2.5], [0.5, -1.0]])
READINGS = np.array([1.0, 0.9, -0.1])
# The conjugate posterior of z ~ N(0, I) given READINGS ~ N(DESIGN z, I).
COVARIANCE = np.linalg.inv(np.eye(2) + DESIGN.T @ DESIGN)
MEAN = COVARIANCE @ DESIGN.T @ READINGS
ROUGH_START = LaplaceApproximation.at(np.zeros(2))


def observe(effects, data):
    import pymc as pm

    pm.Normal("seen", effects.mean, 1.0, observed=data.reading, dims="row")


def sample(seed=1, progress=lambda step: None):
    effects = AffineTerms(mean=AffineTerm.of(0.0, {"a": DESIGN[:, 0], "b": DESIGN[:, 1]}))
    density = compile_density(
        RowModel("line", "row", "xyz", effects, {"reading": READINGS}, observe)
    )
    return sampling.sample(density, ROUGH_START, lambda z: z[:, 0], seed=seed, progress=progress)


def test_the_approximation_of_a_linear_model_is_its_posterior():
    start = fit_laplace(lambda z: READINGS - z @ DESIGN.T, JointPrior.of("ab"))
    assert start.centre == pytest.approx(MEAN, abs=1e-3)
    assert start.root @ start.root.T == pytest.approx(COVARIANCE, rel=0.01)
    assert start.dof == pytest.approx(3 - np.trace(DESIGN @ COVARIANCE @ DESIGN.T), abs=0.01)


def test_draws_match_the_conjugate_posterior_and_follow_the_seed():
    draws = sample()
    assert draws.convergence.converged
    rows = draws.unknowns.reshape(-1, 2)
    assert rows.mean(axis=0) == pytest.approx(MEAN, abs=0.03)
    assert np.cov(rows.T) == pytest.approx(COVARIANCE, abs=0.02)
    assert np.array_equal(sample().unknowns, draws.unknowns)
    assert not np.array_equal(sample(seed=2).unknowns, draws.unknowns)


def test_a_poor_attempt_is_followed_by_a_better_one(monkeypatch):
    monkeypatch.setattr(
        sampling, "ATTEMPTS", (sampling.SamplerSettings(30, 30, 0.8, 5), *sampling.ATTEMPTS)
    )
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


def test_the_approximation_follows_a_curved_ridge():
    start = fit_laplace(lambda z: (z[:, 1:] - 0.3 * z[:, :1] ** 2) / 0.001, JointPrior.of("ab"))
    z = start.unknowns(np.array([[2.0, 0.0], [-1.0, 0.0]]))
    assert abs(z[0, 0]) == pytest.approx(2, rel=0.01)
    assert z[:, 1] == pytest.approx(0.3 * z[:, 0] ** 2, rel=0.01)


def test_the_evidence_of_a_linear_model_is_its_closed_form():
    exact = stats.multivariate_normal(cov=np.eye(3) + DESIGN @ DESIGN.T).logpdf(READINGS)
    assert estimate_log_evidence(sample(), np.random.default_rng(0)) == pytest.approx(
        exact, abs=0.02
    )


def test_an_operation_that_cannot_be_transcribed_is_named_with_its_cure():
    def observe_an_angle(effects, data):
        import pymc as pm

        pm.Normal("seen", pm.math.arctan(effects.mean), 1.0, observed=data.reading, dims="row")

    terms = AffineTerms(mean=AffineTerm.of(0.0, {"a": DESIGN[:, 0]}))
    with pytest.raises(NotImplementedError, match=r'"ArcTan".*_FUNCTIONS in .*transcription'):
        transcribe(RowModel("angle", "row", "xyz", terms, {"reading": READINGS}, observe_an_angle))


@pytest.mark.parametrize("seed", range(5))
def test_least_squares_reaches_scipys_solution_of_a_stiff_curved_problem(seed):
    rng = np.random.default_rng(seed)
    slopes, true = rng.normal(size=(4, 9)) / 3, rng.normal(size=9)

    def compute_residuals(z):
        return (np.exp(z @ slopes.T) - np.exp(slopes @ true)) * [1000, 100, 10, 1]

    both = least_squares(lambda z: np.r_[compute_residuals(z), z], np.zeros(9), xtol=1e-12)
    found = fit_laplace(compute_residuals, JointPrior.of("abcdefghi"))
    assert found.centre == pytest.approx(both.x, abs=0.02)
