"""The runs that were found in some logs, as users hold them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bayes_trials.inference.store import FORMAT
from bayes_trials.jobs.runs.compute.double_runs import SAME_SETTING
from bayes_trials.jobs.runs.report.document import build_document
from bayes_trials.jobs.runs.report.table import format_csv, get_unit, is_witness, select_columns
from bayes_trials.jobs.runs.result import FoundRuns, Run
from bayes_trials.records.digests import hash_content
from bayes_trials.records.output import write_text
from bayes_trials.report.document import Document
from bayes_trials.report.job import JobResult
from bayes_trials.report.numbers import format_count
from bayes_trials.uncertainty.estimate import Estimate

RUN_TABLE, UNPAIRED, UNSETTLED = "runs.csv", "unpaired.csv", "unsettled.csv"
#: A greater share of faulty lines deserves a caution.
_MANY_SKIPPED = 0.01
_HARMLESS = ("sentence not used", "empty sentence")


class LoggedRuns(JobResult[FoundRuns]):
    """What `runs` returns."""

    def __str__(self) -> str:
        if not self._result.runs:
            return f"No steady run was found: {self._result.search.obstacle}"
        double, single = len(self._result.paired) // 2, len(self._result.unpaired)
        settings = len({run.setting for run in self._result.runs} - {None})
        return (
            f"The logs hold {format_count(double, 'double run')}"
            + (f" at {format_count(settings, 'setting')}" if settings else "")
            + (
                f", and {format_count(single, 'steady run')} without a reciprocal."
                if single
                else "."
            )
        )

    @property
    def _columns(self) -> list[str]:
        return select_columns(name for run in self._result.runs for name in run.means)

    def facts(self) -> list[tuple[str, str]]:
        """Return what was read, and how long the runs are."""
        log, lines = self._result.log, sum(file.lines for file in self._result.log.sources)
        facts = [
            ("logged", f"{log.clock(0)} to {log.clock(log.duration)}"),
            ("lines", f"{lines:,}"),
            ("lines or cells skipped", f"{sum(log.skipped.values()):,}"),
        ]
        if minutes := [(run.end - run.start) / 60 for run in self._result.runs]:
            facts.append(("length of a run", f"{min(minutes):.1f} to {max(minutes):.1f} min"))
        return facts

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before analysing the run table."""
        return [*(self._warn_of_runs() if self._result.runs else ()), *self._warn_of_logs()]

    def _warn_of_runs(self) -> Iterator[str]:
        search, columns, signals = self._result.search, self._columns, self._result.log.signals
        if self._result.unpaired:
            yield (
                f"Runs with no reciprocal at the same setting are in {UNPAIRED}, not in "
                f"{RUN_TABLE}: {_list_numbers(self._result.unpaired)}."
            )
        if search.unsettled:
            legs = format_count(len(search.unsettled), "straight leg")
            yield (
                f"The speed does not settle on {legs}, left out and listed in the report. Their "
                f"means are in {UNSETTLED}."
            )
        if search.wandering:
            wandering = [r for r in self._result.runs if (r.start, r.end) in search.wandering]
            yield (
                f"The speed wanders on the short run(s) {_list_numbers(wandering)}, so it cannot be "
                "shown to have settled. The wander is in the uncertainty of their speeds."
            )
        yield from self._result.cautions
        for name in signals:
            wanted = select_columns([name]) or name.startswith("shaft torque")
            # One numbered shaft is the ship's own.
            if wanted and not any(name.startswith(m) for r in self._result.runs for m in r.means):
                log, time = self._result.log, signals[name].time
                yield (
                    f"The {name} covers no run, so it is not in the table. It is logged from "
                    f"{log.clock(time[0])} to {log.clock(time[-1])}; check its clock and its gaps."
                )
        if search.heading != "heading":
            yield (
                f"The {search.heading} stands for the true heading, which is not logged "
                "throughout. Directions of wind and waves are off by their difference."
            )
        if not search.shafts:
            yield "No shaft speed is logged, so a run is not checked for a change of setting."
        elif not self._result.log.shafts("shaft speed"):
            yield "Only the engine's speed is logged. Divide it by the gear ratio for shaft speed."
        if not any(name.startswith(q) for name in columns for q in SAME_SETTING if "power" in q):
            cure = ""
            if torques := [name for name in signals if name.startswith("shaft torque")]:
                cure = (
                    f" They give {', '.join([*torques, *search.shafts])}: name the shafts alike "
                    "under [tables.columns]."
                )
            yield f"The logs give no power, nor torque with the speed of the same shaft.{cure}"
        if "water depth" not in signals and any(name.startswith("depth below") for name in signals):
            yield (
                "The depth is logged only below the transducer or keel, so it is not in the table."
            )
        if "fuel density" not in columns and any(n.startswith("fuel volume") for n in columns):
            yield (
                "The fuel is metered by volume, and no run has its density. Add the column "
                f'"fuel density [kg/m3]" to {RUN_TABLE}, for the fuel\'s temperature at the meter.'
            )
        for name in columns:
            if lacking := [run for run in self._result.runs if name not in run.means]:
                yield (
                    f"The {name} is logged for under half of run(s) {_list_numbers(lacking)}. "
                    + (
                        "Its cells there may stay blank."
                        if is_witness(name, columns)
                        else "Fill in the blank cells, or delete the column."
                    )
                )

    def _warn_of_logs(self) -> Iterator[str]:
        yield from self._result.log.cautions
        powered = any("power" in name or "torque" in name for name in self._result.log.signals)
        if not (self._result.search.heading and self._result.search.speed and powered):
            yield from (f"Some columns are not used. {block}" for block in self._result.log.blocks)
        for file in self._result.log.sources:
            faulty = {why: n for why, n in file.skipped.items() if not why.startswith(_HARMLESS)}
            reasons = "; ".join(f"{why}: {count:,}" for why, count in faulty.items())
            if sum(faulty.values()) > _MANY_SKIPPED * file.lines:
                yield f"{file.name}: much is skipped in its {file.lines:,} lines ({reasons})."
            elif any(why.endswith("error code") for why in faulty):
                yield f"{file.name}: error codes are left out ({reasons})."

    def rows(self) -> list[dict[str, Any]]:
        """Return every steady run, with the four keys of each mean and their unit."""
        return [
            {
                "run": run.number,
                "start": self._result.log.clock(run.start),
                "end": self._result.log.clock(run.end),
                "duration_min": (run.end - run.start) / 60,
                "partner": run.partner,
                "setting": run.setting,
                "means": {name: _summarise_mean(run, name) for name in select_columns(run.means)},
            }
            for run in self._result.runs
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        log = self._result.log
        return {
            "format": FORMAT,
            "statement": str(self),
            "min_minutes": self._result.min_minutes,
            "runs": self.rows(),
            "unsettled": [
                {
                    "start": log.clock(leg.start),
                    "end": log.clock(leg.end),
                    "run": leg.number,
                    "failure": failure,
                    "means": {n: _summarise_mean(leg, n) for n in select_columns(leg.means)},
                }
                for leg, failure in zip(
                    self._result.legs, self._result.search.failures, strict=True
                )
            ],
            "logs": [asdict(file) for file in log.sources],
            "signals": {name: len(signal.time) for name, signal in log.signals.items()},
            "skipped": log.skipped,
            "notes": list(map(str, log.notes)),
            "warnings": self.warnings,
            "sha256": {name: hash_content(text) for name, text in self._format_tables().items()},
        }

    def _format_tables(self) -> dict[str, str]:
        parts = {RUN_TABLE: self._result.paired, UNPAIRED: self._result.unpaired}
        log, legs = self._result.log, self._result.legs
        tables = {name: format_csv(log, runs, self._columns) for name, runs in parts.items()}
        if legs:
            names = self._columns or select_columns(name for leg in legs for name in leg.means)
            tables[UNSETTLED] = format_csv(log, legs, names)
        return tables

    def _write_data(self, folder: Path) -> None:
        for name, text in self._format_tables().items():
            write_text(folder / name, text)

    def _document(self) -> Document:
        return build_document(self, self._result)


def _summarise_mean(run: Run, name: str) -> dict[str, Any]:
    (value, uncertainty), unit = run.means[name], get_unit(name)
    figures: dict[str, Any] = {"mean": value / unit.size, "sd": None, "lower": None, "upper": None}
    if uncertainty is not None:
        figures = asdict(Estimate.normal(value, uncertainty).in_units(unit.size))
    return figures | {"unit": unit.symbol}


def _list_numbers(runs: Sequence[Run]) -> str:
    more = f" and {len(runs) - 12} more" if len(runs) > 12 else ""
    return ", ".join(str(run.number) for run in runs[:12]) + more
