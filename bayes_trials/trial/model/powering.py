"""The steps between what a run measured and the ship's curve in ideal conditions.

Every method of analysis uses these. Powers are delivered powers.
"""

from __future__ import annotations

from types import ModuleType

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.curves import LogCurve
from bayes_trials.physics.power import direct_power
from bayes_trials.trial.model.quantities import Quantities, RunData

#: Beyond this distance in ln V from the trial's mean speed, the curvature fades into a slope.
_CURVATURE_REACH = 0.2
#: Uncorrected weather is the more uncertain the more it differs by heading, on this scale.
_ORDINARY_WEATHER = 0.05


def meter_gain_and_zero(inputs: Quantities, data: RunData) -> tuple[Floats, Floats]:
    """Return the gain and the zero by which delivered power shows as measured power."""
    return inputs.power_gain * (1 + inputs.torque_wander), inputs.power_zero * data.zero_power


def delivered_power(inputs: Quantities, data: RunData) -> Floats:
    """Return the measured power as delivered power, with the instruments' errors taken out."""
    gain, zero = meter_gain_and_zero(inputs, data)
    return (data.power - zero) / gain


def wind_resistance(inputs: Quantities) -> Floats:
    """Return the resistance added by wind."""
    return inputs.wind_coefficient * inputs.wind_by_formula


def wave_resistance(inputs: Quantities) -> Floats:
    """Return the resistance added by waves."""
    return inputs.wave_method * inputs.waves_by_formula / inputs.wave_height**2


def added_resistance(inputs: Quantities) -> Floats:
    """Return ΔR, with the force of inertia if the ship is not steady."""
    return (
        wind_resistance(inputs) + wave_resistance(inputs) + inputs.water_resistance + inputs.inertia
    )


def added_power(
    inputs: Quantities, data: RunData, resistance: Floats | float, speed: Floats
) -> Floats:
    """Return ΔR V/η_D."""
    return resistance * speed / (data.efficiency * inputs.propulsive_efficiency)


def unrecorded_share(inputs: Quantities, data: RunData) -> Floats:
    """Return the share of calm-water power taken by weather that is not corrected for."""
    severity = (1 + (inputs.weather_shown / _ORDINARY_WEATHER) ** 2) ** 0.5
    by_heading = data.direction * inputs.unrecorded_weather_by_heading
    return inputs.unrecorded_weather * severity + by_heading + inputs.resistance_wander


def wake_share(inputs: Quantities) -> Floats:
    """Return the share of power that a faster inflow to the propeller costs, at a given thrust.

    The thrust's power rises with the inflow. The loading falls as its square, and the efficiency
    answers to the loading as ξ_P says.
    """
    return (1 + 2 * inputs.xi_power) * inputs.wake_change


def ideal_power(
    inputs: Quantities, data: RunData, speed: Floats, *, strict: bool = False
) -> Floats:
    """Return the measured power less wind, waves and water; NaN where they would exceed it.

    Under a heavy load with a negative ξ_P the formula has no root. That too gives NaN if
    ``strict``, and otherwise the value at which the root vanishes, so that the far tail of the
    draws is not lost.
    """
    shares = unrecorded_share(inputs, data) + wake_share(inputs)
    measured = delivered_power(inputs, data) * np.exp(-shares)
    added = added_power(inputs, data, added_resistance(inputs), speed)
    with np.errstate(invalid="ignore"):
        ideal = direct_power(measured=measured, added=added, xi_power=inputs.xi_power)
    if not strict:
        ideal = np.where(np.isnan(ideal), (measured - added) / 2, ideal)
    return np.where(measured > added, ideal, np.nan)


def compute_calm_factor(inputs: Quantities) -> Floats:
    """Return a run's calm-water power over that in the ideal depth, displacement and state."""
    return inputs.depth_power * inputs.displacement_power * inputs.state_required


def correct_to_ideal(inputs: Quantities, data: RunData, speed: Floats) -> tuple[Floats, Floats]:
    """Return each run's speed and power in deep, ideal water at the tank test's displacement."""
    power = ideal_power(inputs, data, speed) / compute_calm_factor(inputs)
    return speed * inputs.depth_speed, power


def log_calm_power(
    inputs: Quantities, tank: LogCurve, log_speed: Floats, data: RunData, xp: ModuleType = np
) -> tuple[Floats, Floats]:
    """Return ln of the power in ideal conditions, and its slope against ln V."""
    log_tank, tank_slope = tank.at(log_speed, xp)
    distance = log_speed - xp.log(data.reference_speed)
    stretch = xp.sqrt(1 + (distance / _CURVATURE_REACH) ** 2)
    bend = 2 * _CURVATURE_REACH**2 * (stretch - 1)  # distance², near the trial's speeds
    departure = (
        xp.log(inputs.curve_level) + inputs.curve_slope * distance + inputs.curve_curvature * bend
    )
    slope = inputs.curve_slope + inputs.curve_curvature * 2 * distance / stretch
    return log_tank + departure, tank_slope + slope
