"""What all commands share: their flags, their exit statuses and their way of speaking."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

from bayes_trials.records.faults import InputError

BAD_INPUT = 2
NO_CONVERGENCE = 3

Json = Annotated[
    bool, typer.Option("--json", help="Print one line of JSON for each trial, and nothing else.")
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed and files give the same result.")]


def out_option(help: str) -> Any:
    """Return the --out flag."""
    return typer.Option(metavar="DIR", help=help, show_default=False)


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


def print_written(what: str, path: Path) -> None:
    """Say where something was written."""
    console().print(Text.assemble((f"{what}: ", "bold"), str(path)), soft_wrap=True)


@contextlib.contextmanager
def working(subject: str, *, quiet: bool) -> Iterator[Callable[[str], None]]:
    """Yield a function that shows progress: on a terminal by a spinner, else line by line."""
    errors = console(stderr=True)
    if errors.is_terminal:
        with errors.status(Text(subject)) as status:
            yield lambda step: status.update(Text(f"{subject}: {step}"))
    else:
        yield lambda step: None if quiet else errors.print(f"{subject}: {step}", soft_wrap=True)
