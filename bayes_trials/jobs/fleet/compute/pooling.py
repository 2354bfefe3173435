"""The trials' summaries, pooled quantity by quantity."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from bayes_trials.inference.gibbs import use_one_thread
from bayes_trials.inference.progress import Progress
from bayes_trials.jobs.fleet.case.read import FEWEST, FleetCase
from bayes_trials.jobs.fleet.case.summaries import QUANTITIES, TrialSummary
from bayes_trials.jobs.fleet.compute.biases import fit_weather
from bayes_trials.jobs.fleet.compute.hierarchy import Hierarchy, HierarchyPosterior, Observation
from bayes_trials.jobs.fleet.compute.trials import summarise_trial
from bayes_trials.jobs.fleet.result import Bias, FleetPosterior, MethodInput
from bayes_trials.trial.case.fleet_prior import WEATHER

_METHOD = "method"


def pool_fleet(case: FleetCase, *, seed: int, progress: Progress) -> FleetPosterior:
    """Fit each trial, the methods' biases, and then, with those, each quantity."""
    fleet, notes = summarise_fleet(case, seed, progress)

    def fit(
        quantity: str, observations: Sequence[Observation], what: str
    ) -> HierarchyPosterior | None:
        if len(observations) < FEWEST:
            notes.extend(
                [f"Only one trial tells of {what}, which is too few to pool."] * len(observations)
            )
            return None
        progress(f"Pooling {what}")
        return Hierarchy(quantity, cut_feedback(observations)).fit(seed=seed)

    weather = fit_weather(fleet, seed=seed, progress=progress)
    biases, quantities = weather.biases if weather else {}, {}
    rows = {quantity: list_observations(fleet, quantity, biases) for quantity in QUANTITIES}
    for quantity, found in rows.items():
        what = f"the {quantity.replace('_', ' ')}"
        having = sum(quantity in summary.names for summary in fleet)
        if len(found) < having:
            notes.append(
                f"{having - len(found)} trials lack the particulars for the formula of {what}, "
                "and are left out of it."
            )
        if pooled := fit(quantity, found, what):
            quantities[quantity] = pooled
    pairs = _pair_draughts(
        [summary for summary in fleet if "power_factor" in summary.names], rows["power_factor"]
    )
    conversion = fit("draught_conversion", pairs, "the conversion from ballast")
    return FleetPosterior(
        fleet, quantities, weather, conversion, notes, case.doubts, case.digests, seed
    )


def list_observations(
    fleet: Sequence[TrialSummary], quantity: str, biases: dict[MethodInput, Bias]
) -> list[Observation]:
    """Return each trial's figure, with the errors that it shares with others set apart."""
    having = [summary for summary in fleet if quantity in summary.names]
    # Departures from a formula cannot be pooled with plain values.
    having = [summary for summary in having if quantity in summary.regressors] or having
    meters = Counter(summary.groups.get("torque_meter") for summary in having)
    # The biases' remaining errors are correlated: each is a sum of independent ones.
    cholesky_factor = (
        np.linalg.cholesky(np.atleast_2d(np.cov([b.mean for b in biases.values()])))
        if biases
        else np.zeros((0, 0))
    )
    learned = {
        key: (float(bias.mean.mean()), loadings, bias.typical_scatter)
        for (key, bias), loadings in zip(biases.items(), cholesky_factor, strict=True)
    }
    rows = []
    for summary in having:
        used = [
            (error, *found)
            for (error, method), found in learned.items()
            if error in summary.priors and summary.methods.get(WEATHER[error]) == method
        ]
        for error, bias, _, scatter in used:
            summary = summary.replace_prior(error, bias, scatter)
        slopes = np.zeros(len(biases))
        for error, _, loadings, scatter in used:
            slopes -= summary.get_covariance(quantity, error) / scatter**2 * loadings
        shared = {f"{_METHOD} {number}": float(slope) for number, slope in enumerate(slopes)}
        value, variance = summary.get_mean(quantity), summary.get_covariance(quantity, quantity)
        meter = summary.groups.get("torque_meter")
        if meter and meters[meter] > 1 and "torque" in summary.priors:
            slope = summary.get_covariance(quantity, "torque") / summary.get_covariance(
                "torque", "torque"
            )
            centre, width = summary.priors["torque"]
            value += slope * (centre - summary.get_mean("torque"))
            variance -= slope * summary.get_covariance(quantity, "torque")
            shared[f"meter {meter}"] = -slope * width
        formula = summary.predicted.get(quantity, 0.0) if quantity in summary.regressors else 0.0
        rows.append(
            Observation(
                summary.name,
                value,
                variance**0.5,
                summary.groups,
                shared,
                formula,
                summary.regressors.get(quantity, ()),
            )
        )
    return rows


def cut_feedback(observations: Sequence[Observation]) -> list[Observation]:
    """Give all trials their mean slope in each method's error; the rest counts as a trial's own.

    A wave height that was read too high makes a trial's slope large and her figure low. Left as they
    are, the slopes would take that for knowledge of the method's error, and shift the fleet's mean.
    """
    names = sorted(
        {name for row in observations for name in row.shared if name.startswith(_METHOD)}
    )
    slopes = np.array([[row.shared.get(name, 0.0) for name in names] for row in observations])
    means = dict(zip(names, slopes.mean(axis=0).tolist(), strict=True))
    return [
        replace(row, sd=float(np.linalg.norm([row.sd, *rest])), shared={**row.shared, **means})
        for row, rest in zip(observations, slopes - slopes.mean(axis=0), strict=True)
    ]


def _pair_draughts(
    fleet: Sequence[TrialSummary], factors: Sequence[Observation]
) -> list[Observation]:
    """Return laden less ballast for each ship that ran at both; a meter that served both cancels."""
    by_ship: dict[str, dict[bool, list[Observation]]] = defaultdict(lambda: defaultdict(list))
    for summary, row in zip(fleet, factors, strict=True):
        if "ship" in summary.groups:
            by_ship[summary.groups["ship"]][summary.in_ballast].append(row)
    pairs = []
    for ship, sides in by_ship.items():
        if len(sides) == 2:
            weighted = [
                ((-1 if ballast else 1) / len(rows), row)
                for ballast, rows in sides.items()
                for row in rows
            ]
            errors = dict.fromkeys(name for _, row in weighted for name in row.shared)
            shared = {
                name: sum(w * row.shared.get(name, 0.0) for w, row in weighted) for name in errors
            }
            value = sum(w * row.value for w, row in weighted)
            sd = np.linalg.norm([w * row.sd for w, row in weighted])
            pairs.append(Observation(ship, value, float(sd), shared=shared))
    return pairs


def summarise_fleet(
    case: FleetCase, seed: int, progress: Progress
) -> tuple[list[TrialSummary], list[str]]:
    """Return the archives' rows and the summary of each trial's fit, and all remarks."""
    summaries, notes = list(case.rows), list(case.notes)
    # The sampler runs outside Python, so one trial is made ready while another is sampled.
    with ThreadPoolExecutor(2) as pool, use_one_thread():
        fits = [pool.submit(summarise_trial, t, name, seed=seed) for name, t in case.trials.items()]
        try:
            for number, fit in enumerate(fits, start=1):
                progress(f"Trial {number} of {len(fits)}")
                found, remarks = fit.result()
                summaries.append(found)
                notes += remarks
        finally:
            pool.shutdown(cancel_futures=True)
    return _unify_spelling(summaries), notes


def _unify_spelling(fleet: Sequence[TrialSummary]) -> list[TrialSummary]:
    """Give names that differ only in letter case, spaces or hyphens the first one's spelling."""
    spellings: dict[tuple[str, str], str] = {}

    def respell(level: str, label: str) -> str:
        return spellings.setdefault(
            (level, " ".join(label.casefold().replace("-", " ").split())), label
        )

    return [
        replace(e, groups={level: respell(level, label) for level, label in e.groups.items()})
        for e in fleet
    ]
