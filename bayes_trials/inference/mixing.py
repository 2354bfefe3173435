"""R-hat and effective sample sizes, after Vehtari et al. (2021), Bayesian Analysis 16, 667.

Tests hold these equal to ArviZ's, which take longer to import than a trial takes to fit. Draws are
laid out as (chain, draw), after any axes of quantities.
"""

import numpy as np

from bayes_trials.physics.arrays import Floats


def split_chains(draws: Floats) -> Floats:
    """Return each chain's two halves as chains, so that a drift shows as a disagreement."""
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]], axis=-2)


def normalise_ranks(draws: Floats) -> Floats:
    """Return the normal scores of one quantity's draws; equal ones share their mean rank."""
    from scipy.special import ndtri

    _, which, counts = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[which].reshape(draws.shape)
    return np.where(np.isnan(draws), np.nan, ndtri((ranks - 3 / 8) / (draws.size + 1 / 4)))


def _compute_variances(chains: Floats) -> tuple[Floats, Floats]:
    """Return the variance within chains, and the estimate of the whole that includes their means."""
    within, length = chains.var(axis=-1, ddof=1).mean(axis=-1), chains.shape[-1]
    return within, within * (length - 1) / length + chains.mean(axis=-1).var(axis=-1, ddof=1)


def compute_rhat(chains: Floats) -> Floats:
    """Return by what factor the spread could shrink if the chains ran on."""
    within, whole = _compute_variances(chains)
    return np.sqrt(whole / within)


def compute_effective_size(chains: Floats) -> Floats:
    """Return how many independent draws would fix the mean as well, by Geyer's monotone sequence."""
    length, size = chains.shape[-1], chains.shape[-2] * chains.shape[-1]
    padded = 2 ** (2 * length - 1).bit_length()
    spectrum = np.fft.rfft(chains - chains.mean(axis=-1, keepdims=True), padded)
    power = np.mean(spectrum.real**2 + spectrum.imag**2, axis=-2)
    covariance = np.fft.irfft(power)[..., : (length - 1) // 2 * 2] / length
    within, whole = (variance[..., None] for variance in _compute_variances(chains))
    correlation = 1 - (within - covariance) / whole
    correlation[..., 0] = 1
    even, odd = correlation[..., ::2], correlation[..., 1::2]
    counted = np.logical_and.accumulate(even + odd > 0, axis=-1)
    counted[..., -1] = False
    pairs = np.minimum.accumulate(np.where(counted, even + odd, 0), axis=-1).sum(axis=-1)
    next_lag = np.take_along_axis(even, counted.sum(axis=-1, keepdims=True), axis=-1)[..., 0]
    time = 2 * pairs - 1 + np.maximum(next_lag, 0)
    return np.where(whole[..., 0] > 0, size / np.maximum(time, 1 / np.log10(size)), np.nan)
