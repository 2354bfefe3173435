"""The equations of the trial model, as ``models/trial.md`` sets them out.

They are written once for two uses. With ``xp = pytensor.tensor`` they build the PyMC model. With
``xp = numpy`` they give everything that is reported, with the draws along the first axis and the
runs along the last.
"""

from __future__ import annotations

from types import ModuleType
from typing import NamedTuple

import numpy as np

from bayes_trials.inference.joint import log_standard_density
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.power import characteristic_slope, loaded_power, powering_characteristic
from bayes_trials.trial.model.powering import (
    added_power,
    added_resistance,
    compute_calm_factor,
    delivered_power,
    log_calm_power,
    meter_gain_and_zero,
    unrecorded_share,
    wake_share,
    wave_resistance,
    wind_resistance,
)
from bayes_trials.trial.model.quantities import Quantities, RunData

#: Of each run's error: tails heavy enough to let one spoiled run go. A scatter is the scale of this
#: Student t. Ordinary runs scatter by about that; with the rare wild ones the sd is √2 times it.
DEGREES_OF_FREEDOM = 4.0
#: The sources of a run's error, in the order of `Prediction.speed_errors` and `power_errors`.
SCATTERS = ("speed_scatter", "torque_scatter", "shaft_speed_scatter", "resistance_scatter")

#: The start is within a run's error of the crossing, so two steps leave about 1e-9 of the speed.
_NEWTON_STEPS = 2


class Prediction(NamedTuple):
    """What the model says of each run.

    ``speed`` is through the water, and ``power`` delivered. ``measured_speed`` and ``measured_power`` are
    what the instruments should show. The errors are what one scale of each of the `SCATTERS` adds to
    those readings.
    """

    current: Floats
    speed: Floats
    power: Floats
    wind: Floats
    waves: Floats
    measured_speed: Floats
    measured_power: Floats
    speed_errors: tuple[Floats, ...]
    power_errors: tuple[Floats, ...]


class StudentT(NamedTuple):
    """A Student t distribution."""

    nu: float
    mu: Floats
    sigma: Floats

    def compute_log_density(self, value: Floats) -> Floats:
        """Return ln of the density at a value."""
        return log_standard_density((value - self.mu) / self.sigma, self.nu) - np.log(self.sigma)

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return a random value for each ``mu``."""
        return self.mu + self.sigma * rng.standard_t(
            self.nu, np.broadcast(self.mu, self.sigma).shape
        )


def _power_required(
    inputs: Quantities, data: RunData, resistance: Floats, log_speed: Floats, xp: ModuleType
) -> tuple[Floats, Floats]:
    """Return the power that the hull requires, and its slope in logarithms."""
    tank = data.tank
    log_calm, calm_slope = log_calm_power(
        inputs, tank, log_speed + xp.log(inputs.depth_speed), data, xp
    )
    calm = xp.exp(log_calm) * compute_calm_factor(inputs)
    share = added_power(inputs, data, resistance, xp.exp(log_speed)) / calm
    power = calm * loaded_power(ideal=1.0, added=share, xi_power=inputs.xi_power)
    by_share = 1 / (1 + share) - inputs.xi_power / (1 + inputs.xi_power * share)
    slope = calm_slope + by_share * share * (1 - calm_slope)
    return power * xp.exp(unrecorded_share(inputs, data) + wake_share(inputs)), slope


def characteristic(
    inputs: Quantities,
    data: RunData,
    shaft_speed: Floats,
    log_speed: Floats,
    wake_change: Floats | float = 0.0,
    xp: ModuleType = np,
) -> tuple[Floats, Floats]:
    """Return the power that the propeller absorbs in ideal water, and how steeply it falls with speed."""
    fitted = data.has_characteristic
    kappa = fitted * characteristic_slope(inputs.xi_shaft_speed + 1 - fitted)
    inflow_slope = 1 + inputs.wake_with_speed
    inflow = data.advance * xp.exp(
        inflow_slope * (log_speed - xp.log(data.reference_speed)) + wake_change
    )
    relative = powering_characteristic(
        p0=1 + kappa, p1=kappa, shaft_speed=shaft_speed, speed=inflow
    )
    fall = kappa * shaft_speed**2 * inflow * inflow_slope / relative
    return data.reference_power * inputs.propeller_level * relative, fall


def _power_supplied(
    inputs: Quantities, data: RunData, log_speed: Floats, xp: ModuleType
) -> tuple[Floats, Floats]:
    """Return the characteristic in the trial's water; or, where none is fitted, the measured power."""
    fitted = data.has_characteristic
    power, fall = characteristic(inputs, data, data.shaft_speed, log_speed, inputs.wake_change, xp)
    return fitted * power * inputs.density_ratio * inputs.state_supplied + (
        1 - fitted
    ) * delivered_power(inputs, data), fall


def predict(inputs: Quantities, data: RunData, xp: ModuleType = np) -> Prediction:
    """Find, for each run, the speed at which power supplied and power required are equal."""
    current, wind, waves = inputs.current, wind_resistance(inputs), wave_resistance(inputs)
    per_newton = added_power(inputs, data, 1.0, data.speed) / (data.power * data.transmission)

    log_speed = xp.log(data.speed - data.direction * current)
    for _ in range(_NEWTON_STEPS):
        required, rise = _power_required(inputs, data, added_resistance(inputs), log_speed, xp)
        supplied, fall = _power_supplied(inputs, data, log_speed, xp)
        step = xp.log(supplied / required) / (rise + fall)
        log_speed = log_speed + step
    speed, power = xp.exp(log_speed), supplied * (1 - fall * step)
    gain, zero = meter_gain_and_zero(inputs, data)
    measured_power = gain * power + zero

    # An error in either curve slides the crossing along the other, and so moves both readings.
    fitted = data.has_characteristic
    speed_shift, power_shift = speed / (rise + fall), measured_power / (rise + fall)
    in_torque = xp.sqrt(inputs.torque_scatter**2 + data.power_sd**2)
    in_supply = (3 + fall) * inputs.shaft_speed_scatter
    in_demand = xp.sqrt(
        inputs.resistance_scatter**2
        + (inputs.weather_scatter * per_newton * inputs.weather_by_formula) ** 2
    )
    nothing = xp.zeros_like(speed)
    return Prediction(
        current=current,
        speed=speed,
        power=power,
        wind=wind,
        waves=waves,
        measured_speed=speed * inputs.speed_gain + data.direction * current + inputs.speed_wander,
        measured_power=measured_power,
        speed_errors=(
            xp.sqrt(nothing + inputs.speed_scatter**2 + data.speed_sd**2),
            (1 - fitted) * speed_shift * in_torque,
            speed_shift * in_supply,
            -speed_shift * in_demand,
        ),
        power_errors=(
            nothing,
            measured_power * in_torque,
            power_shift * rise * in_supply,
            power_shift * fall * in_demand,
        ),
    )


def factor_covariance(prediction: Prediction) -> tuple[Floats, Floats, Floats]:
    """Factor the covariance of each run's two errors.

    Returns the scale of the speed's error, the error in power that goes with one step of it, and
    the variance of the power's error that is left.
    """
    pairs = list(zip(prediction.speed_errors, prediction.power_errors, strict=True))
    of_speed = sum(in_speed**2 for in_speed, _ in pairs) ** 0.5
    along = sum(in_speed * in_power for in_speed, in_power in pairs) / of_speed
    return of_speed, along, sum(in_power**2 for _, in_power in pairs) - along**2


def speed_distribution(prediction: Prediction) -> StudentT:
    """Return the distribution of each run's measured speed."""
    return StudentT(DEGREES_OF_FREEDOM, prediction.measured_speed, factor_covariance(prediction)[0])


def power_distribution(prediction: Prediction, speed: Floats, data: RunData) -> StudentT:
    """Return the distribution of each run's measured power, given its measured speed.

    With `speed_distribution` this makes a bivariate Student t. Where no characteristic is fitted
    the power is not predicted, and a distribution that no unknown can alter holds its place.
    """
    nu, fitted = DEGREES_OF_FREEDOM, data.has_characteristic
    of_speed, along, left_variance = factor_covariance(prediction)
    surprise = (speed - prediction.measured_speed) / of_speed
    variance = left_variance * (nu + surprise**2) / (nu + 1)
    return StudentT(
        nu + 1,
        fitted * (prediction.measured_power + along * surprise) + (1 - fitted) * data.power,
        (fitted * variance + (1 - fitted)) ** 0.5,
    )


class Innovations(NamedTuple):
    """Each run's two residuals, made independent and counted in scales of the scatter.

    The power's are zero where no characteristic is fitted. ``shares`` says, for each of the
    `SCATTERS`, how much of one scale of it shows in each.
    """

    speed: Floats
    power: Floats
    shares: tuple[tuple[Floats, Floats], ...]

    @property
    def squared_distance(self) -> Floats:
        """The squared Mahalanobis distance of each run from the model."""
        return self.speed**2 + self.power**2


def compute_innovations(
    prediction: Prediction, speed: Floats, power: Floats, data: RunData
) -> Innovations:
    """Return what is new in these readings."""
    fitted = data.has_characteristic
    of_speed, along, left_variance = factor_covariance(prediction)
    per_watt = fitted / (fitted * left_variance + (1 - fitted)) ** 0.5

    def split(in_speed: Floats, in_power: Floats) -> tuple[Floats, Floats]:
        return in_speed / of_speed, (in_power - along * in_speed / of_speed) * per_watt

    return Innovations(
        *split(speed - prediction.measured_speed, power - prediction.measured_power),
        tuple(map(split, prediction.speed_errors, prediction.power_errors)),
    )


def witness_distributions(
    prediction: Prediction, innovations: Innovations, inputs: Quantities, data: RunData
) -> list[StudentT]:
    """Return the distribution of each witness's readings, given the runs' speed and power.

    A run that met more resistance was truly slower, which its two readings have shown in part, and
    a witness should show that too. Where a reading is missing, a distribution that no unknown can
    alter holds its place.
    """
    nu, fitted = DEGREES_OF_FREEDOM, data.has_characteristic
    stretch = (nu + innovations.squared_distance) / (nu + 1 + fitted)

    def update(errors: list[Floats]) -> tuple[Floats, Floats]:
        """Return the mean and the variance of a true figure's departure from the prediction."""
        pairs = list(zip(errors, innovations.shares[1:], strict=True))
        by_speed, by_power = (sum(error * shares[n] for error, shares in pairs) for n in (0, 1))
        left = sum(error**2 for error in errors) - by_speed**2 - by_power**2
        return by_speed * innovations.speed + by_power * innovations.power, left * stretch

    # The first scatter is of the reading alone; so is the second, where the power is predicted.
    _, in_torque, *in_balance = prediction.power_errors
    delivered = prediction.power / prediction.measured_power
    faster, speed_variance = update(list(prediction.speed_errors[1:]))
    higher, power_variance = update(
        [e * delivered for e in ((1 - fitted) * in_torque, *in_balance)]
    )
    found = []
    for (gain, scatter), (reading, recorded, log) in zip(
        inputs.witnesses, data.witnesses, strict=True
    ):
        true = log * (prediction.speed + faster) + (1 - log) * (prediction.power + higher)
        variance = log * speed_variance + (1 - log) * power_variance + (scatter * true) ** 2
        found.append(
            StudentT(
                nu,
                recorded * gain * true + (1 - recorded) * reading,
                recorded * gain * variance**0.5 + (1 - recorded),
            )
        )
    return found
