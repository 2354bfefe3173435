"""The model of performance over time, as ``models/service.md`` sets it out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayes_trials.inference.linear import Fit, Linear, Terms
from bayes_trials.physics.arrays import Floats
from bayes_trials.service import timelines
from bayes_trials.service.record import Record

Unknowns = Mapping[str, Floats]

_STEP = 1e-4
#: A following gale still leaves her needing this share of her calm-water power.
_LEAST_SHARE = 0.2
_LEAST_EXPONENT = 1.0


@dataclass(frozen=True)
class Powering:
    """The power that she needs in some states, which are rows like those of `Record.days`.

    ``calm`` is ln of her power in calm water over the usual power, and ``exponent`` its slope in ln
    V. ``weather`` is the added power over the usual power, times the cube of usual over actual
    speed.
    """

    ln_speed: Floats
    calm: Terms
    exponent: Terms
    weather: Terms
    weather_slope: Terms

    @classmethod
    def of(cls, record: Record, states: Mapping[str, Any]) -> Powering:
        """Return it with hull and propeller as they were at the start."""
        priors, speed = record.priors, np.asarray(states["ln_speed"])
        calm, exponent = Terms().add(priors["level"]), Terms()
        slopes = {"exponent": (speed, 1.0), "curvature": (speed**2 / 2, speed)}
        if "ln_load" in states:
            load = np.asarray(states["ln_load"])
            slopes["draught_by_speed"] = speed * load, load
            calm.add(priors["draught"], load).add(priors["draught_curvature"], load**2 / 2)
        for name, (column, slope) in slopes.items():
            calm.add(priors[name], column)
            exponent.add(priors[name], slope)
        if "trim" in states:
            calm.add(priors["trim"], np.asarray(states["trim"]) - record.usual["trim"])

        def weather(suffix: str) -> Terms:
            terms = Terms()
            for name in (name for name in priors if f"{name} slope" in states):
                terms.add(priors[name], np.asarray(states[name + suffix]))
            if "ln_load" in states and "wind_ahead" in states:
                terms.add(
                    priors["wind_by_draught"], -load * np.asarray(states[f"wind_ahead{suffix}"])
                )
            return terms

        return cls(speed, calm, exponent, weather(""), weather(" slope"))

    def at(self, unknowns: Unknowns) -> tuple[Floats, Floats, Floats]:
        """Return ln of the power, its slope in ln V, and the weather's share of it."""
        calm = np.exp(self.calm.at(unknowns))
        cube, exponent = np.exp(3 * self.ln_speed), self.exponent.at(unknowns)
        total = np.maximum(calm + self.weather.at(unknowns) * cube, _LEAST_SHARE * calm)
        slope = np.where(
            total > _LEAST_SHARE * calm,
            (exponent * calm + self.weather_slope.at(unknowns) * cube) / total,
            exponent,
        )
        return np.log(total), np.maximum(slope, _LEAST_EXPONENT), 1 - calm / total


@dataclass(frozen=True)
class Performance:
    """The model on some of a record's days."""

    record: Record
    days: Any
    speed_log: timelines.SpeedLog

    @cached_property
    def powering(self) -> Powering:
        """The power that the meter should show on each day."""
        record, time = self.record, self.days["time"].to_numpy()
        powering = Powering.of(record, self.days)
        for part in (timelines.hull, timelines.season, timelines.power_meter):
            part(record, time, powering.calm)
        timelines.wander(record, time, powering.calm, record.priors["wander"])
        timelines.voyages(self.days, powering.calm, record.priors["voyage"])
        return powering

    @cached_property
    def log_error(self) -> Terms:
        """The speed's error on each day."""
        return self.speed_log.error(self.days)

    @cached_property
    def names(self) -> list[str]:
        """Those of the unknowns."""
        return [
            *self.powering.calm.columns,
            *self.powering.weather.columns,
            *self.log_error.columns,
        ]

    def speed(self, unknowns: Unknowns) -> Floats:
        """Return ln of the speed that should be read at each day's power.

        The crew sets the power, and the sea then decides the speed. Fitted the other way round,
        every unrecorded swell would flatten the curve.
        """
        power, slope, _ = self.powering.at(unknowns)
        return (
            self.powering.ln_speed
            + (self.days["ln_power"].to_numpy() - power) / slope
            + self.log_error.at(unknowns)
        )

    def about(self, point: Floats) -> Linear:
        """Return the model made linear about a value of the unknowns."""
        rows = dict(
            zip(self.names, np.vstack([point, point + _STEP * np.eye(len(point))]).T, strict=True)
        )
        speeds = self.speed(rows)
        slopes = (speeds[1:] - speeds[0]) / _STEP
        terms = Terms(
            speeds[0] - point @ slopes,
            dict(zip(self.names, slopes, strict=True)),
            self.powering.calm.groups,
        )
        share = self.powering.at({name: values[:1] for name, values in rows.items()})[2][0]
        noise = self.record.noise(
            self.days,
            self.record.priors["scatter"],
            share if self.powering.weather.columns else None,
        )
        return Linear(self.powering.ln_speed, terms, noise)

    @cached_property
    def linear(self) -> Linear:
        """The model about its best fit."""
        point = np.zeros(len(self.names))
        for _ in range(30):
            linear = self.about(point)
            move = np.hstack(list(linear.best().values())) - point
            if np.abs(move).max() < 0.02:
                break
            point = point + move / max(1, np.abs(move).max() / 2)
        return linear

    def fit(self, rng: np.random.Generator) -> Fit:
        """Sample the posterior."""
        return self.linear.sample(rng, "trend")
