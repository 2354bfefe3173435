"""Draws for propagating uncertainties."""

import numpy as np

from bayes_trials.uncertainty.estimate import TAILS


def matched_normals(count: int, size: int, rng: np.random.Generator) -> np.ndarray:
    """Return at least ``count`` rows of standard normal variables with exact means and covariances.

    With these, whatever is linear in the variables comes out free of sampling error.
    """
    half = rng.normal(size=(max(count // 2, 2 * size), size))
    root = np.linalg.cholesky(half.T @ half / (len(half) - 0.5))
    half = half @ np.linalg.inv(root).T
    return np.vstack([half, -half])


def about(value: float, draws: np.ndarray) -> np.ndarray:
    """Return draws moved so that their mean is ``value``, a prescribed method's own figure.

    Those beyond twice the 95 % interval are drawn in to there, so that a few wild draws of an
    ill-conditioned fit cannot rule the mean and the standard deviation.
    """
    low, high = np.quantile(draws, TAILS)
    tamed = np.clip(draws, low - (high - low) / 2, high + (high - low) / 2)
    return tamed - tamed.mean() + value
