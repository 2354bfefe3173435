"""Numbers as a report prints them."""

import math
from collections.abc import Iterable

from bayes_trials.uncertainty.estimate import Estimate


def fixed(value: float, decimals: int, *, signed: bool = False) -> str:
    """Return a number with a true minus sign, and no sign on a zero."""
    if not math.isfinite(value):
        return "–"
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z.{decimals}f}".replace("-", "−")


def column(values: Iterable[float], decimals: int, *, signed: bool = False) -> list[str]:
    """Return `fixed` of each value."""
    return [fixed(value, decimals, signed=signed) for value in values]


def decimals_for(uncertainty: float) -> int:
    """Return the decimals that show an uncertainty to two significant figures."""
    return max(0, 1 - math.floor(math.log10(uncertainty))) if uncertainty > 0 else 2


def short(value: float, figures: int = 6) -> str:
    """Return a number without needless zeros."""
    return f"{value:z.{figures}g}".replace("-", "−")


def counted(number: int, thing: str) -> str:
    """Return a count with its noun."""
    return f"{number or 'no'} {thing}{'s' if number > 1 else ''}"


def chance(probability: float) -> str:
    """Return a probability in per cent, claiming no more than a few thousand draws can show."""
    if probability < 0.001:
        return "less than 0.1 %"
    if probability > 0.999:
        return "more than 99.9 %"
    return f"{100 * probability:.{0 if 0.1 <= probability <= 0.9 else 1}f} %"


def with_interval(estimate: Estimate, unit: str = "", *, signed: bool = False) -> str:
    """Return a figure and its interval, with the decimals that its uncertainty deserves."""
    mean, lower, upper = column(
        (estimate.mean, estimate.lower, estimate.upper),
        decimals_for(2 * estimate.sd),
        signed=signed,
    )
    return f"{f'{mean} {unit}'.strip()} ({lower} to {upper})"
