"""What shallow water costs: in power after Raven, or in speed after Lackenby."""

import math
from typing import NamedTuple

import numpy as np

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import GRAVITY
from bayes_trials.physics.hull import Hull
from bayes_trials.physics.water import Roughness, friction_coefficient, roughness_allowance


class Raven(NamedTuple):
    """The steps of Raven's correction. Resistances are in N."""

    form_factor: float
    viscous_resistance: Values
    added_resistance: Values
    sinkage: Values
    sinkage_factor: Values
    deep_power: Values


def raven(
    hull: Hull,
    *,
    speed: Values,
    power: Values,
    depth: Values,
    efficiency: Values,
    wetted_surface: float,
    waterplane_area: float,
    density: Values,
    viscosity: Values,
    roughness: Roughness = "signed",
    sinkage_last: bool = False,
) -> Raven:
    """Return the delivered power in deep water at the same speed, which must be subcritical.

    The ITTC procedure takes out the sinkage first, and ISO 15016:2025 ``sinkage_last``.
    """
    length, reynolds = hull.length, speed * hull.length / viscosity
    slenderness = (hull.breadth / length) ** 2 * math.sqrt(hull.draught / hull.breadth)
    form_factor = 1.017 + 20 * hull.block * slenderness
    coefficient = 1.06 * form_factor * friction_coefficient(reynolds)
    coefficient += roughness_allowance(reynolds, length=length, rule=roughness)
    viscous = 0.5 * density * speed**2 * wetted_surface * coefficient

    def squat(depth: Values) -> Values:
        froude_squared = speed**2 / (GRAVITY * depth)
        return 1.46 * hull.volume / length**2 * froude_squared / np.sqrt(1 - froude_squared)

    sinkage = np.maximum(squat(depth) - squat(0.3 * length), 0)
    factor = (1 + np.minimum(0.05, sinkage * waterplane_area / hull.volume)) ** (2 / 3)

    # The viscous part cannot exceed the whole resistance that results.
    share, after = 0.57 * (hull.draught / depth) ** 1.79, factor if sinkage_last else 1.0
    viscous = np.minimum(viscous, power / factor * efficiency / speed / (1 + share / after))
    deep = power / factor - share * viscous * speed / efficiency / after
    return Raven(form_factor, viscous, share * viscous, sinkage, factor, deep)


def lackenby(*, speed: Values, depth: Values, midship_area: float) -> Values:
    """Return the share of her speed that the ship would gain in deep water at the same power."""
    blockage = midship_area / depth**2
    loss = 0.1242 * (blockage - 0.05) + 1 - np.sqrt(np.tanh(GRAVITY * depth / speed**2))
    return np.where(blockage >= 0.05, loss, 0.0)


def least_depth_for_raven(hull: Hull, speed: Values) -> Values:
    """Return the least depth at which Raven's method applies."""
    return np.maximum(2.5 * hull.draught, 2.4 * speed**2 / GRAVITY)


def least_depth_for_lackenby(hull: Hull, speed: Values) -> Values:
    """Return the least depth at which Lackenby's method applies."""
    return np.maximum(2 * math.sqrt(hull.breadth * hull.draught), 2 * speed**2 / GRAVITY)
