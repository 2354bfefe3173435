"""``bayes-trials seakeeping``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bayes_trials.cli import terminal


def seakeeping(
    hull: Annotated[Path, typer.Argument(metavar="HULL.toml", help="Her lines and draughts.")],
    out: terminal.Out = None,
    json: terminal.Json = False,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Compute heave, pitch and added resistance from a hull's lines, by strip theory."""
    from bayes_trials.jobs.seakeeping import api

    folder = terminal.choose_folder(hull, "seakeeping", out, json)
    with terminal.working(str(hull), quiet=json) as progress:
        result = api.seakeeping(hull, out=folder, progress=progress, overwrite=overwrite)
    terminal.print_result(result, folder, json)
