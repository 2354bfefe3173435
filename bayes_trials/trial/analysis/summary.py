"""A result as JSON, in the units that users work in."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from bayes_trials.inference.store import FORMAT
from bayes_trials.physics.constants import KILO, KNOT, RPM
from bayes_trials.records.units import UNITS
from bayes_trials.report.doubts import summarise_doubts
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.analysis.wording import state_verdict
from bayes_trials.trial.decision.contract import Damages
from bayes_trials.trial.decision.findings import Findings
from bayes_trials.uncertainty.estimate import Estimate

DIFFERENCE_UNITS = {"power": "kW", "speed": "kn", "shaft_speed": "rpm"}


def summarise_speed(estimate: Estimate | None) -> dict[str, float] | None:
    """Return the four keys of a speed."""
    return asdict(estimate.in_units(KNOT)) if estimate else None


def summarise_budget(stored: StoredResult) -> list[dict[str, Any]]:
    """Return the budget, largest term first. A source of many components has no sensitivity."""
    budget, scatters, rows = stored.findings.budget, stored.findings.scatters, []
    if budget is None:
        return []
    for term in budget.terms:
        prior, uncertainty, sensitivity = stored.priors.get(term.source), None, None
        if prior and term.shift is not None:
            uncertainty = prior.uncertainty
            sensitivity = term.shift / KNOT / uncertainty
        elif prior and prior.name in scatters:
            uncertainty = float(prior.shown(np.array(scatters[prior.name])))
        elif (
            prior and not scatters and stored.findings.method == "bayes" and stored.has(prior.name)
        ):
            uncertainty = float(prior.shown(np.median(stored.draws(prior.name))))
        elif prior:
            widening = (p.value for p in stored.findings.parameters if p.key == "scatter_factor")
            uncertainty = prior.uncertainty * next(widening, 1.0)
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
                "elements": [
                    {
                        "source": part.source,
                        "label": part.label,
                        "contribution_kn": term.contribution / KNOT * abs(part.share) ** 0.5,
                        "share": (term.contribution / budget.sd) ** 2 * part.share,
                    }
                    for part in sorted(prior.parts if prior else (), key=lambda part: -part.share)
                ],
            }
        )
    return rows


def summarise(stored: StoredResult) -> dict[str, Any]:
    """Return the content of summary.json; docs/results.md describes the keys."""
    trial, findings = stored.trial, stored.findings
    decision, error = findings.decision, findings.monte_carlo_error
    return {
        "format": FORMAT,
        "method": findings.method,
        "converged": findings.speed is not None,
        "ship": trial.case.ship.name,
        "statement": state_verdict(stored),
        "speed_kn": summarise_speed(findings.speed),
        "eedi_speed_kn": summarise_speed(findings.eedi_speed),
        "eexi_speed_kn": summarise_speed(findings.eexi_speed),
        "guarantees": _summarise_guarantees(stored),
        "probability_meets_all_guarantees": findings.probability_meets_all,
        "states": [
            {
                "state": found.state,
                "speed_kn": summarise_speed(found.speed),
                "gain_kn": summarise_speed(found.gain),
                "power_saving_percent": _summarise_percent(found.saving),
            }
            for found in findings.states
        ],
        "device": _summarise_device(stored),
        "speed_basis": findings.basis,
        "power_kw": findings.power and findings.power / KILO,
        "power_kind": findings.power_kind if findings.power else None,
        "guarantee_kn": trial.case.contract.speed_kn,
        "rule": trial.case.contract.rule,
        "verdict": decision and decision.verdict,
        "damages": _summarise_damages(findings.damages, trial.case.contract.currency),
        "probability_meets_guarantee": decision and decision.probability_met,
        "margin_kn": summarise_speed(decision.margin if decision else None),
        "buyers_risk": decision and decision.buyers_risk,
        "builders_risk": decision and decision.builders_risk,
        "smallest_shortfall_shown_kn": decision and decision.smallest_shortfall_shown / KNOT,
        "closed_form_limit_kn": decision and decision.closed_form_limit / KNOT,
        "budget": summarise_budget(stored),
        "budget_explained": findings.budget and findings.budget.explained,
        "effective_draws": findings.convergence and findings.convergence.effective_draws_of_result,
        "effective_draws_at_ends": list(findings.convergence.effective_draws_at_ends) or None
        if findings.convergence
        else None,
        "monte_carlo_error_kn": error and {name: x / KNOT for name, x in asdict(error).items()},
        "winsorised_draws": findings.winsorised_draws,
        "model_version": trial.model_version,
        "witnesses": _summarise_witnesses(findings),
        "speed_with_waves_twice_as_strong_kn": findings.speed_in_stronger_waves
        and findings.speed_in_stronger_waves / KNOT,
        "doubts": summarise_doubts(findings.doubts),
        "unseen_slips": list(findings.examination.unseen) if findings.examination else None,
        "checks": [asdict(check) for check in findings.checks],
        "limits": [asdict(check) for check in findings.limits],
        "edition": trial.case.corrections.edition,
        "corrections": {name: list(methods) for name, methods in findings.corrections.items()},
        "steps_kn": {step: speed / KNOT for step, speed in findings.steps.items()},
        "standard": summarise_standard(findings.standard),
        "differences": _summarise_differences(findings),
        "light_running": _summarise_light_running(findings),
        "method_choice": _summarise_candidates(findings),
        "correlation": {name: asdict(found) for name, found in findings.correlation.items()},
        "parameters": _summarise_parameters(findings),
        "runs": _summarise_runs(stored),
        "outlying_runs": list(findings.outliers),
        "left_out": [omission.name for omission in findings.omissions],
        "warnings": stored.warnings,
        "seed": stored.seed,
        "fingerprint": trial.fingerprint,
    }


def _summarise_percent(share: Estimate | None) -> dict[str, float] | None:
    return asdict(share.in_units(0.01)) if share else None


def _summarise_witnesses(findings: Findings) -> list[dict[str, Any]]:
    return [
        {
            "name": witness.name,
            "error_percent": _summarise_percent(witness.error),
            "agrees": witness.agrees,
            "error_in_head_seas_percent": _summarise_percent(witness.error_in_head_seas),
        }
        for witness in findings.witnesses
    ]


def _summarise_guarantees(stored: StoredResult) -> list[dict[str, Any]]:
    terms = {named.name: named for named in stored.trial.case.guarantee}
    return [
        {
            "name": found.name,
            "speed_kn": summarise_speed(found.speed),
            "guarantee_kn": terms[found.name].speed_kn,
            "verdict": found.decision and found.decision.verdict,
            "probability_meets_guarantee": found.decision and found.decision.probability_met,
            "damages": _summarise_damages(found.damages, terms[found.name].currency),
        }
        for found in stored.findings.guarantees
    ]


def _summarise_device(stored: StoredResult) -> dict[str, Any] | None:
    found, factor, device = (
        stored.findings.device,
        stored.findings.thrust_factor,
        stored.trial.case.device,
    )
    if found is None:
        return None
    return {
        "state": found.state,
        "against": found.against,
        "power_saving_percent": _summarise_percent(found.saving),
        "guarantee_percent": device and device.guaranteed_saving_percent,
        "verdict": found.decision and found.decision.verdict,
        "probability_meets_guarantee": found.decision and found.decision.probability_met,
        "thrust_factor": asdict(factor) if factor else None,
    }


def summarise_standard(standard: Findings | str | None) -> dict[str, Any] | None:
    """Return the standard method's figure and verdict, if it has them."""
    if not isinstance(standard, Findings):
        return None
    verdict = standard.decision and standard.decision.verdict
    return {
        "method": standard.method,
        "speed_kn": summarise_speed(standard.speed),
        "verdict": verdict,
    }


def _summarise_damages(found: Damages | None, currency: str) -> dict[str, Any] | None:
    if found is None:
        return None
    bands = [
        {
            "name": b.name,
            "from_kn": b.start and round(b.start / KNOT, 9),
            "to_kn": b.end and round(b.end / KNOT, 9),
            "least": b.least,
            "most": b.most,
            "probability": b.probability,
        }
        for b in found.bands
    ]
    return asdict(found) | {"bands": bands, "currency": currency}


def _summarise_differences(findings: Findings) -> dict[str, Any]:
    found = {}
    for difference in findings.differences:
        shown = UNITS[DIFFERENCE_UNITS[difference.key]]
        figure = asdict(difference.margin.in_units(shown.size))
        found[difference.key + shown.suffix] = figure | {"verdict": difference.verdict}
    return found


def _summarise_light_running(findings: Findings) -> dict[str, Any] | None:
    if (found := findings.light_running) is None:
        return None
    return {
        "margin_percent": asdict(found.margin.in_units(0.01)),
        "power_kw": found.power / KILO,
        "power_kind": found.nominal.power_kind,
        "against": found.nominal.source,
        "nominal_shaft_speed_rpm": float(found.nominal.compute_shaft_speed(found.power)) / RPM,
    }


def _summarise_candidates(findings: Findings) -> list[dict[str, Any]]:
    return [
        {
            "wind": c.wind,
            "waves": c.waves,
            "probability": c.probability,
            "speed_kn": summarise_speed(c.speed),
        }
        for c in findings.candidates
    ]


def _summarise_parameters(findings: Findings) -> dict[str, Any]:
    found = {}
    for parameter in findings.parameters:
        shown = UNITS[parameter.unit]
        figures = {name: getattr(parameter, name) for name in ("value", "lower", "upper")}
        found[parameter.key + shown.suffix] = {
            name: x and x / shown.size for name, x in figures.items()
        }
    return found


def _summarise_runs(stored: StoredResult) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{"run": label} for label in stored.trial.runs.label]
    for entry in stored.findings.worksheet:
        shown = UNITS[entry.unit]
        for row, value in zip(rows, entry.values / shown.size, strict=True):
            row[entry.key + shown.suffix] = float(value) if np.isfinite(value) else None
    return rows if stored.findings.worksheet else []
