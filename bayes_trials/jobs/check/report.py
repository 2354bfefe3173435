"""How a case was understood, and all that is wrong with it."""

from __future__ import annotations

from dataclasses import asdict
from functools import cached_property
from typing import Any, get_args

from bayes_trials.inference.store import FORMAT
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.report.document import (
    Block,
    Document,
    Facts,
    Headline,
    Items,
    Section,
    Table,
    Tone,
)
from bayes_trials.report.doubts import (
    describe_doubts,
    describe_idle_confirmations,
    join_gists,
    list_open,
    report_doubts,
    summarise_doubts,
)
from bayes_trials.report.job import JobResult
from bayes_trials.trial.analysis.sections.evidence import report_examination
from bayes_trials.trial.case.choice import NAMES
from bayes_trials.trial.case.methods import METHOD_NAMES, Method
from bayes_trials.trial.case.read import CaseReader
from bayes_trials.trial.case.scope import Scope
from bayes_trials.trial.case.states import select_runs
from bayes_trials.trial.classical.fit import choose_solver
from bayes_trials.trial.decision.omissions import drop_doubted, list_omissions
from bayes_trials.trial.decision.shafts import check_shafts
from bayes_trials.trial.doubts.examination import Examination, examine
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.doubts import Doubt


class CheckReport(JobResult[CaseReader]):
    """What `check` returns."""

    @property
    def faults(self) -> list[Fault]:
        """Every fault found; none if the case can be analysed."""
        return self._result.faults

    @cached_property
    def _examination(self) -> Examination | None:
        return examine(self._result.trial) if self._result.trial else None

    @property
    def _doubts(self) -> tuple[Doubt, ...]:
        return self._examination.doubts if self._examination else ()

    @property
    def doubts(self) -> list[dict[str, Any]]:
        """Where the case disagrees with itself, and the likeliest causes, as in the summary."""
        return summarise_doubts(self._doubts)

    @property
    def _tone(self) -> Tone:
        return "bad" if self.faults else "caution" if list_open(self._doubts) else "good"

    def __str__(self) -> str:
        if (trial := self._result.trial) is None:
            return f"The case has {len(self.faults)} fault{'s' * (len(self.faults) != 1)} to cure first."
        what = f"{trial.runs.counted} of {trial.case.ship.name}"
        if why := join_gists(doubt for doubt in self._doubts if doubt.withholds):
            return f"The case can be read ({what}), but contradicts itself and would get no verdict: {why}."
        if why := join_gists(list_open(self._doubts)):
            return f"The case can be analysed ({what}), but is in doubt, because {why}."
        return f"The case is sound: {what}."

    @property
    def warnings(self) -> list[str]:
        """The doubts, what the analysis will leave out or assume, and the readers' remarks."""
        return [*describe_doubts(self._doubts), *self._remarks]

    @property
    def _remarks(self) -> list[str]:
        if (trial := self._result.trial) is None:
            return self._result.notes
        left_out = drop_doubted(list_omissions(trial, Scope.of(trial, "bayes")), self._doubts)
        idle = describe_idle_confirmations(self._doubts, trial.case.confirmed)
        shafts = [check.answer for check in check_shafts(trial.runs) if check.status == "warning"]
        return [*idle, *shafts, *(omission.text for omission in left_out), *self._result.notes]

    def facts(self) -> list[tuple[str, str]]:
        """Return the corrections that will be made, and which methods the runs can serve."""
        if (trial := self._result.trial) is None:
            return []
        scope = Scope.of(trial, "bayes")
        made = [NAMES[method] for method in (*scope.wind, *scope.waves, *scope.shallow_water)]
        made += ["water temperature and density"] * scope.water + [
            "displacement"
        ] * scope.displacement
        facts = [("Corrections", "; ".join(made) or "none")]
        for method in get_args(Method):
            try:
                if method != "bayes":
                    choose_solver(ModelInputs.of(select_runs(trial, method), method))
                facts.append((METHOD_NAMES[method], "can be used"))
            except InputError as error:
                facts.append(
                    (METHOD_NAMES[method], f"{error.faults[0].problem} {error.faults[0].cure}")
                )
        if self._examination:
            facts.append(("Cross-examination", self._examination.as_check().answer))
        return facts

    def tables(self) -> list[Table]:
        """Return, for each table, how each of its columns was understood."""
        return [
            Table(
                f"{name}: {len(table)} rows",
                ["Header", "Read as", "Unit", "First cell", "Its value"],
                [
                    [c.header, c.meaning or "not used", c.unit or "", c.cell, c.value or ""]
                    for c in table.understood
                ],
                "lllrr",
            )
            for name, table in self._result.tables.items()
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        keys = ("header", "meaning", "unit", "first_cell", "first_value")
        tables = {
            name: [
                dict(zip(keys, (c.header, c.meaning, c.unit, c.cell, c.value), strict=True))
                for c in table.understood
            ]
            for name, table in self._result.tables.items()
        }
        faults = [asdict(fault) for fault in self.faults]
        return {
            "format": FORMAT,
            "ok": not faults,
            "statement": str(self),
            "faults": faults,
            "doubts": self.doubts,
            "unseen_slips": list(self._examination.unseen) if self._examination else None,
            "tables": tables,
            "warnings": self.warnings,
        }

    def _document(self) -> Document:
        blocks: list[Block] = [
            Headline(str(self), self._tone),
            *report_doubts(self._doubts),
            Facts(self.facts()),
        ]
        if self.faults:
            blocks.append(Items("Faults", [str(fault) for fault in self.faults], "caution"))
        if self._remarks:
            blocks.append(Items("Remarks", self._remarks))
        sections = [
            Section("Outcome", blocks),
            *([report_examination(self._examination)] if self._examination else []),
            Section("How the tables were understood", self.tables()),
        ]
        return Document(
            "Check of the input", self._result.path.name, "", sections, "Nothing was sampled."
        )
