"""``bayes-trials compare`` and ``bayes-trials progressive``."""

from __future__ import annotations

from typing import Annotated

import typer

import bayes_trials
from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def compare(
    trial: terminal.Trial,
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Analyse a trial by every method and every correction that applies, side by side."""
    folder = terminal.choose_folder(trial, "compare", out, json)
    with terminal.working(str(trial), quiet=json) as progress:
        result = bayes_trials.compare(
            trial, out=folder, seed=seed, progress=progress, overwrite=overwrite
        )
    terminal.print_result(result, folder, json)


def progressive(
    trial: terminal.Trial,
    displacement_t: Annotated[
        float | None,
        typer.Option(metavar="TONNES", help="Scale the points to this displacement too."),
    ] = None,
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Fit a power law and polynomials to a progressive trial, and set it against the tank."""
    folder = terminal.choose_folder(trial, "progressive", out, json)
    result = bayes_trials.progressive(
        trial, displacement_t=displacement_t, out=folder, seed=seed, overwrite=overwrite
    )
    terminal.print_result(result, folder, json)
