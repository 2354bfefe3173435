"""One unsteady double run against five steady ones, on the same simulated ships and days."""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from tables import figures, print_scores, track

import bayes_trials

ANALYSES = {
    "Five steady double runs, Bayesian": ("trial.toml", "bayes"),
    "Five steady double runs, iterative": ("trial.toml", "iterative"),
    "One unsteady double run, Bayesian": ("unsteady.toml", "bayes"),
    "One unsteady double run, rational": ("unsteady.toml", "rational"),
}


def analyse(path: Path) -> list[list[float]]:
    """Return the figures of each analysis of one ship."""
    return [figures(path.with_name(name), method) for name, method in ANALYSES.values()]


def main() -> None:
    """Simulate, analyse and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=60)
    parser.add_argument("--seed", type=int, default=3)
    count, seed = vars(parser.parse_args()).values()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        trials = bayes_trials.simulate(
            folder, trials=count, double_runs=5, unsteady=True, seed=seed
        )
        results = list(track(pool.map(analyse, [t.path for t in trials]), "Analysing", count))
    found = dict(zip(ANALYSES, np.swapaxes(results, 0, 1), strict=True))
    print_scores("Analysis", found, [trial.true_speed_kn for trial in trials])


if __name__ == "__main__":
    main()
