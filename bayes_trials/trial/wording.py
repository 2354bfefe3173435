"""The verdict in words, the same on the screen and in the report."""

from __future__ import annotations

from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.report.document import Tone
from bayes_trials.report.numbers import chance, fixed
from bayes_trials.trial.outcome import Outcome
from bayes_trials.uncertainty.estimate import Estimate

_OPENINGS = {
    "exceeds": "The ship exceeds her guarantee of {}",
    "falls_short": "The ship falls short of her guarantee of {}",
    "insignificant": "The trial shows no significant difference from the guarantee of {}",
    "inconclusive": "The trial is too uncertain, by the contract's limit, to judge the guarantee of {}",
}
_SUBJECTS = {
    "contract_power": "her speed at contract power",
    "trial_power": "her speed at the trial's mean power",
    "through_water": "her mean speed through the water",
}
_TONES: dict[str, Tone] = {"exceeds": "good", "falls_short": "bad", "inconclusive": "caution"}


def knots(speed: float, decimals: int = 2, *, signed: bool = False) -> str:
    """Return a speed in m/s as knots, with the unit."""
    return f"{fixed(speed / KNOT, decimals, signed=signed)} kn"


def kilowatts(power: float) -> str:
    """Return a power in W as kW, with the unit."""
    return f"{fixed(power / KILO, 0 if power >= 100 * KILO else 1)} kW"


def interval(estimate: Estimate, decimals: int = 2, *, signed: bool = False) -> str:
    """Return a speed with its interval."""
    lower = fixed(estimate.lower / KNOT, decimals, signed=signed)
    mean, upper = (knots(end, decimals, signed=signed) for end in (estimate.mean, estimate.upper))
    return f"{mean} (95 % interval {lower} to {upper})"


def decimals(outcome: Outcome) -> int:
    """Return two, or three where two would round an end of the interval onto the guarantee."""
    decision = outcome.findings.decision
    ends = (decision.margin.lower, decision.margin.upper) if decision else ()
    return 3 if any(abs(end) < 0.01 * KNOT for end in ends) else 2


def verdict_sentence(outcome: Outcome) -> str:
    """Return the verdict and the interval as one sentence."""
    findings, guarantee = outcome.findings, outcome.trial.guarantee
    if findings.speed is None:
        return "No speed and no verdict can be given, because the calculation did not settle."
    places = decimals(outcome)
    speed = f"{_SUBJECTS[findings.basis]} is {interval(findings.speed, places)}"
    if findings.decision is None or guarantee.speed is None:
        return f"No guarantee is judged: {speed}."
    promised = knots(guarantee.speed, places)
    if guarantee.speed_sd:
        promised += f" (itself uncertain by {knots(guarantee.speed_sd)})"
    return f"{_OPENINGS[findings.decision.verdict].format(promised)}: {speed}."


def verdict_tone(outcome: Outcome) -> Tone:
    """Return the colour of the verdict."""
    decision = outcome.findings.decision
    if outcome.findings.speed is None:
        return "caution"
    return _TONES.get(decision.verdict, "neutral") if decision else "neutral"


def key_facts(outcome: Outcome) -> list[tuple[str, str]]:
    """Return the few figures that must always go with the verdict."""
    decision, budget, facts = outcome.findings.decision, outcome.findings.budget, []
    if decision:
        facts += [
            ("Probability that the guarantee is met", chance(decision.probability_met)),
            ("Buyer's risk, if it is taken as met", chance(decision.buyers_risk)),
            ("Builder's risk, if it is taken as missed", chance(decision.builders_risk)),
            ("Smallest shortfall this trial could show", knots(decision.smallest_shortfall_shown)),
        ]
    if budget:
        largest = budget.terms[0]
        share = (largest.contribution / budget.sd) ** 2
        facts += [
            ("Standard uncertainty of the speed", knots(budget.sd, 3)),
            ("Its largest source", f"{largest.label} ({100 * share:.0f} % of the variance)"),
        ]
    return facts
