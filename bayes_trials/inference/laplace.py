"""A quick approximation to a posterior, which gives the sampler its start and its coordinates.

Chains started at random can settle in a false mode. Started around the least-squares solution, in
coordinates that undo its correlations and its curvature, they do not, and they mix far faster.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayes_trials.inference.joint import JointPrior
from bayes_trials.physics.arrays import Floats

#: Of the unknowns, for slopes by differences.
STEP = 1e-6
#: Residuals beyond about this many standard deviations count linearly rather than in squares.
_ROBUST_BEYOND = 3.0
#: The work of bending grows as the square of the number of loose directions.
_MOST_LOOSE = 48
#: Least squares stops when a step would take less than this share off the sum.
_SETTLED, _MOST_STEPS = 1e-6, 200

_Residuals = Callable[[Floats], Floats]


@dataclass(frozen=True)
class LaplaceApproximation:
    """A map from a standard normal point x to the unknowns, which keeps volumes in proportion.

    The unknowns are ``centre + root @ y``. The first coordinates of y are those of x: the loose
    directions, of which the data say little. The others, which the data hold tight, follow the
    ridge along which the fit stays good: each adds to x a quadratic form, ``bend``, of the loose.

    ``misfit`` holds the standardised residuals at the centre, and ``dof`` is how many of them
    were not spent on fitting the unknowns.
    """

    centre: Floats
    root: Floats
    bend: Floats
    misfit: Floats
    dof: float

    @classmethod
    def at(cls, centre: Floats) -> "LaplaceApproximation":
        """Return the map that only adds ``centre``."""
        size = len(centre)
        return cls(
            np.array(centre, dtype=float), np.eye(size), np.zeros((size, 0, 0)), np.zeros(0), 0
        )

    def unknowns(self, points: Floats) -> Floats:
        """Return the unknowns of points, which lie along the last axis."""
        loose, bent = points[..., : self.bend.shape[1]], points.copy()
        for tight, form in enumerate(self.bend, start=loose.shape[-1]):
            bent[..., tight] += np.einsum("...k,...k->...", loose @ form, loose)
        return self.centre + bent @ self.root.T


def fit_laplace(
    residuals: _Residuals, prior: JointPrior, initial: Floats | None = None
) -> LaplaceApproximation:
    """Fit the unknowns by robust least squares, starting from zero unless told.

    ``residuals`` maps rows of unknowns to rows of standardised residuals.
    """

    def linearise(point: Floats) -> tuple[Floats, Floats]:
        return _linearise(
            lambda rows: np.hstack([_soften(residuals(rows)), prior.compute_residuals(rows)]), point
        )

    with np.errstate(all="ignore"):
        best = _minimise_squares(
            linearise, np.zeros(len(prior.dof)) if initial is None else initial
        )
    return approximate_at(residuals, best, prior)


def _minimise_squares(
    linearise: Callable[[Floats], tuple[Floats, Floats]], point: Floats
) -> Floats:
    """Return the least-squares point by Levenberg's method, given the residuals and their slopes.

    The unknowns are in units of their priors, so damping all alike moves first what the data fix
    best. SciPy's optimisers take longer to import than this takes to run.
    """
    misfit, slopes = linearise(point)
    if not np.isfinite(misfit).all():
        raise ValueError("The residuals are not finite at the start.")
    damping = 1e-3 * np.max(np.sum(slopes**2, axis=0))
    for _ in range(_MOST_STEPS):
        gradient, cost = misfit @ slopes, misfit @ misfit
        step = -np.linalg.solve(slopes.T @ slopes + damping * np.eye(len(point)), gradient)
        if (hoped := step @ (damping * step - gradient)) < _SETTLED * max(float(cost), 1) / (
            1 + damping
        ):
            break
        found = linearise(point + step)
        ratio = (cost - found[0] @ found[0]) / hoped
        if ratio > 0:
            point, (misfit, slopes) = point + step, found
        damping = damping / 8 if ratio > 0.5 else damping if ratio > 0.1 else 4 * damping + 0.1
    return point


def approximate_at(
    residuals: _Residuals, centre: Floats, prior: JointPrior | None = None
) -> LaplaceApproximation:
    """Return the approximation that the residuals' slopes and curvature give at a centre.

    The prior is by default standard normal.
    """
    of_prior = prior.approximate_root(centre) if prior else np.eye(len(centre))
    with np.errstate(all="ignore"):
        jacobian = np.vstack([_linearise(lambda z: _soften(residuals(z)), centre)[1], of_prior])
        # Directions are loose or tight against the prior, so they are found in its own measure.
        spread = np.linalg.inv(of_prior)
        precision, directions = np.linalg.eigh((jacobian @ spread).T @ (jacobian @ spread))
        root, left = spread @ directions / np.sqrt(precision), residuals(centre[None])[0]
        loose = min(int(np.sum(precision < 2)), _MOST_LOOSE)
        # A Gauss-Newton step in the tight directions undoes what the loose ones add in second
        # order.
        added = _estimate_curvature(residuals, centre, root[:, :loose].T) / np.hypot(
            1, left / _ROBUST_BEYOND
        )
    bend = -np.moveaxis(added @ jacobian[: len(left)] @ root[:, loose:], -1, 0)
    return LaplaceApproximation(
        centre, root, bend, left, float(len(left) - len(centre) + np.sum(1 / precision))
    )


def _soften(residuals: Floats) -> Floats:
    return residuals / (1 + (residuals / _ROBUST_BEYOND) ** 2) ** 0.25


def _linearise(residuals: _Residuals, point: Floats) -> tuple[Floats, Floats]:
    """Return the residuals at a point, and their slopes."""
    rows = residuals(np.vstack([point, point + STEP * np.eye(len(point))]))
    return rows[0], np.nan_to_num(rows[1:] - rows[0], posinf=0, neginf=0).T / STEP


def _estimate_curvature(residuals: _Residuals, centre: Floats, steps: Floats) -> Floats:
    """Return half the second differences of the residuals, for each pair of the steps."""
    first, second = np.triu_indices(len(steps))
    both = (steps[first] + steps[second]) / 2
    even = (residuals(centre + both) + residuals(centre - both)) / 2 - residuals(centre[None])
    along = even[first == second]
    form = np.empty((len(steps), len(steps), even.shape[-1]))
    form[first, second] = form[second, first] = 2 * even - (along[first] + along[second]) / 2
    return np.nan_to_num(form, posinf=0, neginf=0)
