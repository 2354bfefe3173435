"""From draws of the unknowns to the quantities that are reported."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.curves import LogCurve, speed_at_power
from bayes_trials.physics.power import direct_power
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.bayes.data import Problem, tank_curve
from bayes_trials.trial.case.record import stages
from bayes_trials.uncertainty import budget


class Residuals(NamedTuple):
    """Each run's two residuals, made independent and counted in standard steps of the scatter."""

    speed: Floats
    power: Floats

    @property
    def squared_distance(self) -> Floats:
        """The squared Mahalanobis distance of each run from the model."""
        return self.speed**2 + self.power**2


class Posterior:
    """A trial seen through rows of unknowns. Arrays have a row for each, and a column for each run.

    Powers are of the kind in which the result is stated.
    """

    def __init__(self, problem: Problem, unknowns: Floats) -> None:
        self.problem = problem
        self.unknowns = unknowns
        self.inputs = problem.effects.at(unknowns)

    def standard(self, name: str) -> Floats:
        """Return the standard normal variable of an input, or those of the "current"."""
        names = self.problem.unknowns
        if name == "current":
            own = self.problem.effects["current"].unknowns
            return self.unknowns[:, [names.index(term) for term in own]]
        return self.unknowns[:, names.index(name)]

    @cached_property
    def prediction(self) -> equations.Prediction:
        """What the model says of each run."""
        return equations.predict(self.inputs, self.problem.data)

    @cached_property
    def _transmission(self) -> Floats:
        kind = self.problem.scope.power_kind
        error = equations.transmission_error(self.inputs, *stages(kind))
        return self.problem.trial.transmission(kind) * error

    def log_calm_power(self, log_speed: Floats, *, converted: bool) -> Floats:
        """Return ln of the power in ideal conditions, at the trial's draught or the contract's."""
        data = self.problem.data
        tank = self._contract_curve if converted else LogCurve(data.tank_knots, data.tank_pieces)
        log_power, _ = equations.calm_water(self.inputs, tank, log_speed, data)
        conversion = self.inputs.draught_conversion if converted else 1.0
        return log_power + np.log(conversion / self._transmission)

    @cached_property
    def _contract_curve(self) -> LogCurve:
        trial = self.problem.trial
        assert trial.contract_tank is not None
        return tank_curve(trial, trial.contract_tank)

    @cached_property
    def speed(self) -> Floats:
        """The result: one speed for each row."""
        scope, power = self.problem.scope, self.problem.stated_power
        if power is None:
            return self.prediction.speed.mean(axis=1)
        return speed_at_power(
            lambda log_speed: self.log_calm_power(log_speed, converted=scope.conversion),
            np.full((len(self.unknowns), 1), power),
            near=self.problem.data.reference_speed,
        )[:, 0]

    @cached_property
    def corrected_speed(self) -> Floats:
        """Each run's measured speed with the current taken out."""
        data = self.problem.data
        return (data.speed - data.direction * self.prediction.current) / self.inputs.speed_log

    @cached_property
    def corrected_power(self) -> Floats:
        """Each run's measured power, taken to ideal conditions at the trial's draught."""
        data, inputs, prediction = self.problem.data, self.inputs, self.prediction
        measured = equations.delivered_power(inputs, data)
        measured = measured * np.exp(-equations.unrecorded_share(inputs, data))
        resistance = prediction.wind + prediction.waves
        added = equations.added_power(inputs, data, resistance, prediction.speed)
        with np.errstate(invalid="ignore"):
            ideal = direct_power(measured=measured, added=added, xi_power=inputs.xi_power)
        return ideal / self._transmission

    @cached_property
    def _factors(self) -> tuple[Floats, Floats, Floats]:
        return equations.error_factors(self.prediction)

    @cached_property
    def residuals(self) -> Residuals:
        """Measured less predicted. The power's are zero where no characteristic is fitted."""
        data, prediction = self.problem.data, self.prediction
        of_speed, along, left_variance = self._factors
        speed = (data.speed - prediction.measured_speed) / of_speed
        if not self.problem.scope.characteristic:
            return Residuals(speed, np.zeros_like(speed))
        unexplained = data.power - prediction.measured_power - along * speed
        return Residuals(speed, unexplained / np.sqrt(left_variance))

    @cached_property
    def weights(self) -> Floats:
        """The weight that the heavy tails leave each run; an ordinary run has about one."""
        nu, readings = equations.DEGREES_OF_FREEDOM, 1 + self.problem.scope.characteristic
        return (nu + readings) / (nu + self.residuals.squared_distance)

    def run_errors(self, index: int) -> Floats:
        """Return the part of each run's residuals that one of the scatters is expected to hold."""
        of_speed, along, left_variance = self._factors
        in_speed = self.prediction.speed_errors[index] / of_speed
        error = in_speed * self.residuals.speed
        if self.problem.scope.characteristic:
            in_power = self.prediction.power_errors[index] - along * in_speed
            error = error + in_power / np.sqrt(left_variance) * self.residuals.power
        return error * np.sqrt(self.weights)

    def budget(self) -> budget.Budget:
        """Return the uncertainty budget of the speed."""
        priors, speed = self.problem.priors, self.speed
        terms = [
            budget.term(name, priors[name].label, "B", speed, self.standard(name))
            for name in self.problem.unknowns
            if name in priors and priors[name].form != "scatter"
        ]
        if self.problem.scope.current:
            terms.append(budget.term("current", "Current", "B", speed, self.standard("current")))
        terms += [
            budget.term(name, priors[name].label, "A", speed, self.run_errors(index))
            for index, name in enumerate(equations.SCATTERS)
            if name in priors
        ]
        return budget.close(terms, float(speed.std(ddof=1)))
