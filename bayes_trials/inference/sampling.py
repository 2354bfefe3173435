"""NUTS through nutpie, tried again with more care until it converges."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayes_trials.inference.compiled.density import Density
from bayes_trials.inference.compiled.nuts import SamplerSettings, run_chains
from bayes_trials.inference.diagnostics import Convergence, diagnose
from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.inference.progress import Progress
from bayes_trials.physics.arrays import Floats

CHAINS = 4
#: Unknowns are rounded to this, in standard deviations of their priors, so that a saved result packs
#: well and its speeds still follow from them exactly.
_GRAIN = 2.0**-18

ATTEMPTS = (
    SamplerSettings(120, 1200, 0.8, 4),
    SamplerSettings(400, 2000, 0.93, 6),
    SamplerSettings(1000, 8000, 0.98, 9),
)


@dataclass(frozen=True)
class Draws:
    """The last attempt: unknowns as (chain, draw, unknown), and the sampler's own record.

    ``points`` are the same draws in the coordinates that ``start`` gives the ``density``.
    """

    unknowns: Floats
    statistics: dict[str, np.ndarray]
    convergence: Convergence
    settings: SamplerSettings
    points: Floats
    start: LaplaceApproximation
    density: Density

    @property
    def rows(self) -> Floats:
        """The unknowns with a row for each draw."""
        return self.unknowns.reshape(-1, self.unknowns.shape[-1])


def sample(
    density: Density,
    start: LaplaceApproximation,
    result: Callable[[Floats], Floats],
    *,
    seed: int,
    progress: Progress,
) -> Draws:
    """Draw from a posterior; the caller must look at ``convergence``.

    ``result`` maps rows of unknowns to the figure that matters, which is held to stricter limits.
    """
    for attempt, settings in enumerate(ATTEMPTS, start=1):
        progress("Sampling" if attempt == 1 else f"Sampling again with more care (try {attempt})")
        attempt_seed = int(np.random.SeedSequence([seed, attempt]).generate_state(1)[0])
        # The start has undone the correlations already, unless the first attempt shows otherwise.
        points, statistics = run_chains(
            density, start, settings, attempt_seed, chains=CHAINS, low_rank=attempt > 1
        )
        unknowns = np.round(start.unknowns(points) / _GRAIN) * _GRAIN
        with np.errstate(all="ignore"):
            figure = result(unknowns.reshape(-1, unknowns.shape[-1])).reshape(CHAINS, -1)
        convergence = diagnose(unknowns, figure, statistics["diverging"], attempt)
        if convergence.converged:
            break
    return Draws(unknowns, statistics, convergence, settings, points, start, density)
