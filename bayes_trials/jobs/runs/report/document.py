"""The report on the runs found in some logs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from bayes_trials.inference.store import list_versions
from bayes_trials.jobs.runs.compute import steady
from bayes_trials.jobs.runs.compute.double_runs import WIND_SPEED, select_signals
from bayes_trials.jobs.runs.report import figures
from bayes_trials.jobs.runs.report.table import format_mean, get_unit, select_columns
from bayes_trials.jobs.runs.result import FoundRuns, Run, Search
from bayes_trials.physics.constants import KNOT
from bayes_trials.records.logs.log import Log
from bayes_trials.report.document import (
    Block,
    Document,
    Facts,
    Headline,
    Items,
    Paragraph,
    Section,
    Table,
    tabulate_columns,
)
from bayes_trials.report.job import JobResult

_MEANS_IN_A_TABLE = 4


def build_document(result: JobResult[FoundRuns], found: FoundRuns) -> Document:
    """Return the whole report."""
    log = found.log
    opening: list[Block] = [
        Headline(str(result), "neutral" if found.paired else "caution"),
        Facts([(name.capitalize(), value) for name, value in result.facts()]),
    ]
    if result.warnings:
        opening.append(Items("Cautions", result.warnings, "caution"))
    parts = {
        "Result": opening,
        "Track and signals": list(_draw_figures(log, found.search, found.runs)),
        "Runs": list(_describe_runs(found)),
        "Logs": list(_describe_logs(log)),
    }
    names = [PurePath(file.name).name for file in log.sources]
    return Document(
        "Runs from logs",
        names[0] + (f" and {len(names) - 1} more" if names[1:] else ""),
        f"{log.clock(0)} to {log.clock(log.duration)}",
        [Section(title, blocks) for title, blocks in parts.items() if blocks],
        f"Made by bayes-trials {list_versions()['bayes-trials']}.",
    )


def _draw_figures(log: Log, search: Search, runs: Sequence[Run]) -> Iterator[Block]:
    if {"latitude", "longitude"} <= set(log.signals):
        yield figures.draw_track(log, runs)
    signals = {name: log.signals[name] for name in search.watched}
    others = select_signals(log, search)
    signals |= {n: others[n] for n in select_columns(others) if "power" in n or n == WIND_SPEED}
    if signals:
        yield figures.draw_histories(log, signals, runs)


def _describe_runs(found: FoundRuns) -> Iterator[Block]:
    log, search, min_minutes = found.log, found.search, found.min_minutes
    yield Paragraph(
        f"A run lasts at least {min_minutes:g} minutes without a gap. Its one-minute means stay "
        f"within {math.degrees(steady.HEADING_RANGE):.0f}° of heading, "
        f"{100 * steady.SHAFT_RANGE:g} % of shaft speed and {steady.SPEED_RANGE / KNOT:g} kn of "
        "speed. It starts when the speed has recovered from the turn, and its speed drifts by at "
        f"most {steady.GREATEST_DRIFT / KNOT * 60:.2f} kn a minute."
    )
    for title, part in (("Double runs", found.paired), ("Unpaired runs", found.unpaired)):
        if part:
            yield from _tabulate_runs(title, log, part)
    if search.unsettled:
        legs = [
            f"{leg.number}, {log.clock(leg.start)} to {log.clock(leg.end)}: {failure}."
            for leg, failure in zip(found.legs, search.failures, strict=True)
        ]
        yield Items("Straight legs on which the speed does not settle", legs)


def _tabulate_runs(title: str, log: Log, runs: Sequence[Run]) -> Iterator[Table]:
    numbers = {"Run": [str(run.number) for run in runs]}
    times = {
        "Start": [log.clock(run.start) for run in runs],
        "End": [log.clock(run.end) for run in runs],
        "Duration\nmin": [f"{(run.end - run.start) / 60:.1f}" for run in runs],
        "Setting": [str(run.setting or "–") for run in runs],
        "Paired with": [str(run.partner or "–") for run in runs],
    }
    yield tabulate_columns(title, {**numbers, **times}, text=3)
    names = select_columns(name for run in runs for name in run.means)
    for first in range(0, len(names), _MEANS_IN_A_TABLE):
        means = {
            f"{name.capitalize()}\n{get_unit(name).symbol}": [
                " ± ".join(filter(None, format_mean(run, name))) or "–" for run in runs
            ]
            for name in names[first : first + _MEANS_IN_A_TABLE]
        }
        caption = "means ± type A standard uncertainty" + (", continued" if first else "")
        yield tabulate_columns(f"{title}: {caption}", {**numbers, **means})


def _describe_logs(log: Log) -> Iterator[Block]:
    files = [(file.name, file.kind, f"{file.lines:,}", file.sha256) for file in log.sources]
    yield Table("Files", ["File", "Kind", "Lines", "SHA-256"], files, "llrs")
    signals = [
        (
            name.capitalize(),
            log.clock(s.time[0]),
            log.clock(s.time[-1]),
            f"{len(s.time):,}",
            f"{s.step:.3g}",
        )
        for name, s in log.signals.items()
    ]
    yield Table("Signals", ["Signal", "From", "To", "Samples", "Interval\ns"], signals, "lllrr")
    skipped = [
        (PurePath(file.name).name, reason, f"{count:,}")
        for file in log.sources
        for reason, count in sorted(file.skipped.items(), key=lambda item: -item[1])
    ]
    if skipped:
        yield Table("Skipped lines and cells", ["File", "Reason", "Count"], skipped, "llr")
    if log.notes:
        yield Items("How the logs were read", log.notes)
