"""One unsteady double run: the shaft speed rises and falls slowly, and the ship never settles."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY, KILO, KNOT, RPM
from bayes_trials.simulation.instruments import Biases
from bayes_trials.simulation.sailing import POWER_SETTINGS
from bayes_trials.simulation.sea import Conditions, Seakeeping
from bayes_trials.simulation.vessel import Vessel

_LEG, _TURN = 3600, 900  # s
#: The sea, and each error that a steady run has of its own, is drawn afresh at these times.
TIMES = np.arange(0.0, 2 * _LEG + _TURN + 601, 600)
_STEP = 5  # s, of the integration

_HEADER = (
    "time [s],heading [deg],speed over ground [kn],shaft speed [rpm],shaft power [kW],relative "
    "wind speed [m/s],relative wind direction [deg],wave height [m],wave period [s],wave "
    "direction [deg]"
)


def simulate_unsteady(
    rng: Generator,
    vessel: Vessel,
    seakeeping: Seakeeping,
    seas: list[Conditions],
    biases: Biases,
    *,
    track: float,
    contract_power: float,
    rated_torque: float,
) -> str:
    """Return the text of a 1 Hz log; ``seas`` are the conditions at the `TIMES`."""
    time = np.arange(2.0 * _LEG + _TURN)

    def slow(size: float) -> Floats:
        return np.interp(time, TIMES, rng.normal(0, size, len(TIMES)))

    def noisy(lasting: float, quick: float) -> Floats:
        return slow(lasting) + np.convolve(
            rng.normal(0, quick / 3, len(time) + 8), np.ones(9), "valid"
        )

    def sea(name: str) -> Floats:
        return np.interp(time, TIMES, [getattr(conditions, name) for conditions in seas])

    turned = np.clip((time - _LEG) / _TURN, 0, 1)
    heading = track + math.pi * turned
    on_leg = np.where(turned < 1, np.minimum(time, _LEG), time - _LEG - _TURN)
    low, high = (
        vessel.at_power(POWER_SETTINGS[end] * contract_power).shaft_speed for end in (0, -1)
    )
    shaft_speed = low + (high - low) * np.sin(math.pi * on_leg / _LEG)
    varying = {
        name: sea(name) for name in ("wind_speed", "wind_direction", "wave_height", "current")
    }
    current = varying["current"] * np.cos(math.pi * turned)
    drag = 1 + slow(0.005) + 0.3 * np.sin(math.pi * turned)

    def conditions(second: int) -> Conditions:
        return replace(seas[0], **{name: values[second] for name, values in varying.items()})

    def force(second: int, speed: float) -> float:
        hull, now = vessel.hull, conditions(second)
        thrust = vessel.propeller.thrust(shaft_speed[second], hull.advance_speed(speed))
        wind = vessel.windage.resistance(
            *now.relative_wind(heading[second], speed + current[second])
        )
        waves = seakeeping.resistance(hull, now, heading[second], speed)
        return (
            (1 - hull.thrust_deduction) * thrust
            - drag[second] * hull.resistance(speed)
            - wind
            - waves
        )

    speed = _integrate_surge(vessel, force, len(time), added_mass=rng.uniform(0.03, 0.1))
    power = np.array(
        [
            vessel.propeller.shaft_power(n, vessel.hull.advance_speed(v))
            for n, v in zip(shaft_speed, speed, strict=True)
        ]
    )
    height = vessel.windage.anemometer_height
    wind, angle = np.transpose(
        [
            conditions(t).relative_wind(heading[t], speed[t] + current[t], height)
            for t in range(len(time))
        ]
    )

    torque = (
        power / shaft_speed * (1 + biases.torque + noisy(0.003, 0.01))
        + math.tau * biases.torque_zero * rated_torque
    )
    counted = shaft_speed * (1 + biases.shaft_speed + noisy(0.0003, 0.002))
    readings = (
        time,
        (np.degrees(heading) + noisy(0.1, 0.5)) % 360,
        (speed + current) / KNOT + noisy(0.02, 0.05),
        counted / RPM,
        counted * torque / KILO,
        np.abs(wind * (1 + biases.anemometer) + noisy(0.4, 0.8)),
        (np.degrees(angle + biases.vane) + noisy(2, 4)) % 360,
        varying["wave_height"] * (1 + biases.wave_height) * np.exp(slow(0.06)),
        np.full_like(time, seas[0].wave_period * (1 + biases.wave_period)),
        np.full_like(time, math.degrees(seas[0].wave_direction + biases.wave_direction) % 360),
    )
    line = "{:.0f},{:.1f},{:.2f},{:.2f},{:.0f},{:.1f},{:.0f},{:.2f},{:.1f},{:.0f}\n"
    return _HEADER + "\n" + "".join(line.format(*row) for row in zip(*readings, strict=True))


def _integrate_surge(
    vessel: Vessel, force: Callable[[int, float], float], seconds: int, added_mass: float
) -> Floats:
    """Return the speed through the water in each second."""
    hull = vessel.hull
    mass = (
        IDEAL_WATER_DENSITY
        * hull.block
        * hull.length
        * hull.breadth
        * hull.draught
        * (1 + added_mass)
    )
    steps, speeds = range(0, seconds, _STEP), [0.88 * hull.design_speed]
    for second in steps[:-1]:
        speeds.append(speeds[-1] + _STEP * force(second + _STEP // 2, speeds[-1]) / mass)
    return np.interp(np.arange(seconds), steps, speeds)
