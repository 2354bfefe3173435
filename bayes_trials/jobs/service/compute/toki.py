"""Toki's analysis: the propeller as a speed log, and the resistance that its thrust implies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from bayes_trials.jobs.service.case.blocks import Frame
from bayes_trials.jobs.service.case.record import ServiceRecord
from bayes_trials.jobs.service.compute.propulsor import (
    Finding,
    Shaft,
    list_shafts,
    meter_gain,
    propagate_errors,
    regress,
)
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY, KNOT, STANDARD_AIR_DENSITY
from bayes_trials.physics.hull import Hull
from bayes_trials.physics.ittc78 import unit_resistance
from bayes_trials.physics.propeller import solve_advance_ratio
from bayes_trials.physics.water import IDEAL_VISCOSITY
from bayes_trials.uncertainty.estimate import Estimate

_ERRORS = (
    "power_meter",
    "power_drift",
    "wake",
    "open_water_torque",
    "open_water_thrust",
    "wind_resistance",
)
_NEEDED = ["air", "draught", "ln_displacement"]
_FEWEST_DAYS = 3
#: The figures that are fitted: their labels, units, and sizes in SI.
_FIGURES = {
    "current_kn": ("Current along her course", "kn", KNOT),
    "delta_cr_measured_per_mille": ("ΔC_r as measured", "‰", 1e-3),
    "delta_cr_corrected_per_mille": ("ΔC_r corrected for wind", "‰", 1e-3),
    "power_over_trial_percent": ("Power over the trial curve's", "%", 0.01),
}


@dataclass(frozen=True)
class TokiAnalysis:
    """The findings, and each day's figures in SI units: the `_FIGURES`, "speed" and "calm_power"."""

    days: Frame
    daily: dict[str, Floats]
    findings: list[Finding]
    notes: list[str]


def fit_toki(record: ServiceRecord, days: Frame, rng: np.random.Generator) -> TokiAnalysis | None:
    """Return the analysis, if the case gives the wake."""
    inputs = record.readings.inputs
    if not len(days) or inputs.case.propeller is None or inputs.case.propeller.wake is None:
        return None
    if len(days := days.dropna(subset=days.columns.intersection(_NEEDED))) < _FEWEST_DAYS:
        note = "The propeller cannot serve as a speed log: too few days have both draught and wind."
        return TokiAnalysis(days, {}, [], [note])
    priors = [record.meter_priors[name] for name in _ERRORS]
    figures = propagate_errors(partial(_compute_daily, record, days), priors)
    findings, notes = [], []
    for key, (label, unit, size) in _FIGURES.items():
        if key not in figures:
            continue
        values, errors = figures[key]
        against = {}
        if key.startswith("power") and "draught" in days and days["draught"].std() > 0.1:
            against["metre of draught"] = days["draught"].to_numpy()
        if record.trial:
            # The trial curve's own error, as far as it reaches this figure.
            curve_sd = record.trial.log_power(record.median["speed"]).std()
            if key.startswith("power"):
                errors = np.vstack([errors, (values + 1) * curve_sd])
            elif key != "current_kn" and "on_trial" in figures:
                errors = np.vstack([errors, figures["on_trial"][0] * curve_sd])
        # A day may lack the speed over ground, or take the propeller beyond its curves.
        there = np.isfinite(values) & np.isfinite(errors).all(axis=0)
        if there.sum() < _FEWEST_DAYS:
            notes.append(f"{label} is left out: the propeller works beyond its curves. Check them.")
            continue
        against = {name: x[there] for name, x in against.items()}
        fit = regress(record, days[there], (values[there], errors[:, there]), against, rng)
        if not fit.converged:
            notes.append(f"{label} is left out, because its calculation did not settle.")
            continue
        findings.append(Finding(key, f"{label}, robust mean", unit, Estimate.of(fit.mean / size)))
        findings.append(
            Finding(f"scatter_of_{key}", f"{label}, scatter", unit, Estimate.of(fit.scatter / size))
        )
        findings += [
            Finding(
                f"{key}_per_{per.split()[0]}",
                f"{label}, change for each {per}",
                unit,
                Estimate.of(slope / size),
            )
            for per, slope in fit.slopes.items()
        ]
    if "delta_cr_measured_per_mille" not in figures:
        notes.append(
            "ΔC_r is not given. It needs propeller.thrust_deduction; her displacement, or "
            "draught and main dimensions; and ship.residual_resistance with those dimensions, or "
            "[trial]."
        )
    elif "air" not in days:
        notes.append(
            "ΔC_r is not corrected for wind. That needs the wind with its direction, and the "
            "ship's wind coefficients."
        )
    if "on_trial" in figures and inputs.residual:
        notes.append(
            "ΔC_r is taken from her trial curve. ship.residual_resistance needs her draught and "
            "main dimensions."
        )
    return TokiAnalysis(
        days, {key: values for key, (values, _) in figures.items()}, findings, notes
    )


def _compute_daily(record: ServiceRecord, days: Frame, error: SimpleNamespace) -> dict[str, Floats]:
    inputs, shafts = record.readings.inputs, list_shafts(record, days)
    stated, ship = inputs.case.propeller, inputs.case.ship
    assert stated and stated.wake is not None
    meter = meter_gain(record, days, error)
    to_open_water = stated.relative_rotative_efficiency / error.open_water_torque
    advances = [shaft.advance_by_torque(to_open_water / meter) for shaft in shafts]
    inflow = np.mean(
        [j * shaft.shaft_speed * shaft.diameter for j, shaft in zip(advances, shafts, strict=True)],
        axis=0,
    )
    speed, power = (
        inflow / ((1 - stated.wake) * error.wake),
        sum(shaft.power for shaft in shafts) / meter,
    )
    figures = {"speed": speed, "calm_power": power}
    if "ln_ground" in days and days["ln_ground"].count() > 2:
        figures["current_kn"] = np.exp(days["ln_ground"].to_numpy()) - speed

    def delivered_power(thrust: Floats, shaft: Shaft = shafts[0]) -> Floats:
        """Return the delivered power for the open-water thrust of all shafts, at the same inflow."""
        loading = (
            thrust
            / len(shafts)
            / shaft.unit_thrust
            * (shaft.shaft_speed * shaft.diameter / inflow) ** 2
        )
        j = solve_advance_ratio(
            lambda j: shaft.curves.thrust(j, shaft.pitch) - loading * j**2, low=0.0
        )
        turning = inflow / (j * shaft.diameter * shaft.shaft_speed)
        return (
            len(shafts)
            * shaft.curves.torque(j, shaft.pitch)
            * shaft.unit_power
            * turning**3
            / to_open_water
        )

    thrust: Any = sum(
        s.curves.thrust(j, s.pitch) * s.unit_thrust for j, s in zip(advances, shafts, strict=True)
    )
    useful = (1 - (stated.thrust_deduction or 0.0)) * error.open_water_thrust
    air = still_air = 0.0
    if inputs.wind and "air" in days:
        air = (
            error.wind_resistance
            * days["air"].to_numpy()
            * (record.median["speed"] * np.exp(days["ln_speed"].to_numpy())) ** 2
        )
        still_air = (
            error.wind_resistance
            * STANDARD_AIR_DENSITY
            / 2
            * (ship.frontal_area_m2 or 0)
            * inputs.wind.coefficient[0]
            * speed**2
        )
        without_wind = np.maximum(thrust - (air - still_air) / useful, thrust / 5)
        figures["calm_power"] = power * delivered_power(without_wind) / delivered_power(thrust)
    if trial := record.trial:
        trial_power = trial.mean_power(speed)
        figures["power_over_trial_percent"] = figures["calm_power"] / trial_power - 1

    hull = None
    if ship.lpp_m and ship.breadth_m and ship.block_coefficient and "draught" in days:
        draught: Any = days["draught"].to_numpy()
        hull = Hull(ship.lpp_m, ship.breadth_m, draught, draught, ship.block_coefficient)
    volume: Any = (
        np.exp(days["ln_displacement"].to_numpy()) / IDEAL_WATER_DENSITY
        if "ln_displacement" in days
        else hull and hull.volume
    )
    if volume is None or stated.thrust_deduction is None:
        return figures
    area = volume ** (2 / 3)
    unit = unit_resistance(density=IDEAL_WATER_DENSITY, wetted_surface=area, speed=speed)
    if inputs.residual and hull:
        friction = ship.friction_factor / np.log10(speed * hull.length / IDEAL_VISCOSITY) ** 2.58
        expected = friction * (
            ship.wetted_surface_m2 or hull.usual_wetted_surface()
        ) / area + np.interp(speed, *inputs.residual)
    elif trial:
        # Her thrust on trial at this speed; her C_T then is taken to hold at every draught.
        then = thrust * (trial_power / power) ** 0.8
        for _ in range(4):
            then *= (trial_power / delivered_power(then)) ** 0.8
        deeper = (
            (days["draught"].to_numpy() / trial.draught) ** (2 / 3)
            if "draught" in days and trial.draught
            else 1.0
        )
        expected, air = then * useful * deeper / unit, air - still_air
        figures["on_trial"] = expected
    else:
        return figures
    figures["delta_cr_measured_per_mille"] = thrust * useful / unit - expected
    if "air" in days:
        figures["delta_cr_corrected_per_mille"] = (
            figures["delta_cr_measured_per_mille"] - air / unit
        )
    return figures
