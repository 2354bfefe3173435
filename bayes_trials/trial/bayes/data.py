"""One trial as the arrays that the model reads.

Every trial gives the same set of arrays, with zeros for what it lacks, so that one compiled model
serves them all.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayes_trials.inference.effects import Effect, Effects
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.physics.curves import LogCurve
from bayes_trials.trial.case.record import Tank, Trial, stages
from bayes_trials.trial.current import CurrentPrior, current_prior
from bayes_trials.trial.priors import input_effects, resolve_priors
from bayes_trials.trial.scope import Scope
from bayes_trials.trial.weather import weather_effects


class Data(NamedTuple):
    """The model's data in SI units: a value for each run or one for all, and the tank's curve.

    Attributes
    ----------
    has_characteristic
        1 if the propeller's characteristic is fitted; 0 if the measured power is taken as given.
    power
        As measured. With no power measured, the cube of the relative shaft speed stands in for it,
        which makes the calm-water curve a curve of shaft speed against speed.
    shaft_speed
        Relative to its geometric mean.
    zero_power
        The power that the trial's highest torque would give at each run's shaft speed.
    transmission, through_gear, through_shaft
        Delivered over measured power as stated, and the powers to which the errors of the gear's
        and the shaft's efficiency enter it.
    reference_power, reference_speed
        Geometric means over the runs of delivered power and of speed.
    """

    has_characteristic: Values
    speed: Values
    direction: Values
    power: Values
    shaft_speed: Values
    zero_power: Values
    transmission: Values
    through_gear: Values
    through_shaft: Values
    efficiency: Values
    reference_power: Values
    reference_speed: Values
    tank_knots: Values
    tank_pieces: Values


@dataclass(frozen=True)
class Problem:
    """A trial made ready for fitting."""

    trial: Trial
    scope: Scope
    priors: Mapping[str, Prior]
    current: CurrentPrior
    effects: Effects
    data: Data

    @classmethod
    def of(cls, trial: Trial) -> Problem:
        """Resolve the priors and evaluate the corrections."""
        scope = Scope.of(trial)
        priors = resolve_priors(trial, scope)
        current = current_prior(trial, priors)
        effects = Effects(
            **input_effects(priors),
            **weather_effects(trial, scope, priors),
            current=current.at_runs.effect,
        )
        # Runs on one heading cannot show how strong the weather was, so it counts as ordinary.
        by_heading = effects["unrecorded_weather_by_heading"]
        ordinary = Effect.of(np.linalg.norm(by_heading.slopes))
        effects["weather_shown"] = by_heading if np.ptp(trial.runs.direction) else ordinary
        return cls(trial, scope, priors, current, effects, _data(trial, scope))

    @property
    def stated_power(self) -> float | None:
        """The power at which the speed is wanted, of the kind that the scope names."""
        if self.scope.basis == "trial_power":
            return _geometric_mean(self.data.power)
        return self.trial.guarantee.calm_power if self.scope.power else None

    @cached_property
    def unknowns(self) -> list[str]:
        """The names of the unknowns, in order."""
        return self.effects.unknowns


def tank_curve(trial: Trial, tank: Tank) -> LogCurve:
    """Return a tank's curve in the power that the model works in."""
    return LogCurve.through(tank.speed, trial.tank_power(tank))


def _geometric_mean(values: Floats) -> float:
    return float(np.exp(np.mean(np.log(values))))


def _data(trial: Trial, scope: Scope) -> Data:
    runs = trial.runs
    if runs.shaft_speed is None:
        # At a fixed pitch, shaft speed goes nearly as the cube root of power.
        shaft_speed = np.ones(len(runs)) if runs.power is None else np.cbrt(runs.power)
    else:
        shaft_speed = runs.shaft_speed
    shaft_speed = shaft_speed / _geometric_mean(shaft_speed)
    power = shaft_speed**3 if runs.power is None else runs.power
    transmission = trial.transmission(runs.power_kind)
    reference_power = _geometric_mean(power) * transmission
    tank = (
        tank_curve(trial, trial.tank)
        if trial.tank and scope.tank
        else LogCurve.level(reference_power)
    )
    effective = runs.power_kind == "effective"
    return Data(
        has_characteristic=float(scope.characteristic),
        speed=runs.speed,
        direction=runs.direction,
        power=power,
        shaft_speed=shaft_speed,
        zero_power=np.max(power / shaft_speed) * shaft_speed,
        transmission=transmission,
        through_gear=stages(runs.power_kind)[0],
        through_shaft=stages(runs.power_kind)[1],
        efficiency=np.ones(len(runs)) if effective else trial.efficiency(runs.speed),
        reference_power=reference_power,
        reference_speed=_geometric_mean(runs.speed),
        tank_knots=tank.knots,
        tank_pieces=tank.pieces,
    )
