"""The array types that formulas accept, and medians of arrays."""

import statistics
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
#: NumPy's stubs lose track of what is complex, so this says it to the reader alone.
Complexes: TypeAlias = NDArray[Any]

#: A number, a NumPy array or a PyTensor variable. A formula that takes these uses arithmetic alone,
#: or the functions of the module ``xp`` it is given, so one copy serves every method of analysis.
Values: TypeAlias = Any


def take_median(values: Floats) -> float:
    """Return the median; for a dozen values, in a tenth of the time that NumPy's takes."""
    return statistics.median(values.tolist())


def estimate_scatter(residuals: Values) -> float:
    """Return the standard deviation of normal residuals about zero, from their median size."""
    return 1.48 * float(np.median(np.abs(residuals)))
