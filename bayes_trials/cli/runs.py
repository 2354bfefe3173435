"""``bayes-trials runs``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def runs(
    logs: Annotated[
        list[Path], typer.Argument(metavar="LOG", help="Logs as CSV, xlsx or NMEA 0183.")
    ],
    case: Annotated[
        Path | None,
        typer.Option(metavar="TRIAL.toml", help="A case file, for its settings of tables only."),
    ] = None,
    min_minutes: Annotated[
        float, typer.Option(metavar="M", help="The shortest run, after its approach.")
    ] = 5.0,
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Find the steady runs in raw logs, pair them, and write the run table."""
    from bayes_trials.jobs.runs import api
    from bayes_trials.jobs.runs.report.summary import RUN_TABLE

    folder = terminal.choose_folder(logs[0], "runs", out, json)
    with terminal.working("Logs", quiet=json) as progress:
        result = api.runs(
            logs,
            out=folder,
            case=case,
            min_minutes=min_minutes,
            seed=seed,
            progress=progress,
            overwrite=overwrite,
        )
    terminal.print_result(result, folder, json)
    if folder and not json:
        terminal.print_written("Run table", folder / RUN_TABLE)
