"""What all commands share: their flags, their exit statuses and their way of speaking."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bayes_trials.records.faults import InputError
from bayes_trials.report import document
from bayes_trials.report.job import REPORT, JobResult

DEFAULT_OUT = Path("results")
BAD_INPUT = 2
NO_CONVERGENCE = 3
COLOURS = {"good": "green", "bad": "red", "neutral": "cyan", "caution": "yellow"}

Json = Annotated[
    bool, typer.Option("--json", help="Print one line of JSON for each trial, and nothing else.")
]
Overwrite = Annotated[
    bool,
    typer.Option(
        "--overwrite", help="Also replace files that were edited, or that this job did not write."
    ),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed and files give the same result.")]


def out_option(help: str) -> Any:
    """Return the --out flag."""
    return typer.Option(metavar="DIR", help=help, show_default=False)


Out = Annotated[
    Path | None,
    out_option(
        "Folder for the report and its data. Default: under results, or no files with --json."
    ),
]
Trial = Annotated[Path, typer.Argument(metavar="TRIAL.toml", help="The case file, or a workbook.")]


def name_case(path: Path) -> str:
    """Return what to call a case: its file's name or, if that says nothing, its folder's."""
    return (
        path.resolve().parent.name
        if path.stem.casefold() in ("trial", "ship", "log", "model", "plan", "equipment")
        else path.stem
    ) or "trial"


def choose_folder(path: Path, job: str, out: Path | None, json: bool) -> Path | None:
    """Return where a job on this case writes, if anywhere."""
    return out or (None if json else DEFAULT_OUT / f"{name_case(path)}-{job}")


def console(*, stderr: bool = False) -> Console:
    """Return a console on which users' text is never taken for markup."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def print_json(content: dict[str, Any]) -> None:
    """Print one line of JSON, at once."""
    print(json.dumps(content, allow_nan=False), flush=True)


def print_faults(error: InputError) -> None:
    """Print each fault on a line of its own, unwrapped so that paths can be copied."""
    for fault in error.faults:
        console(stderr=True).print(
            Text.assemble(("Error: ", "bold red"), str(fault)), soft_wrap=True
        )


def print_caution(text: str) -> None:
    """Print a caution that is no part of a result."""
    console(stderr=True).print(Text.assemble(("Caution: ", "bold yellow"), text))


def print_written(what: str, path: Path) -> None:
    """Say where something was written."""
    console().print(Text.assemble((f"{what}: ", "bold"), str(path)), soft_wrap=True)


def print_table(table: document.Table) -> None:
    """Print a table of a report."""
    shown = Table(title=Text(table.caption), title_justify="left", box=box.SIMPLE_HEAD)
    for header, align in zip(table.headers, table.align, strict=True):
        shown.add_column(Text(header), justify="right" if align == "r" else "left", overflow="fold")
    for row in (*table.rows, *table.totals):
        shown.add_row(*(Text(cell if isinstance(cell, str) else cell.text) for cell in row))
    console().print(shown)


def print_result(result: JobResult, folder: Path | None, json: bool, colour: str = "cyan") -> None:
    """Print a result as JSON, or as its sentence, figures and cautions and where its report is."""
    if json:
        print_json(result.summary())
        return
    screen, facts = console(), Table.grid(padding=(0, 2))
    screen.print(Text(str(result), f"bold {colour}"))
    for name, value in result.facts():
        facts.add_row("", name[:1].upper() + name[1:], value)
    screen.print(facts)
    for warning in (text for text in result.warnings if text != str(result)):
        screen.print(Text.assemble(("Caution: ", "bold yellow"), warning))
    if folder:
        print_written("Report", folder / REPORT)


@contextlib.contextmanager
def working(subject: str, *, quiet: bool) -> Iterator[Callable[[str], None]]:
    """Yield a function that shows progress: on a terminal by a spinner, else line by line."""
    errors = console(stderr=True)
    if errors.is_terminal:
        with errors.status(Text(subject)) as status:
            yield lambda step: status.update(Text(f"{subject}: {step}"))
    else:
        yield lambda step: None if quiet else errors.print(f"{subject}: {step}", soft_wrap=True)
