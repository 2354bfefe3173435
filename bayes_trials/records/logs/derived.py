"""Signals of one log that need another log to be understood."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from bayes_trials.physics import wind
from bayes_trials.records.faults import Caution
from bayes_trials.records.logs.signal import Signal

_SIDES = {"shaft speed 1": "shaft speed starboard", "shaft speed 2": "shaft speed port"}


def name_shafts(signals: dict[str, Signal], from_nmea: set[str]) -> Iterator[str]:
    """Give NMEA's shafts 1 and 2 their sides, if the other logs name sides; yield a caution."""
    speeds = {name for name in signals if name.startswith("shaft speed")}
    sided = any(name.endswith((" port", " starboard")) for name in signals)
    if sided and speeds == set(_SIDES) <= from_nmea:
        for number, side in _SIDES.items():
            signals[side] = signals.pop(number)
        yield Caution(
            "The RPM sentences' shaft 1 is taken as starboard and shaft 2 as port, as NMEA 0183 "
            "numbers them. If the ship does otherwise, number the other columns under "
            '[tables.columns], as in "shaft torque 1".'
        )


def derive_relative_wind(signals: dict[str, Signal]) -> Iterator[str]:
    """Add the ship's own speed to a true wind off the bow, if no relative wind is logged."""
    own = next((n for n in ("speed through water", "speed over ground") if n in signals), None)
    speed, angle = signals.get("theoretical wind speed"), signals.get("theoretical wind angle")
    if not (own and speed and angle) or "relative wind speed" in signals:
        return
    true = wind.vector(speed=speed.values, direction=angle.at(speed.time))
    felt = wind.relative_wind(true=true, ground_speed=signals[own].at(speed.time), heading=0.0)
    if (known := np.isfinite(felt)).any():
        time, felt = speed.time[known], felt[known]
        signals["relative wind speed"] = Signal(time, np.abs(felt))
        signals["relative wind direction"] = Signal(time, np.angle(felt) % math.tau, angular=True)
        yield Caution(
            f"Only the true wind off the bow is logged, so the relative wind is worked out from it "
            f"and the {own}. It is off by the current if the instrument used the other speed."
        )
