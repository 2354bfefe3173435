"""``bayes-trials predict``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED


def predict(
    model: Annotated[Path, typer.Argument(metavar="MODEL.toml", help="The model test.")],
    out: terminal.Out = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Predict the ship's power from model tests, and write a tank curve with its uncertainty."""
    from bayes_trials.jobs.predict import api

    folder = terminal.choose_folder(model, "predict", out, json)
    terminal.print_result(
        api.predict(model, out=folder, seed=seed, overwrite=overwrite), folder, json
    )
