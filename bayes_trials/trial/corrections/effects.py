"""All of a trial's corrections as effects.

The full formulas are evaluated with NumPy at given speeds through the water, on which they depend
only gently. An analysis finds those speeds, evaluates them again, and so settles.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from bayes_trials.inference.effects import Effect
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.corrections import water
from bayes_trials.trial.corrections.waves import wave_effect
from bayes_trials.trial.corrections.wind import wind_effect
from bayes_trials.trial.scope import Scope

#: The resistances are in N. The ratios say how much more power a run took, and how much faster it
#: would have been, than in deep water at the tank test's displacement.
RESISTANCES = ("wind_by_formula", "waves_by_formula", "water_resistance")
RATIOS = ("depth_power", "depth_speed", "displacement_power")


def correction_effects(
    trial: Trial, scope: Scope, priors: Mapping[str, Prior], speed: Floats, power: Floats
) -> dict[str, Effect]:
    """Return the corrections at these speeds; ``power`` is delivered, less wind, waves and water."""
    effects = dict.fromkeys(RESISTANCES, Effect.of(0.0))
    effects |= dict.fromkeys(RATIOS, Effect.of(0.0, logarithmic=True))
    if scope.wind:
        effects["wind_by_formula"] = wind_effect(trial, scope.wind[0], priors)
    if scope.waves:
        effects["waves_by_formula"] = wave_effect(
            trial, scope.waves[0], priors, speed, to_the_letter=scope.method != "bayes"
        )
    if scope.water:
        effects["water_resistance"] = water.water_effect(trial, priors, speed, power)
    for method in scope.shallow_water:
        name = "depth_power" if method == "raven" else "depth_speed"
        effects[name] = water.depth_effect(trial, method, priors, speed, power)
    if scope.displacement:
        effects["displacement_power"] = water.displacement_effect(trial, priors)
    density = trial.runs.density if scope.water else np.array([IDEAL_WATER_DENSITY])
    return effects | {"density_ratio": Effect.of(density / IDEAL_WATER_DENSITY)}
