"""The bands that a report draws: of the current in time, and of power against speed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.model.current import CurrentAt
from bayes_trials.trial.model.ship_curve import ShipCurve
from bayes_trials.uncertainty.estimate import TAILS

if TYPE_CHECKING:
    import xarray as xr

_LEVELS = [TAILS[0], 0.5, TAILS[1]]
_POINTS = 41
_MARGIN = 0.03


def compute_bands(
    curve: ShipCurve | None, speeds: list[float], moments: CurrentAt, current: Floats | None
) -> xr.Dataset:
    """Return the median and the 95 % band of each; the curve's reach the ``speeds``."""
    import xarray as xr

    curves = xr.Dataset(coords={"quantile": _LEVELS})

    def band(along: str, rows: Floats, units: str) -> tuple[Any, ...]:
        finite = rows[np.isfinite(rows).all(axis=1)]
        return ("quantile", along), np.quantile(finite, _LEVELS, axis=0), {"units": units}

    if current is not None:
        curves["current"] = band("moment", current, "m/s")
        curves.coords["elapsed"] = ("moment", moments.time)
        curves.coords["leg"] = ("moment", moments.leg)
    if curve and (target := curve.model.target):
        speeds = [*speeds, curve.model.trial.guarantee.speed or speeds[-1]]
        grid = np.linspace(min(speeds) * (1 - _MARGIN), max(speeds) * (1 + _MARGIN), _POINTS)
        curves.coords["speed"] = grid
        targets = {"trial": target._replace(curve=None)} | (
            {"contract": target} if target.curve else {}
        )
        for draught, where in targets.items():
            curves[f"{draught}_power"] = band(
                "speed", np.exp(curve.log_power(np.log(grid), where)), "W"
            )
    return curves
