"""A quick normal approximation to a posterior, which tells the sampler where to start.

Chains started at random can settle in a false mode. Started around the least-squares solution, in
coordinates that undo its correlations, they do not, and they mix several times faster.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayes_trials.physics.arrays import Floats

_STEP = 1e-6
#: Residuals beyond about this many standard deviations count linearly rather than in squares.
_ROBUST_BEYOND = 3.0


@dataclass(frozen=True)
class Approximation:
    """A normal distribution with mean ``centre`` and covariance ``root @ root.T``.

    ``misfit`` holds the standardised residuals at the centre, and ``freedom`` is how many of them
    were not spent on fitting the unknowns.
    """

    centre: Floats
    root: Floats
    misfit: Floats
    freedom: float


def approximate(residuals: Callable[[Floats], Floats], size: int) -> Approximation:
    """Fit ``size`` unknowns, each with a standard normal prior, by robust least squares.

    ``residuals`` maps rows of unknowns to rows of standardised residuals.
    """
    from scipy.optimize import least_squares

    identity = np.eye(size)

    def softened(points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            plain = residuals(points)
            return plain / (1 + (plain / _ROBUST_BEYOND) ** 2) ** 0.25

    def jacobian(point: Floats) -> Floats:
        rows = softened(np.vstack([point, point + _STEP * identity]))
        return np.vstack([np.nan_to_num(rows[1:] - rows[0]).T / _STEP, identity])

    def misfit(point: Floats) -> Floats:
        return np.concatenate([softened(point[None])[0], point])

    fit = least_squares(misfit, np.zeros(size), jacobian, x_scale="jac", ftol=1e-6, max_nfev=200)
    root = np.linalg.inv(np.linalg.cholesky(fit.jac.T @ fit.jac)).T
    left = residuals(fit.x[None])[0]
    return Approximation(fit.x, root, left, float(len(left) - size + np.sum(root**2)))
