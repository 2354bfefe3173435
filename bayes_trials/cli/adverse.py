"""``bayes-trials adverse``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def adverse(
    ship: Annotated[
        Path, typer.Argument(metavar="SHIP.toml", help="Her hull, propeller and engine.")
    ],
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Assess minimum propulsion power or Safe Return to Port, with a probability of passing."""
    from bayes_trials.jobs.adverse import api

    folder = terminal.choose_folder(ship, "adverse", out, json)
    with terminal.working(str(ship), quiet=json) as progress:
        result = api.adverse(ship, out=folder, seed=seed, progress=progress, overwrite=overwrite)
    terminal.print_result(result, folder, json)
