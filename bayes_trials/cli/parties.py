"""``bayes-trials plan``, ``dispute`` and ``verify``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import bayes_trials
from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED

NOT_VERIFIED = 1


def plan(
    trial: terminal.Trial,
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Forecast a trial's uncertainty and verdict, and what would help most, before it or during it."""
    folder = terminal.choose_folder(trial, "plan", out, json)
    with terminal.working(str(trial), quiet=json) as progress:
        result = bayes_trials.plan(
            trial, out=folder, seed=seed, progress=progress, overwrite=overwrite
        )
    terminal.print_result(result, folder, json)


def dispute(
    trial: terminal.Trial,
    builder: Annotated[
        Path, typer.Argument(metavar="BUILDER.toml", help="What the builder contests.")
    ],
    buyer: Annotated[Path, typer.Argument(metavar="BUYER.toml", help="What the buyer contests.")],
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Set both parties' cases side by side, and find what the gap between them turns on."""
    folder = terminal.choose_folder(trial, "dispute", out, json)
    with terminal.working(str(trial), quiet=json) as progress:
        result = bayes_trials.dispute(
            trial, builder, buyer, out=folder, seed=seed, progress=progress, overwrite=overwrite
        )
    terminal.print_result(result, folder, json)


def verify(
    result: Annotated[Path, typer.Argument(metavar="result.nc", help="The other party's result.")],
    trial: Annotated[
        Path | None, typer.Argument(metavar="[TRIAL.toml]", help="Your own copy of the case.")
    ] = None,
    out: Annotated[
        Path | None, terminal.out_option("Folder for a report of the verification.")
    ] = None,
    json: terminal.Json = False,
    seed: Annotated[
        int | None, typer.Option(min=0, help="For recomputing. Default: the result's own.")
    ] = None,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Recompute a saved result, and check that it is of the given files. Exits 0 if so, and 1 if not."""
    with terminal.working(str(result), quiet=json) as progress:
        found = bayes_trials.verify(
            result, trial, out=out, seed=seed, progress=progress, overwrite=overwrite
        )
    terminal.print_result(found, out, json, "green" if found.verified else "red")
    raise typer.Exit(0 if found.verified else NOT_VERIFIED)
