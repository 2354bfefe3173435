"""The least-squares fit from which the trial model's chains start."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bayes_trials.inference.laplace import LaplaceApproximation, fit_laplace
from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.case.measures import LOG, MEASURES
from bayes_trials.trial.case.scope import GROSS_OFFSET, measure_offset
from bayes_trials.trial.model import powering
from bayes_trials.trial.model.inputs import ModelInputs

#: A fit that takes any normal unknown further than this from its prior's centre is strained.
_STRAINED = 2.5
#: A scatter is then tried wider by this many standard deviations of its prior.
_WIDER = 3.0
_SHIFTS = np.linspace(-GROSS_OFFSET, GROSS_OFFSET, 181)


def find_start(model: ModelInputs) -> LaplaceApproximation:
    """Return the least-squares fit, with each scatter held at its expected size.

    If the runs scatter far more than that, the fit bends other inputs to follow them, and chains
    that start there can agree on a false mode. So a strained fit is tried again with each scatter
    widened in turn, and the most probable is kept.
    """
    scatters = np.array(
        [name in model.priors and model.priors[name].form == "scatter" for name in model.unknowns]
    )
    prior = model.joint_prior

    def fitted(held: Floats, initial: Floats) -> LaplaceApproximation:
        def residuals(unknowns: Floats) -> Floats:
            rows = np.where(scatters, held, unknowns)
            return Posterior.at(model, rows).all_residuals

        fit = fit_laplace(residuals, prior, initial)
        return replace(fit, centre=fit.centre + held)

    def log_posterior(fit: LaplaceApproximation) -> float:
        with np.errstate(all="ignore"):
            likelihood = Posterior.at(model, fit.centre[None]).log_likelihood.sum()
        strain = np.sum(prior.compute_residuals(fit.centre) ** 2) / 2
        return float(np.nan_to_num(likelihood - strain, nan=-np.inf))

    initial = _guess_gains(model)
    plain = fitted(np.zeros(len(scatters)), initial)
    if np.abs(plain.centre[prior.dof == 0]).max() <= _STRAINED:
        return plain
    wider = [fitted(held, initial) for held in _WIDER * np.eye(len(scatters))[scatters]]
    return max([plain, *wider], key=log_posterior)


def _guess_gains(model: ModelInputs) -> Floats:
    """Return unknowns that put the instruments' disagreements down to the likeliest of them.

    Their heavy tails give the posterior a mode for each instrument that could be the right one.
    """
    unknowns, runs = np.zeros((len(_SHIFTS), len(model.unknowns))), model.trial.runs
    offsets = {MEASURES[n].gain: measure_offset(model.trial, n) for n in model.scope.witnesses}
    shifted = {name: offset for name, offset in offsets.items() if name != MEASURES[LOG].gain}
    if not offsets:
        return unknowns[0]
    gains = {name: np.full_like(_SHIFTS, offset) for name, offset in offsets.items()}
    if shifted:  # Each row has the meter high by one of the shifts.
        gains[MEASURES[runs.meter].gain if runs.meter else "torque"] = _SHIFTS
        gains |= {name: offset + _SHIFTS for name, offset in shifted.items()}
    for name, logarithm in gains.items():
        if name in model.unknowns:
            unknowns[:, model.unknowns.index(name)] = model.priors[name].standard(np.exp(logarithm))
    return unknowns[np.argmin(np.sum(model.joint_prior.compute_residuals(unknowns) ** 2, axis=1))]


def relinearise(model: ModelInputs) -> ModelInputs:
    """Return the model with its corrections evaluated at the least-squares speeds."""
    rough = Posterior.at(model, find_start(model).centre[None])
    speed = rough.prediction.speed
    better = model.at(speed[0], powering.ideal_power(rough.inputs, model.data, speed)[0])
    return replace(better, by_thrust=model.states.by_thrust.at(rough.unknowns[0], model.unknowns))
