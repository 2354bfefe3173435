"""The formulas of the ITTC 1978 performance prediction, apart from the friction in `water`."""

import numpy as np

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import STANDARD_AIR_DENSITY

#: The roughness of a new propeller's blades [m].
BLADE_ROUGHNESS = 30e-6
#: The rudder's part in the wake, which is not scaled.
_RUDDER = 0.04


def unit_resistance(*, density: Values, wetted_surface: Values, speed: Values) -> Values:
    """Return the resistance that a coefficient of one stands for."""
    return 0.5 * density * wetted_surface * speed**2


def correlation_allowance(reynolds: Values) -> Values:
    """Return the C_A that goes with Townsin's roughness allowance."""
    return (5.68 - 0.6 * np.log10(reynolds)) * 1e-3


def allowance_of_1978(*, length: Values, height: Values) -> Values:
    """Return Bowden and Davison's allowance, which stands for roughness and correlation together."""
    return (105 * np.cbrt(height / length) - 0.64) * 1e-3


def air_allowance(
    *, drag: Values, frontal_area: Values, wetted_surface: Values, density: Values
) -> Values:
    """Return the coefficient of resistance in still air."""
    return drag * STANDARD_AIR_DENSITY * frontal_area / (density * wetted_surface)


def ship_wake(
    model_wake: Values,
    *,
    thrust_deduction: Values,
    form_factor: Values,
    model_friction: Values,
    ship_friction: Values,
    roughness: Values,
) -> Values:
    """Return the wake at full scale, which is never above the model's."""
    potential = thrust_deduction + _RUDDER
    ratio = ((1 + form_factor) * ship_friction + roughness) / ((1 + form_factor) * model_friction)
    return np.minimum(potential + (model_wake - potential) * ratio, model_wake)


def blade_drag_difference(*, chord: float, thickness_ratio: float, reynolds: float) -> float:
    """Return the model blade's drag coefficient less the ship's, at 0.75 of the radius."""
    model = 0.044 * reynolds ** (-1 / 6) - 5 * reynolds ** (-2 / 3)
    ship = (1.89 + 1.62 * np.log10(chord / BLADE_ROUGHNESS)) ** -2.5
    return 2 * (1 + 2 * thickness_ratio) * (model - ship)


def propeller_scale_effect(
    drag_difference: float, *, pitch_ratio: float, chord: float, blades: int, diameter: float
) -> tuple[float, float]:
    """Return what full scale adds to K_T and to K_Q."""
    drag = drag_difference * chord * blades / diameter
    return 0.3 * pitch_ratio * drag, -0.25 * drag
