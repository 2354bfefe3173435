"""A classical method applied to the runs as measured, and to runs with errors drawn for them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.power import ideal_shaft_speed
from bayes_trials.trial.classical.solver import Solution, Solver
from bayes_trials.trial.model.contract_speed import fit_curve
from bayes_trials.trial.model.inputs import ModelInputs, geometric_mean
from bayes_trials.trial.model.light_running import IdealPoints
from bayes_trials.trial.model.powering import (
    correct_to_ideal,
    delivered_power,
    ideal_power,
)
from bayes_trials.trial.model.quantities import Quantities, RunData
from bayes_trials.trial.model.ship_curve import ShipCurve

#: The errors that are new in each run.
SCATTERS = (
    "speed_scatter",
    "torque_scatter",
    "shaft_speed_scatter",
    "resistance_scatter",
    "weather_scatter",
)
_MOST_PASSES = 12
_TOLERANCE = 1e-6  # m/s


@dataclass(frozen=True)
class Evaluation:
    """The method's results, with a row for each draw of the ``inputs`` and the ``data``."""

    model: ModelInputs
    solver: Solver
    inputs: Quantities
    data: RunData

    @classmethod
    def as_measured(cls, model: ModelInputs, solver: Solver) -> Evaluation:
        """Return the method's own figures, with the corrections evaluated at its own speeds."""
        for _ in range(_MOST_PASSES):
            data = model.data._replace(speed=model.data.speed[None])
            found = cls(model, solver, model.evaluate_at_centre(), data)
            speed = found.solution.speed
            power = ideal_power(found.inputs, data, speed)[0]
            changes = (
                np.abs(speed[0] - model.speed).max(),
                np.abs(power / model.power - 1).max(),
            )
            if not np.max(changes) > _TOLERANCE:  # or it has failed
                break
            model = model.at(speed[0], power)
        return found

    def perturbed(self, unknowns: Floats, errors: dict[str, Floats]) -> Evaluation:
        """Return the results for rows of unknowns, with these relative or absolute errors in each run.

        A current drawn from its prior is added to the speeds, so what the method cannot take out of
        such a current counts towards its uncertainty.
        """
        inputs, data = self.model.evaluate(unknowns), self.model.data
        speed, torque, shaft_speed, resistance, weather = (
            errors.get(name, 0.0) for name in SCATTERS
        )
        inputs = replace(
            inputs,
            wind_by_formula=inputs.wind_by_formula * (1 + weather),
            waves_by_formula=inputs.waves_by_formula * (1 + weather),
            unrecorded_weather_by_heading=inputs.unrecorded_weather_by_heading
            + data.direction * resistance,
        )
        if not self.model.scope.power:
            speed = speed + data.speed * (resistance / 3 + shaft_speed)
        data = data._replace(
            speed=data.speed + data.direction * inputs.current + inputs.speed_wander + speed,
            power=data.power * (1 + torque + shaft_speed),
            shaft_speed=data.shaft_speed * (1 + shaft_speed),
        )
        return Evaluation(self.model, self.solver, inputs, data)

    @cached_property
    def solution(self) -> Solution:
        """The speeds through the water, and the method's unknowns."""
        return self.solver.solve(self.inputs, self.data)

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The corrected speeds and delivered powers to which the curve is fitted."""
        speed, power = correct_to_ideal(self.inputs, self.data, self.solution.speed)
        return speed @ self.solver.weights.T, power @ self.solver.weights.T

    @property
    def ideal_points(self) -> IdealPoints:
        """Each run's delivered power and shaft speed in ideal conditions."""
        inputs, data, trial = self.inputs, self.data, self.model.trial
        assert trial.runs.shaft_speed is not None
        _, power = correct_to_ideal(inputs, data, self.solution.speed)
        shaft_speed = ideal_shaft_speed(
            data.shaft_speed * geometric_mean(trial.runs.shaft_speed) / inputs.shaft_speed,
            overload=delivered_power(inputs, data) / power - 1,
            xi_shaft_speed=inputs.xi_shaft_speed,
            by_depth=trial.case.condition.xi_speed * (inputs.depth_speed - 1),
        )
        return IdealPoints(inputs, power, shaft_speed)

    @cached_property
    def curve(self) -> ShipCurve:
        """The ship's curve in ideal conditions."""
        return fit_curve(self.model, self.inputs, *self.points)

    @cached_property
    def speed(self) -> Floats:
        """The result."""
        target = self.model.target
        return self.curve.speed_at(target) if target else self.solution.speed.mean(axis=1)

    @cached_property
    def misfit(self) -> Floats:
        """How far each point lies from the fitted curve, in ln P."""
        (speed, power), target = self.points, self.model.target
        assert target
        as_delivered = target._replace(kind="delivered", curve=None)
        return np.log(power) - self.curve.log_power(np.log(speed), as_delivered)
