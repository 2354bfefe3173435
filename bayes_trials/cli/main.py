"""The ``bayes-trials`` command."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import bayes_trials
from bayes_trials.cli import terminal
from bayes_trials.cli.adverse import adverse
from bayes_trials.cli.analyse import analyse
from bayes_trials.cli.budget import budget
from bayes_trials.cli.fleet import fleet
from bayes_trials.cli.input import check, new
from bayes_trials.cli.jobs import compare, progressive
from bayes_trials.cli.parties import dispute, plan, verify
from bayes_trials.cli.predict import predict
from bayes_trials.cli.runs import runs
from bayes_trials.cli.seakeeping import seakeeping
from bayes_trials.cli.serve import serve
from bayes_trials.cli.service import service
from bayes_trials.cli.simulate import simulate
from bayes_trials.cli.study import study
from bayes_trials.inference.home import redirect_caches
from bayes_trials.records.faults import InputError

_COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Start with these three": (new, check, analyse),
    "More for one trial": (serve, runs, compare, progressive, dispute, verify),
    "Before a trial": (plan, budget, predict, seakeeping, adverse),
    "Over many trials or voyages": (fleet, service),
    "To test the methods": (simulate, study),
}


class _GroupedHelp(TyperGroup):
    """Lists the commands under their headings."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, commands in _COMMANDS.items():
            with formatter.section(heading):
                names = [command.__name__ for command in commands]
                formatter.write_dl([(n.ljust(width), self.commands[n].short_help) for n in names])


app = typer.Typer(
    cls=_GroupedHelp,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's help would take a third of the time of --help.
)
for command in chain(*_COMMANDS.values()):
    app.command(short_help=str(command.__doc__).partition("\n")[0])(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bayes-trials {bayes_trials.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Bayesian analysis of ships' speed and power trials."""


@contextlib.contextmanager
def _tune_process() -> Iterator[None]:
    """Spare a short process the work that only a long one needs; a library may not do this."""
    # On matrices as small as ours, further threads only take cores from the sampler.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage, and at the end none need be looked for.
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows has a code page that lacks many letters of ships' names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    warnings.showwarning = lambda message, *_, **__: terminal.print_caution(str(message))
    redirect_caches()
    try:
        with _tune_process():
            app(prog_name="bayes-trials")
    except InputError as error:
        terminal.print_faults(error)
        sys.exit(terminal.BAD_INPUT)
