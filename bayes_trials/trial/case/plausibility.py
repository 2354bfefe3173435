"""Figures that are possible one by one but not together: nearly always a wrong unit or a slip.

The limits are far outside anything that weather, tide or a bad ship can cause. What lies inside
them is for the model's checks to find.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import GRAVITY, KILO, KNOT
from bayes_trials.records.faults import Fault
from bayes_trials.records.table import Table
from bayes_trials.ship.curves import Tank
from bayes_trials.trial.case.double_runs import pair_double_runs
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.runs import choose_speed_column

#: Knots and m/s differ by 1.94, and km/h and knots by 1.85.
_WRONG_SPEED = 1.5
_WRONG_POWER = 5.0
_WRONG_TORQUE_COEFFICIENT = 1.6
_HIGHEST_FROUDE_NUMBER = 1.6

_SPEED_CURE = "Check the units: knots given as m/s are 1.94 times too fast, the reverse too slow."


def find_implausibilities(trial: Trial, file: str, table: Table, rows: list[int]) -> list[Fault]:
    """Return the faults of the first kind found, since one wrong unit upsets every later test.

    ``rows`` gives each run's row in the run ``table``.
    """
    for test in (
        _check_scales,
        _check_contract,
        _check_single_runs,
        _check_propeller,
        _check_anemometer,
    ):
        if faults := list(test(trial, file, table, rows)):
            return faults
    return []


def _is_beyond(ratio: float | Floats, limit: float) -> np.ndarray:
    return np.abs(np.log(ratio)) > math.log(limit)


def _name_power_column(trial: Trial, table: Table) -> str:
    names = trial.runs.power_measure, "fuel volume flow" if trial.runs.meter else "shaft torque"
    return names[names[0] not in table]


def _apply_cube_law(speed: Floats, power: Floats, at: float) -> float:
    """Return roughly the speed at another power, from the points that lie nearest to it."""
    nearest = np.argsort(np.abs(np.log(power / at)))[:4]
    return float(np.median(speed[nearest] * (at / power[nearest]) ** (1 / 3)))


def _read_tank_speed(trial: Trial, tank: Tank, power: float) -> float:
    return _apply_cube_law(tank.speed, trial.tank_power(tank), power)


def _check_scales(trial: Trial, file: str, table: Table, rows: list[int]) -> Iterator[Fault]:
    """Compare the runs as a whole with the ship's length, the tank and the contract's power."""
    runs, tank, length = trial.runs, trial.tank, trial.case.ship.lpp_m
    speed = float(np.median(runs.speed))
    said = f"The runs were made at about {speed / KNOT:.1f} kn ({speed:.1f} m/s)"
    if length and speed > _HIGHEST_FROUDE_NUMBER * math.sqrt(GRAVITY * length):
        problem = f"{said}, which is beyond a ship of {length:g} m."
        yield table.fault(choose_speed_column(table), None, problem, _SPEED_CURE)
    if runs.power is None:
        return
    power, contract = float(np.median(runs.power)), trial.guarantee.power
    took = f"The runs took about {power / KILO:.6g} kW"
    if contract and not power / _WRONG_POWER < contract < runs.power.max() * _WRONG_POWER:
        problem = f"{took}, but the contract in {file} is for {contract / KILO:.6g} kW."
        cure = "Check the units of both (W, kW or MW)."
        yield table.fault(_name_power_column(trial, table), None, problem, cure)
    elif tank and not tank.power[0] / _WRONG_POWER < power < tank.power[-1] * _WRONG_POWER:
        problem = f"{took}, far from the {tank.power[0] / KILO:.6g} to "
        problem += f"{tank.power[-1] / KILO:.6g} kW of the tank curve."
        yield Fault(file, "key condition.tank", problem, "Check the units of both (W, kW or MW).")
    elif tank:
        predicted = _read_tank_speed(trial, tank, power * trial.transmission(runs.power_kind))
        if _is_beyond(speed / predicted, _WRONG_SPEED):
            problem = f"{said}, where {trial.case.condition.tank} has {predicted / KNOT:.1f} kn "
            problem += "for that power."
            cure = f"{_SPEED_CURE} Either file may be the wrong one."
            yield table.fault(choose_speed_column(table), None, problem, cure)


def _check_contract(trial: Trial, file: str, table: Table, rows: list[int]) -> Iterator[Fault]:
    runs, guarantee = trial.runs, trial.guarantee
    if runs.power is None or not guarantee.calm_power:
        return
    reached = _apply_cube_law(runs.speed, runs.power, guarantee.calm_power)
    said = f"At the contract's power the runs show about {reached / KNOT:.1f} kn"
    if trial.contract_tank:
        delivered = guarantee.calm_power * trial.transmission(guarantee.power_kind)
        predicted = _read_tank_speed(trial, trial.contract_tank, delivered)
        if _is_beyond(reached / predicted, _WRONG_SPEED):
            problem = f"{said}, but this curve has {predicted / KNOT:.1f} kn."
            yield Fault(file, "key contract.tank", problem, "Check the curve's units.")
    if guarantee.speed and _is_beyond(reached / guarantee.speed, _WRONG_SPEED):
        problem = f"{said}, but contract.speed_kn in {file} is {guarantee.speed / KNOT:g}."
        yield table.fault(choose_speed_column(table), None, problem, _SPEED_CURE)


def _check_single_runs(trial: Trial, file: str, table: Table, rows: list[int]) -> Iterator[Fault]:
    """Find runs whose speed is out of all proportion to the effort, by the cube law."""
    runs = trial.runs
    if runs.power is not None:
        effort = np.cbrt(runs.power)
    else:
        effort = np.ones(len(runs)) if runs.shaft_speed is None else runs.shaft_speed
    expected = effort * np.median(runs.speed / effort)
    # A strong tide can account for two knots and more of a slow run.
    odd = _is_beyond(runs.speed / expected, _WRONG_SPEED + 0.2) & (
        abs(runs.speed - expected) > 4 * KNOT
    )
    for run in np.flatnonzero(odd):
        problem = (
            f"Run {runs.label[run]} shows {runs.speed[run] / KNOT:.1f} kn, where the other runs "
            f"suggest about {expected[run] / KNOT:.1f} kn for its power."
        )
        cure = "Check this run's speed and power for a slip or another unit."
        yield table.fault(choose_speed_column(table), rows[run], problem, cure)


def _check_propeller(trial: Trial, file: str, table: Table, rows: list[int]) -> Iterator[Fault]:
    """A fixed-pitch propeller absorbs power nearly as the cube of its speed."""
    runs = trial.runs
    if runs.power is None or runs.shaft_speed is None or trial.case.ship.propeller != "fixed-pitch":
        return
    coefficient = runs.power / runs.shaft_speed**3
    ratio = coefficient / np.median(coefficient)
    if np.ptp(np.log(runs.power)) > max(0.2, 6 * np.ptp(np.log(runs.shaft_speed))):
        problem = "The power changes far more than the shaft speed allows at a fixed pitch."
        cure = 'If the pitch was changed, set propeller = "controllable-pitch" under [ship]; '
        cure += "if not, look for a slip in the powers."
        row = rows[int(np.argmax(np.abs(np.log(ratio))))]
        yield table.fault(_name_power_column(trial, table), row, problem, cure)
        return
    for run in np.flatnonzero(_is_beyond(ratio, _WRONG_TORQUE_COEFFICIENT)):
        problem = f"Run {runs.label[run]} has {ratio[run]:.2g} times the power that the other "
        problem += "runs suggest for its shaft speed."
        cure = "Check this run's power and shaft speed for a slip."
        yield table.fault(_name_power_column(trial, table), rows[run], problem, cure)


def _check_anemometer(trial: Trial, file: str, table: Table, rows: list[int]) -> Iterator[Fault]:
    """When the ship turns about, the wind on board must change by twice her own speed."""
    runs = trial.runs
    pairs = pair_double_runs(runs)
    if runs.wind_speed is None or runs.wind_direction is None or len(pairs) < 2:
        return
    if trial.case.corrections.wind == "none":
        return
    gain = runs.relative_wind.real[pairs].sum(axis=1) / runs.speed[pairs].sum(axis=1)
    if np.all(gain > _WRONG_SPEED) or np.all(gain < 0.6):
        problem = (
            "Over a double run the wind from ahead should average the ship's own speed, but here "
            f"it is {np.median(gain):.2f} times that."
        )
        cure = (
            "Check the units of the wind and of the ship's speed (knots given as m/s make it 1.94 "
            "or 0.51), and that this is the wind on board, with 0° on the bow, not the true wind."
        )
        yield table.fault("relative wind speed", None, problem, cure)
