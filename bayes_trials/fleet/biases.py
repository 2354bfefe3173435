"""The biases of the wind and wave methods, fitted together as ``models/fleet.md`` sets out.

Wind and sea mostly come from one quarter, so a trial fixes their sum far better than either. Fitted
one at a time, the error of the wave method would be put down in part to the wind's.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from bayes_trials.fleet.evidence import BIASES, Evidence
from bayes_trials.inference.approximation import approximate
from bayes_trials.inference.density import density_of
from bayes_trials.inference.effects import Effect, Effects
from bayes_trials.inference.priors import read_card
from bayes_trials.inference.rowmodel import RowModel
from bayes_trials.inference.sampling import Draws, sample
from bayes_trials.physics.arrays import Floats, Values

#: The kind of correction, and its method.
Method = tuple[str, str]
_LEVELS = ("series", "ship")


@dataclass(frozen=True)
class Bias:
    """Draws of the mean and scatter of ln(true over formula), and how many trials used the method."""

    trials: int
    mean: Floats
    scatter: Floats
    draws: Draws

    def new_ship(self) -> tuple[float, float]:
        """Return the mean and standard deviation for a ship of a new design."""
        return float(self.mean.mean()), float(np.sqrt(self.mean.var() + np.mean(self.scatter**2)))


def _predicted(inputs: Any, data: Any, xp: Any) -> list[tuple[Values, Values]]:
    """Return the mean and standard deviation of a trial's first figure, and of its second given that."""
    means, covariance = [0.0, 0.0], {(0, 0): 1.0, (0, 1): 0.0, (1, 1): 1.0}
    for kind in BIASES:
        level, effect, series, ship = (
            getattr(inputs, f"{kind}_{part}") for part in ("level", "effect", *_LEVELS)
        )
        own = data.own_series * series**2 + ship**2
        factor = xp.exp(level + series * effect + own / 2)
        slopes = [factor * getattr(data, f"{kind}_{figure}") for figure in range(2)]
        means = [mean + slope for mean, slope in zip(means, slopes, strict=True)]
        covariance = {(i, j): c + slopes[i] * slopes[j] * own for (i, j), c in covariance.items()}
    pull = covariance[0, 1] / covariance[0, 0]
    return [
        (means[0], covariance[0, 0] ** 0.5),
        (
            means[1] + pull * (data.figure_0 - means[0]),
            (covariance[1, 1] - pull * covariance[0, 1]) ** 0.5,
        ),
    ]


def observe(inputs: Any, data: Any) -> None:
    """Declare each trial's two figures."""
    import pymc as pm

    for figure, (mean, sd) in enumerate(_predicted(inputs, data, pm.math)):
        name = f"figure_{figure}"
        pm.Normal(name, mean, sd, observed=getattr(data, name), dims="trial")


def _model(fleet: Sequence[Evidence], methods: Sequence[Method]) -> RowModel:
    card, nothing = read_card("fleet"), np.zeros(len(fleet))
    series = [evidence.groups.get("series") for evidence in fleet]
    sisters = {
        label: np.array([own == label for own in series], dtype=float)
        for label, count in Counter(series).items()
        if label and count > 1
    }
    slopes, figures = map(np.array, zip(*(e.likelihood() for e in fleet), strict=True))
    data = {"own_series": 1 - sum(sisters.values(), nothing)}
    data |= {f"figure_{figure}": figures[:, figure] for figure in range(2)}
    effects = Effects()
    for place, kind in enumerate(BIASES):
        data |= {f"{kind}_{figure}": slopes[:, figure, place] for figure in range(2)}
        users = {
            f"{kind} by {name}": np.array([e.methods.get(kind) == name for e in fleet], dtype=float)
            for own, name in methods
            if own == kind
        }
        # How far a method is trusted for one ship is the scale of its bias and of its scatter.
        trust = nothing + 1
        for rows in users.values():
            trust[rows > 0] = np.median(
                [e.priors[BIASES[kind]][1] for e, row in zip(fleet, rows, strict=True) if row]
            )
        effects[f"{kind}_level"] = Effect.of(
            nothing,
            {name: card["method_bias"].width * trust * rows for name, rows in users.items()},
        )
        effects[f"{kind}_effect"] = Effect.of(
            nothing,
            {
                f"{name} in {label}": rows * members
                for name, rows in users.items()
                for label, members in sisters.items()
            },
        )
        for level in _LEVELS:
            effects[f"{kind}_{level}"] = Effect.of(
                np.log(card["method_bias_scatter"].width * trust * card[level].centre),
                {f"{name}, {level}": card[level].width * rows for name, rows in users.items()},
                logarithmic=True,
            )
    names = [f"{number}: {evidence.name}" for number, evidence in enumerate(fleet)]
    return RowModel("biases", "trial", names, effects, data, observe)


def fit_biases(
    fleet: Sequence[Evidence], *, seed: int, progress: Callable[[str], None]
) -> dict[Method, Bias]:
    """Return the bias of every method that the trials used; the caller must look at its convergence."""
    fleet = [evidence for evidence in fleet if evidence.methods]
    counts = Counter(method for evidence in fleet for method in evidence.methods.items())
    if not counts:
        return {}
    progress("Pooling the biases of the wind and wave methods")
    model = _model(fleet, list(counts))
    effects, data = model.effects, SimpleNamespace(**model.data)
    widths = [sd for _, sd in _predicted(effects.at(np.zeros(len(effects.unknowns))), data, np)]

    def residuals(unknowns: Floats) -> Floats:
        (first, _), (second, _) = _predicted(effects.at(unknowns), data, np)
        return np.hstack(
            [(data.figure_0 - first) / widths[0], (data.figure_1 - second) / widths[1]]
        )

    start = approximate(residuals, len(effects.unknowns))
    draws = sample(
        density_of(model, progress),
        start,
        lambda rows: rows[:, 0],
        seed=seed,
        progress=lambda step: None,
    )
    inputs, biases = effects.at(draws.rows), {}
    for (kind, name), count in counts.items():
        user = [evidence.methods.get(kind) for evidence in fleet].index(name)
        mean, series, ship = (
            getattr(inputs, f"{kind}_{part}")[:, user] for part in ("level", *_LEVELS)
        )
        biases[kind, name] = Bias(count, mean, np.hypot(series, ship), draws)
    return biases
