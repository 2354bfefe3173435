"""Power: on the shaft, absorbed by the propeller, and required under added resistance."""

import math

from bayes_trials.physics.arrays import Values

#: ΔP/P of the chord that a line through a test at −10, +10 and +20 % of resistance follows.
_TESTED_OVERLOAD = 0.15


def shaft_power(*, torque: Values, shaft_speed: Values) -> Values:
    """Return the power [W] of a torque [N m] at a rate of revolution [1/s]."""
    return 2 * math.pi * shaft_speed * torque


def powering_characteristic(
    *, p0: Values, p1: Values, shaft_speed: Values, speed: Values
) -> Values:
    """Return the power that a fixed-pitch propeller absorbs, P = p0 N³ − p1 N² V.

    Schmiechen's convention, which takes the torque coefficient as linear in the advance ratio.
    """
    return shaft_speed**2 * (p0 * shaft_speed - p1 * speed)


def characteristic_slope(xi_shaft_speed: Values) -> Values:
    """Return κ = p1 N² V/P, as a load variation test implies it.

    At a fixed speed the characteristic gives ΔP/P = (3 + κ) δ + (3 + 2κ) δ², with δ = ΔN/N. The
    test's ξ_n = δ/(ΔP/P) is a chord of that curve, and to take it for the tangent would make κ
    about a fifth too large.
    """
    delta = xi_shaft_speed * _TESTED_OVERLOAD
    return (1 / xi_shaft_speed - 3 - 3 * delta) / (1 + 2 * delta)


def loaded_power(*, ideal: Values, added: Values, xi_power: Values) -> Values:
    """Return the delivered power needed to hold a speed against added resistance.

    Parameters
    ----------
    ideal
        Delivered power at that speed in ideal conditions.
    added
        ΔR V/η_D: what the added resistance would cost if the propulsive efficiency did not change.
    xi_power
        The load variation test's slope of efficiency against resistance; normally negative.
    """
    return ideal * (ideal + added) / (ideal + xi_power * added)


def direct_power(*, measured: Values, added: Values, xi_power: Values) -> Values:
    """Return the delivered power in ideal conditions: the inverse of `loaded_power`.

    The direct power method of ISO 15016 and ITTC 7.5-04-01-01.1. It needs ``measured > added``.
    """
    rest = measured - added
    return 0.5 * (rest + (rest**2 + 4 * xi_power * measured * added) ** 0.5)


def ideal_shaft_speed(
    shaft_speed: Values, *, overload: Values, xi_shaft_speed: Values, by_depth: Values = 0.0
) -> Values:
    """Return the shaft speed in ideal conditions.

    ``overload`` is measured over ideal power, less one; ``by_depth`` is ξ_V times Lackenby's ΔV/V.
    """
    return shaft_speed / (1 + xi_shaft_speed * overload + by_depth)


def power_at_displacement(power: Values, *, actual: Values, wanted: Values) -> Values:
    """Return the power for the same speed at a slightly different displacement (Admiralty)."""
    return power * (wanted / actual) ** (2 / 3)
