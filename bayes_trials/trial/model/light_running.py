"""The light running margin: how much faster the propeller turns at a power than its nominal curve says."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.physics.constants import KILO, RPM
from bayes_trials.ship.curves import PowerKind
from bayes_trials.trial.model import ship_curve
from bayes_trials.trial.model.contract_speed import NARROW
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.outputs import LightRunning, NominalCurve
from bayes_trials.trial.model.quantities import Quantities
from bayes_trials.uncertainty.estimate import Estimate
from bayes_trials.uncertainty.montecarlo import recentre

_POINTS = 9


class IdealPoints(NamedTuple):
    """Delivered powers and shaft speeds in ideal conditions, with a row for each draw of ``inputs``."""

    inputs: Quantities
    power: Floats
    shaft_speed: Floats


def choose_nominal_curve(model: ModelInputs) -> NominalCurve | None:
    """Return the engine's curve, or else that through the contract point or the tank's prediction."""
    trial = model.trial
    engine, guarantee, tank = trial.case.engine, trial.guarantee, trial.tank
    if not model.scope.characteristic:
        return None
    if engine and engine.mcr_kw and engine.mcr_rpm:
        return NominalCurve("engine", engine.mcr_kw * KILO, "brake", engine.mcr_rpm * RPM)
    if guarantee.calm_power and guarantee.shaft_speed and guarantee.power_kind != "effective":
        return NominalCurve(
            "contract", guarantee.calm_power, guarantee.power_kind, guarantee.shaft_speed
        )
    if tank and tank.shaft_speed is not None and tank.power_kind != "effective":
        power = float(np.clip(_span_powers(model, tank.power_kind)[-1], *tank.power[[0, -1]]))
        log_rate = np.interp(np.log(power), np.log(tank.power), np.log(tank.shaft_speed))
        return NominalCurve("tank", power, tank.power_kind, float(np.exp(log_rate)))
    return None


def _span_powers(model: ModelInputs, kind: PowerKind) -> Floats:
    """Return powers of this kind from the lowest run's to the highest's."""
    powers = model.power / model.trial.transmission(kind)
    return np.geomspace(powers.min(), powers.max(), _POINTS)


def estimate_light_running(
    model: ModelInputs, nominal: NominalCurve, drawn: IdealPoints, own: IdealPoints | None = None
) -> LightRunning | None:
    """Return the margin at the nominal power, or as near to it as the runs reach.

    A prescribed method gives its ``own`` points, on whose margin the draws are centred.
    """
    span = _span_powers(model, nominal.power_kind)
    powers = np.append(span, np.clip(nominal.power, span[0], span[-1]))
    margins = _read_margins(model, nominal, drawn, powers)
    margins = margins[np.isfinite(margins).all(axis=1)].T
    if own and margins.size:
        margins = np.array([*map(recentre, _read_margins(model, nominal, own, powers)[0], margins)])
    if not (margins.size and np.isfinite(margins).all()):
        return None
    *along, margin = map(Estimate.robust, margins)
    return LightRunning(nominal, float(powers[-1]), margin, tuple(span.tolist()), tuple(along))


def _read_margins(
    model: ModelInputs, nominal: NominalCurve, points: IdealPoints, at: Floats
) -> Floats:
    """Return each draw's margin at these powers, from a power law through its points."""

    def mean(values: Values) -> Floats:
        return np.mean(values, axis=-1, keepdims=True)

    power = points.power / ship_curve.transmission(model, points.inputs, nominal.power_kind)
    x, y = np.log(power), np.log(points.shaft_speed / nominal.compute_shaft_speed(power))
    spread = np.ptp(np.log(model.data.power)) > NARROW
    slope = mean((x - mean(x)) * y) / mean((x - mean(x)) ** 2) if spread else 0.0
    return np.expm1(mean(y) + slope * (np.log(at) - mean(x)))
