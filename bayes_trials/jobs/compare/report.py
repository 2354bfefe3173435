"""The report that compares methods."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bayes_trials.inference.store import FORMAT
from bayes_trials.jobs.compare.result import AS_GIVEN, Comparison, Row
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.document import Block, Document, Figure, Headline, Items, Section, Table
from bayes_trials.report.doubts import describe_doubts, qualify, summarise_doubts
from bayes_trials.report.drawing import BLUE, GREEN, INK, ORANGE, RED, draw_figure
from bayes_trials.report.job import JobResult
from bayes_trials.trial.analysis.sections.document import frame_document
from bayes_trials.trial.analysis.sections.inputs import report_inputs
from bayes_trials.trial.analysis.sections.methods import STEPS, list_steps, tabulate_steps
from bayes_trials.trial.analysis.summary import summarise_speed
from bayes_trials.trial.analysis.wording import VERDICTS, capitalise, format_interval
from bayes_trials.trial.case.methods import METHOD_NAMES
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.decision.findings import Findings

_LOOKS = {
    "bayes": (BLUE, "o"),
    "iterative": (RED, "s"),
    "mean-of-means": (GREEN, "^"),
    "rational": (INK, "D"),
}


class ComparisonReport(JobResult[Comparison]):
    """What `compare` returns."""

    def __str__(self) -> str:
        speeds = [row.speed for row in self._result.rows if row.speed]
        if not speeds:
            return "No method gives a result for this trial."
        low, high = (pick(speed.mean for speed in speeds) / KNOT for pick in (min, max))
        text = f"The {len(speeds)} analyses give from {low:.2f} to {high:.2f} kn"
        verdicts = {
            r.findings.decision.verdict
            for r in self._result.rows
            if r.findings and r.findings.decision
        }
        agreement = (
            ", and agree on the verdict" if len(verdicts) == 1 else ", and differ in their verdict"
        )
        if any(doubt.withholds for doubt in self._result.doubts):
            agreement = ", and none gives a verdict"
        return qualify(f"{text}{agreement if verdicts else ''}.", self._result.doubts)

    def facts(self) -> list[tuple[str, str]]:
        """Return each method's result for the case as it is given."""
        return [
            (METHOD_NAMES[row.method], format_interval(row.speed) if row.speed else row.reason)
            for row in self._result.rows
            if row.variant == AS_GIVEN
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        results = [
            {
                "variant": row.variant,
                "method": row.method,
                "corrections": {name: list(used) for name, used in row.findings.corrections.items()}
                if row.findings
                else {},
                "speed_kn": summarise_speed(row.speed),
                "verdict": row.findings and row.findings.decision and row.findings.decision.verdict,
                "steps_kn": {
                    step: speed / KNOT
                    for step, speed in (row.findings.steps if row.findings else {}).items()
                },
                "reason": row.reason or None,
            }
            for row in self._result.rows
        ]
        identity = {
            "ship": self._result.trial.case.ship.name,
            "seed": self._result.seed,
            "fingerprint": self._result.trial.fingerprint,
        }
        return {
            "format": FORMAT,
            "statement": str(self),
            "results": results,
            "doubts": summarise_doubts(self._result.doubts),
            "warnings": self.warnings,
            **identity,
        }

    @property
    def warnings(self) -> list[str]:
        """The doubts, each correction that was used outside its range, and the readers' remarks."""
        checks = (
            check
            for row in self._result.rows
            if row.findings and row.method == "bayes"
            for check in row.findings.checks
        )
        concerns = [
            check.answer
            for check in checks
            if check.name == "methods" and check.status == "warning"
        ]
        return [
            *describe_doubts(self._result.doubts),
            *dict.fromkeys(concerns),
            *self._result.trial.notes,
        ]

    def _document(self) -> Document:
        return _build_document(self, self._result)


def _build_document(result: ComparisonReport, found: Comparison) -> Document:
    trial, rows, seed = found.trial, found.rows, found.seed
    given = [row.findings for row in rows if row.variant == rows[0].variant and row.findings]
    blocks: list[Block] = [Headline(str(result), "neutral")]
    if any(row.findings for row in rows):
        blocks.append(_draw_intervals(trial, rows))
    if missing := list(dict.fromkeys(row.reason for row in rows if row.reason)):
        blocks.append(Items("Not every method applies", missing))
    if result.warnings:
        blocks.append(Items("Read the results with these cautions", result.warnings, "caution"))
    sections = [Section("Speed by each method", blocks)]
    if given and all(findings.steps for findings in given):
        sections.append(
            Section("From measured to final speed", [_draw_steps(given), tabulate_steps(given)])
        )
    sections += [Section("Every result", [_tabulate_results(rows)]), report_inputs(trial)]
    return frame_document("Comparison of methods", trial, sections, seed)


def _draw_intervals(trial: Trial, rows: Sequence[Row]) -> Figure:
    variants = list(dict.fromkeys(row.variant for row in rows))
    methods = list(dict.fromkeys(row.method for row in rows if row.findings))

    def draw(axes: Any) -> None:
        for row in rows:
            if row.speed:
                speed, (colour, marker) = row.speed.in_units(KNOT), _LOOKS[row.method]
                y = variants.index(row.variant) + 0.18 * (
                    methods.index(row.method) - (len(methods) - 1) / 2
                )
                label = capitalise(METHOD_NAMES[row.method]) if row.variant == variants[0] else None
                axes.plot([speed.lower, speed.upper], [y, y], color=colour, linewidth=1.2)
                axes.plot(speed.mean, y, marker, color=colour, ms=4.5, label=label)
        if guarantee := trial.case.contract.speed_kn:
            axes.axvline(guarantee, color=ORANGE, linewidth=2, label="Guarantee", zorder=1)
        axes.set_yticks(range(len(variants)), variants)
        axes.set(xlabel="Speed [kn]", ylim=(len(variants) - 0.5, -0.5))
        axes.grid(axis="y", visible=False)
        axes.figure.legend(loc="outside lower center", ncols=3)

    caption = (
        "The speed and its 95 % interval. Each row below the first changes one setting of the case."
    )
    return draw_figure(caption, draw, height=1.4 + 0.5 * len(variants))


def _draw_steps(given: Sequence[Findings]) -> Figure:
    steps = [step for step in STEPS if any(step in list_steps(findings) for findings in given)]

    def draw(axes: Any) -> None:
        for findings in given:
            colour, marker = _LOOKS[findings.method]
            places, speeds = (
                [steps.index(step) for step in list_steps(findings)],
                np.array(list(list_steps(findings).values())),
            )
            label = capitalise(METHOD_NAMES[findings.method])
            axes.plot(
                speeds / KNOT, places, marker=marker, color=colour, ms=4.5, linewidth=1, label=label
            )
        axes.set_yticks(range(len(steps)), [STEPS[step] for step in steps])
        axes.set(xlabel="Speed [kn]", ylim=(len(steps) - 0.5, -0.5))
        axes.figure.legend(loc="outside lower center", ncols=2)

    return draw_figure(
        "The speed after each correction, for the case as given.",
        draw,
        height=1.4 + 0.27 * len(steps),
    )


def _tabulate_results(rows: Sequence[Row]) -> Table:
    lines = []
    for row in rows:
        if row.findings and row.speed:
            speed, decision = row.speed.in_units(KNOT), row.findings.decision
            figures = f"{speed.mean:.3f}", f"{speed.lower:.2f} to {speed.upper:.2f}"
            verdict = VERDICTS[decision.verdict] if decision else ""
            lines.append([row.variant, capitalise(METHOD_NAMES[row.method]), *figures, verdict])
    return Table(
        "Every analysis that gave a result.",
        ["Corrections", "Method", "Speed\nkn", "95 % interval\nkn", "Verdict"],
        lines,
        "llrrl",
    )
