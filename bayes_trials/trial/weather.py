"""The resistance that wind and waves added in each run, and how it answers to uncertain inputs.

The full formulas are evaluated here, once, with NumPy, and handed on as effects.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from bayes_trials.inference.effects import Effect
from bayes_trials.inference.priors import Prior, linearised
from bayes_trials.physics import waves, wind
from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import Floats, Values
from bayes_trials.physics.constants import STANDARD_AIR_DENSITY
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.programme import double_runs
from bayes_trials.trial.scope import Scope

#: The inputs in which the wind resistance is linearised.
_WIND_INPUTS = ("anemometer", "wind_direction", "wind_profile", "wind_coefficient_shape")

#: Outside the head sector, the resistance passes linearly through these angles off the bow.
_ABEAM, _ASTERN = np.radians([90, 150])


class WindChain(NamedTuple):
    """The steps from the anemometer to the resistance; winds are complex, as in `physics.wind`."""

    true: np.ndarray
    true_at_reference: np.ndarray
    relative_at_reference: np.ndarray
    coefficient: Floats
    resistance: Floats


def weather_effects(trial: Trial, scope: Scope, priors: Mapping[str, Prior]) -> dict[str, Effect]:
    """Return the resistances [N] by the formulas; those that are out of scope are zero."""
    return {
        "wind_by_formula": _wind(trial, priors) if scope.wind else Effect.of(0.0),
        "waves_by_formula": _waves(trial, priors) if scope.waves else Effect.of(0.0),
    }


def wind_resistance(inputs: Any) -> Values:
    """Return the resistance added by wind, given the effects as attributes."""
    return inputs.wind_coefficient * inputs.wind_by_formula


def wave_resistance(inputs: Any) -> Values:
    """Return the resistance added by waves, given the effects as attributes."""
    return inputs.wave_method * inputs.waves_by_formula / inputs.wave_height**2


def wind_chain(
    trial: Trial,
    *,
    wind_profile: float,
    anemometer: float = 1.0,
    wind_direction: float = 0.0,
    wind_coefficient_shape: float = 0.0,
) -> WindChain:
    """Follow the wind correction through, for one set of values of its uncertain inputs."""
    runs, condition, table = trial.runs, trial.case.condition, trial.wind_table
    assert runs.wind_speed is not None and runs.wind_direction is not None and table is not None
    assert condition.anemometer_height_m and condition.frontal_area_m2
    motion = {"ground_speed": runs.speed, "heading": runs.heading}

    read = wind.vector(
        speed=runs.wind_speed / anemometer, direction=runs.wind_direction - wind_direction
    )
    true = wind.true_wind(relative=read, **motion)
    averaged = true.copy()
    if trial.case.corrections.wind_averaging:
        # The ship distorts the flow much alike on both headings, so the mean is nearer the truth.
        pairs = double_runs(runs)
        averaged[pairs] = true[pairs].mean(axis=1, keepdims=True)
    at_reference = wind.at_height(
        averaged,
        measured_at=condition.anemometer_height_m,
        wanted_at=condition.wind_reference_height_m,
        exponent=wind_profile,
    )
    relative = wind.relative_wind(true=at_reference, **motion)

    angle, head = off_bow(np.angle(relative)), table.coefficient[0]
    coefficient = np.interp(angle, table.angle, table.coefficient)
    coefficient += wind_coefficient_shape * head * np.sin(angle / 2)
    resistance = wind.added_resistance(
        relative_speed=np.abs(relative),
        coefficient=coefficient,
        head_coefficient=head,
        ground_speed=runs.speed,
        frontal_area=condition.frontal_area_m2,
        air_density=condition.air_density_kg_m3 or STANDARD_AIR_DENSITY,
    )
    return WindChain(true, at_reference, relative, coefficient, resistance)


def _wind(trial: Trial, priors: Mapping[str, Prior]) -> Effect:
    inputs = [priors[name] for name in _WIND_INPUTS]
    return linearised(lambda **values: wind_chain(trial, **values).resistance, inputs)


def _waves(trial: Trial, priors: Mapping[str, Prior]) -> Effect:
    runs, case = trial.runs, trial.case
    assert runs.wave_direction is not None and runs.heading is not None
    assert case.ship.breadth_m and case.condition.bow_length_m
    in_head_seas = waves.stawave1(
        height=runs.wave_height, breadth=case.ship.breadth_m, bow_length=case.condition.bow_length_m
    )
    angle = off_bow(runs.wave_direction - runs.heading)
    corners = [waves.HEAD_SECTOR, _ABEAM, _ASTERN]

    def resistance(waves_abeam: float, waves_astern: float) -> Floats:
        return in_head_seas * np.interp(angle, corners, [1, waves_abeam, waves_astern])

    return linearised(resistance, [priors["waves_abeam"], priors["waves_astern"]])
