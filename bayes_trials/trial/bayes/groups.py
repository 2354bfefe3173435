"""The draws of a fit as the groups of an ArviZ DataTree."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_trials.inference import store
from bayes_trials.inference.sampling import Draws
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import KNOT
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.model.bands import compute_bands
from bayes_trials.trial.model.outputs import select_kind
from bayes_trials.uncertainty.estimate import TAILS

_PRIOR_DRAWS = 1000


class _Layout:
    """Lays rows of draws out by chain."""

    def __init__(self, shape: tuple[int, ...], posterior: Posterior) -> None:
        self.shape = shape
        self.coords: dict[str, Any] = {
            "chain": np.arange(self.shape[0]),
            "draw": np.arange(self.shape[1]),
            "run": list(posterior.model.trial.runs.label),
            "unknown": posterior.model.unknowns,
        }

    def __call__(
        self, rows: np.ndarray, units: str = "1", along: str = "run", *, exact: bool = False
    ) -> xr.Variable:
        values = rows if exact or rows.dtype.kind != "f" else store.round_draws(rows)
        dims = ("chain", "draw", along)[: rows.ndim + 1]
        values = values.reshape(*self.shape, *rows.shape[1:])
        return xr.Variable(dims, values, {"units": units}, dict(store.PACKED))

    def gather(self, variables: Mapping[str, xr.Variable], **attributes: Any) -> xr.Dataset:
        """Return a group of variables, with the coordinates that they use."""
        used = {dim for variable in variables.values() for dim in variable.dims}
        coords = {dim: values for dim, values in self.coords.items() if dim in used}
        return xr.Dataset(variables, coords, attributes)


def build_chain_groups(draws: Draws, posterior: Posterior) -> dict[str, xr.Dataset]:
    """Return the raw draws and the sampler's record: all that is kept of a failed fit."""
    layout = _Layout(draws.unknowns.shape[:2], posterior)
    record = {name: layout(values.ravel()) for name, values in draws.statistics.items()}
    record["lp"] = record.pop("logp")
    return {
        "posterior": layout.gather({"z": layout(posterior.unknowns, along="unknown", exact=True)}),
        "sample_stats": layout.gather(record, **vars(draws.settings)),
    }


def build_groups(
    draws: Draws, posterior: Posterior, correlation: dict[str, Floats], rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    """Return every group of a converged fit."""
    layout, groups = (
        _Layout(draws.unknowns.shape[:2], posterior),
        build_chain_groups(draws, posterior),
    )
    groups["posterior"] = layout.gather(
        {"z": groups["posterior"].variables["z"]}
        | _lay_out_quantities(posterior, layout)
        | _lay_out_calm_power(posterior, layout)
        | {name: layout(rows) for name, rows in correlation.items()}
    )
    model, current = posterior.model, None
    if model.scope.current:
        current = model.current.between.term.at(posterior.unknowns, model.unknowns)
    reach = [*posterior.corrected[0].mean(axis=0), *np.quantile(posterior.speed, TAILS)]
    curves = compute_bands(posterior.curve, reach, model.current.between, current)
    groups |= _build_predictive_groups(posterior, layout, rng)
    return groups | _build_prior_groups(posterior, layout, rng) | {"curves": curves}


def _lay_out_quantities(posterior: Posterior, layout: _Layout) -> dict[str, xr.Variable]:
    model, prediction = posterior.model, posterior.prediction
    scope = model.scope
    by_run = {
        "speed_through_water": (prediction.speed, "m/s", True),
        "current": (prediction.current, "m/s", scope.current),
        "wind_resistance": (prediction.wind, "N", scope.wind),
        "wave_resistance": (prediction.waves, "N", scope.waves),
        "corrected_speed": (posterior.corrected[0], "m/s", True),
        "corrected_power": (posterior.corrected[1], "W", scope.power),
        "weight": (posterior.weights, "1", True),
    }
    return {
        **({} if posterior.origin is None else {"candidate": layout(posterior.origin)}),
        **_lay_out_inputs(posterior, layout),
        **{name: layout(rows, units) for name, (rows, units, present) in by_run.items() if present},
    }


def _lay_out_calm_power(posterior: Posterior, layout: _Layout) -> dict[str, xr.Variable]:
    """Return draws of the ship's whole curve, as `ship.delivered` reads them for later jobs."""
    model, target = posterior.model, posterior.model.target
    if target is None or target.kind == "effective":
        return {}
    case, speeds = model.trial.case, posterior.corrected[0].mean(axis=0)
    layout.coords["speed"] = np.linspace(0.95 * speeds.min(), 1.05 * speeds.max(), 5)
    fore, aft = case.condition.draught_fore_m, case.condition.draught_aft_m
    draughts: dict[str, Any] = {"calm_power": (None, (fore + aft) / 2 if fore and aft else None)}
    if target.curve:
        draughts["calm_power_at_contract_draught"] = target.curve, case.contract.draught_m
    found = {}
    for name, (curve, draught) in draughts.items():
        where = target._replace(kind="delivered", curve=curve)
        power = np.exp(posterior.curve.log_power(np.log(layout.coords["speed"]), where))
        found[name] = layout(power, "W", along="speed")
        found[name].attrs.update({"draught": draught} if draught else {})
    return found


def _build_predictive_groups(
    posterior: Posterior, layout: _Layout, rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    """Return the readings, replicas of them, and each run's log likelihood for LOO."""
    data, prediction = posterior.model.data, posterior.prediction
    of_speed = equations.speed_distribution(prediction)
    readings = {"measured_speed": (data.speed, of_speed.draw(rng), "m/s")}
    if posterior.model.scope.characteristic:
        of_power = equations.power_distribution(prediction, readings["measured_speed"][1], data)
        replica = of_power.draw(rng)
        readings["measured_power"] = (data.power, replica, "W")
    replicas = equations.compute_innovations(
        prediction,
        readings["measured_speed"][1],
        readings.get("measured_power", (0, data.power))[1],
        data,
    )
    expected = equations.witness_distributions(prediction, replicas, posterior.inputs, data)
    for name, seen, t in zip(
        posterior.model.scope.witnesses, data.witnesses, expected, strict=True
    ):
        gaps = np.where(seen.recorded, 1.0, np.nan)
        readings[f"measured_{name.replace(' ', '_')}"] = (
            seen.reading * gaps,
            t.draw(rng) * gaps,
            "m/s" if seen.of_speed else "W",
        )
    observed = {
        name: ("run", seen, {"units": units}) for name, (seen, _, units) in readings.items()
    }
    return {
        "observed_data": xr.Dataset(observed, {"run": layout.coords["run"]}),
        "posterior_predictive": layout.gather(
            {name: layout(replica, units) for name, (_, replica, units) in readings.items()}
        ),
        "log_likelihood": layout.gather({"readings": layout(posterior.log_likelihood)}),
    }


def _lay_out_inputs(view: Posterior, layout: _Layout) -> dict[str, xr.Variable]:
    """Return the speeds that are quoted, and each input that is sampled."""
    speeds = {"speed_kn": view.speed} | {
        f"{name}_speed_kn" if kind == "index" else f"{kind}_{number}_speed_kn": rows
        for kind in ("index", "guarantee", "state")
        for number, (name, rows) in enumerate(
            select_kind(view.further_speeds, kind).items(), start=1
        )
    }
    return {name: layout(rows / KNOT, "kn", exact=True) for name, rows in speeds.items()} | {
        name: layout(view.compute_input(name), prior.si_unit)
        for name, prior in view.model.priors.items()
        if name in view.model.unknowns
    }


def _build_prior_groups(
    posterior: Posterior, layout: _Layout, rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    """Return draws from the prior, and its log density at the posterior's draws of ``z``."""
    model = posterior.model
    before = Posterior.at(model, model.joint_prior.draw(_PRIOR_DRAWS, rng))
    own = _Layout((1, _PRIOR_DRAWS), posterior)
    with np.errstate(all="ignore"):
        drawn = _lay_out_inputs(before, own)
    log_prior = layout(model.joint_prior.compute_log_density(posterior.unknowns), along="unknown")
    return {"prior": own.gather(drawn), "log_prior": layout.gather({"z": log_prior})}
