"""``bayes-trials analyse``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from bayes_trials.cli import terminal
from bayes_trials.inference.seeds import DEFAULT_SEED
from bayes_trials.inference.store import FORMAT
from bayes_trials.records.faults import InputError
from bayes_trials.trial.case.methods import Method

if TYPE_CHECKING:
    from bayes_trials.trial.case.record import Trial


def analyse(
    trials: Annotated[
        list[Path], typer.Argument(metavar="TRIAL.toml", help="Case files or workbooks.")
    ],
    method: Annotated[Method, typer.Option(help="The method of analysis.")] = "bayes",
    out: Annotated[
        Path | None,
        terminal.out_option(
            "Folder for report.html, result.nc and summary.json, with a subfolder each for several "
            "trials. Default: results/NAME, or no files with --json."
        ),
    ] = None,
    json: terminal.Json = False,
    seed: terminal.Seed = DEFAULT_SEED,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Find the speed at contract power, the verdict on the guarantee and the uncertainty budget.

    The exit status is 0 for any verdict, 2 for bad input and 3 if a fit did not converge.
    """
    from bayes_trials.jobs.analyse.api import analyse_case

    # Every file is read before any is fitted, so that faults show at once.
    readings = [_read(path) for path in trials]
    statuses = set()
    for path, reading, folder in zip(
        trials, readings, _folders(trials, out, json, method), strict=True
    ):
        error = reading if isinstance(reading, InputError) else None
        if not isinstance(reading, InputError):
            try:
                with terminal.working(str(path), quiet=json) as progress:
                    result = analyse_case(
                        reading,
                        method=method,
                        out=folder,
                        seed=seed,
                        progress=progress,
                        overwrite=overwrite,
                    )
            except InputError as late:
                terminal.print_faults(error := late)
        if error:
            statuses.add(terminal.BAD_INPUT)
            if json:
                terminal.print_json({"format": FORMAT, "trial": str(path), "error": str(error)})
            continue
        if not result.converged:
            statuses.add(terminal.NO_CONVERGENCE)
        ship, note, tone = result._heading()
        if not json:
            terminal.console().print(Text(f"\n{ship}", "bold"))
            if note:
                terminal.console().print(Text(note))
        terminal.print_result(result, folder, json, terminal.COLOURS[tone])
    raise typer.Exit(min(statuses, default=0))


def _read(path: Path) -> Trial | InputError:
    from bayes_trials.trial.case.read import read_trial

    try:
        return read_trial(path)
    except InputError as error:
        terminal.print_faults(error)
        return error


def _folders(trials: list[Path], out: Path | None, json: bool, method: Method) -> list[Path | None]:
    """Give each trial a folder of its own, named for its case."""
    if out is None and json:
        return [None] * len(trials)
    if out is not None and len(trials) == 1:
        return [out]
    folders: list[Path | None] = []
    taken: set[str] = set()
    for path in trials:
        name = stem = terminal.name_case(path) + ("" if out or method == "bayes" else f"-{method}")
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}-{copy}"
        taken.add(name.casefold())
        folders.append((out or terminal.DEFAULT_OUT) / name)
    return folders
