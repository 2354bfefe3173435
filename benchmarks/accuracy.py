"""Error and coverage of every method on simulated trials.

Run as ``python benchmarks/accuracy.py [--trials N] [--weather NAME] [--seed N] ...``.
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import get_args

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from rich.progress import track

import bayes_trials
from bayes_trials.physics.constants import KNOT
from bayes_trials.trial.analysis import analyse_trial
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.methods import Method

HEADER = (
    "| Method | Results | RMS error | Mean error | Mean half-width | Interval holds the truth |"
)


def figures(path: Path, method: Method) -> list[float]:
    """Return the speed and the ends of its interval [kn]; NaN if the method gives none."""
    try:
        speed = analyse_trial(read_trial(path), method=method, with_standard=False).findings.speed
    except bayes_trials.InputError:
        speed = None
    return [speed.mean / KNOT, speed.lower / KNOT, speed.upper / KNOT] if speed else [np.nan] * 3


def analyse(path: Path) -> list[list[float]]:
    """Return the figures of every method."""
    return [figures(path, method) for method in get_args(Method)]


def row(name: str, results: np.ndarray, truth: np.ndarray) -> str:
    """Return a row of the table that the manual quotes."""
    found = np.isfinite(results[:, 0])
    error, lower, upper = (results - truth[:, None])[found].T
    return (
        f"| {name} | {found.sum()} | {np.sqrt(np.mean(error**2)):.3f} kn | {error.mean():+.3f} kn "
        f"| {np.mean(upper - lower) / 2:.2f} kn | "
        f"{100 * np.mean((lower <= 0) & (upper >= 0)):.1f} % |"
    )


def main() -> None:
    """Simulate, analyse and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--weather", default="moderate")
    parser.add_argument("--double-runs", type=int, default=6)
    parser.add_argument("--ballast", action="store_true")
    parser.add_argument("--trouble", action="append", dest="troubles", default=[])
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        trials = bayes_trials.simulate(folder, **vars(parser.parse_args()))
        results = list(track(pool.map(analyse, [t.path for t in trials]), "Analysing", len(trials)))
    print(HEADER)
    for method, found in zip(get_args(Method), np.swapaxes(results, 0, 1), strict=True):
        print(row(method, found, np.array([trial.true_speed_kn for trial in trials])))


if __name__ == "__main__":
    main()
