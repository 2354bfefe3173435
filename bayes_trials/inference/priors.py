"""Priors as plain data: read from a model card, overridden by a case, printed in a report.

Every prior is a function of one standard normal variable z, which is what gets sampled. That keeps
a model's graph the same whatever the priors, and lets the budget compare like with like.
"""

from __future__ import annotations

import math
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from importlib import resources
from typing import Any, Literal

import numpy as np

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import HOUR, KNOT

#: For each unit of a card: its size in SI, and how a case file's key ends.
_UNITS = {
    "": (1.0, ""),
    "%": (0.01, "_percent"),
    "deg": (math.pi / 180, "_deg"),
    "kn": (KNOT, "_kn"),
    "kn/h": (KNOT / HOUR, "_kn_per_h"),
}


@dataclass(frozen=True)
class Prior:
    """What is believed about one input before the data are seen.

    Attributes
    ----------
    form
        "normal": expected + uncertainty · z.
        "factor": (1 + expected) · exp(uncertainty · z), a multiplier.
        "scatter": uncertainty · exp(spread · z), the size of a run-by-run error.
    expected, uncertainty
        In ``unit``, as a case file gives them; ``uncertainty`` is a standard uncertainty.
    source
        Where the figures come from.
    """

    name: str
    label: str
    form: Literal["normal", "factor", "scatter"]
    unit: str
    uncertainty: float
    source: str
    expected: float = 0.0
    spread: float = 0.0

    @property
    def key(self) -> str:
        """The key that overrides this prior in a case file."""
        return self.name + _UNITS[self.unit][1]

    @property
    def is_logarithmic(self) -> bool:
        """Whether z multiplies the centre rather than adding to it."""
        return self.form != "normal"

    @property
    def centre(self) -> float:
        """The SI value at z = 0."""
        figure = self.uncertainty if self.form == "scatter" else self.expected
        return (self.form == "factor") + figure * _UNITS[self.unit][0]

    @property
    def width(self) -> float:
        """What one step in z does to the SI value, or to its logarithm."""
        return self.spread if self.form == "scatter" else self.uncertainty * _UNITS[self.unit][0]

    def value(self, z: Values) -> Values:
        """Return the SI value at z."""
        return transform(z, self.centre, self.width, self.is_logarithmic, np)

    def shown(self, value: Values) -> Values:
        """Return an SI value in the prior's unit; a factor as its departure from one."""
        return (value - (self.form == "factor")) / _UNITS[self.unit][0]

    def absent(self) -> Prior:
        """Return the prior of an effect that this case does not have."""
        return replace(self, expected=0.0, uncertainty=0.0, spread=0.0)


def transform(z: Values, centre: Values, width: Values, logarithmic: Values, xp: Any) -> Values:
    """Turn standard normal variables into values; ``logarithmic`` is 1 or 0 for each."""
    step = width * z
    return centre * xp.exp(logarithmic * step) + (1 - logarithmic) * step


def read_card(model: str, circumstances: Collection[str] = ()) -> dict[str, Prior]:
    """Return a model's default priors by name, in the card's order.

    A sub-table of an entry amends it when its name is among the ``circumstances``.
    """
    text = (resources.files("bayes_trials.cards") / f"{model}.toml").read_text(encoding="utf-8")
    priors = {}
    for name, entry in tomllib.loads(text).items():
        fields = {key: value for key, value in entry.items() if not isinstance(value, dict)}
        for circumstance in circumstances:
            fields |= entry.get(circumstance, {})
        priors[name] = Prior(name=name, **fields)
    return priors


def override(
    prior: Prior, *, expected: Mapping[str, float], uncertainty: Mapping[str, float]
) -> Prior:
    """Apply whatever a case file's [expected] and [uncertainty] say about this prior."""
    if prior.key in uncertainty:
        prior = replace(prior, uncertainty=uncertainty[prior.key], source="Set by the case file.")
    if prior.key in expected:
        kept = "" if prior.key in uncertainty else f" Uncertainty: {prior.source}"
        source = f"Expected value set by the case file.{kept}" if kept else prior.source
        prior = replace(prior, expected=expected[prior.key], source=source)
    return prior
