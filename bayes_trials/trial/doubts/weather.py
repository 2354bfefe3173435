"""The wind and the sea from run to run, against each other, and against what they did to the ship."""

import math
from collections.abc import Iterator

import numpy as np

from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import take_median
from bayes_trials.physics.constants import GRAVITY
from bayes_trials.ship.waves import WITHOUT_PERIOD
from bayes_trials.trial.case.double_runs import pair_double_runs, split_into_legs
from bayes_trials.trial.case.record import Sea
from bayes_trials.trial.doubts.survey import Survey
from bayes_trials.uncertainty.doubts import Comparison, Grade, grade_value

#: A wind sea's significant height is 1/25 of its length, and no sea stands above 1/7.
_STEEP, _BREAKING = 0.1, 0.2
#: Pierson and Moskowitz's fully developed sea: its height over the wind's speed squared [s²/m].
_DEVELOPED = 0.0246
#: Lower seas [m] and lighter winds [m/s] have no direction to speak of.
_SLIGHT_SEA, _LIGHT_WIND = 0.4, 4.0
#: A run's true wind is set against the median of so many runs about it.
_NEIGHBOURS = 7
_ANEMOMETER = (
    "Check that the wind is that on board, coming from an angle off the bow, in the unit of its "
    "header; and each run's heading."
)
CHECK_SEA = (
    "Check the sea against the deck log: its significant height in metres, and whence it came, "
    "from north."
)


def _grade_excess(
    value: float, usual: float, possible: float = math.inf
) -> tuple[Grade | None, float]:
    return grade_value(max(value, 0), (-usual, usual), (-possible, possible))


def compare_winds(survey: Survey) -> Iterator[Comparison | str]:
    """Set each run's true wind against the others': it cannot turn with the ship."""
    runs, true = survey.trial.runs, survey.true_wind
    if true is None or runs.heading is None:
        return
    pairs, ahead = pair_double_runs(runs), np.exp(1j * runs.heading)
    if not len(pairs) and not survey.scope.inertia:
        yield "There are no double runs."
    turning = 0j
    if len(pairs):
        # What an anemometer's error adds is fixed to the ship, and so changes sign when she turns.
        half = (true[pairs[:, 0]] - true[pairs[:, 1]]) / 2 / ahead[pairs[:, 0]]
        turning = complex(take_median(half.real), take_median(half.imag))
        usual = 0.25 * float(runs.speed.mean()) + 2 / math.sqrt(len(pairs))
        yield Comparison(
            "wind_by_heading",
            *_grade_excess(abs(turning), usual, 2 * usual if len(pairs) > 1 else math.inf),
            f"The true wind changes by {2 * abs(turning):.1f} m/s whenever the ship turns about.",
            _ANEMOMETER,
            "the ship really disturbs the flow at the anemometer so much",
        )
    true, beyond = true - turning * ahead, np.zeros(len(runs))
    for leg in (
        leg
        for leg in split_into_legs(runs)
        if len(leg) >= _NEIGHBOURS - 1 and not survey.scope.inertia
    ):
        windows = np.lib.stride_tricks.sliding_window_view(true[leg], min(_NEIGHBOURS, len(leg)))
        medians = np.array([complex(take_median(w.real), take_median(w.imag)) for w in windows])
        about = medians[np.clip(np.arange(len(leg)) - _NEIGHBOURS // 2, 0, len(medians) - 1)]
        beyond[leg] = np.abs(true[leg] - about) / np.maximum(np.abs(about), _LIGHT_WIND)
    if beyond.any():
        odd = beyond > min(1.0, 0.999 * beyond.max())
        how = "is opposite to" if beyond[odd].min() > 1.6 else "differs most from"
        yield Comparison(
            "wind_from_run_to_run",
            *_grade_excess(float(beyond.max()), 1.0),
            f"The true wind of {runs.name(odd)} {how} that of the runs before and after.",
            "Check the heading and the wind of those runs against the deck log.",
            "the wind really shifted so much",
        )


def is_in_radians(directions: np.ndarray) -> bool:
    """Return whether a column in degrees lies wholly within 0 to 2π, and has decimals."""
    written = np.degrees(directions)
    return bool(np.abs(written).max() < 6.3 and np.abs(written - written.round()).max() > 1e-6)


def compare_seas(survey: Survey) -> Iterator[Comparison]:
    """Set each wave system's direction against the ship's heading, and its height against its period."""
    runs = survey.trial.runs
    if runs.heading is None:
        return
    turned = off_bow(np.diff(runs.heading)) > math.radians(135)
    for sea in runs.seas if survey.scope.waves else ():
        if turned.any() and sea.height.max() > 0:
            with_her = int(np.sum(off_bow(np.diff(sea.direction))[turned] > math.radians(120)))
            always = bool(with_her > turned.sum() / 2)
            yield Comparison(
                f"{sea.name}_direction",
                ("contradiction" if with_her > 1 and sea.height.max() > _SLIGHT_SEA else "doubt")
                if always
                else None,
                5.0 * with_her,
                f"The {sea.label}'s direction turns about with the ship in {with_her} of her "
                f"{turned.sum()} turns" + ", which no sea does." * always + "." * (not always),
                CHECK_SEA,
            )
        if is_in_radians(sea.direction):
            finding = (
                f"Every direction of the {sea.label} lies between 0 and 6.3° and has decimals."
            )
            yield Comparison(
                f"{sea.name}_direction_unit",
                "doubt",
                8.0,
                finding,
                CHECK_SEA,
                "it really came from the north",
            )
        yield from _compare_steepness(survey, sea)
    if survey.scope.waves and len(runs.seas) == 2:
        yield from _compare_swell(*runs.seas)


def _compare_steepness(survey: Survey, sea: Sea) -> Iterator[Comparison]:
    """A period of zero is one that was not taken."""
    if sea.period is None or not (timed := sea.period > 0).any():
        return
    height, period = take_median(sea.height[timed]), take_median(sea.period[timed])
    if height <= _SLIGHT_SEA:
        return
    length = GRAVITY * np.maximum(sea.period[timed], 0.5) ** 2 / math.tau
    steepness = float(take_median(sea.height[timed] / length))
    grade, surprise = _grade_excess(steepness - 0.03, _STEEP - 0.03, _BREAKING - 0.03)
    # Where the wind bears out the height it is the period that is off, and the speed may not rest on that.
    if (
        grade
        and WITHOUT_PERIOD.issuperset(survey.scope.waves)
        and (true := survey.true_wind) is not None
        and height <= _compute_highest_sea(take_median(np.abs(true)))
    ):
        grade = "doubt"
    how = f"1/{1 / steepness:.0f}" if steepness < 0.5 else f"{steepness:.1f} times"
    yield Comparison(
        f"{sea.name}_steepness",
        grade,
        surprise,
        f"The {sea.label}, {height:.1f} m high at a period of {period:.1f} s, is {how} as high as "
        "it is long; a wind sea is about 1/25, and waves break at 1/7.",
        CHECK_SEA,
        "the period was judged too short",
    )


def _compare_swell(sea: Sea, swell: Sea) -> Iterator[Comparison]:
    if sea.height.max() > _SLIGHT_SEA and all(
        np.array_equal(getattr(sea, name), getattr(swell, name))
        for name in ("height", "period", "direction")
    ):
        yield Comparison(
            "swell_against_sea",
            "doubt",
            8.0,
            "The swell's figures are those of the sea in every run, and both are corrected for.",
            CHECK_SEA,
            "two wave systems really were so alike",
        )


def _compute_highest_sea(wind_speed: float) -> float:
    """Return a fully developed sea with a margin, and a swell that was logged with it."""
    return 1.25 * _DEVELOPED * wind_speed**2 + 1.5


def compare_sea_with_wind(survey: Survey) -> Iterator[Comparison | str]:
    """Set the sea against the wind that raised it."""
    sea = next((sea for sea in survey.trial.runs.seas if sea.name == "wave"), None)
    if sea is None or not survey.scope.waves:
        return
    if (true := survey.true_wind) is None:
        yield "The wind is not recorded, or not corrected for."
        return
    height, blowing = take_median(sea.height), take_median(np.abs(true))
    developed, most = _DEVELOPED * blowing**2, _compute_highest_sea(blowing)
    # Close under the land a fresh wind raises little, but hardly less than a sixth of that.
    least = developed / 6 * (blowing > 2 * _LIGHT_WIND)
    excess = max(height / most - 0.4, 0.6 * (least / max(height, 0.05)) ** 2)
    yield Comparison(
        "sea_against_wind",
        *_grade_excess(excess, 0.6),
        f"The sea is {height:.1f} m high in a true wind of {blowing:.0f} m/s, which in open "
        f"water raises up to {developed:.1f} m.",
        CHECK_SEA,
        "a heavy swell really was running"
        if height > least
        else "she really ran in sheltered water",
    )
    if height > _SLIGHT_SEA and blowing > _LIGHT_WIND:
        apart = math.degrees(take_median(off_bow(sea.direction - np.angle(true))))
        yield Comparison(
            "sea_direction_against_wind",
            *_grade_excess(apart, 75.0),
            f"The sea comes from {apart:.0f}° off the true wind.",
            CHECK_SEA,
            "an old sea really was running across or against the wind",
        )


def compare_weather_with_load(survey: Survey) -> Iterator[Comparison | str]:
    """Set the weather's corrections against how much harder the propeller worked on one heading."""
    if not (survey.scope.wind or survey.scope.waves):
        return
    if not (survey.fit and survey.fit.by_heading and survey.scope.characteristic):
        yield "This needs both headings, and rpm at a fixed pitch."
        return
    stated, (shown, error) = survey.fit.by_heading
    if stated < 0:
        stated, shown = -stated, -shown
    # A formula is good to a factor, about a third either way; weather that has none, to its prior.
    of_formulas = 0.35 * math.sqrt(stated * max(abs(shown), error))
    reach = 3 * math.hypot(error, of_formulas, 0.01)
    yield Comparison(
        "weather_against_load",
        grade_value(shown - stated, (-reach, reach))[0],
        0.0,  # The misfit of the runs counts it.
        f"By the corrections, the weather added {100 * stated:.0f} % more resistance on one "
        f"heading than on the other; the propeller's load shows {100 * shown:.0f} ± "
        f"{100 * error:.0f} %.",
        "Check the wave height, the directions of wind and sea, the frontal area and the length "
        "of the bow.",
        "the correction methods really suit this ship so badly",
    )
