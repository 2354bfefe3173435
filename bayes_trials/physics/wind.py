"""Wind, from the anemometer's reading to added resistance.

A wind is one complex number: its modulus is the speed [m/s] and its argument the direction the wind
comes *from*, clockwise from north (true wind) or from the bow (relative wind). Winds in this form
add and average as vectors.

The formulas follow the methods of ISO 15016 and ITTC 7.5-04-01-01.1.
"""

import functools
import tomllib
from importlib import resources

import numpy as np

from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.physics.constants import BEAUFORT

#: The exponent of the wind's rise with height over the sea.
USUAL_PROFILE = 1 / 9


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


def air_density(*, temperature: Values, pressure: Values) -> Values:
    """Return the density of dry air at a temperature [°C] and a pressure [Pa]."""
    return pressure / (287.05 * (temperature + 273.15))


def fujiwara(
    angle: Values,
    *,
    length: float,
    breadth: float,
    frontal_area: float,
    side_area: float,
    deck_side_area: float,
    centre_ahead: float,
    centre_height: float,
    bridge_height: float,
) -> Values:
    """Return the resistance coefficient at an angle off the bow, by Fujiwara's regression.

    Its two branches do not meet abeam, so 80° and 100° are joined by a straight line.

    Parameters
    ----------
    length
        Overall.
    side_area, deck_side_area
        Projected areas from the side: of all above the water, and of what stands on deck.
    centre_ahead, centre_height
        The centre of ``side_area``, ahead of midships and above the water.
    bridge_height
        The top of the superstructure above the water.
    """
    side_fill = side_area / (length * bridge_height)
    front_fill = frontal_area / (breadth * bridge_height)
    on_deck, beaminess = deck_side_area / side_area, breadth / length
    ahead = (
        0.922 - 0.507 * side_area / (length * breadth) - 1.162 * centre_ahead / length,
        -0.458 - 3.245 * side_fill + 2.313 * front_fill,
        0.585 + 0.906 * on_deck - 3.239 * beaminess,
    )
    first = -0.018 + 5.091 * beaminess - 10.367 * centre_height / length
    first += 3.011 * deck_side_area / length**2 + 0.341 * frontal_area / breadth**2
    second = 1.901 - 12.727 * side_fill - 24.407 * frontal_area / side_area
    second += 40.310 * beaminess + 5.481 * front_fill
    astern = (first, second, 0.314 + 1.117 * on_deck)

    def branch(f: tuple[float, float, float], angle: Values) -> Values:
        sine, cosine = np.sin(angle), np.cos(angle)
        return cosine * (f[0] + f[1] * sine**2 * (1 - cosine**2 / 2) + f[2] * sine * cosine**2)

    before, after = np.radians([80, 100])
    share = np.clip((angle - before) / (after - before), 0, 1)
    fore, aft = branch(ahead, np.minimum(angle, before)), branch(astern, np.maximum(angle, after))
    return (1 - share) * fore + share * aft


@functools.cache
def ship_type_tables() -> dict[str, tuple[Floats, Floats]]:
    """Return the ITTC's angles [rad] and resistance coefficients, by ship type and condition."""
    text = (resources.files(__package__) / "wind_coefficients.toml").read_text(encoding="utf-8")
    return {
        name: (np.radians(table["angle"]), np.array(table["coefficient"], dtype=float))
        for name, table in tomllib.loads(text).items()
    }


def beaufort_speed(force: Values) -> Values:
    """Return the wind at 10 m that a Beaufort force stands for (WMO)."""
    return BEAUFORT * force**1.5


def beaufort_force(speed: Values) -> Values:
    """Return the nearest whole Beaufort force."""
    return np.round((speed / BEAUFORT) ** (2 / 3))
