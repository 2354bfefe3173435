"""The ship's curve in ideal conditions, read for any kind of power and any draught."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.curves import LogCurve, speed_at_power
from bayes_trials.ship.curves import STAGES, PowerKind
from bayes_trials.trial.model.inputs import ModelInputs, Target
from bayes_trials.trial.model.powering import log_calm_power
from bayes_trials.trial.model.quantities import Quantities

_NEWTON_STEPS = 6


def transmission_error(inputs: Quantities, kind: PowerKind) -> Floats:
    """Return true over stated efficiency from a place in the drive train to the propeller."""
    return math.prod((getattr(inputs, stage) for stage in STAGES[kind]), start=np.ones(1))


def transmission(model: ModelInputs, inputs: Quantities, kind: PowerKind) -> Floats:
    """Return delivered power over power of this kind."""
    return model.trial.transmission(kind) * transmission_error(inputs, kind)


@dataclass(frozen=True)
class ShipCurve:
    """The ship's curve in ideal conditions, for each draw.

    ``moved`` takes ln V and ln P of `log_calm_power` to ln P of the ship, where the inputs alone do
    not.
    """

    model: ModelInputs
    inputs: Quantities
    moved: Callable[[Floats, Floats], Floats] = lambda log_speed, log_power: log_power

    def log_power(self, log_speed: Floats, target: Target) -> Floats:
        """Return ln of the power, of the target's kind and at its draught."""
        log_power = log_calm_power(self.inputs, self._get_tank(target), log_speed, self.model.data)[
            0
        ]
        return self.moved(log_speed, log_power) + np.log(self._convert_to(target))

    def _get_tank(self, target: Target) -> LogCurve:
        return target.curve or self.model.data.tank

    def _convert_to(self, target: Target) -> Floats:
        conversion = self.inputs.draught_conversion if target.curve else 1.0
        return conversion / transmission(self.model, self.inputs, target.kind)

    def refine_speed(self, target: Target, near: float, xp: ModuleType) -> Floats:
        """Return `speed_at` by Newton's method, which PyTensor can follow; for a curve not ``moved``."""
        tank = LogCurve(*map(xp.as_tensor, self._get_tank(target)))
        wanted, log_speed = xp.log(target.power / self._convert_to(target)), xp.log([near])
        for _ in range(_NEWTON_STEPS):
            log_power, slope = log_calm_power(self.inputs, tank, log_speed, self.model.data, xp)
            log_speed = log_speed + xp.clip(
                (wanted - log_power) / xp.maximum(slope, 0.1), -0.3, 0.3
            )
        return xp.exp(log_speed)

    def speed_at(self, target: Target) -> Floats:
        """Return the speed at the target, one for each draw."""
        near = self.model.data.reference_speed
        known = self.log_power(np.log([near]), target)
        speed = speed_at_power(lambda x: self.log_power(x, target), target.power + 0 * known, near)
        return np.where(np.isfinite(known), speed, np.nan)[:, 0]
