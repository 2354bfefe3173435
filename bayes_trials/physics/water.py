"""Sea water, the friction of a hull in it, and the resistance that other water adds."""

from typing import Literal

import numpy as np

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY, IDEAL_WATER_TEMPERATURE

#: The hull roughness that the procedures assume [m].
STANDARD_ROUGHNESS = 150e-6

#: Whether the roughness allowance counts as friction, and whether it may be negative.
Roughness = Literal["none", "signed", "floored"]


def sea_water_density(temperature: Values) -> Values:
    """Return the density of standard sea water at 1 to 30 °C: a fit to ITTC 7.5-02-01-03."""
    return np.polyval([2.9788e-5, -6.03169e-3, -0.0588746, 1028.16214], temperature)


def viscosity(*, temperature: Values, density: Values) -> Values:
    """Return the kinematic viscosity [m²/s] of fresh or salt water at a temperature in °C."""
    r = density / 1000
    warmth = (temperature + 20) ** (1.72 * r - 2.202)
    return 1e-6 * ((43.4233 - 31.38 * r) * warmth + 4.7478 - 5.779 * r)


IDEAL_VISCOSITY = viscosity(temperature=IDEAL_WATER_TEMPERATURE, density=IDEAL_WATER_DENSITY)


def friction_coefficient(reynolds: Values) -> Values:
    """Return C_F by the ITTC 1957 line."""
    return 0.075 / (np.log10(reynolds) - 2) ** 2


def roughness_allowance(
    reynolds: Values,
    *,
    length: Values,
    rule: Roughness = "signed",
    height: Values = STANDARD_ROUGHNESS,
) -> Values:
    """Return ΔC_F by Townsin's formula."""
    allowance = 0.044 * (np.cbrt(height / length) - 10 / np.cbrt(reynolds)) + 0.000125
    return {"none": 0 * allowance, "signed": allowance, "floored": np.maximum(allowance, 0)}[rule]


def added_resistance(
    *,
    speed: Values,
    ideal_resistance: Values,
    length: float,
    wetted_surface: float,
    density: Values,
    viscosity: Values,
    roughness: Roughness,
    ideal_viscosity: float = IDEAL_VISCOSITY,
) -> Values:
    """Return the resistance [N] that the trial's water adds; warm or light water gives less than none.

    ``ideal_resistance`` is the total resistance at this speed in the ideal water.
    """
    trial, ideal = (
        friction_coefficient(reynolds)
        + roughness_allowance(reynolds, length=length, rule=roughness)
        for reynolds in (speed * length / viscosity, speed * length / ideal_viscosity)
    )
    friction = 0.5 * density * wetted_surface * speed**2 * (trial - ideal)
    return ideal_resistance * (density / IDEAL_WATER_DENSITY - 1) + friction
