"""The joint prior of a model's standard unknowns.

Each is standard normal by default. One may have the heavy tails of a Student t with a scale of
one, and normal ones may be correlated. The terms stay linear in the unknowns, so the ridge along
which two instruments' errors can be traded stays straight, which the sampler needs.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayes_trials.physics.arrays import Floats, Values


def log_kernel(z: Values, dof: float | None, xp: Any = np) -> Values:
    """Return ln of the density of a standard unknown, less a constant; normal if ``dof`` is None."""
    return -(dof + 1) / 2 * xp.log1p(z**2 / dof) if dof else -(z**2) / 2


def log_standard_density(z: Floats, dof: float | None) -> Floats:
    """Return ln of the density of a Student t with a scale of one; normal if ``dof`` is None."""
    if not dof:
        return log_kernel(z, None) - math.log(2 * math.pi) / 2
    constant = math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2) - math.log(dof * math.pi) / 2
    return log_kernel(z, dof) + constant


@dataclass(frozen=True)
class JointPrior:
    """``dof`` holds each unknown's degrees of freedom, with 0 for a normal one.

    Unknowns lie along the last axis of every array that the methods take.
    """

    dof: Floats
    correlation: Floats

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        dof: Mapping[str, float | None] | None = None,
        correlations: Mapping[tuple[str, str], float] | None = None,
    ) -> JointPrior:
        """Return the prior of these unknowns. An entry for any other is passed over."""
        tails, matrix = np.array([(dof or {}).get(n) or 0.0 for n in names]), np.eye(len(names))
        for pair, value in (correlations or {}).items():
            if set(pair) <= set(names):
                first, second = map(names.index, pair)
                assert not (tails[first] or tails[second]), "only normal unknowns may be correlated"
                matrix[first, second] = matrix[second, first] = value
        return cls(tails, matrix)

    @cached_property
    def _whitening(self) -> Floats:
        """The symmetric root of the precision, which favours no unknown."""
        variances, directions = np.linalg.eigh(self.correlation)
        return directions / np.sqrt(variances) @ directions.T

    @cached_property
    def couplings(self) -> Floats:
        """Rows of i, j and the amount by which the precision there exceeds the identity's."""
        excess = self._whitening @ self._whitening - np.eye(len(self.dof))
        places = np.nonzero(np.abs(excess) > 1e-10)
        return np.column_stack([*places, excess[places]])

    def whiten(self, z: Floats) -> Floats:
        """Return unknowns that are independent beforehand."""
        return z @ self._whitening if len(self.couplings) else z

    def weigh(self, z: Floats) -> Floats:
        """Return −d ln p/dz over z: one for a normal unknown, and less far out in a heavy tail."""
        return np.where(self.dof > 0, (self.dof + 1) / (np.maximum(self.dof, 1) + z**2), 1.0)

    def compute_residuals(self, z: Floats) -> Floats:
        """Return figures whose squares add up to −2 ln p, less a constant."""
        white = self.whiten(z).copy()
        for place in np.flatnonzero(self.dof):
            own = white[..., place]
            white[..., place] = np.sign(own) * np.sqrt(-2 * log_kernel(own, self.dof[place]))
        return white

    def approximate_root(self, z: Floats) -> Floats:
        """Return a root of the precision of a normal prior that acts as this one does about z.

        At zero it has the same 95 % interval, unless the tails are so heavy that data must bound them.
        """
        from scipy.special import ndtri, stdtrit

        nu = np.maximum(self.dof, 1)
        widths = stdtrit(np.maximum(nu, 3), 0.975) / ndtri(0.975) * np.sqrt(1 + z**2 / nu)
        return self._whitening / np.where(self.dof > 0, widths, 1.0)

    def compute_log_density(self, z: Floats) -> Floats:
        """Return each unknown's share of ln p."""
        white = np.moveaxis(self.whiten(z), -1, 0)
        volume = np.linalg.slogdet(self._whitening)[1] / len(self.dof)
        return np.stack(list(map(log_standard_density, white, self.dof)), axis=-1) + volume

    def compute_excess(self, z: Values, xp: Any, *, tails: bool = True) -> Values:
        """Return ln p less that of independent standard normals, up to a constant, for one vector.

        Without ``tails`` it is the part of the correlations alone.
        """
        heavy = np.flatnonzero(self.dof) if tails else ()
        return sum(log_kernel(z[k], self.dof[k], xp) + z[k] ** 2 / 2 for k in heavy) - sum(
            amount * z[int(i)] * z[int(j)] / 2 for i, j, amount in self.couplings
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Return rows of random unknowns."""
        z = rng.standard_normal((count, len(self.dof))) @ np.linalg.cholesky(self.correlation).T
        for place in np.flatnonzero(self.dof):
            z[:, place] = rng.standard_t(self.dof[place], count)
        return z
