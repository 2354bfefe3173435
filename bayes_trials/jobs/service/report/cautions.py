"""What a reader must know before relying on a service analysis."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayes_trials.jobs.service.case.blocks import SLOWEST_STEADY
from bayes_trials.jobs.service.case.drive import USUAL_SFOC
from bayes_trials.jobs.service.case.record import FEWEST_DAYS, SHORTEST_TREND, Event, ServiceRecord
from bayes_trials.jobs.service.compute.changes import Change, find_gaps
from bayes_trials.jobs.service.compute.posterior import ServicePosterior
from bayes_trials.jobs.service.report.accounts import explain_losses, explain_stand_ins
from bayes_trials.jobs.service.result import Analysis
from bayes_trials.physics.constants import DAY, HOUR, KNOT, YEAR
from bayes_trials.records.faults import Caution
from bayes_trials.report.numbers import format_chance
from bayes_trials.uncertainty.estimate import COVERAGE_FACTOR

_LONG_GAP = 30 * DAY
_POSSIBLE, _MOST_GAPS = 0.1, 4
_INSTRUMENTS = {
    "speed_log_fault": "the speed log",
    "power_fault": "the power meter",
    "fuel_fault": "the engine or its fuel meter",
}


def format_span(seconds: float) -> str:
    """Return a length of time in the unit that suits it."""
    size, unit = (
        (DAY, "days")
        if seconds > 2 * DAY
        else (HOUR, "hours")
        if seconds > 2 * HOUR
        else (60, "minutes")
    )
    return f"{seconds / size:.0f} {unit}"


def explain_no_trend(record: ServiceRecord) -> str:
    """Say that there is no trend, and why."""
    return (
        "The log is too short for a trend: its steady periods span "
        f"{format_span(record.end - record.start + record.readings.blocks.duration)}, and a trend needs "
        f"{format_span(SHORTEST_TREND)}, with at least {FEWEST_DAYS} of them at sea."
    )


def list_cautions(analysis: Analysis) -> list[str]:
    """Return them, the weightiest first."""
    record = analysis.record
    found = [] if record.shows_a_trend else [explain_no_trend(record)]
    if analysis.failure:
        found.append(
            f"The calculation did not settle: {'; '.join(analysis.failure.shortcomings)}. Look "
            "for a change of units or sensors within the log, and for a docking that the case "
            "does not name."
        )
    found += [_describe_change(record, change) for change in analysis.changes]
    if posterior := analysis.posterior:
        found += [*_warn_of_faults(posterior), *_warn_of_trend(posterior)]
        found += _warn_of_comparisons(posterior)
    parts = (analysis, analysis.toki, analysis.factors)
    found += [
        *_warn_of_record(record),
        *(note for note in list_reading_notes(record) if isinstance(note, Caution)),
        *(note for part in parts if part for note in part.notes),
    ]
    return list(dict.fromkeys(map(str, found)))


def list_reading_notes(record: ServiceRecord) -> list[str]:
    """Return what the readers skipped or assumed."""
    readings = record.readings
    skipped = [f"{count} ({reason})" for reason, count in readings.blocks.log.skipped.items()]
    return [
        *readings.blocks.notes,
        *readings.notes,
        *readings.blocks.log.notes,
        *[f"Cells or lines of the log that gave no reading: {'; '.join(skipped)}."] * bool(skipped),
        *readings.inputs.files.notes,
    ]


def _describe_change(record: ServiceRecord, change: Change) -> str:
    start, end = record.format_date(change.start), record.format_date(change.end)
    size, more = f"{abs(100 * np.expm1(change.size)):.0f} %", "more" if change.size > 0 else "less"
    if change.kind == "step":
        return (
            f"The power {'rose' if change.size > 0 else 'fell'} by about {size} around "
            f"{record.format_date((change.start + change.end) / 2)}, and stayed so, which no "
            "event explains. If she was docked or cleaned then, or a sensor was changed, name that "
            "as an [[event]]: until then the trend is not a rate of fouling."
        )
    if change.kind == "spell":
        return (
            f"In a passing spell from {start} to {end} she needed about {size} {more} power, and "
            "then was as before. That may be a hard passage or a faulty sensor. It is in the fit; a "
            "[[spell]] in the case file leaves it out."
        )
    return (
        f"From {start} to {end}, at an end of the log, she needed about {size} {more} power. That "
        "is too short to tell a passing spell from a lasting change."
    )


def _warn_of_faults(posterior: ServicePosterior) -> Iterator[str]:
    chances = posterior.calibration.chances
    likely = {name: chance for name, chance in chances.items() if chance > _POSSIBLE}
    if sum(likely.values()) > 0.5:
        causes = "; ".join(
            f"{_INSTRUMENTS[name]}, with a probability of {format_chance(chance)}"
            for name, chance in sorted(likely.items(), key=lambda item: -item[1])
        )
        drift = posterior.get_checked_drift(max(likely, key=lambda name: likely[name]))
        assert drift is not None
        yield (
            f"Her instruments drift apart by more than sound ones do. At fault is {causes}"
            f"{', which' if len(likely) == 1 else '. The first'} drifts by about "
            f"{100 * YEAR * drift.mean():+.1f} % a year. The trend allows for this. Have it checked."
        )
    if "hindcast_current" in posterior.fit.unknowns and (
        posterior.fit.unknowns["hindcast_current"].mean() < 0
    ):
        yield (
            "The current's sign or direction is the reverse of the usual, which is where it sets "
            "to, and positive from astern. It is used with the sign that her speeds show."
        )


def _warn_of_trend(posterior: ServicePosterior) -> Iterator[str]:
    record, readings = posterior.record, posterior.record.readings
    if not record.shows_a_trend:
        return
    budget, heard = posterior.compute_trend_budget(), posterior.calibration.fits
    sources, meter = (
        ["power_meter"],
        "load indicator" if readings.by_load_indicator else "power meter",
    )
    text = f"A slow drift of the {meter if 'meter' in readings else 'engine or its fuel meter'} "
    if "fuel" in heard:
        text = f"The fuel checks the {meter}, but a slow drift that both share "
    if "water" in readings and "ground" not in heard:
        text += "or, with no speed over ground, of the speed log "
        sources.append("speed")
    drift = COVERAGE_FACTOR * YEAR * budget.contribution_of(*sources)
    yield (
        f"{text}cannot be told from fouling. The interval includes both, with "
        f"± {100 * drift:.1f} % a year (95 %) for such drift."
    )
    if record.end - record.start < YEAR:
        yield (
            "The log spans less than a year, so the seasons cannot be told from the trend. The "
            "interval includes both."
        )


def _warn_of_comparisons(posterior: ServicePosterior) -> Iterator[str]:
    record, case = posterior.record, posterior.record.case
    periods, asked = record.periods, {}
    if trial := posterior.against_trial:
        asked["trial"] = trial.curve.draught, trial.speed
    if case.warranty and (speed := posterior.warranted_speed) is not None:
        asked["warranty"] = case.warranty.draught_m, float(speed.mean())
    for what, (draught, at) in asked.items():
        if not (draught and "draught" in periods):
            yield (
                f"{'The log has no draught' if draught else f'The draught of the {what} is not given'}, "
                f"so she is compared with the {what} at her usual draught. The interval does not "
                "cover a difference between the two."
            )
        elif (np.abs(periods["draught"] / draught - 1) < 0.1).mean() < 0.03:
            yield (
                f"She seldom or never sails near the {what}'s draught of {draught:.1f} m, so that "
                "comparison rests on the fitted effect of draught."
            )
        if not 0.95 * periods["speed"].quantile(0.02) < at < 1.05 * periods["speed"].quantile(0.98):
            yield (
                f"She seldom or never sails at the {what}'s {at / KNOT:.1f} kn, so that "
                "comparison is extrapolated."
            )
    if case.warranty:
        if case.warranty.beaufort and "wind" not in periods:
            yield (
                f"The log has no wind, so the warranty's Beaufort {case.warranty.beaufort:g} is "
                "not allowed for: her speed on its terms is given too high by the effect of that."
            )
        if case.warranty.wave_height_m and not record.has_waves:
            yield (
                f"The log has no waves, so the warranty's {case.warranty.wave_height_m:g} m are "
                "not allowed for"
                + (
                    "; the sea of its wind stands in."
                    if "wind" in periods and case.warranty.beaufort
                    else "."
                )
            )
    if asked and "meter" not in record.readings and not record.readings.inputs.shop_test:
        yield (
            f"Her power is worked out from the fuel at an assumed {USUAL_SFOC:g} g/kWh, which "
            f"widens the comparison with her {' and '.join(asked)}. State [engine] sfoc_g_kwh."
        )
    if asked and not record.has_waves:
        allowed = record.priors["unrecorded_sea"]
        yield (
            f"No waves are recorded. {allowed.expected:g} ± {allowed.uncertainty:g} % of her "
            "power is put down to weather that the log does not show (unrecorded_sea_percent), "
            "and is not held against her."
        )


def _opens(record: ServiceRecord, event: Event) -> bool:
    """Tell whether it is a docking before the log, which the indicators count from."""
    return event.kind == "docking" and event.time < record.start


def _warn_of_record(record: ServiceRecord) -> Iterator[str]:
    readings = record.readings
    if gaps := sorted(sorted(find_gaps(record), key=lambda gap: gap[0] - gap[1])[:_MOST_GAPS]):
        spans = "; ".join(
            f"{format_span(end - start)} from {record.format_date(start)} to {record.format_date(end)}"
            for start, end in gaps
        )
        yield (
            f"The log has {'a long gap' if len(gaps) == 1 else 'long gaps'} that no event explains: "
            f"{spans}. If she was in dock then, name the docking as an [[event]]; if not, an "
            'event of the kind "inspection" ends this caution.'
        )
    yield from explain_losses(record)
    yield from explain_stand_ins(record)
    if "wind" not in readings and not record.has_waves:
        yield (
            "The log has no usable wind or waves, so the weather counts as scatter and nothing "
            "is corrected for it."
        )
    if "load" not in readings:
        yield "The log has no draught, so a change of loading may pass for a change of performance."
    if "water" not in readings:
        yield (
            "The log has no speed through the water. Currents count as scatter, and a change of "
            "trade may pass for fouling."
        )
    if readings.blocks.duration > SLOWEST_STEADY:
        yield (
            f"The rows are {format_span(readings.blocks.duration)} apart, so steadiness cannot be "
            "judged; each is taken as a mean over that time."
        )
    for event in record.dated_events:
        if event not in record.events and event.kind != "inspection" and not _opens(record, event):
            yield (
                f"{event.label}: the log has no steady periods on one side of this, so its effect "
                "is not known."
            )
    for first, second in pairwise(record.maintenance):
        if not record.days["time"].between(first.time, second.time).any():
            yield (
                f"{first.label} and {second.label} have no steady day between them, so the log "
                "shows only the sum of their effects. Name them as one event to see that."
            )
    sailing = readings.table["time"][readings.table["moving"]]
    for gap, which, time in (
        (record.start - sailing.min(), "first", record.start),
        (sailing.max() - record.end, "last", record.end),
    ):
        if gap > _LONG_GAP:
            yield (
                f"The filters leave nothing of the log's {which} {format_span(gap)}, so the figures for "
                f"its {'beginning' if which == 'first' else 'end'} are those of "
                f"{record.format_date(time)}. Look at the account of the filters."
            )
    if record.case.normalise.displacement_t and "displacement" not in readings:
        yield "normalise.displacement_t is not used: the log has no displacement."
    if readings.by_load_indicator and (calibration := readings.inputs.calibration):
        beyond = 1 - record.periods["load indicator"].between(*calibration.span).mean()
        if beyond > 0.1:
            yield (
                f"For {100 * beyond:.0f} % of the time the load indicator reads beyond its "
                "calibration."
            )
    propeller = record.case.propeller
    if propeller and propeller.wake is None:
        yield "The propeller cannot serve as a speed log without propeller.wake."
