"""Speed–power curves, interpolated monotonically in ln P against ln V."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bayes_trials.physics.arrays import Floats, Values

#: The first leave a thousandth of the speed, and the second close in on a smooth curve far faster.
_BISECTIONS, _CHORDS = 12, 4


class LogCurve(NamedTuple):
    """ln P as cubic pieces in ln V, continued as a power law beyond both ends.

    There is one piece more than there are ``knots``. ``pieces`` lists, piece after piece, the
    origin and the coefficients of degree 0 to 3.
    """

    knots: Values
    pieces: Values

    @classmethod
    def through(cls, speed: Floats, power: Floats) -> "LogCurve":
        """Return the shape-preserving curve through two or more points of rising speed."""
        return _interpolate(tuple(speed.tolist()), tuple(power.tolist()))

    @classmethod
    def level(cls, power: float) -> "LogCurve":
        """Return the same power at every speed."""
        return cls.through(np.array([1.0, 2.0]), np.array([power, power]))

    def at(self, log_speed: Values, xp: Any = np) -> tuple[Values, Values]:
        """Return ln P and the local exponent d ln P / d ln V."""
        first = 5 * xp.searchsorted(self.knots, log_speed, side="right")
        origin, c0, c1, c2, c3 = (self.pieces[first + offset] for offset in range(5))
        x = log_speed - origin
        return c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3)


@functools.lru_cache(maxsize=256)
def _interpolate(speed: tuple[float, ...], power: tuple[float, ...]) -> LogCurve:
    x, y = np.log(speed), np.log(power)
    widths, chords = np.diff(x), np.diff(y) / np.diff(x)
    slopes = _choose_slopes(widths, chords)
    turn = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
    inner = [x[:-1], y[:-1], slopes[:-1], (chords - slopes[:-1]) / widths - turn, turn / widths]
    # The end slopes can fall to zero; the continuation must keep rising.
    first, last = np.maximum(slopes[[0, -1]], chords[[0, -1]] / 2)
    below, above = [x[0], y[0], first, 0, 0], [x[-1], y[-1], last, 0, 0]
    return LogCurve(x, np.column_stack([below, np.array(inner), above]).T.ravel())


def _choose_slopes(widths: Floats, chords: Floats) -> Floats:
    """Return the slopes at the knots that keep cubics monotone (Fritsch and Butland, 1984).

    They are those of SciPy's PCHIP, which takes longer to import than a case takes to check.
    """
    if len(chords) == 1:
        return np.repeat(chords, 2)
    before, after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    with np.errstate(all="ignore"):
        harmonic = (before + after) / (before / chords[:-1] + after / chords[1:])
    outer, inner = [0, -1], [1, -2]
    share = widths[outer] / (widths[outer] + widths[inner])
    ends = chords[outer] + share * (chords[outer] - chords[inner])
    ends = np.clip(ends, np.minimum(3 * chords[outer], 0), np.maximum(3 * chords[outer], 0))
    return np.r_[ends[0], np.where(chords[:-1] * chords[1:] > 0, harmonic, 0), ends[1]]


def speed_at_power(log_power_at: Callable[[Floats], Floats], power: Floats, near: float) -> Floats:
    """Return where rising curves reach ``power``, searching within a factor of four of ``near``.

    ``log_power_at`` maps ln V to ln P element by element, so each element may have its own curve.
    """
    target = np.log(power)
    lower, upper = (np.full_like(target, np.log(near * factor)) for factor in (1 / 4, 4))
    below, above = np.full_like(target, np.nan), np.full_like(target, np.nan)

    def interpolate() -> Floats:
        """Return where the chord crosses; or the middle, if an end has not been tried."""
        with np.errstate(all="ignore"):
            share = below / (below - above)
        return lower + (upper - lower) * np.where(np.isfinite(share), share, 0.5)

    for step in range(_BISECTIONS + _CHORDS):
        log_speed = (lower + upper) / 2 if step < _BISECTIONS else interpolate()
        excess = log_power_at(log_speed) - target
        short = excess < 0
        lower, below = np.where(short, log_speed, lower), np.where(short, excess, below)
        upper, above = np.where(short, upper, log_speed), np.where(short, above, excess)
    return np.exp(interpolate())


def interpolation_weights(at: Floats | float, known: Floats) -> Floats:
    """Return each known point's weight in linear interpolation, along a new last axis."""
    return np.stack([np.interp(at, known, unit) for unit in np.eye(len(known))], axis=-1)
