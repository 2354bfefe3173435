"""The trial against the limits that the procedures set on it.

Most of these figures are recalled, or taken from programs that cite the procedures, rather than
read in them. So a trial outside them gets a caution and is never refused.
"""

from __future__ import annotations

import math

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR, KNOT
from bayes_trials.report.numbers import format_count
from bayes_trials.trial.case.double_runs import number_settings, pair_double_runs
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.corrections.ranges import DISPLACEMENT_LIMIT, compute_least_depth
from bayes_trials.trial.corrections.wind import WIND_INPUTS, correct_wind
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.checks import Check

#: What was found against what limit, and whether it is inside; None if the data do not tell.
_Outcome = tuple[str, bool | None]

_BEAUFORT = {5: 10.7, 6: 13.8}  # m/s, the upper ends
_FASTEST_CHANGE = 0.5 * KNOT / HOUR


def check_limits(model: ModelInputs, speed: Floats) -> tuple[Check, ...]:
    """Return the checklist, given the runs' speeds through the water."""
    trial = model.trial
    outcomes = {
        ("length", "Ship's length"): _check_length(trial),
        ("wind", "Wind"): _check_wind(model),
        ("waves", "Waves"): _check_waves(trial),
        ("depth", "Water depth"): _check_depth(model, speed),
        ("displacement", "Displacement"): _check_displacement(trial),
        ("trim", "Trim"): _check_trim(trial),
        ("current", "Current"): _check_current(model, speed),
        ("runs", "Number of runs"): _check_run_count(model),
    }
    return tuple(
        Check(name, label, "skipped" if inside is None else "passed" if inside else "warning", text)
        for (name, label), (text, inside) in outcomes.items()
    )


def _check_length(trial: Trial) -> _Outcome:
    if not (length := trial.case.ship.lpp_m):
        return "Not given.", None
    return f"{length:g} m, against a range of 50 to 500 m.", 50 <= length <= 500


def _check_wind(model: ModelInputs) -> _Outcome:
    length = model.trial.case.ship.lpp_m
    if not (model.scope.wind and length):
        return "This needs the wind correction and the ship's length.", None
    values = {name: model.priors[name].centre for name in WIND_INPUTS}
    most = np.abs(correct_wind(model.trial, model.scope.wind[0], **values).true_at_reference).max()
    force = 6 if length > 100 else 5
    text = f"Up to {most:.1f} m/s true, against {_BEAUFORT[force]} m/s (Beaufort {force})."
    return text, bool(most <= _BEAUFORT[force])


def _check_waves(trial: Trial) -> _Outcome:
    length, measured = trial.case.ship.lpp_m, trial.case.condition.waves_measured
    if not (trial.runs.seas and length):
        return "This needs the wave heights and the ship's length.", None
    most = np.linalg.norm([sea.height for sea in trial.runs.seas], axis=0).max()
    limit = (2.25 if measured else 1.5) * math.sqrt(length / 100)
    how = "measured" if measured else "judged by eye"
    return f"Up to {most:.2f} m, against {limit:.2f} m for waves that are {how}.", bool(
        most <= limit
    )


def _check_depth(model: ModelInputs, speed: Floats) -> _Outcome:
    depth = model.trial.runs.water_depth
    if depth is None or not model.scope.shallow_water:
        return "No depth is corrected for; the water is taken as deep.", None
    least = compute_least_depth(model.trial, model.scope.shallow_water[0], speed)
    worst = np.argmin(depth / least)
    return f"{depth[worst]:.1f} m, against at least {least[worst]:.1f} m.", bool(
        depth[worst] >= least[worst]
    )


def _check_displacement(trial: Trial) -> _Outcome:
    if trial.overweight is None:
        return "This needs displacement_t and tank_displacement_t.", None
    text = f"{trial.overweight:+.1%} from the tank test's, against ±{DISPLACEMENT_LIMIT:.0%}."
    return text, abs(trial.overweight) <= DISPLACEMENT_LIMIT


def _check_trim(trial: Trial) -> _Outcome:
    condition, length = trial.case.condition, trial.case.ship.lpp_m
    fore, aft, tested = (
        condition.draught_fore_m,
        condition.draught_aft_m,
        condition.tank_draught_fore_m,
    )
    if fore and tested:
        text = (
            f"The draught forward is {fore - tested:+.2f} m from the tank test's, against ±0.1 m."
        )
        return text, round(abs(fore - tested), 6) <= 0.1
    if not (fore and aft and length):
        return "This needs both draughts and the ship's length.", None
    text = f"{aft - fore:.2f} m by the stern, against ±{length / 1000:.2f} m for an even keel."
    if abs(aft - fore) < length / 1000:
        return text, True
    return f"{text} If the tank tested her trimmed, give tank_draught_fore_m.", None


def _check_current(model: ModelInputs, speed: Floats) -> _Outcome:
    runs = model.trial.runs
    pairs = pair_double_runs(runs)
    if not (model.scope.current and runs.clock and len(pairs)):
        return "This needs timed double runs.", None
    if model.scope.method == "mean-of-means":
        return "The mean of means does not find the current.", None
    current = runs.direction * (runs.speed - speed)
    fastest = np.abs(np.diff(current[pairs]) / np.diff(runs.time[pairs])).max()
    text = (
        f"It changed by up to {fastest * HOUR / KNOT:.2f} kn an hour over a double run, against "
        "0.5."
    )
    if fastest > _FASTEST_CHANGE:
        text += (
            " Beyond that, the standard methods hold only if it keeps to the shape that they "
            "assume."
        )
    return text, bool(fastest <= _FASTEST_CHANGE)


def _check_run_count(model: ModelInputs) -> _Outcome:
    trial = model.trial
    if trial.runs.acceleration is not None:
        return (
            "The procedures know only steady runs, and do not provide for a quasi-steady trial.",
            None,
        )
    if not (model.scope.current and model.scope.power):
        return "This applies to power and speed over ground.", None
    pairs = pair_double_runs(trial.runs)
    count, at = len(pairs), len(set(number_settings(trial.runs)[pairs[:, 0]]))
    least = 3 if trial.case.ship.sister else 6 if model.scope.method == "mean-of-means" else 4
    text = (
        f"{format_count(count, 'double run').capitalize()} at {format_count(at, 'power setting')}, against "
        f"{least} at three."
    )
    return text, count >= least and at >= 3
