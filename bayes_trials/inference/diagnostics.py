"""Whether the chains can be trusted. The sampler itself checks nothing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayes_trials.inference.mixing import (
    compute_effective_size,
    compute_rhat,
    normalise_ranks,
    split_chains,
)
from bayes_trials.physics.arrays import Floats
from bayes_trials.uncertainty.checks import Check
from bayes_trials.uncertainty.estimate import TAILS

# R-hat and the least effective size are those of Vehtari et al. (2021), Bayesian Analysis 16, 667.
LARGEST_RHAT = 1.01
LEAST_EFFECTIVE_DRAWS = 400
#: The result needs more: 2000 effective draws fix its mean to 0.02 standard deviations.
LEAST_EFFECTIVE_DRAWS_OF_RESULT = 2000
LARGEST_DIVERGENT_SHARE = 0.002


@dataclass(frozen=True)
class Convergence:
    """The diagnostics of a sampling run: the worst over all unknowns, and those of the result."""

    rhat: float
    effective_draws: float
    effective_draws_of_result: float
    divergences: int
    draws: int
    attempts: int
    #: Of the two ends of the result's interval, which mix more slowly than its bulk.
    effective_draws_at_ends: tuple[float, ...] = ()

    @property
    def effective_sizes(self) -> tuple[float, ...]:
        """Those of the result's bulk, and of the lower and the upper end of its interval."""
        return self.effective_draws_of_result, *self.effective_draws_at_ends

    @property
    def shortcomings(self) -> list[str]:
        """Each limit that was missed, as a clause."""
        tests = {
            f"the independent chains disagree (R-hat {self.rhat:.3f}, limit {LARGEST_RHAT})": (
                self.rhat <= LARGEST_RHAT
            ),
            "too few draws are independent": (
                min(self.effective_draws, *self.effective_sizes) >= LEAST_EFFECTIVE_DRAWS
                and self.effective_draws_of_result >= LEAST_EFFECTIVE_DRAWS_OF_RESULT
            ),
            f"{self.divergences} of {self.draws} steps went astray (divergences)": (
                self.divergences <= LARGEST_DIVERGENT_SHARE * self.draws
            ),
        }
        return [clause for clause, passed in tests.items() if not passed]

    @property
    def converged(self) -> bool:
        """Whether every limit was met."""
        return not self.shortcomings

    def as_check(self) -> Check:
        """Say the same in plain words."""
        question = "Did the calculation settle?"
        if not self.converged:
            answer = (
                f"The calculation did not settle in {self.attempts} ever more careful attempts: "
                f"{'; '.join(self.shortcomings)}. No result is given. The usual cause is runs that "
                "contradict each other or the priors: look for typing errors and wrong units, and "
                "for an uncertainty set far too small."
            )
            return Check("convergence", question, "failed", answer)
        retried = f" It took {self.attempts} attempts." if self.attempts > 1 else ""
        least = min(self.effective_draws_at_ends, default=None)
        ends = f" and {least:.0f} for the ends of its interval" if least else ""
        answer = (
            f"Yes. Independent chains agree (R-hat {self.rhat:.3f}), and the {self.draws} draws "
            f"are worth {self.effective_draws_of_result:.0f} independent ones for the result{ends}, "
            f"with {self.divergences} divergences.{retried}"
        )
        return Check("convergence", question, "passed", answer)


def diagnose(unknowns: Floats, result: Floats, diverging: np.ndarray, attempts: int) -> Convergence:
    """Diagnose draws laid out as (chain, draw, unknown), and the result's as (chain, draw)."""
    series, halves = split_chains(np.moveaxis(unknowns, -1, 0)), split_chains(result)
    with np.errstate(all="ignore"):
        bulk, tails = (normalise_ranks(x) for x in (halves, np.abs(halves - np.median(halves))))
        # The unknowns are near normal, so ranking them first, which is slow, adds nothing.
        folded = np.abs(series - series.mean(axis=(1, 2), keepdims=True))
        rhat = np.hstack([compute_rhat(x) for x in (bulk, tails, series, folded)])
        effective = np.hstack([compute_effective_size(x) for x in (bulk, series)])
        below = halves <= np.quantile(result, TAILS)[:, None, None]
        at_ends = compute_effective_size(below.astype(float))
    # A chain that never moved gives NaN, which must fail and must fit in JSON.
    rhat, effective = np.nan_to_num(rhat, nan=99.0, posinf=99.0), np.nan_to_num(effective)
    return Convergence(
        rhat=float(rhat.max()),
        effective_draws=float(effective.min()),
        effective_draws_of_result=float(effective[0]),
        divergences=int(diverging.sum()),
        draws=diverging.size,
        attempts=attempts,
        effective_draws_at_ends=tuple(np.nan_to_num(at_ends).tolist()),
    )
