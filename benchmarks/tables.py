"""What the benchmarks share: Markdown tables, and the scores of analyses of simulated trials."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from rich import progress
from rich.console import Console

import bayes_trials
from bayes_trials.physics.constants import KNOT
from bayes_trials.report.numbers import format_fixed
from bayes_trials.trial.analysis.run import analyse_trial, fit_model
from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.estimate import Estimate

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def track(results: Iterable, name: str, total: int) -> Iterable:
    """Show progress apart from the tables."""
    return progress.track(results, name, total, console=Console(stderr=True))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table and an empty line."""
    for cells in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(map(str, cells))} |")
    print()


def figures(path: Path, method: Method) -> list[float]:
    """Return the speed and the ends of its interval [kn]; NaN if the method gives none."""
    try:
        speed = analyse_trial(read_trial(path), method=method, with_standard=False).findings.speed
    except bayes_trials.InputError:
        speed = None
    return [speed.mean / KNOT, speed.lower / KNOT, speed.upper / KNOT] if speed else [np.nan] * 3


def measure_errors(model: ModelInputs, true_speed_kn: float, seed: int) -> list[float]:
    """Return a model's speed and the ends of its interval, less the truth [kn]; NaN if it has none."""
    draws = fit_model(model, seed=seed, explain=False).draws
    speed = draws and Estimate.robust(draws.speed / KNOT - true_speed_kn)
    return [speed.mean, speed.lower, speed.upper] if speed else [np.nan] * 3


def print_scores(what: str, results: Mapping[str, np.ndarray], truth: Sequence[float]) -> None:
    """Print a row for each analysis, from its `figures` of each trial."""
    rows = []
    for name, found in results.items():
        error, lower, upper = (found - np.c_[truth])[np.isfinite(found[:, 0])].T
        rows.append(
            [
                name,
                f"{len(error)} of {len(truth)}",
                f"{np.sqrt(np.mean(error**2)):.3f} kn",
                f"{format_fixed(error.mean(), 3, signed=True)} kn",
                f"±{np.mean(upper - lower) / 2:.2f} kn",
                f"{100 * np.mean((lower <= 0) & (upper >= 0)):.0f} %",
            ]
        )
    print_table([what, "Results", "RMS error", "Mean error", "Interval", "Coverage"], rows)
