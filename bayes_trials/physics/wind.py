"""Wind, from the anemometer's reading to added resistance.

A wind is one complex number: its modulus is the speed [m/s] and its argument the direction the wind
comes *from*, clockwise from north (true wind) or from the bow (relative wind). Winds in this form
add and average as vectors.

The formulas follow the methods of ISO 15016 and ITTC 7.5-04-01-01.1.
"""

import numpy as np

from bayes_trials.physics.arrays import Values


def vector(*, speed: Values, direction: Values) -> Values:
    """Return the wind of this speed [m/s] from this direction [rad]."""
    return speed * np.exp(1j * direction)


def true_wind(*, relative: Values, ground_speed: Values, heading: Values) -> Values:
    """Return the wind over the ground, given the wind felt on board."""
    return (relative - ground_speed) * np.exp(1j * heading)


def relative_wind(*, true: Values, ground_speed: Values, heading: Values) -> Values:
    """Return the wind felt on board, given the wind over the ground."""
    return true * np.exp(-1j * heading) + ground_speed


def at_height(true: Values, *, measured_at: float, wanted_at: float, exponent: Values) -> Values:
    """Carry a true wind (never a relative one) to another height [m] along a power-law profile."""
    return true * (wanted_at / measured_at) ** exponent


def added_resistance(
    *,
    relative_speed: Values,
    coefficient: Values,
    head_coefficient: Values,
    ground_speed: Values,
    frontal_area: float,
    air_density: Values,
) -> Values:
    """Return the resistance [N] that the wind adds to the drag of still air.

    The tank's prediction already holds the still-air drag, so a calm gives zero and a following
    wind usually less.

    Parameters
    ----------
    relative_speed
        Relative wind speed at the height that the coefficients refer to [m/s].
    coefficient, head_coefficient
        Resistance coefficient at the relative wind's angle, and in a head wind, where it is
        positive.
    frontal_area
        Projected area above the water, seen from ahead [m²].
    """
    pressure = coefficient * relative_speed**2 - head_coefficient * ground_speed**2
    return 0.5 * air_density * frontal_area * pressure
