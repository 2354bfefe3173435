"""Slips in the wind, the sea, and the particulars by which they are corrected for."""

import math
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from bayes_trials.physics import wind
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import FOOT, KNOT
from bayes_trials.physics.water import sea_water_density
from bayes_trials.ship import proportions
from bayes_trials.trial.case.particulars import get_water_temperature
from bayes_trials.trial.case.record import Sea
from bayes_trials.trial.doubts.contract import get_trial_draught
from bayes_trials.trial.doubts.runs import EFFICIENCIES
from bayes_trials.trial.doubts.slips.edits import (
    edit,
    edit_particulars,
)
from bayes_trials.trial.doubts.slips.table import LEVEL, SEA, WIND, Cures, SlipTable
from bayes_trials.trial.doubts.survey import Survey
from bayes_trials.trial.doubts.weather import CHECK_SEA, is_in_radians
from bayes_trials.uncertainty.doubts import Undone

SLIPS = SlipTable()
_WIND = (
    "Check the wind against the anemometer's own record: its unit, and that it is relative, from "
    "an angle off the bow."
)
_DEPTH = "Check the depth against the chart: it is in metres, from the surface."
#: The middle height [m] of each sea state (WMO code 3700).
_SEA_STATES = np.array([0, 0.05, 0.3, 0.875, 1.875, 3.25, 5, 7.5, 11.5, 14])


def _change_seas(
    survey: Survey, change: Callable[[Sea], Sea | None], cause: str, share: float = 1.0
) -> Cures:
    """Yield the trial with each wave system changed, and with both; ``cause`` has a place for which."""
    changed = [
        meant for sea in survey.trial.runs.seas if survey.scope.waves and (meant := change(sea))
    ]
    for seas in [[sea] for sea in changed] + [changed] * (len(changed) > 1):
        columns = {
            f"{sea.name}_{name}": getattr(sea, name)
            for sea in seas
            for name in ("height", "period", "direction")
        }
        yield Undone(
            edit(survey.trial, "runs", **columns),
            cause.format(" and the ".join(sea.label for sea in seas)),
            share,
        )


@SLIPS.enter("wave-direction-from-bow", 0.03, SEA, CHECK_SEA)
def _add_heading(survey: Survey) -> Cures:
    if (heading := survey.trial.runs.heading) is None:
        return
    for turn, share, how in ((0, 0.8, ""), (math.pi, 0.2, " with 180° for head seas")):
        cause = f"the direction of the {{}} is counted from the bow{how}, and not from north"
        yield from _change_seas(survey, partial(_turn, by=heading + turn), cause, share)


def _turn(sea: Sea, by: Floats | float) -> Sea | None:
    return (
        None
        if is_in_radians(sea.direction)
        else sea._replace(direction=(sea.direction + by) % math.tau)
    )


@SLIPS.enter("waves-to-for-from", 0.03, SEA, CHECK_SEA)
def _turn_about(survey: Survey) -> Cures:
    yield from _change_seas(
        survey,
        partial(_turn, by=math.pi),
        'the direction of the {} is where it went "to", not where it came "from"',
    )


@SLIPS.enter("direction-in-radians", 0.01, SEA, 'If so, write "[rad]" in that header.')
def _convert_radians(survey: Survey) -> Cures:
    yield from _change_seas(
        survey,
        lambda sea: (
            sea._replace(direction=np.degrees(sea.direction))
            if is_in_radians(sea.direction)
            else None
        ),
        "the direction of the {} is in radians",
    )


def _scale_height(sea: Sea, factor: float) -> Sea:
    return sea._replace(height=sea.height * factor)


@SLIPS.enter("wave-height-in-feet", 0.01, SEA, CHECK_SEA)
def _convert_height(survey: Survey) -> Cures:
    yield from _change_seas(
        survey, partial(_scale_height, factor=FOOT), "the height of the {} is in feet"
    )


@SLIPS.enter("wave-height-scale", 0.015, SEA, CHECK_SEA)
def _rescale_height(survey: Survey) -> Cures:
    for factor, how in (
        (2, "its amplitude"),
        (0.55, "that of its highest waves, or doubled"),
        (0.1, "ten times too large"),
        (10, "ten times too small"),
    ):
        yield from _change_seas(
            survey, partial(_scale_height, factor=factor), f"the height of the {{}} is {how}", 1 / 4
        )


@SLIPS.enter("sea-state-for-height", 0.1, SEA, CHECK_SEA)
def _read_sea_state(survey: Survey) -> Cures:
    def decode(sea: Sea) -> Sea | None:
        whole = np.allclose(sea.height, sea.height.round()) and sea.height.max() < len(_SEA_STATES)
        return sea._replace(height=_SEA_STATES[sea.height.round().astype(int)]) if whole else None

    yield from _change_seas(
        survey, decode, "the column of the height of the {} holds the sea state"
    )


@SLIPS.enter("height-and-period-swapped", 0.005, SEA, CHECK_SEA)
def _swap_height_and_period(survey: Survey) -> Cures:
    yield from _change_seas(
        survey,
        lambda sea: (
            None if sea.period is None else sea._replace(height=sea.period, period=sea.height)
        ),
        "the height and the period of the {} are in each other's columns",
    )


@SLIPS.enter("sea-given-twice", 0.01, ("swell_against_sea",), CHECK_SEA)
def _drop_swell(survey: Survey) -> Cures:
    meant = edit(survey.trial, "runs", swell_height=None, swell_period=None, swell_direction=None)
    yield Undone(meant, "one sea is written down twice, as waves and as swell")


def _deepen(survey: Survey, change: Callable[[Floats], Floats], cause: str) -> Cures:
    if survey.scope.shallow_water and (depth := survey.trial.runs.water_depth) is not None:
        yield Undone(edit(survey.trial, "runs", water_depth=change(depth)), cause)


@SLIPS.enter("depth-under-keel", 0.03, LEVEL, _DEPTH)
def _add_draught(survey: Survey) -> Cures:
    if draught := get_trial_draught(survey.trial):
        yield from _deepen(
            survey, lambda depth: depth + draught, "the depth is that under the keel"
        )


@SLIPS.enter("depth-in-fathoms", 0.005, LEVEL, _DEPTH)
def _convert_fathoms(survey: Survey) -> Cures:
    yield from _deepen(survey, lambda depth: 6 * FOOT * depth, "the depth is in fathoms")


@SLIPS.enter("depth-decimal", 0.005, LEVEL, _DEPTH)
def _move_depths_point(survey: Survey) -> Cures:
    yield from _deepen(survey, lambda depth: 10 * depth, "the depth is ten times too small")


def _set_wind(
    survey: Survey, change: Callable[[np.ndarray, Floats, Floats], np.ndarray], cause: str
) -> Cures:
    """Yield the trial with another wind, made from the written one, the heading and the speed."""
    runs = survey.trial.runs
    if survey.scope.wind and runs.heading is not None:
        felt = change(runs.relative_wind, runs.heading, runs.speed)
        yield Undone(
            edit(survey.trial, "runs", wind_speed=np.abs(felt), wind_direction=np.angle(felt)),
            cause,
        )


@SLIPS.enter("wind-direction-from-north", 0.02, WIND, _WIND)
def _take_heading_off(survey: Survey) -> Cures:
    yield from _set_wind(
        survey,
        lambda read, heading, _: read * np.exp(-1j * heading),
        "the wind's direction is counted from north, and not from the bow",
    )


@SLIPS.enter("true-wind-for-relative", 0.02, WIND, _WIND)
def _add_own_speed(survey: Survey) -> Cures:
    yield from _set_wind(
        survey,
        lambda read, heading, speed: wind.relative_wind(
            true=read, ground_speed=speed, heading=heading
        ),
        "the wind columns hold the true wind",
    )
    yield from _set_wind(
        survey,
        lambda read, _, speed: read + speed,
        "the wind columns hold the true wind, at its angle off the bow",
    )


@SLIPS.enter("wind-to-for-from", 0.01, WIND, _WIND)
def _turn_wind_about(survey: Survey) -> Cures:
    yield from _set_wind(
        survey,
        lambda read, *_: -read,
        'the direction of the wind is where it blew "to", not where it came "from"',
    )


@SLIPS.enter("wind-speed-unit", 0.02, WIND, _WIND)
def _convert_wind(survey: Survey) -> Cures:
    yield from _set_wind(
        survey, lambda read, *_: read * KNOT, "the wind's speed is in knots, under a header for m/s"
    )
    yield from _set_wind(
        survey, lambda read, *_: read / KNOT, "the wind's speed is in m/s, under a header for knots"
    )
    yield from _set_wind(
        survey,
        lambda read, *_: wind.vector(
            speed=wind.beaufort_speed(np.abs(read)), direction=np.angle(read)
        ),
        "the wind's speed is a Beaufort force",
    )


_PARTICULARS = (*proportions.NAMES, "weather_against_load")


def _list_suspects(survey: Survey) -> list[str]:
    doubted = survey.comparisons.get("weather_against_load")
    by_load = [
        key
        for key in ("frontal_area_m2", "bow_length_m")
        if doubted and doubted.grade and key in survey.particulars
    ]
    return list(dict.fromkeys([*proportions.list_suspects(survey.comparisons), *by_load]))


def _apply(survey: Survey, cures: Iterable[Undone[dict[str, float]]]) -> Cures:
    for changes, cause, share, *_ in cures:
        # The proportions are quick to try, and spare the fit most versions.
        if not any(
            found.grade == "contradiction"
            for found in proportions.compare_particulars(survey.particulars | changes)
        ):
            yield Undone(edit_particulars(survey.trial, changes), cause, share)


@SLIPS.enter("particular-decimal", 0.02, _PARTICULARS, proportions.ADVICE)
def _move_decimal_point(survey: Survey) -> Cures:
    yield from _apply(
        survey, proportions.move_decimal_points(survey.particulars, _list_suspects(survey))
    )


@SLIPS.enter("particular-in-feet", 0.005, _PARTICULARS, proportions.ADVICE)
def _convert_from_feet(survey: Survey) -> Cures:
    yield from _apply(
        survey, proportions.convert_from_feet(survey.particulars, _list_suspects(survey))
    )


@SLIPS.enter(
    "side-area-for-frontal",
    0.01,
    ("frontal_area", "anemometer_height", "weather_against_load"),
    proportions.ADVICE,
)
def _take_frontal_area(survey: Survey) -> Cures:
    given = survey.particulars
    if {"frontal_area_m2", "lpp_m", "breadth_m"} <= given.keys():
        # Seen from the side, a ship is on average about half as high as she is from ahead.
        meant = given["frontal_area_m2"] * given["breadth_m"] / given["lpp_m"] / 0.55
        yield Undone(
            edit(survey.trial, "condition", frontal_area_m2=meant),
            f"frontal_area_m2 holds the side area, and should be about {meant:.0f}",
        )


@SLIPS.enter("draughts-swapped", 0.01, ("trim",), proportions.ADVICE)
def _swap_draughts(survey: Survey) -> Cures:
    ran = survey.trial.case.condition
    meant = edit(
        survey.trial,
        "condition",
        draught_fore_m=ran.draught_aft_m,
        draught_aft_m=ran.draught_fore_m,
    )
    yield Undone(meant, "the draughts forward and aft are swapped")


@SLIPS.enter(
    "wind-coefficient-scale",
    0.01,
    ("wind_coefficient",),
    "Check that the coefficients refer to the frontal area.",
)
def _rescale_coefficients(survey: Survey) -> Cures:
    if table := survey.trial.wind_table:
        for factor, how in (
            (0.1, "ten times too large"),
            (10, "ten times too small"),
            (0.5, "doubled"),
            (3.5, "referred to the side area"),
        ):
            meant = table.model_copy(update={"coefficient": table.coefficient * factor})
            yield Undone(
                survey.trial.model_copy(update={"wind_table": meant}),
                f"the wind coefficients are {how}",
                1 / 4,
            )


@SLIPS.enter(
    "xi-power-sign", 0.05, ("xi_power",), "Check the sign against the load variation test."
)
def _turn_xi(survey: Survey) -> Cures:
    if xi := survey.trial.case.condition.xi_power:
        yield Undone(edit(survey.trial, "condition", xi_power=-xi), "xi_power has the wrong sign")


@SLIPS.enter(
    "shaft-efficiency-mistyped", 0.02, tuple(EFFICIENCIES), "Check it against the maker's figure."
)
def _take_usual_efficiency(survey: Survey) -> Cures:
    for key, (_, usual) in EFFICIENCIES.items():
        if getattr(survey.trial.case.ship, key):
            yield Undone(
                edit(survey.trial, "ship", **{key: usual}),
                f"{key} is mistyped, perhaps for {usual:g}",
            )


@SLIPS.enter(
    "fresh-water-density", 0.05, ("water_density",), "Check it against the hydrometer's reading."
)
def _take_sea_water(survey: Survey) -> Cures:
    density = sea_water_density(get_water_temperature(survey.trial.runs))
    yield Undone(
        edit(survey.trial, "runs", water_density=density),
        "the density is that of fresh water, and she ran in the sea",
    )
