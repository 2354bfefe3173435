"""Schmiechen's rational method: the propeller as the speed log.

Least squares on P = p0 N³ − p1 N² (V_G − s c(t)) gives the powering characteristic and a polynomial
current, with no theory of added resistance (his sections 6 and 7).
"""

from __future__ import annotations

import numpy as np

from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.physics.constants import HOUR
from bayes_trials.physics.power import powering_characteristic
from bayes_trials.trial.case.double_runs import pair_double_runs, split_into_legs
from bayes_trials.trial.classical.solver import Solution, Solver, solve_each
from bayes_trials.trial.model.current import assemble_current, describe_polynomials, measure_legs
from bayes_trials.trial.model.inputs import ModelInputs, geometric_mean
from bayes_trials.trial.model.outputs import Parameter
from bayes_trials.trial.model.powering import delivered_power
from bayes_trials.trial.model.quantities import Quantities, RunData
from bayes_trials.trial.model.ship_curve import transmission
from bayes_trials.uncertainty.checks import Check, warn_of
from bayes_trials.uncertainty.regression import Regression

_RARE = 0.05


class Rational(Solver):
    """Its own unknowns are p0 and p1 in units of the trial's mean power, speed and shaft speed."""

    def __init__(self, model: ModelInputs) -> None:
        super().__init__(model)
        runs = self.runs
        if not model.scope.characteristic or runs.shaft_speed is None:
            needs = "needs the measured power and shaft speed of a propeller at a fixed pitch."
            raise self.refuse(needs, "Add those columns, or use another method.")
        self.mean_shaft_speed = geometric_mean(runs.shaft_speed)
        self.spans = measure_legs(runs) if model.scope.current else []
        self.orders = [
            self._order(span, len(leg))
            for span, leg in zip(self.spans, split_into_legs(runs), strict=False)
        ]
        self.need_runs(
            2, [order + 1 for order in self.orders], "Or set a lower order under [current]."
        )
        if self.orders:
            forms = [
                lambda time, span=span, order=order: np.vander(
                    2 * time / span, order + 1, increasing=True
                )
                for span, order in zip(self.spans, self.orders, strict=True)
            ]
            self.current = assemble_current(runs, forms, describe_polynomials(self.orders))
        # Steady runs fix p1 poorly, and its error is opposite on the two headings, so pairs are
        # averaged.
        first, second = pair_double_runs(runs).T
        self.weights[first] = (self.weights[first] + self.weights[second]) / 2
        self.weights = np.delete(self.weights, second, axis=0)

    def _order(self, span: float, count: int) -> int:
        """Take his cubic, or on a long day as much more as leaves two degrees of freedom."""
        stated = self.model.trial.case.current.order
        wanted = 3 + (span > 6 * HOUR) + (span > 10 * HOUR)
        return max(3, min(wanted, count - 5)) if stated is None else stated

    def _system(self, inputs: Quantities, data: RunData) -> tuple[Floats, Floats]:
        """Return the design and the powers, which are taken to the ideal water's density."""
        speed = data.speed / inputs.speed_gain / data.reference_speed
        n = np.broadcast_to(data.shaft_speed / inputs.shaft_speed, speed.shape)[..., None]
        design = np.concatenate([n**3, -(n**2) * speed[..., None], n**2 * self.along], axis=-1)
        return design, delivered_power(inputs, data) / inputs.density_ratio / data.reference_power

    def solve(self, inputs: Quantities, data: RunData) -> Solution:
        """Return the least-squares solution; where p1 is near zero, its current is wild."""
        design, power = self._system(inputs, data)
        turned = design.swapaxes(1, 2)
        fit = solve_each(turned @ design, turned @ power[..., None])[..., 0]
        p1 = fit[:, 1:2]
        current = fit[:, 2:] / p1 * data.reference_speed
        speed = data.speed / inputs.speed_gain - current @ self.along.T
        misfit = power - (design @ fit[..., None])[..., 0]
        alone = speed - misfit / (p1 * data.shaft_speed**2) * data.reference_speed
        return Solution(np.where(speed > 0, speed, np.nan), alone, current, fit[:, :2])

    def regression(self, inputs: Quantities) -> Regression:
        """Return the least-squares fit of the runs as they were measured."""
        design, power = self._system(inputs, self.model.data)
        return Regression.of(design[0], power[0], in_series=self.model.scope.inertia)

    def characteristic(
        self, inputs: Quantities, fit: Floats, shaft_speed: Values, speed: Values
    ) -> Floats:
        """Return the power in ideal water, of the kind stated, for rows of relative p0 and p1."""
        data, scope = self.model.data, self.model.scope
        at = {
            "shaft_speed": shaft_speed / self.mean_shaft_speed,
            "speed": speed / data.reference_speed,
        }
        relative = powering_characteristic(p0=fit[:, :1], p1=fit[:, 1:2], **at)
        return relative * data.reference_power / transmission(self.model, inputs, scope.power_kind)

    def parameters(self, inputs: Quantities, solution: Solution) -> list[Parameter]:
        """Return p0, p1 and the current's coefficients, with their confidence ranges."""
        fit, data = self.regression(inputs), self.model.data
        power = (
            data.reference_power
            / transmission(self.model, inputs, self.model.scope.power_kind).item()
        )
        n, v, unit = self.mean_shaft_speed, data.reference_speed, np.eye(len(fit.coefficients))
        found = [
            Parameter(
                "p0",
                "p0, for SI units and ideal water",
                "kg m²",
                *fit.range_of(unit[0] * power / n**3),
            ),
            Parameter("p1", "p1", "kg m", *fit.range_of(unit[1] * power / n**2 / v)),
        ]
        p1, index = fit.coefficients[1], 2
        for leg, (span, order) in enumerate(zip(self.spans, self.orders, strict=True), start=1):
            suffix, where = (f"_{leg}", f" on leg {leg}") if len(self.orders) > 1 else ("", "")
            for degree in range(order + 1):
                scale, ratio = v * (2 * HOUR / span) ** degree, fit.coefficients[index] / p1
                figures = fit.range_of(scale * (unit[index] - ratio * unit[1]) / p1, scale * ratio)
                label = f"Current{where}: coefficient of t^{degree}, in hours from mid-trial"
                found.append(Parameter(f"current_{degree}{suffix}", label, "kn", *figures))
                index += 1
        if fit.dof:
            found.append(
                Parameter("residual_sd", "Scatter of the power", "kW", fit.scatter * power)
            )
        found.append(Parameter("degrees_of_freedom", "Degrees of freedom", "", fit.dof))
        return found + self._thrust(inputs, solution.speed[0])[0]

    def resistance(self, inputs: Quantities, speed: Floats) -> Floats | None:
        """Return each run's total resistance, if thrust and thrust deduction are known."""
        return self._thrust(inputs, speed)[1]

    def _thrust(self, inputs: Quantities, speed: Floats) -> tuple[list[Parameter], Floats | None]:
        """Fit T = t0 N² − t1 N V, and take off a thrust deduction that grows with V/N."""
        case, thrust, n = self.model.trial.case, self.runs.thrust, self.runs.shaft_speed
        if thrust is None or n is None:
            return [], None
        density = inputs.density_ratio[0]
        fit = Regression.of(np.column_stack([n**2, -n * speed]), thrust / density)
        found = [
            Parameter(
                "t0", "Thrust T = t0 N² − t1 N V: t0", "kg m", *fit.range_of(np.array([1.0, 0]))
            ),
            Parameter("t1", "t1", "kg", *fit.range_of(np.array([0, 1.0]))),
        ]
        if case.condition.thrust_deduction is None:
            return found, None
        # Steady runs cannot show the deduction, so the tank's is taken to hold at the mean V/N.
        per_advance = case.condition.thrust_deduction / np.mean(speed / n)
        if diameter := case.ship.propeller_diameter_m:
            found.append(
                Parameter(
                    "t_h", "Thrust deduction t = t_H V/(D N): t_H", "", per_advance * diameter
                )
            )
        return found, (thrust - fit.residuals * density) * (1 - per_advance * speed / n)

    def checks(self, inputs: Quantities, solution: Solution) -> list[Check]:
        """Ask whether the runs calibrate the propeller, and whether the residuals are random."""
        fit, concerns = self.regression(inputs), []
        _, lower, _ = fit.range_of(np.eye(len(fit.coefficients))[1])
        if lower is None:
            concerns.append(
                "The runs are only as many as the rational method's unknowns, so nothing checks "
                "its fit and it has no confidence ranges. One more double run would give them."
            )
        elif lower <= 0:
            concerns.append(
                "The confidence range of p1 reaches below zero: the runs load the propeller too "
                "much alike to calibrate it as a speed log, and the current found is not to be "
                "trusted."
            )
        calibration = warn_of(
            "calibration", "Do the runs calibrate the propeller?", concerns, "Yes."
        )
        return [calibration, self._randomness(fit)]

    def _randomness(self, fit: Regression) -> Check:
        """Look for any pattern from run to run, and for the next order of the current."""
        question, runs = "Are the residuals random?", self.runs
        further = np.zeros((len(runs), len(self.orders)))
        for column, leg, order in zip(further.T, split_into_legs(runs), self.orders, strict=False):
            hours = (runs.time[leg] - runs.time[leg].mean()) / HOUR
            column[leg] = (runs.direction * self.model.data.shaft_speed**2)[leg] * hours ** (
                order + 1
            )
        tests = {
            "a pattern from run to run (Durbin–Watson)": fit.chance_of_serial_pattern(),
            "a current of the next order (F test)": fit.chance_of_following(further),
        }
        if self.model.scope.inertia:
            return Check(
                "residuals",
                question,
                "skipped",
                "Blocks of a log follow on; the ranges allow for it.",
            )
        chances = {name: chance for name, chance in tests.items() if chance is not None}
        if not chances:
            return Check("residuals", question, "skipped", "There are too few runs to tell.")
        odds = " and ".join(f"{chance:.1%} for {name}" for name, chance in chances.items())
        text = f"The chance that random ones would show as much is {odds}."
        concern = (
            f"The residuals of the rational method are not random. {text} Try a current of higher "
            "order."
        )
        rare = min(chances.values()) < _RARE / len(chances)
        return warn_of("residuals", question, [concern] if rare else [], f"Yes. {text}")
