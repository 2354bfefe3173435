"""``bayes-trials budget``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def budget(
    equipment: Annotated[Path, typer.Argument(metavar="EQUIPMENT.toml", help="The instruments.")],
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Work out the instruments' uncertainty budget, and check it by Monte Carlo."""
    from bayes_trials.jobs.budget import api

    folder = terminal.choose_folder(equipment, "budget", out, json)
    terminal.print_result(
        api.budget(equipment, out=folder, seed=seed, overwrite=overwrite), folder, json
    )
