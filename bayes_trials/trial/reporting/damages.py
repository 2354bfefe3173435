"""The section on what the contract makes of a shortfall."""

from __future__ import annotations

from bayes_trials.physics.constants import KNOT
from bayes_trials.report.document import Facts, Paragraph, Section, Table
from bayes_trials.report.numbers import chance, short
from bayes_trials.trial.contract import Band
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.wording import money

_CONSEQUENCES = {
    "met": "Guarantee met",
    "grace": "Within the grace",
    "damages": "Beyond the grace",
    "cancellation": "The buyer may cancel",
}


def damages(outcome: Outcome) -> Section:
    """The probability of each band, and the expected damages."""
    found, currency = outcome.findings.damages, outcome.trial.case.contract.currency
    assert found

    def shortfall(band: Band) -> str:
        start, end = (None if x is None else short(x / KNOT, 4) for x in (band.start, band.end))
        return (
            "none"
            if start is None
            else f"over {start} kn"
            if end is None
            else f"{start} to {end} kn"
        )

    def sums(band: Band) -> str:
        least = money(band.least, currency)
        return (
            least
            if band.most == band.least
            else f"{least} or more"
            if band.most is None
            else f"{least} to {money(band.most, '')}"
        )

    rows = [
        [_CONSEQUENCES[band.name], shortfall(band), sums(band), chance(band.probability)]
        for band in found.bands
    ]
    facts = [
        ("Expected damages", money(found.owed.mean, currency)),
        (
            "Their 95 % interval",
            f"{money(found.owed.lower, currency)} to {money(found.owed.upper, '')}",
        ),
        ("Damages if the result were exact", money(found.at_result, currency)),
    ]
    text = (
        "The bands are of the ship's true speed, which is uncertain. The expected damages weigh "
        "each sum by its probability; they are a basis for settling, and not a sum that the "
        "contract prescribes. Beyond the cancellation limit the buyer is taken to keep the ship "
        "at the greatest reduction."
    )
    table = Table(
        "The contract's bands.", ["Band", "Shortfall", "Damages", "Probability"], rows, "lrrr"
    )
    return Section("Damages", [table, Facts(facts), Paragraph(text)])
