"""How the ship compares with her model test, at the trial's mean speed in ideal conditions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bayes_trials.physics import correlation as odogherty
from bayes_trials.physics import ittc78
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY
from bayes_trials.physics.curves import LogCurve
from bayes_trials.physics.propeller import solve_advance_ratio
from bayes_trials.trial.case.model_test import open_water_torque, predict_wake_scale_effect
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.model import powering, ship_curve
from bayes_trials.trial.model.differences import solve_shaft_speed
from bayes_trials.trial.model.inputs import geometric_mean
from bayes_trials.trial.model.quantities import Quantities

if TYPE_CHECKING:
    from bayes_trials.trial.bayes.posterior import Posterior


def compute_correlation(posterior: Posterior) -> dict[str, Floats]:
    """Return, with a value for each row of unknowns, those figures that the case allows.

    They are "power_factor", "rpm_factor", "correlation_allowance", "wake", "wake_scale_effect" and
    "k2"; docs/prediction.md defines them.
    """
    model, inputs = posterior.model, posterior.inputs
    trial, data, scope = model.trial, model.data, model.scope
    tank, test, speed = trial.tank, trial.case.model_test, data.reference_speed
    curve, log_speed = data.tank, np.log([speed])
    power = np.exp(powering.log_calm_power(inputs, curve, log_speed, data)[0])
    found = {}
    if tank and scope.tank:
        tank_power = np.exp(curve.at(log_speed)[0])
        factor = power / tank_power / ship_curve.transmission_error(inputs, tank.power_kind)
        found["power_factor"] = factor
        if test and test.correlation_allowance is not None:
            force = tank_power * trial.working_efficiency(np.array([speed])) / speed
            unit = ittc78.unit_resistance(
                density=IDEAL_WATER_DENSITY,
                wetted_surface=trial.case.condition.wetted_surface_m2,
                speed=speed,
            )
            found["correlation_allowance"] = odogherty.allowance_from_trial(
                used=test.correlation_allowance, total=force / unit, power_factor=factor
            )
    if scope.characteristic and trial.runs.shaft_speed is not None:
        stated = power / ship_curve.transmission(model, inputs, scope.power_kind)
        near = geometric_mean(trial.runs.shaft_speed)
        shaft_speed = solve_shaft_speed(posterior.characteristic, stated, speed, near)
        if tank and tank.shaft_speed is not None:
            log_predicted, _ = LogCurve.through(tank.speed, tank.shaft_speed).at(log_speed)
            found["rpm_factor"] = shaft_speed / np.exp(log_predicted)
        if trial.open_water:
            found |= _compute_wake(trial, inputs, power, shaft_speed, speed)
        if scope.wake and test and test.wake is not None:  # It is then an unknown of the model.
            effect = posterior.compute_input("wake_scale_effect")[:, None]
            found |= {"wake": test.wake + inputs.model_wake - effect, "wake_scale_effect": effect}
    return {name: rows[:, 0] for name, rows in found.items()}


def _compute_wake(
    trial: Trial, inputs: Quantities, power: Floats, shaft_speed: Floats, speed: float
) -> dict[str, Floats]:
    curves, test = trial.open_water, trial.case.model_test
    diameter = trial.case.ship.propeller_diameter_m
    assert curves and test and diameter
    errors = inputs.rotative_efficiency / inputs.open_water_torque
    torque = open_water_torque(trial, power, shaft_speed) * errors
    at_no_wake = speed / (shaft_speed * diameter)
    wake = 1 - curves.advance_at_torque(torque) / at_no_wake
    if test.wake is None:
        return {"wake": wake}
    model_wake = test.wake + inputs.model_wake
    # In the model's wake the same power is absorbed at n/K2, so J is K2 times this, and K_Q K2³.
    slowed = (1 - model_wake) * at_no_wake
    advance = solve_advance_ratio(lambda j: curves.torque(j) - torque * (j / slowed) ** 3, low=0.0)
    return {"wake": wake, "wake_scale_effect": model_wake - wake, "k2": advance / slowed}


def predict_correlation(trial: Trial) -> dict[str, float]:
    """Return O'Dogherty's "correlation_allowance" and the ITTC's "wake_scale_effect", where known."""
    ship, condition = trial.case.ship, trial.case.condition
    length, fore, aft = ship.lpp_m, condition.draught_fore_m, condition.draught_aft_m
    found = {}
    if length and ship.breadth_m and fore and aft and condition.block_coefficient:
        found["correlation_allowance"] = odogherty.allowance(
            length, ship.breadth_m, (fore + aft) / 2, condition.block_coefficient
        )
    if (wake := predict_wake_scale_effect(trial)) is not None:
        found["wake_scale_effect"] = wake
    return {name: float(value) for name, value in found.items()}
