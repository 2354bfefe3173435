"""The current along the track: its form in time, and the prior of its coefficients.

A polynomial has no natural prior, but a tide has. So the prior of a tide of unknown phase, with its
overtide, a steady part, a drift and an irregular part, is projected onto Legendre polynomials.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from bayes_trials.inference.affine import AffineTerm
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR, TIDAL_PERIOD
from bayes_trials.trial.case.double_runs import split_into_legs
from bayes_trials.trial.case.record import Runs, Trial

TIDAL = "a 12.42 h tide with a steady part and a drift"

_IRREGULAR_TIME_SCALE = 2 * HOUR
_SHORTEST_SPAN = 600.0
_POINTS_PER_LEG = 61

#: Maps times from the middle of a leg to one row of terms each.
Basis = Callable[[Floats], Floats]


@dataclass(frozen=True)
class CurrentAt:
    """The current at some moments, and the leg of the trial to which each belongs."""

    time: Floats
    leg: np.ndarray
    term: AffineTerm


@dataclass(frozen=True)
class CurrentModel:
    """The current at the runs and, for drawing, between them."""

    at_runs: CurrentAt
    between: CurrentAt
    description: str


def build_current_prior(trial: Trial, priors: Mapping[str, Prior]) -> CurrentModel:
    """Return the prior of the current. Each leg of the trial has terms of its own."""
    runs, settings = trial.runs, trial.case.current
    if "tide" not in priors:
        return build_still_water(runs)
    centre = priors["steady_current"].centre, priors["current_drift"].centre
    if settings.shape == "tidal":
        return assemble_current(
            runs, [_scale_tidal_basis(priors)] * len(measure_legs(runs)), TIDAL, centre
        )
    # A cubic cannot follow a whole tide; one more order every two hours follows its overtide.
    orders = [
        3 + round(s / HOUR / 2) if settings.order is None else settings.order
        for s in measure_legs(runs)
    ]
    forms = [
        _project_onto_polynomial(priors, span, order)
        for span, order in zip(measure_legs(runs), orders, strict=True)
    ]
    return assemble_current(runs, forms, describe_polynomials(orders), centre)


def build_still_water(runs: Runs) -> CurrentModel:
    """Return still water."""
    still = CurrentAt(runs.time, np.zeros(len(runs), dtype=int), AffineTerm.of(0 * runs.time))
    return CurrentModel(still, still, "none")


def measure_legs(runs: Runs) -> list[float]:
    """Return how long each leg lasted."""
    return [
        max(float(np.ptp(runs.time[members])), _SHORTEST_SPAN) for members in split_into_legs(runs)
    ]


def describe_polynomials(orders: Sequence[int]) -> str:
    """Describe polynomials of these orders, one for each leg."""
    return f"a polynomial in time of order {' and '.join(map(str, orders))}"


def assemble_current(
    runs: Runs, forms: Sequence[Basis], description: str, centre: tuple[float, float] = (0, 0)
) -> CurrentModel:
    """Return the current that has one form for each leg, about a steady part and a drift."""

    def at(times: list[Floats], order: np.ndarray | slice) -> CurrentAt:
        offsets = [time - (time[0] + time[-1]) / 2 for time in times]
        mean = centre[0] + centre[1] * np.hstack(offsets)
        leg = np.repeat(np.arange(len(times)), [len(time) for time in times])
        every = np.hstack(offsets)
        terms = np.vstack([np.where(leg == n, form(every).T, 0.0) for n, form in enumerate(forms)])
        names = tuple(f"current_{number}" for number in range(len(terms)))
        return CurrentAt(
            np.hstack(times)[order], leg[order], AffineTerm(mean[order], names, terms[:, order])
        )

    times = [runs.time[members] for members in split_into_legs(runs)]
    grids = [np.linspace(time[0], time[-1], _POINTS_PER_LEG) for time in times]
    return CurrentModel(
        at(times, np.argsort(np.hstack(split_into_legs(runs)))), at(grids, slice(None)), description
    )


def build_tidal_basis(time: Floats, period: float = TIDAL_PERIOD) -> Floats:
    """Return the columns cos, sin, 1 and t of a tide with a steady part and a drift."""
    phase = 2 * math.pi * time / period
    return np.column_stack([np.cos(phase), np.sin(phase), np.ones_like(time), time])


def _scale_tidal_basis(priors: Mapping[str, Prior]) -> Basis:
    widths = [priors[name].width for name in ("tide", "tide", "steady_current", "current_drift")]
    return lambda time: build_tidal_basis(time) * widths


def _project_onto_polynomial(priors: Mapping[str, Prior], span: float, order: int) -> Basis:
    nodes, weights = legendre.leggauss(2 * order + 40)
    time = nodes * span / 2
    overtide = build_tidal_basis(time, TIDAL_PERIOD / 2)[:, :2] * priors["overtide"].width
    regular = np.hstack([_scale_tidal_basis(priors)(time), overtide])
    lag = (time[:, None] - time) / _IRREGULAR_TIME_SCALE
    covariance = regular @ regular.T + priors["irregular_current"].width ** 2 * np.exp(
        -(lag**2) / 2
    )

    projection = (legendre.legvander(nodes, order) * weights[:, None]) * (
        np.arange(order + 1) + 0.5
    )
    root = np.linalg.cholesky(projection.T @ covariance @ projection + 1e-12 * np.eye(order + 1))
    return lambda time: legendre.legvander(2 * time / span, order) @ root
