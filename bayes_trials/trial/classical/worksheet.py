"""Every intermediate value of a classical method, run by run, for following on a calculator."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bayes_trials.physics import water
from bayes_trials.physics.arrays import Values
from bayes_trials.trial.case import particulars
from bayes_trials.trial.case.choice import get_edition
from bayes_trials.trial.classical.evaluation import Evaluation
from bayes_trials.trial.classical.rational import Rational
from bayes_trials.trial.corrections.water import apply_raven, total_resistance
from bayes_trials.trial.corrections.waves import compute_sea_loads
from bayes_trials.trial.corrections.wind import WIND_INPUTS, air_density, correct_wind
from bayes_trials.trial.model import powering, ship_curve
from bayes_trials.trial.model.contract_speed import tank_power
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.outputs import Entry, Parameter

_Column = tuple[str, str, str, Values]  # the key, the label, the unit and the values


def build_worksheet(found: Evaluation) -> tuple[Entry, ...]:
    """Return the columns of each table that applies."""
    model, scope = found.model, found.model.scope
    tables = {
        "wind": _tabulate_wind(found) if scope.wind else (),
        "waves": _tabulate_waves(found) if scope.waves else (),
        "water": _tabulate_water(found) if scope.water else (),
        "power": _tabulate_power(found) if scope.power else (),
        "current": _tabulate_current(found),
        "depth": _tabulate_depth(found) if scope.shallow_water else (),
        "result": _tabulate_result(found),
    }
    shape = (1, len(model.trial.runs))
    return tuple(
        Entry(
            table=table, key=key, label=label, unit=unit, values=np.broadcast_to(values, shape)[0]
        )
        for table, columns in tables.items()
        for key, label, unit, values in columns
    )


def list_constants(found: Evaluation) -> Iterator[Parameter]:
    """Yield the figures that the worksheet's formulas use, and those of the curve's fit."""
    model, inputs = found.model, found.inputs
    trial, scope, target = model.trial, model.scope, model.target
    if target is None:
        return
    yield Parameter("transmission", "Delivered over measured power", "", model.data.transmission)
    for key, label in (
        ("wind_profile", "Wind profile exponent"),
        ("xi_power", "ξP"),
        ("xi_shaft_speed", "ξn"),
    ):
        if key in model.priors:
            yield Parameter(key, label, "", getattr(inputs, key).item())
    if scope.wind:
        yield Parameter("air_density", "Air density", "kg/m³", air_density(trial))
        yield Parameter(
            "head_wind_coefficient",
            "Coefficient in a head wind",
            "",
            _correct_wind(model).head_coefficient,
        )
    speed, power = found.points
    predicted = tank_power(model, inputs, speed)
    if not scope.tank:
        own = target._replace(curve=None)
        rise = found.curve.log_power(np.array([0.0, 1.0]), own)[0]
        yield Parameter(
            "exponent", "Exponent of the power law through the points", "", rise[1] - rise[0]
        )
    elif trial.case.corrections.tank_fit == "offset":
        yield Parameter(
            "power_offset", "Mean of trial less tank, delivered", "kW", (power - predicted).mean()
        )
    else:
        yield Parameter(
            "tank_over_trial", "Mean of tank over trial power", "", (predicted / power).mean()
        )
    if target.curve:
        at_trial = found.curve.speed_at(target._replace(curve=None)).item()
        yield Parameter(
            "speed_at_trial_draught", "Speed at that power at the trial draught", "kn", at_trial
        )


def _correct_wind(model: ModelInputs) -> Values:
    values = {name: model.priors[name].centre for name in WIND_INPUTS}
    return correct_wind(model.trial, model.scope.wind[0], **values)


def _tabulate_wind(found: Evaluation) -> Iterator[_Column]:
    winds = _correct_wind(found.model)
    for key, label, wind in (
        ("true_wind", "True", winds.true),
        ("averaged_wind", "Averaged", winds.averaged),
    ):
        yield f"{key}_speed", label, "m/s", np.abs(wind)
        yield f"{key}_direction", "from", "deg", np.angle(wind) % (2 * np.pi)
    yield "reference_wind_speed", "At reference height", "m/s", np.abs(winds.true_at_reference)
    yield "relative_wind_speed", "Relative there", "m/s", np.abs(winds.relative_at_reference)
    yield (
        "relative_wind_direction",
        "from",
        "deg",
        np.angle(winds.relative_at_reference) % (2 * np.pi),
    )
    yield "wind_coefficient", "Coefficient", "", winds.coefficient
    yield "wind_resistance", "Wind resistance", "kN", powering.wind_resistance(found.inputs)


def _tabulate_waves(found: Evaluation) -> Iterator[_Column]:
    model = found.model
    for load in compute_sea_loads(model.trial, model.scope.waves[0], model.speed):
        key, label = load.sea.label, load.sea.label.capitalize()
        yield f"{key}_height", f"{label}, height", "m", load.sea.height
        if load.method.response:
            yield f"{key}_period", "T1", "s", load.period
        yield f"{key}_angle", "Off the bow", "deg", load.angle
        yield f"{key}_resistance", "Resistance", "kN", load.resistance()
    yield "wave_resistance", "Wave resistance", "kN", powering.wave_resistance(found.inputs)


def _tabulate_water(found: Evaluation) -> Iterator[_Column]:
    model, trial = found.model, found.model.trial
    temperature, density = (
        particulars.get_water_temperature(trial.runs),
        trial.runs.density,
    )
    viscosity = water.viscosity(temperature=temperature, density=density)
    length = particulars.build_hull(trial).length
    yield "water_temperature", "Temperature", "°C", temperature
    yield "water_density", "Density", "kg/m³", density
    yield "viscosity", "Viscosity", "mm²/s", viscosity
    for key, label, nu in (
        ("friction", "C_F + ΔC_F", viscosity),
        ("ideal_friction", "Ideal", water.IDEAL_VISCOSITY),
    ):
        reynolds = model.speed * length / nu
        allowance = water.roughness_allowance(
            reynolds, length=length, rule=get_edition(trial).roughness
        )
        yield key, label, "‰", water.friction_coefficient(reynolds) + allowance
    yield "total_resistance", "R_T0", "kN", total_resistance(trial, model.speed, model.power)
    yield "water_resistance", "Water's resistance", "kN", found.inputs.water_resistance


def _tabulate_power(found: Evaluation) -> Iterator[_Column]:
    inputs, data, speed = found.inputs, found.data, found.solution.speed
    yield (
        "measured_power",
        f"Measured {found.model.trial.runs.power_kind} power",
        "kW",
        data.power,
    )
    yield "delivered_power", "Delivered, P", "kW", powering.delivered_power(inputs, data)
    if found.model.trial.runs.acceleration is not None:
        yield "inertia", "Inertia", "kN", inputs.inertia
    if found.model.scope.loaded:
        added = powering.added_resistance(inputs)
        yield "added_resistance", "ΔR", "kN", added
        yield "propulsive_efficiency", "η_D", "", data.efficiency
        yield "added_power", "X = ΔR V/η_D", "kW", powering.added_power(inputs, data, added, speed)
    yield "ideal_delivered_power", "P_id", "kW", powering.ideal_power(inputs, data, speed)


def _tabulate_current(found: Evaluation) -> Iterator[_Column]:
    runs, solution, solver = found.model.trial.runs, found.solution, found.solver
    if found.model.scope.current:
        yield "time", "Time", "h", runs.time
        yield "direction", "Direction", "±", runs.direction
    yield "measured_speed", "Measured speed", "kn", runs.speed
    if solution.current.size:
        yield "speed_by_power", "Speed by its power", "kn", solution.alone
        yield (
            "apparent_current",
            "Apparent current",
            "kn",
            runs.direction * (runs.speed - solution.alone),
        )
        yield "current", "Fitted current", "kn", runs.direction * (runs.speed - solution.speed)
    elif len(solver.weights) < len(runs):
        yield "weight", "Weight", "", solver.weights.sum(axis=0)
    yield "speed_through_water", "Through water, V", "kn", solution.speed
    if (
        isinstance(solver, Rational)
        and (drag := solver.resistance(found.inputs, solution.speed[0])) is not None
    ):
        yield "thrust", "Thrust", "kN", runs.thrust
        yield "resistance_from_thrust", "Resistance", "kN", drag


def _tabulate_depth(found: Evaluation) -> Iterator[_Column]:
    model = found.model
    yield "water_depth", "Depth", "m", model.trial.runs.water_depth
    if "lackenby" in model.scope.shallow_water:
        yield "speed_loss", "ΔV/V", "%", found.inputs.depth_speed - 1
        return
    steps = apply_raven(model.trial, model.speed, model.power)
    yield "form_factor", "1 + k", "", steps.form_factor
    yield "viscous_resistance", "R_V", "kN", steps.viscous_resistance
    yield "added_viscous_resistance", "ΔR_V", "kN", steps.added_resistance
    yield "sinkage", "Sinkage", "m", steps.sinkage
    yield "sinkage_factor", "r", "", steps.sinkage_factor
    yield "deep_power", "P_deep", "kW", steps.deep_power


def _tabulate_result(found: Evaluation) -> Iterator[_Column]:
    model, inputs, data = found.model, found.inputs, found.data
    scope, runs = model.scope, model.trial.runs
    if not scope.power:
        return
    speed, power = powering.correct_to_ideal(inputs, data, found.solution.speed)
    transmission = ship_curve.transmission(model, inputs, scope.power_kind)
    yield "corrected_speed", "Speed", "kn", speed
    if scope.displacement:
        yield "displacement_factor", "Displacement factor", "", 1 / inputs.displacement_power
    yield "corrected_power", f"{scope.power_kind.capitalize()} power", "kW", power / transmission
    if scope.characteristic and runs.shaft_speed is not None:
        yield "corrected_shaft_speed", "Shaft speed", "rpm", found.ideal_points.shaft_speed
    # Each run shows the point that it belongs to.
    speed, power = (values @ (found.solver.weights > 0) for values in found.points)
    if len(found.solver.weights) < len(runs):
        yield "mean_speed", "Mean speed", "kn", speed
        yield "mean_power", "Mean power", "kW", power / transmission
    if scope.tank:
        predicted = tank_power(model, inputs, speed)
        yield "tank_power", "Tank's power", "kW", predicted / transmission
        yield "tank_over_trial", "Tank over trial", "", predicted / power
