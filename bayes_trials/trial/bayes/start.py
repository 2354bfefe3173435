"""The least-squares fit from which the trial model's chains start."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bayes_trials.inference.approximation import Approximation, approximate
from bayes_trials.physics.arrays import Floats
from bayes_trials.trial import chain
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.problem import Problem

#: A fit that takes any unknown further than this from its prior's centre is strained.
_STRAINED = 2.5
#: The standard steps by which a scatter is then tried wider.
_WIDER = 3.0


def starting_point(problem: Problem) -> Approximation:
    """Return the least-squares fit, with each scatter held at its expected size.

    If the runs scatter far more than that, the fit bends other inputs to follow them, and chains
    that start there can agree on a false mode. So a strained fit is tried again with each scatter
    widened in turn, and the most probable is kept.
    """
    scatters = np.array(
        [
            name in problem.priors and problem.priors[name].form == "scatter"
            for name in problem.unknowns
        ]
    )
    readings = 1 + problem.scope.characteristic

    def fitted(held: Floats) -> Approximation:
        def residuals(unknowns: Floats) -> Floats:
            rows = np.where(scatters, held, unknowns)
            return np.hstack(Posterior.at(problem, rows).residuals[:readings])

        fit = approximate(residuals, len(held))
        return replace(fit, centre=fit.centre + held)

    def log_posterior(fit: Approximation) -> float:
        with np.errstate(all="ignore"):
            likelihood = Posterior.at(problem, fit.centre[None]).log_likelihood.sum()
        return float(np.nan_to_num(likelihood - fit.centre @ fit.centre / 2, nan=-np.inf))

    plain = fitted(np.zeros(len(scatters)))
    if np.abs(plain.centre).max() <= _STRAINED:
        return plain
    wider = [fitted(held) for held in _WIDER * np.eye(len(scatters))[scatters]]
    return max([plain, *wider], key=log_posterior)


def settled(problem: Problem) -> Problem:
    """Return the problem with its corrections evaluated at the least-squares speeds."""
    rough = Posterior.at(problem, starting_point(problem).centre[None])
    speed = rough.prediction.speed
    return problem.at(speed[0], chain.ideal_power(rough.inputs, problem.data, speed)[0])
