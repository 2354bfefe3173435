"""The sections that let a reader judge the result: corrections, priors and checks."""

from __future__ import annotations

from collections.abc import Sequence

from bayes_trials.inference.priors import Prior
from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.report.document import Badge, Paragraph, Section, Table, table_of_columns
from bayes_trials.report.numbers import column, decimals_for, fixed, short
from bayes_trials.trial.outcome import Outcome

_BADGES = {
    "passed": Badge("Passed", "good"),
    "warning": Badge("Caution", "caution"),
    "failed": Badge("Failed", "bad"),
    "skipped": Badge("Not made", "neutral"),
}


def corrections(outcome: Outcome) -> Section:
    """From measured to corrected, run by run."""
    runs = outcome.trial.runs
    columns: dict[str, Sequence[str]] = {"Run": runs.label}
    columns["Measured speed\nkn"] = column(runs.speed / KNOT, 3)
    if outcome.has("current"):
        following = runs.direction * outcome.typical("current") / KNOT
        columns["Following current\nkn"] = column(following, 3, signed=True)
    columns["Through water\nkn"] = column(outcome.typical("corrected_speed") / KNOT, 3)
    if runs.power is not None:
        columns[f"Measured {runs.power_kind} power\nkW"] = column(runs.power / KILO, 0)
        for name, header in (("wind_resistance", "Wind"), ("wave_resistance", "Waves")):
            if outcome.has(name):
                columns[f"{header}\nkN"] = column(outcome.typical(name) / KILO, 1, signed=True)
        ideal = outcome.typical("corrected_power")
        columns[f"Ideal {outcome.findings.power_kind} power\nkW"] = column(ideal / KILO, 0)
        if outcome.findings.power_kind == runs.power_kind:
            columns["Change\n%"] = column(100 * (ideal / runs.power - 1), 1, signed=True)
    columns["Weight in the fit"] = column(outcome.typical("weight"), 2)
    caption = (
        "Medians over the draws. Corrections are as the whole trial has calibrated them, so they "
        "differ from the plain formulas' values. An ordinary run has a weight near one."
    )
    return Section("Corrections, run by run", [table_of_columns(caption, columns)])


def priors(outcome: Outcome) -> Section:
    """What was assumed beside what was found."""
    text = (
        "Each input starts from what was known before the trial (its prior). Where the figure after "
        "the trial (its posterior) is narrower, the runs have taught something about it. Per cent "
        "figures are departures from the stated value; an instrument that reads high is positive."
    )
    table = Table(
        "Expected values ± standard uncertainties. The small print gives each prior's key in a case "
        "file, and its source. A proposal is this program's own judgement, not a standard's figure.",
        ["Input", "Before", "After", "Key and source"],
        [
            [prior.label, *_before_and_after(outcome, prior), f"{prior.key}. {prior.source}"]
            for prior in outcome.priors.values()
        ],
        "lrrs",
    )
    return Section("Priors and posteriors", [Paragraph(text), table])


def _before_and_after(outcome: Outcome, prior: Prior) -> tuple[str, str]:
    def figure(mean: float, sd: float) -> str:
        places = decimals_for(sd)
        return f"{fixed(mean, places)} ± {fixed(sd, places)} {prior.unit}"

    before = figure(prior.expected, prior.uncertainty)
    if prior.form == "scatter":
        before = f"about {short(prior.uncertainty)} {prior.unit}"
    if not outcome.has(prior.name):
        return before, ""
    draws = prior.shown(outcome.draws(prior.name))
    return before, figure(draws.mean(), draws.std())


def checks(outcome: Outcome) -> Section:
    """Every check, passed or not."""
    rows: list[list[str | Badge]] = [
        [check.question, _BADGES[check.status], check.answer] for check in outcome.findings.checks
    ]
    table = Table("Checks on the analysis.", ["Question", "Outcome", "Answer"], rows, "lll")
    return Section("Checks", [table])
