"""The formulas of IMO's guidelines on minimum propulsion power, MEPC.1/Circ.850 and its revisions.

They come from secondary sources, and have not been checked against the circular.
"""

from typing import Literal

import numpy as np

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.physics.hull import Hull
from bayes_trials.physics.ittc78 import unit_resistance
from bayes_trials.physics.water import friction_coefficient

Edition = Literal["2013", "2021"]

WATER_DENSITY, VISCOSITY = 1025.0, 1.1883e-6
RULE_TYPES = ("bulk-carrier", "tanker", "combination-carrier")
LEAST_DEADWEIGHT = 20_000 * KILO
NAVIGATION_SPEED = 4 * KNOT
#: Significant wave heights and wind speeds, up to 200 m of length and from 250 m.
_WEATHER = {"2013": ((4.0, 5.5), (15.7, 19.0)), "2021": ((4.5, 6.0), (19.0, 22.6))}


def level1_power(ship_type: str, deadweight: float) -> float:
    """Return the least installed power by the lines of MEPC.262(68), for one of the `RULE_TYPES`."""
    tonnes = deadweight / KILO
    a, b = (
        (0.0652, 5960.2)
        if ship_type != "bulk-carrier"
        else (0.0763, 3374.3)
        if tonnes < 145_000
        else (0.0490, 7329.0)
    )
    return (a * tonnes + b) * KILO


def adverse_weather(edition: Edition, length: float) -> tuple[float, float]:
    """Return the significant wave height and the wind speed."""
    height, wind = (float(np.interp(length, (200, 250), ends)) for ends in _WEATHER[edition])
    return height, wind


def course_keeping_speed(
    hull: Hull, *, rudder_area: float, frontal_area: float, side_area: float
) -> float:
    """Return the least speed at which she keeps her course, by the edition of 2013."""
    lateral = hull.length * hull.draught * (1 + 25 * (hull.breadth / hull.length) ** 2)
    reference = float(np.interp(frontal_area / side_area, (0.1, 0.4), (9, 4)))
    return (reference - 10 * (100 * rudder_area / lateral - 0.9)) * KNOT


def form_factor(hull: Hull) -> float:
    """Return k where there is no test."""
    return -0.095 + 25.6 * hull.block / (
        (hull.length / hull.breadth) ** 2 * (hull.breadth / hull.draught) ** 0.5
    )


def calm_resistance(
    speed: Values, *, length: float, wetted_surface: float, form_factor: float
) -> Values:
    """Return the viscous resistance, which is all there is at a few knots."""
    unit = unit_resistance(density=WATER_DENSITY, wetted_surface=wetted_surface, speed=speed)
    return (1 + form_factor) * friction_coefficient(speed * length / VISCOSITY) * unit


def usual_wake(block: float, shafts: int) -> float:
    """Return the wake by the table of 2013, whose thrust deduction is 0.7 of it."""
    wakes = (0.14, 0.23, 0.29, 0.35) if shafts == 1 else (0.15, 0.17, 0.19, 0.23)
    return float(np.interp(block, (0.5, 0.6, 0.7, 0.8), wakes))


def generic_wave_resistance(hull: Hull, speed: Values) -> Values:
    """Return the greatest added resistance in a sea of 1 m, by the formula of 2021. It goes as H²."""
    return 1336 * (5.3 + speed) * (hull.breadth * hull.draught / hull.length) ** 0.75


def usual_engine_limit(relative_speed: Values, *, electric: bool) -> Values:
    """Return the power allowed over the rated, for a motor at constant torque or a two-stroke diesel."""
    return np.minimum(
        np.minimum(relative_speed, 1), np.inf if electric else relative_speed**2 / 0.967
    )
