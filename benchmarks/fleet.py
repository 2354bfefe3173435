"""A simulated fleet: its time, its recovery, and what its prior is worth to new ships."""

import argparse
import json
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from accuracy import HEADER, figures, row
from rich.progress import track

import bayes_trials
from bayes_trials.fleet import population

USES = {"No prior": None, "Its corrections": "false", "Its corrections and performance": "true"}


def analyse(path: Path, prior: Path) -> list[list[float]]:
    """Return a new ship's figures with each use of the prior."""
    case, found = path.read_text(), []
    for performance in USES.values():
        section = f"[prior]\nfile = {json.dumps(str(prior))}\nperformance = {performance}\n"
        path.write_text(case + (section if performance else ""))
        found.append(figures(path, "bayes"))
    return found


def main() -> None:
    """Simulate, pool, and try the prior on a later sister of each series."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--sisters", type=int, default=3, help="new ships of each series")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        trials = population.simulated_fleet(options.trials, seed=5)
        paths, start = (
            [trial.write(Path(folder, trial.name)) for trial in trials],
            time.perf_counter(),
        )
        found = bayes_trials.fleet(paths, out=folder).summary()
        print(f"{len(paths)} trials in {time.perf_counter() - start:.0f} s")
        true = np.log([trial.truth["ship"]["power_factor"] for trial in trials])
        truths = {
            "power_factor": np.exp(true.mean()),
            "power_factor_scatter": true.std(),
            "wind_table_bias": 1.0,
            "waves_stawave1_bias": np.exp(population.WAVE_BIAS),
        }
        for key, truth in truths.items():
            print(
                f"{key}: {found[key]['mean']:.3f} ({found[key]['lower']:.3f} to "
                f"{found[key]['upper']:.3f}), truly {truth:.3f}"
            )
        series = options.trials // population.SISTERS
        new = [
            t
            for n in range(options.sisters)
            for t in population.simulated_fleet(series, seed=5, sister=n + 1)
        ]
        if new:
            paths = [trial.write(Path(folder, trial.name)) for trial in new]
            results = list(
                track(
                    pool.map(analyse, paths, [Path(folder, "fleet_prior.toml")] * len(new)),
                    "New ships",
                    len(new),
                )
            )
            print(HEADER)
            for name, rows in zip(USES, np.swapaxes(results, 0, 1), strict=True):
                print(row(name, rows, np.array([trial.true_speed_kn for trial in new])))


if __name__ == "__main__":
    main()
