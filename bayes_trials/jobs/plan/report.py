"""The report of a plan."""

from __future__ import annotations

from typing import Any

from bayes_trials.inference.store import FORMAT
from bayes_trials.jobs.plan.compute.options import forecast_verdicts
from bayes_trials.jobs.plan.result import Plan
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.document import (
    Block,
    Document,
    Facts,
    Headline,
    Items,
    Paragraph,
    Section,
    Table,
)
from bayes_trials.report.job import JobResult
from bayes_trials.report.numbers import format_chance, format_fixed
from bayes_trials.trial.analysis.sections.budget import draw_budget
from bayes_trials.trial.analysis.sections.document import frame_document
from bayes_trials.trial.analysis.sections.inputs import report_inputs
from bayes_trials.trial.analysis.summary import summarise_speed
from bayes_trials.trial.analysis.wording import (
    VERDICTS,
    describe_rule,
    format_interval,
    format_knots,
)
from bayes_trials.trial.case.expectation import predict_speed_before_trial
from bayes_trials.trial.decision.omissions import list_omissions
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.estimate import COVERAGE_FACTOR

_MARGINS = (-0.5, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.5)  # kn


class PlanReport(JobResult[Plan]):
    """What `plan` returns."""

    def __str__(self) -> str:
        now, *others = self._result.options
        text = (
            f"The runs so far give the speed to ±{format_knots(now.half_width, 3)} (95 %)."
            if self._result.so_far
            else f"This trial should give the speed to ±{format_knots(now.half_width)} (95 %)."
        )
        if not others:
            return text
        return (
            f"{text} The best step is {others[0].label[0].lower()}{others[0].label[1:]}, for "
            f"±{format_knots(others[0].half_width, 3)}."
        )

    def facts(self) -> list[tuple[str, str]]:
        """Return the chance of each verdict, and what each option would leave."""
        now, *others = self._result.options
        facts = [
            (f"Chance of “{VERDICTS[name].lower()}”", format_chance(p))
            for name, p in now.chances.items()
        ]
        if self._result.so_far and (speed := self._result.so_far.findings.speed):
            facts = [("Speed so far", format_interval(speed))]
        facts += [(option.label, f"±{format_knots(option.half_width, 3)}") for option in others]
        return facts + _describe_saving(self._result)

    @property
    def warnings(self) -> list[str]:
        """What the forecast leaves out or assumes."""
        if self._result.so_far:
            return self._result.so_far.warnings
        return [
            *(
                o.text
                for o in list_omissions(
                    self._result.trial, ModelInputs.of(self._result.trial).scope
                )
            ),
            *self._result.trial.notes,
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        now, *others = (
            {
                "name": option.name,
                "label": option.label,
                "sd_kn": option.sd / KNOT,
                "probabilities": option.chances,
            }
            for option in self._result.options
        )
        return {
            "format": FORMAT,
            "ship": self._result.trial.case.ship.name,
            "statement": str(self),
            "stage": "during" if self._result.so_far else "before",
            "speed_kn": summarise_speed(
                self._result.so_far.findings.speed if self._result.so_far else None
            ),
            "sd_kn": now["sd_kn"],
            "probabilities": now["probabilities"],
            "options": others,
            "saving": (saving := self._result.saving)
            and {
                "percent": 100 * saving.saving,
                "runs": saving.runs,
                "sd_percent": 100 * saving.sd,
            },
            "budget": [
                {"source": t.source, "contribution_kn": t.contribution / KNOT}
                for t in self._result.budget.terms
            ],
            "warnings": self.warnings,
            "seed": self._result.seed,
            "fingerprint": self._result.trial.fingerprint,
        }

    def _document(self) -> Document:
        return _build_document(self, self._result)


def _describe_saving(plan: Plan) -> list[tuple[str, str]]:
    if plan.saving is None:
        return []
    width = f"±{format_fixed(100 * COVERAGE_FACTOR * plan.saving.sd, 1)} %"
    runs = plan.saving.runs
    needed = (
        f"{runs}, in double runs with it on and off by turns, for {width}"
        if runs
        else f"Over 40, which give only {width}"
    )
    return [
        (
            f"Runs to show a device's saving of {100 * plan.saving.saving:g} %, in 19 trials of 20",
            needed,
        )
    ]


def _build_document(result: PlanReport, plan: Plan) -> Document:
    trial, budget, options, seed = plan.trial, plan.budget, plan.options, plan.seed
    under_way = plan.so_far is not None
    ships, guarantee = predict_speed_before_trial(trial), trial.guarantee.speed
    caption = (
        "The uncertainty that each step would leave, taken by itself, and the chance of each "
        "verdict"
    )
    if ships and not under_way:
        caption += (
            f" if her true speed is {format_knots(ships[0])} give or take {format_knots(ships[1])}, as for "
            "ships like her"
        )
    labels = [[option.label, format_fixed(option.half_width / KNOT, 3)] for option in options]
    blocks: list[Block] = [
        Headline(str(result), "neutral"),
        _tabulate_chances(
            f"{caption}.",
            ["Step", "95 % interval\n± kn"],
            labels,
            [option.chances for option in options],
        ),
    ]
    if saving := _describe_saving(plan):
        blocks.append(Facts(saving))
    if result.warnings:
        blocks.append(Items("Read the forecast with these cautions", result.warnings, "caution"))
    sections = [
        Section("Forecast", blocks),
        Section("Where the uncertainty comes from", [draw_budget(budget)]),
    ]
    if guarantee and not under_way:
        sd = options[0].sd
        chances = [
            forecast_verdicts(trial, sd, guarantee + margin * KNOT, sd) for margin in _MARGINS
        ]
        margins = [[format_fixed(margin, 1, signed=True)] for margin in _MARGINS]
        table = _tabulate_chances(
            "The chance of each verdict for a ship of known speed.",
            ["True less guaranteed\nkn"],
            margins,
            chances,
        )
        sections.append(
            Section("What this trial can show", [Paragraph(describe_rule(trial)), table])
        )
    return frame_document("Plan of a speed trial", trial, [*sections, report_inputs(trial)], seed)


def _tabulate_chances(
    caption: str, headers: list[str], rows: list[list[str]], chances: list[dict[str, float]]
) -> Table:
    names = [name for name in VERDICTS if any(name in found for found in chances)]
    return Table(
        caption,
        [*headers, *(f"{VERDICTS[name]}\n%" for name in names)],
        [
            [*row, *(format_fixed(100 * found.get(name, 0), 0) for name in names)]
            for row, found in zip(rows, chances, strict=True)
        ],
        "l" + "r" * (len(headers) - 1 + len(names)),
    )
