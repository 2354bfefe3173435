"""What a method of analysis hands on to the verdict. Everything is in SI units."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from bayes_trials.inference.diagnostics import Convergence
from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.records.record import Record, Series
from bayes_trials.ship.curves import PowerKind
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.budget import Budget
from bayes_trials.uncertainty.checks import Check
from bayes_trials.uncertainty.estimate import Estimate


class Entry(Record):
    """One column of the worksheet: a value for each run, to be shown in ``unit``."""

    table: str
    key: str
    label: str
    unit: str
    values: Series


@dataclass(frozen=True)
class Parameter:
    """A figure of the method, to be shown in ``unit``, with its 95 % confidence range if it has one."""

    key: str
    label: str
    unit: str
    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Difference:
    """The propeller's characteristic less the contract point, along one axis."""

    key: Literal["power", "speed", "shaft_speed"]
    margin: Estimate
    verdict: Literal["above", "below", "insignificant"]


@dataclass(frozen=True)
class Candidate:
    """One pair of correction methods, how probable the runs make it, and the speed that it gives."""

    wind: str | None
    waves: str | None
    probability: float
    speed: Estimate


@dataclass(frozen=True)
class Witness:
    """One measure, the share by which it read high, and for a log how much more so in head seas.

    Whether it ``agrees`` with the others is for the cross-examination to say.
    """

    name: str
    error: Estimate
    error_in_head_seas: Estimate | None = None
    agrees: bool = True


@dataclass(frozen=True)
class NominalCurve:
    """The cube law of power against shaft speed through one point, and whose point that is."""

    source: Literal["engine", "contract", "tank"]
    power: float
    power_kind: PowerKind
    shaft_speed: float

    def compute_shaft_speed(self, power: Values) -> Floats:
        """Return the shaft speed at a power of its own kind."""
        return self.shaft_speed * np.cbrt(power / self.power)


@dataclass(frozen=True)
class LightRunning:
    """The shaft speed over the nominal curve's, less one: at ``power``, and at each of ``powers``."""

    nominal: NominalCurve
    power: float
    margin: Estimate
    powers: tuple[float, ...]
    margins: tuple[Estimate, ...]


class MethodFindings(Record):
    """The figures and remarks that a method of analysis reaches by itself.

    Attributes
    ----------
    current
        The form that the current was given, in words.
    outliers
        The labels of the runs that do not fit the others.
    steps
        The speed after each step from the measured runs to the result.
    correlation
        How the ship compares with her model test, by the names of `compute_correlation`.
    thrust_factor
        A device's thrust over its maker's table.
    speed_in_stronger_waves
        The result if the waves added twice what their method says.
    scatters
        The median of each scatter that was learned; a result saved without them has their draws.
    """

    checks: tuple[Check, ...] = ()
    budget: Budget | None = None
    current: str = "none"
    outliers: tuple[str, ...] = ()
    convergence: Convergence | None = None
    worksheet: tuple[Entry, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    steps: dict[str, float] = Field(default_factory=dict)
    differences: tuple[Difference, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    correlation: dict[str, Estimate] = Field(default_factory=dict)
    light_running: LightRunning | None = None
    witnesses: tuple[Witness, ...] = ()
    thrust_factor: Estimate | None = None
    speed_in_stronger_waves: float | None = None
    scatters: dict[str, float] = Field(default_factory=dict)


class SpeedDraws(NamedTuple):
    """Raw draws of the result and of the model's further targets, with each run's speed through the water.

    ``state_powers`` are each state's power over the guaranteed state's.
    """

    speed: Floats
    further: dict[tuple[str, str], Floats]
    run_speeds: Floats
    state_powers: dict[str, Floats]


def select_kind(further: dict[tuple[str, str], Floats], kind: str) -> dict[str, Floats]:
    """Return, by name, the further speeds of one kind."""
    return {name: rows for (own, name), rows in further.items() if own == kind}


#: Makes the groups of a result's tree. That takes as long as some analyses, and not all uses need
#: it.
Groups = Callable[[], dict[str, Any]]


@dataclass(frozen=True)
class MethodFit:
    """One method applied to one trial; ``draws`` is None if it failed.

    ``underdispersion`` holds its signs that the runs agree better than measurements can.
    """

    model: ModelInputs
    found: MethodFindings
    groups: Groups
    draws: SpeedDraws | None = None
    underdispersion: Sequence[str] = ()
