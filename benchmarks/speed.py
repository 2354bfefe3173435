"""Time and memory of whole commands in fresh processes, beside plain ``pm.sample``. Needs Unix.

Run it on an idle machine, with each Python that is to be measured.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

BASELINE = """
import sys, bayes_trials, pymc as pm
with bayes_trials.trial_model(sys.argv[1]):
    pm.sample(chains=4, random_seed=1, progressbar=False, {})
"""
STUDY_FITS = 200


class Measurement(NamedTuple):
    """One process, from its start to its end."""

    seconds: float
    gigabytes: float
    output: str


def measure(*arguments: object) -> Measurement:
    """Run Python with these arguments."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=output, stderr=errors
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0), errors.seek(0)
        if status:
            sys.exit(errors.read())
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measurement(seconds, peak / 1e9, output.read())


def command(*arguments: object) -> Measurement:
    """Run bayes-trials."""
    return measure("-m", "bayes_trials", *arguments)


def median(runs: list[Measurement]) -> float:
    """Return the median time."""
    return statistics.median(run.seconds for run in runs)


def row(name: str, runs: list[Measurement], note: str = "") -> list[str]:
    """Return a row of the table."""
    return [name, f"{median(runs):.2f} s", f"{max(run.gigabytes for run in runs):.2f} GB", note]


def main() -> None:
    """Measure with an empty cache at first, and then on trials that were not seen before."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BAYES_TRIALS_CACHE"] = str(Path(folder, "cache"))
        command("simulate", "--out", folder, "--trials", repeats + 1, "--seed", 6)
        first, *others = sorted(Path(folder).glob("*/trial.toml"))
        cold = command("analyse", first, "--json")
        warm = [command("analyse", path, "--json") for path in others]
        measure("-c", BASELINE.format("tune=20, draws=20"), first)  # Fills PyTensor's own cache.
        baseline = [measure("-c", BASELINE.format(""), path) for path in others]
        fewest = min(json.loads(run.output)["effective_draws"] for run in warm)
        grid = ("--weather", "moderate", "--method", "bayes", "--workers", 2)
        study = command("study", *grid, "--trials", STUDY_FITS, "--json")
        rows = [
            row("Baseline, `pm.sample`", baseline),
            row("First `analyse --json`", [cold], "Compiles the model"),
            row(
                "Later `analyse --json`",
                warm,
                f"{median(warm) / median(baseline):.2f} of the baseline; "
                f"{fewest:.0f} effective draws or more",
            ),
            row(
                "With its reports",
                [command("analyse", p, "--out", p.parent / "out") for p in others],
            ),
            row("`--help`", [command("--help") for _ in others]),
            row("`check`", [command("check", path) for path in others]),
            *(
                row(
                    f"`--method {m} --json`",
                    [command("analyse", p, "--method", m, "--json") for p in others],
                )
                for m in ("iterative", "mean-of-means", "rational")
            ),
            row(
                f"`study`, {STUDY_FITS} fits",
                [study],
                f"{STUDY_FITS / study.seconds:.1f} fits a second",
            ),
        ]
    # Only now, since a child's peak memory is never less than its parent's at the start.
    from tables import print_table

    print_table([f"Python {platform.python_version()}", "Time", "Memory", ""], rows)


if __name__ == "__main__":
    main()
