"""Mean added resistance in waves."""

import math

from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import GRAVITY, IDEAL_WATER_DENSITY

#: STAWAVE applies to waves within this angle of the bow. The hair's breadth keeps 45° itself inside.
HEAD_SECTOR = math.radians(45) + 1e-9


def stawave1(
    *, height: Values, breadth: float, bow_length: float, density: Values = IDEAL_WATER_DENSITY
) -> Values:
    """Return the resistance [N] that head seas add by reflection at the bow.

    Valid within `HEAD_SECTOR` while the ship heaves and pitches little (below 0.05 g at the bow).
    After ISO 15016 and ITTC 7.5-04-01-01.1.

    Parameters
    ----------
    height
        Significant wave height [m].
    bow_length
        Waterline distance from the stem to where the breadth reaches 95 % of its greatest [m].
    """
    return density * GRAVITY * height**2 * breadth * math.sqrt(breadth / bow_length) / 16
