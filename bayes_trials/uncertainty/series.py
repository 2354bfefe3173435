"""The type A uncertainty of the mean of a time series."""

import numpy as np
from numpy.typing import ArrayLike


def mean_uncertainty(samples: ArrayLike) -> float:
    """Return the standard uncertainty of the mean of two or more evenly spaced samples.

    The autocovariances are summed in pairs for as long as these are positive, and made to fall
    (Geyer's initial monotone sequence). Taking out the mean lowers each of them by the mean's
    variance, which is put back. The result lies between s/√n and s.
    """
    values = np.asarray(samples, dtype=float)
    count = len(values)
    spectrum = np.abs(np.fft.rfft(values - values.mean(), 2 * count)) ** 2
    covariance = np.fft.irfft(spectrum)[: count - count % 2] / count
    pairs = np.minimum.accumulate(covariance[::2] + covariance[1::2])
    pairs = pairs[pairs > 0]
    lags = 2 * len(pairs)
    kept = max((count - lags) * (count - lags + 1) / count, 1)
    variance = values.var(ddof=1)
    return float(
        np.sqrt(np.clip((2 * pairs.sum() - covariance[0]) / kept, variance / count, variance))
    )
