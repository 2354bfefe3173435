"""A result as JSON, in the units that users work in."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from bayes_trials.inference.store import FORMAT
from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.wording import verdict_sentence
from bayes_trials.uncertainty.estimate import Estimate


def _knots(estimate: Estimate | None) -> dict[str, float] | None:
    return asdict(estimate.in_units(KNOT)) if estimate else None


def budget_rows(outcome: Outcome) -> list[dict[str, Any]]:
    """Return the budget, largest term first. A source of many components has no sensitivity."""
    budget, rows = outcome.findings.budget, []
    if budget is None:
        return []
    for term in budget.terms:
        prior, uncertainty, sensitivity = outcome.priors.get(term.source), None, None
        if prior and term.shift is not None:
            uncertainty = prior.uncertainty
            sensitivity = term.shift / KNOT / uncertainty
        elif prior and outcome.has(prior.name):
            uncertainty = float(prior.shown(outcome.typical(prior.name)))
        rows.append(
            {
                "source": term.source,
                "label": term.label,
                "type": term.type,
                "standard_uncertainty": uncertainty,
                "unit": prior and prior.unit,
                "sensitivity_kn_per_unit": sensitivity,
                "contribution_kn": term.contribution / KNOT,
                "share": (term.contribution / budget.sd) ** 2,
            }
        )
    return rows


def summary(outcome: Outcome) -> dict[str, Any]:
    """Return the content of summary.json; docs/results.md describes the keys."""
    trial, findings = outcome.trial, outcome.findings
    decision = findings.decision
    return {
        "format": FORMAT,
        "method": findings.method,
        "converged": findings.speed is not None,
        "ship": trial.case.ship.name,
        "statement": verdict_sentence(outcome),
        "speed_kn": _knots(findings.speed),
        "speed_basis": findings.basis,
        "power_kw": findings.power and findings.power / KILO,
        "power_kind": findings.power_kind if findings.power else None,
        "guarantee_kn": trial.case.contract.speed_kn,
        "verdict": decision and decision.verdict,
        "probability_meets_guarantee": decision and decision.probability_met,
        "margin_kn": _knots(decision.margin if decision else None),
        "buyers_risk": decision and decision.buyers_risk,
        "builders_risk": decision and decision.builders_risk,
        "smallest_shortfall_shown_kn": decision and decision.smallest_shortfall_shown / KNOT,
        "closed_form_limit_kn": decision and decision.closed_form_limit / KNOT,
        "budget": budget_rows(outcome),
        "budget_explained": findings.budget and findings.budget.explained,
        "checks": [asdict(check) for check in findings.checks],
        "outlying_runs": list(findings.outliers),
        "left_out": [omission.name for omission in findings.omissions],
        "warnings": outcome.warnings,
        "seed": outcome.seed,
        "fingerprint": trial.fingerprint,
    }
