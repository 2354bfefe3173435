"""Normal models in which learned scatters multiply the effects of groups.

Where the data fix the groups well, such a posterior is a narrow funnel. With the other unknowns
integrated out, what is left of it has only the few scatters, and a plain shape.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from bayes_trials.inference.diagnostics import Convergence, diagnose
from bayes_trials.inference.gibbs import use_one_thread
from bayes_trials.inference.metropolis import Metropolis
from bayes_trials.inference.sampling import CHAINS
from bayes_trials.physics.arrays import Floats

#: For each chain, which runs on to the next length until the chains agree.
_WARM_UP, _DRAWS = 200, (1000, 2500, 8000)


def marginalise(slopes: Floats, observed: Floats, sd: Floats) -> tuple[float, Floats, Floats]:
    """Solve ``observed ~ Normal(z @ slopes, sd)`` for a standard normal z.

    Returns the log likelihood with z integrated out, z's mean, and its precision's Cholesky factor.
    """
    slopes, observed = slopes / sd, observed / sd
    # LAPACK is called directly, since for a small fleet SciPy's checks take longer than the work.
    factor, _ = lapack.dpotrf(np.eye(len(slopes)) + slopes @ slopes.T, lower=True)
    mean, _ = lapack.dpotrs(factor, slopes @ observed, lower=True)
    left = observed - mean @ slopes
    volume = np.log(sd).sum() + np.log(np.diag(factor)).sum()
    return -(left @ left + mean @ mean) / 2 - volume, mean, factor


def sample_collapsed(
    design: Callable[[Floats], tuple[Floats, Floats]],
    observed: Floats,
    scatters: np.ndarray,
    result: Callable[[Floats], Floats],
    *,
    seed: int,
) -> tuple[Floats, Convergence]:
    """Draw rows of unknowns from a model that is linear in all but its ``scatters``.

    ``design`` maps rows of the scatters' unknowns to, for each, the slopes of the observations'
    means in the other unknowns, and the observations' standard deviations. The scatters move by
    Metropolis steps, and the others are drawn exactly. ``result`` is as for `sampling.sample`.
    """
    rng = np.random.default_rng(seed)

    def likelihood(rows: Floats) -> tuple[Floats, Floats]:
        found, others = [], []
        for slopes, sd in zip(*design(rows), strict=True):
            value, mean, factor = marginalise(slopes, observed, sd)
            noise = rng.standard_normal(len(mean))
            found.append(value)
            others.append(mean + lapack.dtrtrs(factor, noise, lower=True, trans=1)[0])
        return np.array(found), np.array(others)

    chains, seen = Metropolis(rng, CHAINS, int(scatters.sum()), _WARM_UP), list[Floats]()
    for attempt, draws in enumerate(_DRAWS, start=1):
        with use_one_thread():
            for sweep in range(len(seen), _WARM_UP + draws):
                points = np.empty((CHAINS, len(scatters)))
                points[:, ~scatters] = chains.step(likelihood, sweep, times=2)
                points[:, scatters] = chains.z
                seen.append(points)
        unknowns = np.stack(seen[_WARM_UP:], axis=1)
        rows = unknowns.reshape(-1, len(scatters))
        diverging = np.zeros(len(rows), dtype=bool)  # Only NUTS can diverge.
        convergence = diagnose(unknowns, result(rows).reshape(CHAINS, -1), diverging, attempt)
        if convergence.converged:
            break
    return rows, convergence
