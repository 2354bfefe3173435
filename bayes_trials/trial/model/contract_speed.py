"""The standard's way from corrected runs to a speed, and what each correction does to that speed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.case.double_runs import number_settings
from bayes_trials.trial.corrections.terms import RATIOS
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.powering import correct_to_ideal, log_calm_power
from bayes_trials.trial.model.quantities import Quantities
from bayes_trials.trial.model.ship_curve import ShipCurve

#: Runs that span less than this in ln P cannot show the curve's exponent.
NARROW = 0.15

#: Each step's name, and the terms that it brings in.
_STEPS = {
    "inertia": ("inertia",),
    "wind": ("wind_by_formula",),
    "waves": ("waves_by_formula", "wake_change"),
    "water": ("water_resistance",),
    "shallow_water": ("depth_power", "depth_speed"),
    "displacement": ("displacement_power",),
}


def tank_power(model: ModelInputs, inputs: Quantities, speed: Floats) -> Floats:
    """Return the delivered power that the curve's shape gives at the trial draught."""
    data = model.data
    return np.exp(log_calm_power(inputs, data.tank, np.log(speed), data)[0])


def fit_curve(model: ModelInputs, inputs: Quantities, speed: Floats, power: Floats) -> ShipCurve:
    """Move the tank's curve onto corrected points; with no tank, fit a power law.

    At one power setting the power law has the exponent of its prior.
    """
    shape = tank_power(model, inputs, speed)

    def mean(values: Floats) -> Floats:
        return values.mean(axis=-1, keepdims=True)

    if not model.scope.tank:
        middle, excess = mean(np.log(speed)), np.log(power / shape)
        x = np.log(speed) - middle
        spread = (
            len(set(number_settings(model.trial.runs))) > 1
            and np.ptp(np.log(model.data.power)) > NARROW
        )
        slope = mean(x * excess) / mean(x * x) if spread else 0.0
        return ShipCurve(model, inputs, lambda at, log: log + mean(excess) + slope * (at - middle))
    if model.trial.case.corrections.tank_fit == "offset":
        offset = mean(power - shape)
        return ShipCurve(
            model, inputs, lambda _, log: np.log(np.maximum(np.exp(log) + offset, 1.0))
        )
    log_ratio = np.log(mean(shape / power))
    return ShipCurve(model, inputs, lambda _, log: log - log_ratio)


def trace_steps(
    model: ModelInputs, inputs: Quantities, speed: Floats, weights: Floats
) -> dict[str, float]:
    """Return the speed at the target as each correction is brought in.

    ``inputs`` are one draw, and ``speed`` is through the water. ``weights`` has a row for each
    point that is made from the runs.
    """
    scope, target = model.scope, model.target
    if target is None:
        return {}
    pending: dict[str, Any] = {
        name: np.full(1, float(name in RATIOS)) for names in _STEPS.values() for name in names
    }

    def read(speed: Floats, *, converted: bool = False) -> float:
        so_far = replace(inputs, **pending)
        points = (values @ weights.T for values in correct_to_ideal(so_far, model.data, speed))
        where = target if converted else target._replace(curve=None)
        return float(fit_curve(model, so_far, *points).speed_at(where)[0])

    found = {"measured": read(model.data.speed)}
    if scope.current:
        found["current"] = read(speed)
    for step, names in _STEPS.items():
        if getattr(scope, step):
            pending = {name: neutral for name, neutral in pending.items() if name not in names}
            found[step] = read(speed)
    if target.curve:
        found["draught"] = read(speed, converted=True)
    return found if np.isfinite(list(found.values())).all() else {}
