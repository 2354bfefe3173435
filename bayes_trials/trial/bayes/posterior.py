"""From draws of the unknowns to the quantities that are reported."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.case.measures import MEASURES
from bayes_trials.trial.model import powering, ship_curve
from bayes_trials.trial.model.budget_terms import compute_input_terms, select_unknowns
from bayes_trials.trial.model.differences import solve_shaft_speed
from bayes_trials.trial.model.inputs import ModelInputs, Target, geometric_mean
from bayes_trials.trial.model.light_running import IdealPoints
from bayes_trials.trial.model.quantities import Quantities, WitnessData
from bayes_trials.uncertainty import budget
from bayes_trials.uncertainty.estimate import Estimate, winsorise


@dataclass(frozen=True)
class Posterior:
    """A trial seen through rows of unknowns. Arrays have a row for each, and a column for each run.

    ``origin`` tells which correction methods each row belongs to, where several are pooled.
    """

    model: ModelInputs
    unknowns: Floats
    inputs: Quantities
    origin: np.ndarray | None = None

    @classmethod
    def at(cls, model: ModelInputs, unknowns: Floats) -> Posterior:
        """Return the view through these unknowns."""
        return cls(model, unknowns, model.evaluate(unknowns))

    @classmethod
    def pooled(
        cls,
        model: ModelInputs,
        variants: Sequence[ModelInputs],
        unknowns: Floats,
        origin: np.ndarray,
    ) -> Posterior:
        """Return the view in which each row has the corrections of the variant it came from."""
        own, rows = {}, np.arange(len(unknowns))
        for name in ("wind_by_formula", "waves_by_formula", "weather_by_formula", "wake_change"):
            each = [variant.terms[name].at(unknowns, model.unknowns) for variant in variants]
            own[name] = np.array(each)[origin, rows]
        return cls(model, unknowns, replace(model.evaluate(unknowns), **own), origin)

    def standard(self, name: str) -> Floats:
        """Return the standard variable of an input, or those of the "current"."""
        return select_unknowns(self.model, self.unknowns, name)

    def compute_input(self, name: str) -> Floats:
        """Return an input of the card in SI units, one for each row."""
        prior, sampled = self.model.priors[name], name in self.model.unknowns
        return prior.value(self.standard(name) if sampled else np.zeros(len(self.unknowns)))

    @cached_property
    def prediction(self) -> equations.Prediction:
        """What the model says of each run."""
        return equations.predict(self.inputs, self.model.data)

    @property
    def curve(self) -> ship_curve.ShipCurve:
        """The ship's curve in ideal conditions."""
        return ship_curve.ShipCurve(self.model, self.inputs)

    @cached_property
    def speed(self) -> Floats:
        """The result: one speed for each row."""
        target = self.model.target
        return self.curve.speed_at(target) if target else self.prediction.speed.mean(axis=1)

    def compute_departure(self, state: str | None, log_speed: Floats) -> Floats:
        """Return ln of the power in a state over that in the guaranteed one."""
        if state not in self.model.states.departures:
            return np.zeros(1)
        level, slope = (
            term.at(self.unknowns, self.model.unknowns)
            for term in self.model.states.departures[state]
        )
        return level + slope * (log_speed - np.log(self.model.data.reference_speed))

    @cached_property
    def further_speeds(self) -> dict[tuple[str, str], Floats]:
        """The speed at each of the model's further targets."""

        def read(target: Target) -> Floats:
            def move(log_speed: Floats, log_power: Floats) -> Floats:
                return log_power + self.compute_departure(target.state, log_speed)

            return replace(self.curve, moved=move).speed_at(target)

        return {key: read(target) for key, target in self.model.further_targets.items()}

    @cached_property
    def state_powers(self) -> dict[str, Floats]:
        """Each state's power over the guaranteed state's, at the speed of the result."""
        log_speed = np.log(self.speed)[:, None]
        departures = self.model.states.departures
        return {
            state: np.exp(self.compute_departure(state, log_speed))[:, 0] for state in departures
        }

    @cached_property
    def _transmission(self) -> Floats:
        return ship_curve.transmission(self.model, self.inputs, self.model.scope.power_kind)

    @cached_property
    def corrected(self) -> tuple[Floats, Floats]:
        """Each run's readings in ideal conditions, with the power of the kind that is stated."""
        data = self.model.data
        speed = (data.speed - data.direction * self.prediction.current) / self.inputs.speed_gain
        speed, power = powering.correct_to_ideal(self.inputs, data, speed)
        return speed, power / self._transmission

    def characteristic(self, shaft_speed: Values, speed: Values) -> Floats:
        """Return the power, of the kind that is stated, that the propeller absorbs in ideal water."""
        measured = self.model.trial.runs.shaft_speed
        assert measured is not None
        relative = shaft_speed * self.inputs.shaft_speed / geometric_mean(measured)
        power, _ = equations.characteristic(self.inputs, self.model.data, relative, np.log(speed))
        return power / self._transmission

    @property
    def corrected_shaft_speed(self) -> Floats:
        """The shaft speed at which the propeller absorbs each run's corrected power."""
        speed, power = self.corrected
        return solve_shaft_speed(
            self.characteristic, power, speed, self.model.trial.runs.shaft_speed
        )

    @property
    def ideal_points(self) -> IdealPoints:
        """The ship's curve at the runs' speeds, with the shaft speed that each power takes."""
        data, speed = self.model.data, self.model.speed
        power = np.exp(powering.log_calm_power(self.inputs, data.tank, np.log(speed), data)[0])
        shaft_speed = solve_shaft_speed(
            self.characteristic,
            power / self._transmission,
            speed,
            self.model.trial.runs.shaft_speed,
        )
        return IdealPoints(self.inputs, power, shaft_speed)

    @cached_property
    def residuals(self) -> equations.Innovations:
        """Measured less predicted."""
        data = self.model.data
        return equations.compute_innovations(self.prediction, data.speed, data.power, data)

    @cached_property
    def _testimonies(self) -> list[tuple[WitnessData, equations.StudentT]]:
        data = self.model.data
        if not data.witnesses:
            return []
        expected = equations.witness_distributions(
            self.prediction, self.residuals, self.inputs, data
        )
        return list(zip(data.witnesses, expected, strict=True))

    @property
    def witness_residuals(self) -> list[Floats]:
        """Those of the readings that each witness has, in scales of their scatter."""
        return [
            ((seen.reading - t.mu) / t.sigma)[:, seen.recorded > 0] for seen, t in self._testimonies
        ]

    @property
    def all_residuals(self) -> Floats:
        """Those of every reading, side by side."""
        of_runs = self.residuals[: 1 + self.model.scope.characteristic]
        return np.hstack([*cast("tuple[Floats, ...]", of_runs), *self.witness_residuals])

    @cached_property
    def log_likelihood(self) -> Floats:
        """That of each run's readings."""
        data, prediction = self.model.data, self.prediction
        found = equations.speed_distribution(prediction).compute_log_density(data.speed)
        if self.model.scope.characteristic:
            of_power = equations.power_distribution(prediction, data.speed, data)
            found += of_power.compute_log_density(data.power)
        for seen, expected in self._testimonies:
            found += seen.recorded * expected.compute_log_density(seen.reading)
        return found

    @cached_property
    def weights(self) -> Floats:
        """The weight that the heavy tails leave each run; an ordinary run has about one."""
        nu, readings = equations.DEGREES_OF_FREEDOM, 1 + self.model.scope.characteristic
        return (nu + readings) / (nu + self.residuals.squared_distance)

    def run_errors(self, index: int) -> Floats:
        """Return the part of each run's residuals that one of the scatters is expected to hold."""
        in_speed, in_power = self.residuals.shares[index]
        error = in_speed * self.residuals.speed + in_power * self.residuals.power
        return error * np.sqrt(self.weights)

    def budget(self) -> budget.Budget:
        """Return the uncertainty budget of the speed."""
        priors, speed, terms = self.model.priors, winsorise(self.speed), []
        if self.origin is not None:
            by_method = np.bincount(self.origin, speed) / np.maximum(np.bincount(self.origin), 1)
            speed, between = speed - by_method[self.origin], float(by_method[self.origin].std())
            terms.append(
                budget.Term("choice_of_method", "Choice of correction method", "B", between)
            )
        terms += compute_input_terms(self.model, speed, self.unknowns)
        terms += [
            budget.compute_term(name, priors[name].label, "A", speed, self.run_errors(index))
            for index, name in enumerate(equations.SCATTERS)
            if name in priors
        ]
        nu, errors = equations.DEGREES_OF_FREEDOM, dict[str, list[Floats]]()
        for name, left in zip(self.model.scope.witnesses, self.witness_residuals, strict=True):
            errors.setdefault(MEASURES[name].scatter, []).append(
                left * np.sqrt((nu + 1) / (nu + left**2))
            )
        terms += [
            budget.compute_term(name, priors[name].label, "A", speed, np.hstack(own))
            for name, own in errors.items()
        ]
        return budget.reconcile(terms, float(Estimate.robust(self.speed).sd))
