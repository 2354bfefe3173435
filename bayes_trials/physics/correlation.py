"""O'Dogherty's model–ship correlation for single-screw ships, from CEHIPAR's trials.

His C_A goes with the ITTC 1957 line and no form factor, and holds roughness and air resistance.
"""

from typing import Literal

import numpy as np

from bayes_trials.physics.arrays import Floats, Values

Loading = Literal["full-load", "ballast"]

#: His eq. 1.7: the constant, and the coefficients of the `allowance_terms`.
ALLOWANCE_CONSTANT = 73e-5
ALLOWANCE_COEFFICIENTS = (320e-5, -15e-5, 46e-5)


def allowance_terms(length: Values, breadth: Values, draught: Values, block: Values) -> Floats:
    """Return eq. 1.7's regressors along the last axis: C_B B/L, L^0.45 and (B/T)^0.41."""
    terms = block * breadth / length, length**0.45, (breadth / draught) ** 0.41
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def allowance(length: Values, breadth: Values, draught: Values, block: Values) -> Values:
    """Return C_A by eq. 1.7."""
    terms = allowance_terms(length, breadth, draught, block)
    return ALLOWANCE_CONSTANT + terms @ np.array(ALLOWANCE_COEFFICIENTS)


def allowance_from_trial(*, used: Values, total: Values, power_factor: Values) -> Values:
    """Return the C_A that would have foretold a trial (eq. 1.1 to 1.3); ``total`` is the tank's C_TS."""
    return used + total * (power_factor - 1)


def k2_from_scale(scale: Values, loading: Loading) -> Values:
    """Return K2 by eq. 1.4 or 1.5."""
    return 1 + {"full-load": 0.004, "ballast": 0.006}[loading] * scale**0.5


def k2_from_wake(wake_scale_effect: Values) -> Values:
    """Return K2 by eq. 1.6."""
    return 1 + wake_scale_effect / 3
