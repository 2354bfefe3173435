"""``bayes-trials service``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def service(
    logs: Annotated[
        list[Path],
        typer.Argument(metavar="LOG.csv", help="Her logs, from 1 Hz to noon reports."),
    ],
    case: Annotated[
        Path | None,
        typer.Option(
            metavar="SHIP.toml",
            help="Her particulars, propeller, trial, warranty and dockings.",
            show_default=False,
        ),
    ] = None,
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Find how a ship's performance has changed in service, from her log."""
    from bayes_trials.jobs.service import api

    folder = terminal.choose_folder(logs[0], "service", out, json)
    with terminal.working("Service", quiet=json) as progress:
        result = api.service(
            logs, case=case, out=folder, seed=seed, progress=progress, overwrite=overwrite
        )
    terminal.print_result(result, folder, json)
    raise typer.Exit(0 if result.converged else terminal.NO_CONVERGENCE)
