"""Time and memory of whole commands in fresh processes, beside those of an earlier commit.

The two take turns, so that a machine whose speed varies treats them alike. It needs Unix and git.
Run it on an idle machine, with each Python that is to be measured.
"""

import argparse
import compileall
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
#: The named model as a user of PyMC would sample it.
BASELINE = """
import sys, bayes_trials, pymc as pm
with bayes_trials.trial_model(sys.argv[1], named=True):
    pm.sample(chains=4, random_seed=1, progressbar=False, nuts_sampler="nutpie")
"""
#: Prints the time of a second analysis in one process, which leaves out the imports.
FIT = """
import sys, time, bayes_trials
bayes_trials.analyse(sys.argv[1])
start = time.perf_counter()
bayes_trials.analyse(sys.argv[2])
print(time.perf_counter() - start)
"""
FLEET = """
import sys, pathlib
from bayes_trials.simulation.fleet import simulate_fleet
for trial in simulate_fleet(int(sys.argv[2]), seed=6, model_test=True):
    trial.write(pathlib.Path(sys.argv[1], trial.name))
"""


class Measurement(NamedTuple):
    """One process, from its start to its end."""

    seconds: float
    gigabytes: float
    output: str


class Program:
    """A copy of the package as pip would install it, with an empty cache of its own."""

    def __init__(self, folder: Path, commit: str | None) -> None:
        self.folder, source = folder, ROOT
        if commit:
            (source := folder / "source").mkdir(parents=True)
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            subprocess.run(["tar", "x"], input=archive, cwd=source, check=True)
        package = folder / "bayes_trials"
        shutil.copytree(source / "bayes_trials", package, ignore=shutil.ignore_patterns("cards"))
        shutil.copytree(source / "models", package / "cards")
        compileall.compile_dir(package, quiet=1)

    def run_python(self, *arguments: object) -> Measurement:
        """Run Python with these arguments."""
        own = {"PYTHONPATH": str(self.folder), "BAYES_TRIALS_CACHE": str(self.folder / "cache")}
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            start, command = time.perf_counter(), [sys.executable, *map(str, arguments)]
            child = subprocess.Popen(
                command, stdout=output, stderr=errors, env=os.environ | own, cwd=self.folder
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            output.seek(0), errors.seek(0)
            if status:
                sys.exit(errors.read())
            peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            return Measurement(seconds, peak / 1e9, output.read())

    def run(self, *arguments: object) -> Measurement:
        """Run bayes-trials."""
        return self.run_python("-m", "bayes_trials", *arguments)


def format_row(
    name: str, old: list[float], new: list[float], form: str, memory: str = ""
) -> list[str]:
    """Return the two medians and their ratio."""
    before, after = statistics.median(old), statistics.median(new)
    print(name, old, new, file=sys.stderr, flush=True)
    return [name, form.format(before), form.format(after), f"{after / before:.2f}", memory]


def compare(name: str, pairs: list[tuple[Measurement, ...]]) -> list[str]:
    """Return the row of pairs of runs."""
    old, new = ([run.seconds for run in runs] for runs in zip(*pairs, strict=True))
    return format_row(name, old, new, "{:.1f} s", f"{max(p[1].gigabytes for p in pairs):.2f} GB")


def measure_commands(old: Program, new: Program, options: argparse.Namespace) -> list[list[str]]:
    """Measure with empty caches at first, and then on trials that were not seen before."""

    def run_both(*arguments: object) -> tuple[Measurement, ...]:
        return old.run(*arguments), new.run(*arguments)

    old.run("simulate", "--out", "trials", "--trials", options.repeats + 1, "--seed", 6)
    first, *others = sorted(old.folder.glob("trials/*/trial.toml"))
    rows = [
        compare(
            "The first `analyse --json`, which compiles", [run_both("analyse", first, "--json")]
        )
    ]
    rows.append(compare("A later one", warm := [run_both("analyse", p, "--json") for p in others]))
    draws = [[json.loads(pair[n].output)["effective_draws"] for pair in warm] for n in (0, 1)]
    rows.append(format_row("Its effective draws", *draws, "{:.0f}"))
    written = [run_both("analyse", p, "--out", f"out/{p.parent.name}") for p in others]
    rows.append(compare("With both reports", written))
    sizes = [[f.stat().st_size / 1e6 for f in p.folder.glob("out/*/result.nc")] for p in (old, new)]
    rows.append(format_row("Its `result.nc`", *sizes, "{:.1f} MB"))
    rows.append(compare("`check`", [run_both("check", path) for path in others[:3]]))
    standard = [run_both("analyse", p, "--method", "iterative", "--json") for p in others[:3]]
    rows.append(compare("The iterative method", standard))
    grid = ("--weather", "moderate", "--method", "bayes", "--trials", options.study, "--json")
    rows.append(compare(f"A study of {options.study} fits", [run_both("study", *grid)]))
    if options.fleet:
        new.run_python("-c", FLEET, "fleet", options.fleet)
        fleet = sorted(new.folder.glob("fleet/*/trial.toml"))
        old.run("fleet", *fleet[:10], "--json")  # It compiles a model for fleets.
        rows.append(compare(f"A fleet of {options.fleet}", [run_both("fleet", *fleet, "--json")]))
    return rows


def measure_fits(new: Program, first: Path, other: Path) -> list[list[str]]:
    """Measure how the fit grows with the runs, and the named model under ``pm.sample``."""
    rows, times = [], []
    for runs in (10, 100):
        new.run(
            "simulate", "--out", f"{runs}", "--trials", 3, "--double-runs", runs // 2, "--seed", 6
        )
        found = [
            new.run_python("-c", FIT, first, p) for p in new.folder.glob(f"{runs}/*/trial.toml")
        ]
        times.append(statistics.median(float(run.output) for run in found))
        memory = f"{max(run.gigabytes for run in found):.2f} GB"
        ratio = f", or {times[1] / times[0]:.1f} times that" if times[1:] else ""
        rows.append([f"The analysis alone, of {runs} runs", f"{times[-1]:.1f} s{ratio}", memory])
    new.run_python("-c", BASELINE, first)  # It fills PyTensor's own cache.
    baseline = new.run_python("-c", BASELINE, other)
    name = "The named model by `pm.sample` and nutpie, a second time"
    return [*rows, [name, f"{baseline.seconds:.0f} s", f"{baseline.gigabytes:.2f} GB"]]


def main() -> None:
    """Measure, and print two tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--against", default="bc067fb", help="a commit; by default the first release"
    )
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--study", type=int, default=120, help="fits")
    parser.add_argument("--fleet", type=int, default=500, help="trials; 0 for none")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        old, new = Program(Path(folder, "old"), options.against), Program(Path(folder, "new"), None)
        commands = measure_commands(old, new, options)
        fits = measure_fits(new, *sorted(old.folder.glob("trials/*/trial.toml"))[:2])
    # Only now, since a child's peak memory is never less than its parent's at the start.
    from tables import print_table

    python = f"Python {platform.python_version()}"
    print_table([python, options.against, "Now", "Ratio", "Memory now"], commands)
    print_table([python, "Time", "Memory"], fits)


if __name__ == "__main__":
    main()
