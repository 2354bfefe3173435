"""Gibbs sampling of linear models with pooled groups and heavy-tailed, autocorrelated errors.

Given a few scales, the coefficients are normal and can be drawn all at once. A sampler that does
so needs no compiling and takes a tenth of the time that NUTS takes on hundreds of rows.
`LinearModel.pymc` states the same model, and a test holds the two together.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from bayes_trials.inference.diagnostics import Convergence, diagnose
from bayes_trials.inference.home import silence_libraries
from bayes_trials.inference.metropolis import Metropolis
from bayes_trials.inference.priors import Prior
from bayes_trials.inference.sampling import CHAINS
from bayes_trials.physics.arrays import Floats, Values

DEGREES_OF_FREEDOM = 4.0
_WARM_UP = 150
#: The sweeps after which convergence is tested.
_TESTS = (650, 800, 1000, 1300, 1800, 2600, 3900, 5800, 8700)


def use_one_thread() -> AbstractContextManager[object]:
    """Return a context for matrices so small that threads cost more than they save."""
    import scipy.linalg  # noqa: F401  # It has a BLAS of its own, which must be loaded to be limited.
    from threadpoolctl import threadpool_limits

    return cast(AbstractContextManager[object], threadpool_limits(1))


@dataclass
class Terms:
    """A sum of uncertain coefficients times columns: ``offset + Σ u · column``.

    Each u is standard normal beforehand; or, in a group, that times the group's learned scale.
    """

    offset: Values = 0.0
    columns: dict[str, Values] = field(default_factory=dict)
    groups: dict[str, Prior] = field(default_factory=dict)

    def add(self, prior: Prior, column: Values = 1.0, label: object = "") -> Terms:
        """Add a coefficient; one whose prior is a scatter joins the group of that prior."""
        name = f"{prior.name} {label}".strip()
        if prior.form == "scatter":
            self.columns[name], self.groups[name] = prior.centre * column, prior
        else:
            self.offset = self.offset + prior.centre * column
            self.columns[name] = prior.width * column
        return self

    def merge(self, other: Terms, weight: Values = 1.0) -> Terms:
        """Add another sum, times a weight."""
        self.offset = self.offset + weight * other.offset
        for name, column in other.columns.items():
            self.columns[name] = self.columns.get(name, 0.0) + weight * column
        self.groups |= other.groups
        return self

    def at(self, unknowns: Mapping[str, Floats]) -> Floats:
        """Return the sum, with a row for each value of the unknowns."""
        if not self.columns:
            return np.atleast_2d(self.offset)
        offset, *columns = np.broadcast_arrays(np.atleast_1d(self.offset), *self.columns.values())
        return offset + np.column_stack([unknowns[name] for name in self.columns]) @ columns


@dataclass(frozen=True)
class Noise:
    """Errors of size √((scatter · size)² + Σ (extra · its load)²).

    They are correlated by exp(−Δtime/correlation_time). What is new in each follows a Student t.
    """

    time: Floats
    scatter: Prior
    correlation_time: Prior
    size: Values = 1.0
    extras: tuple[tuple[Prior, Values], ...] = ()

    @property
    def priors(self) -> list[Prior]:
        """Those of its scales."""
        return [self.scatter, self.correlation_time, *(prior for prior, _ in self.extras)]

    def filter(self, z: Values, xp: Any = np) -> tuple[Values, Values]:
        """Return a and b for rows of the scales' unknowns: a · error − b · the one before is new."""
        centres, widths, squares = self._constants
        scales = centres * xp.exp(widths * z)
        sd = xp.sqrt(scales**2 @ squares)
        kept = xp.exp(-self._pauses / scales[..., 1, None])
        new = xp.sqrt(1 - kept**2)
        return 1 / (sd * new), kept / (sd[..., self.before] * new)

    @cached_property
    def before(self) -> np.ndarray:
        """The number of the row before each."""
        return np.maximum(np.arange(len(self.time)) - 1, 0)

    @cached_property
    def _constants(self) -> tuple[Floats, Floats, Floats]:
        """Each scale's centre and width, and what its square adds to each row's variance."""
        centres, widths = np.array([(prior.centre, prior.width) for prior in self.priors]).T
        loads = np.broadcast_arrays(0 * self.time, self.size, 0.0, *(x for _, x in self.extras))
        return centres, widths, np.square(loads[1:])

    @cached_property
    def _pauses(self) -> Floats:
        return np.maximum(np.diff(self.time, prepend=-1e12), 0.1)


@dataclass(frozen=True)
class GibbsDraws:
    """Draws of each coefficient's u and of each scale, by name."""

    unknowns: dict[str, Floats]
    scales: dict[str, Floats]
    convergence: Convergence

    def value(self, prior: Prior, label: object = "") -> Floats:
        """Return draws of a coefficient."""
        return Terms().add(prior, 1.0, label).at(self.unknowns)[:, 0]


@dataclass(frozen=True)
class LinearModel:
    """``value`` is ``terms`` and ``noise``."""

    value: Floats
    terms: Terms
    noise: Noise

    @cached_property
    def _table(self) -> Floats:
        """The columns, and last what they are to explain."""
        return np.column_stack(
            np.broadcast_arrays(*self.terms.columns.values(), self.value - self.terms.offset)
        )

    @cached_property
    def _groups(self) -> tuple[list[Prior], Floats]:
        """The groups' priors, and what each one's unknown adds to ln of each column's scale."""
        priors, groups = list(dict.fromkeys(self.terms.groups.values())), self.terms.groups
        slopes = [
            [prior.width * (groups.get(name) == prior) for name in self.terms.columns]
            for prior in priors
        ]
        return priors, np.reshape(slopes, (len(priors), len(self.terms.columns)))

    def select(self, rows: np.ndarray) -> LinearModel:
        """Return the model of only these rows."""

        def pick(values: Values) -> Floats:
            return np.broadcast_to(values, self.value.shape)[rows]

        terms, noise = self.terms, self.noise
        columns = {name: pick(column) for name, column in terms.columns.items()}
        extras = tuple((prior, pick(load)) for prior, load in noise.extras)
        return LinearModel(
            self.value[rows],
            Terms(pick(terms.offset), columns, terms.groups),
            replace(noise, time=noise.time[rows], size=pick(noise.size), extras=extras),
        )

    def best(self) -> dict[str, Floats]:
        """Return the most probable unknowns, with every scale at its expected size."""
        a, b = self.noise.filter(np.zeros(len(self.noise.priors)))
        table, weights = (
            a[:, None] * self._table - b[:, None] * self._table[self.noise.before],
            np.ones(len(a)),
        )
        for _ in range(5):
            gram = table.T * weights @ table
            found = np.linalg.solve(gram[:-1, :-1] + np.eye(len(gram) - 1), gram[:-1, -1])
            weights = (DEGREES_OF_FREEDOM + 1) / (
                DEGREES_OF_FREEDOM + (table @ np.r_[-found, 1]) ** 2
            )
        return dict(zip(self.terms.columns, found[:, None], strict=True))

    def sample(self, rng: np.random.Generator, result: str | None = None) -> GibbsDraws:
        """Draw from the posterior; the caller must look at ``convergence``.

        ``result`` names the unknown that is held to the stricter limits; by default the first.
        """
        with use_one_thread():
            return self._sample(rng, result)

    def _sample(self, rng: np.random.Generator, result: str | None) -> GibbsDraws:
        names, priors = list(self.terms.columns), [*self.noise.priors, *self._groups[0]]
        step, kept = self._chains(rng), list[tuple[Floats, Floats]]()
        for sweep in range(_WARM_UP):
            step(sweep)
        for batch, sweeps in enumerate(_TESTS, 1):
            kept += [step(_WARM_UP) for _ in range(sweeps - len(kept))]
            unknowns, z = (np.stack(draws, axis=1) for draws in zip(*kept, strict=True))
            convergence = diagnose(
                z, unknowns[..., names.index(result or names[0])], np.zeros(z.shape[:2]), batch
            )
            if convergence.converged:
                break
        scales = {prior.name: prior.value(z[..., n].ravel()) for n, prior in enumerate(priors)}
        return GibbsDraws(
            dict(zip(names, unknowns.reshape(-1, len(names)).T, strict=True)), scales, convergence
        )

    def _chains(self, rng: np.random.Generator) -> Callable[[int], tuple[Floats, Floats]]:
        """Return a function that makes one sweep of all chains, and gives the unknowns and the scales'."""
        from scipy.linalg.lapack import dtrtrs

        table, noise, slopes, nu = self._table, self.noise, self._groups[1], DEGREES_OF_FREEDOM
        earlier, diagonal = table[noise.before], np.arange(table.shape[1])
        whitened, gram = np.empty_like(table), np.empty((CHAINS, len(diagonal), len(diagonal)))
        of_noise, of_groups = (
            Metropolis(rng, CHAINS, size, _WARM_UP) for size in (len(noise.priors), len(slopes))
        )
        errors = np.tile(table @ np.r_[-np.hstack(list(self.best().values())), 1], (CHAINS, 1))

        def given_errors(z: Floats) -> tuple[Floats, Floats]:
            a, b = noise.filter(z)
            new = a * errors - b * errors[:, noise.before]
            return np.sum(np.log(a) - (nu + 1) / 2 * np.log1p(new**2 / nu), axis=1), new

        def sweep(number: int) -> tuple[Floats, Floats]:
            new = of_noise.step(given_errors, number, times=3)
            # A Student t is a normal whose precision is itself drawn.
            weights = np.sqrt(rng.gamma((nu + 1) / 2, 2 / (nu + new**2)))
            for chain, (a, b) in enumerate(zip(*weights * noise.filter(of_noise.z), strict=True)):
                # One chain at a time, and in place, so that the table stays in the processor's cache.
                np.multiply(earlier, (b / a)[:, None], out=whitened)
                np.subtract(table, whitened, out=whitened)
                np.multiply(whitened, a[:, None], out=whitened)
                np.matmul(whitened.T, whitened, out=gram[chain])

            def without_coefficients(z: Floats) -> tuple[Floats, Floats]:
                precision, log_scale = gram.copy(), z @ slopes
                precision[:, diagonal[:-1], diagonal[:-1]] += np.exp(-2 * log_scale)
                precision[:, -1, -1] += 1
                root: np.ndarray = np.linalg.cholesky(precision)
                sizes = root[:, diagonal, diagonal]
                return -np.sum(np.log(sizes[:, :-1]) + log_scale, axis=1) - sizes[
                    :, -1
                ] ** 2 / 2, root

            roots = of_groups.step(without_coefficients, number, times=2)
            shifted = roots[:, -1, :-1] + rng.standard_normal(slopes.shape[1] * CHAINS).reshape(
                CHAINS, -1
            )
            unknowns = np.array(
                [dtrtrs(root[:-1, :-1].T, row)[0] for root, row in zip(roots, shifted, strict=True)]
            )
            errors[:] = table[:, -1] - unknowns @ table[:, :-1].T
            return unknowns, np.hstack([of_noise.z, of_groups.z])

        return sweep

    def pymc(self) -> Any:
        """Return the ``pymc.Model``, whose unknowns are all standard normal."""
        with silence_libraries():
            import pymc as pm

        noise, (groups, slopes) = self.noise, self._groups
        coords = {
            "coefficient": list(self.terms.columns),
            "scale": [p.name for p in (*noise.priors, *groups)],
        }
        with pm.Model(coords=coords) as model:
            z, count = pm.Normal("z_scale", dims="scale"), len(noise.priors)
            u = pm.Normal("z", dims="coefficient") * pm.math.exp(z[count:] @ slopes)
            mean = self.terms.offset + self._table[:, :-1] @ pm.Deterministic(
                "u", u, dims="coefficient"
            )
            a, b = noise.filter(z[:count], pm.math)
            carried = b / a * (self.value - mean)[noise.before]
            pm.StudentT(
                "value", nu=DEGREES_OF_FREEDOM, mu=mean + carried, sigma=1 / a, observed=self.value
            )
        return model
