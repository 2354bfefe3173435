"""A result as the page shows it: words, and the figures of its pictures."""

from __future__ import annotations

from typing import Any

import numpy as np

from bayes_trials.jobs.plan.result import Plan
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR, KILO, KNOT
from bayes_trials.report.numbers import format_chance
from bayes_trials.trial.analysis import wording
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.analysis.summary import summarise
from bayes_trials.workspace.messages import reword


def _list(values: Floats, unit: float = 1.0) -> list[Any]:
    """Return figures as JSON can hold them."""
    figures = np.asarray(values, dtype=float) / unit
    held = figures.astype(object)
    held[~np.isfinite(figures)] = None
    return held.tolist()


def describe_result(stored: StoredResult) -> dict[str, Any]:
    """Return the view, whose ``summary`` is that of `analyse`. The standard method may be still to come."""
    summary, findings = summarise(stored), stored.findings
    view = {
        "summary": summary,
        "verdict": wording.VERDICTS.get(summary["verdict"]),
        "tone": wording.choose_tone(stored),
        "facts": [
            (name, "…" if findings.standard is None and name == "Standard method" else value)
            for name, value in wording.list_key_facts(stored)
        ],
        "cautions": [reword(caution) for caution in stored.cautions],
        "advice": {doubt.name: reword(doubt.advice) for doubt in findings.doubts},
        "budget": [
            row | {"label": wording.name_source(row["source"], row["label"])}
            for row in summary["budget"]
        ],
    }
    if findings.speed is None:
        return view
    curves = stored.group("curves") if "curves" in stored.tree.children else {}
    return view | {
        "runs": _describe_runs(stored, curves),
        "power": _describe_power(stored, curves) if "trial_power" in curves else None,
        "current": _describe_current(curves) if "current" in curves else None,
    }


def _describe_runs(stored: StoredResult, curves: Any) -> list[dict[str, Any]]:
    trial, runs = stored.trial, stored.trial.runs
    speed, power = (
        stored.sheet("corrected_speed", "speed_through_water"),
        stored.sheet("corrected_power"),
    )
    columns = {
        "hours": (runs.time, HOUR),
        "direction": (runs.direction, 1.0),
        "measured_speed": (runs.speed, KNOT),
        "speed": (speed, KNOT),
        "power": (power, KILO),
        "current": (stored.sheet("apparent_current"), KNOT),
    }
    if (
        runs.power is not None
        and speed is not None
        and power is not None
        and "trial_power" in curves
    ):
        kinds = trial.transmission(runs.power_kind) / trial.transmission(stored.findings.power_kind)
        logs = np.log(curves["speed"].values), np.log(curves["trial_power"].values[1])
        columns["measured_power"] = (runs.power * kinds, KILO)
        columns["misfit"] = (power / np.exp(np.interp(np.log(speed), *logs)) - 1, 0.01)
    listed = {name: _list(v, unit) for name, (v, unit) in columns.items() if v is not None}
    return [
        {"run": label, "odd": label in stored.findings.outliers}
        | {name: values[row] for name, values in listed.items()}
        for row, label in enumerate(runs.label)
    ]


def _describe_power(stored: StoredResult, curves: Any) -> dict[str, Any]:
    trial, speeds, tank = stored.trial, curves["speed"].values, None
    if trial.tank:
        known = speeds[(speeds >= trial.tank.speed[0]) & (speeds <= trial.tank.speed[-1])]
        power = np.exp(trial.tank_curve(trial.tank).at(np.log(known))[0])
        unit = KILO * trial.transmission(stored.findings.power_kind)
        tank = {"x": _list(known, KNOT), "y": _list(power, unit)}
    bands = {
        name: {"x": _list(speeds, KNOT), "rows": _list(curves[f"{name}_power"].values, KILO)}
        for name in ("trial", "contract")
        if f"{name}_power" in curves
    }
    return {"kind": stored.findings.power_kind, "tank": tank, **bands}


def _describe_current(curves: Any) -> list[dict[str, Any]]:
    legs = curves["leg"].values
    return [
        {
            "x": _list(curves["elapsed"].values[legs == leg], HOUR),
            "rows": _list(curves["current"].values[:, legs == leg], KNOT),
        }
        for leg in np.unique(legs)
    ]


def describe_outlook(plan: Plan) -> dict[str, Any]:
    """Return what another double run would do at each power, the most helpful first."""
    now, *options = plan.options
    verdict = next(iter(now.chances), None)
    rows = []
    for option in options:
        change = None if verdict is None else max(1 - option.chances.get(verdict, 0.0), 0.0)
        rows.append(
            {
                "label": option.label,
                "half_width_kn": option.half_width / KNOT,
                "chance_of_change": change,
                "chance_in_words": None if change is None else format_chance(change),
            }
        )
    return {"half_width_kn": now.half_width / KNOT, "options": rows}
