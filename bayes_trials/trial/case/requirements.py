"""What stands in the way of a correction that the case asks for, or has begun to describe."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bayes_trials.physics import wind
from bayes_trials.physics.constants import GRAVITY, IDEAL_WATER_DENSITY, KILO
from bayes_trials.records.faults import Complaint, find_closest
from bayes_trials.ship.description import END_KEYS
from bayes_trials.ship.waves import get_wave_method
from bayes_trials.ship.wind import get_wind_method
from bayes_trials.trial.case import choice
from bayes_trials.trial.case.choice import METHODS, NAMES
from bayes_trials.trial.case.particulars import build_hull, describe_ship
from bayes_trials.trial.case.record import Trial

#: Beyond this the ship ran at another draught than was tested, and no formula bridges that.
_OTHER_DISPLACEMENT = 0.1
#: Raven's sinkage grows without bound towards a depth Froude number of one.
_HIGHEST_DEPTH_FROUDE = 0.9


def find_unmet_requirements(trial: Trial) -> list[Complaint]:
    """Return what is missing, or else what is impossible."""
    if trial.runs.power is None:
        return []
    return list(_check_keys(trial)) or [
        *_check_air(trial),
        *_check_hull(trial),
        *_check_loading(trial),
    ]


def _check_keys(trial: Trial) -> Iterator[Complaint]:
    """What was recorded is corrected for, unless the case says otherwise in so many words."""
    settings, wanted = trial.case.corrections, dict[str, str]()
    for kind, methods in METHODS.items():
        if getattr(settings, kind) == "none" or not choice.is_recorded(trial, kind):
            continue
        begun = [method for method in methods if choice.is_begun(trial, method)]
        if kind == "shallow_water":
            begun = [choice.get_edition(trial).shallow_water]
        wanted |= dict.fromkeys(choice.list_named(trial, kind) or begun, f'{kind} = "none"')
    if (
        trial.case.log
        and not trial.case.condition.displacement_t
        and choice.list_missing_keys(trial, "hull")
    ):
        yield "condition.displacement_t", "A quasi-steady trial needs the ship's mass.", "Add it."
    if settings.water and trial.runs.has_water:
        wanted["water"] = "water = false"
    keys = {
        key: method
        for method in reversed(wanted)
        for key in choice.list_missing_keys(trial, method)
    }
    for key, method in keys.items():
        cure = f"Add it, or set {wanted[method]} under [corrections]."
        if key in END_KEYS:
            cure = "Add it, or give ship.type so that it can be estimated."
        yield key, f"This is needed for {NAMES[method]}.", cure


def _check_air(trial: Trial) -> Iterator[Complaint]:
    condition, tables = trial.case.condition, wind.ship_type_tables()
    if (name := condition.wind_ship_type) is not None and name not in tables:
        meant = find_closest(name.replace("_", "-"), tables, cutoff=0.85)
        cure = f'Did you mean "{meant}"?' if meant else f"Choose from: {', '.join(tables)}."
        yield "condition.wind_ship_type", f'There is no table "{name}".', cure
    if condition.air_density_kg_m3 and condition.air_temperature_c is not None:
        problem = "The air's density is given, and also follows from its temperature."
        yield "condition.air_density_kg_m3", problem, "Keep one of the two."
    if condition.air_pressure_hpa and condition.air_temperature_c is None:
        yield (
            "condition.air_temperature_c",
            "The air's pressure is of no use without this.",
            "Add it.",
        )
    for method in map(get_wind_method, choice.choose_methods(trial, "wind")):
        if method.head_range:
            head = method.coefficient(describe_ship(trial), np.zeros(1)).item()
            if not method.head_range[0] < head < method.head_range[1]:
                problem = f"{method.label} gives an impossible {head:.2f} in a head wind."
                yield method.needs[0], problem, "Check the areas and their centre."


def _check_hull(trial: Trial) -> Iterator[Complaint]:
    if choice.list_missing_keys(trial, "hull"):
        return
    hull, runs, condition = build_hull(trial), trial.runs, trial.case.condition
    trim = abs(hull.draught_aft - hull.draught_fore)
    for method in map(get_wave_method, choice.choose_methods(trial, "waves")):
        if method.fails(hull):
            problem = f"{method.label} fails at a draught of {hull.draught:.1f} m "
            problem += f"and a trim of {trim:.1f} m."
            yield "corrections.waves", problem, "Check the draughts, or choose another method."
    usual = {
        "wetted_surface_m2": hull.usual_wetted_surface(),
        "waterplane_area_m2": hull.usual_waterplane_area(),
        "midship_area_m2": hull.usual_midship_area(),
        "displacement_t": hull.volume * IDEAL_WATER_DENSITY / KILO,
    }
    for key, estimate in usual.items():
        if (given := getattr(condition, key)) and not 0.6 < given / estimate < 1.6:
            problem = f"{given:g} does not fit this hull, which should have about {estimate:.0f}."
            yield f"condition.{key}", problem, "Check it, the draughts and the block coefficient."
    if runs.water_depth is not None and choice.choose_methods(trial, "shallow_water"):
        critical = runs.speed**2 > _HIGHEST_DEPTH_FROUDE**2 * GRAVITY * runs.water_depth
        if (bad := critical | (runs.water_depth < 1.1 * hull.draught)).any():
            problem = (
                f"No correction holds in {runs.water_depth[bad].min():g} m ({runs.name(bad)})."
            )
            cure = "Give the depth from the surface to the bottom, not under the keel."
            yield "condition.water_depth_m" if condition.water_depth_m else "runs", problem, cure


def _check_loading(trial: Trial) -> Iterator[Complaint]:
    if trial.case.condition.tank_displacement_t and not trial.case.condition.displacement_t:
        yield (
            "condition.displacement_t",
            "The tank test's displacement needs the trial's.",
            "Add it.",
        )
    if abs(trial.overweight or 0) > _OTHER_DISPLACEMENT:
        problem = f"She ran {trial.overweight:+.0%} off this displacement, too far to correct."
        cure = "Give the tank's curve and displacement for the draught at which she ran."
        yield "condition.tank_displacement_t", problem, cure
