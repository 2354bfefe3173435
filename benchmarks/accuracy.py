"""Error and coverage on simulated trials, beside a plain mean of means.

Run as ``python benchmarks/accuracy.py [--trials N] [--weather NAME] [--seed N] ...``.
"""

import argparse
import json
import os
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from bayes_trials.trial.weather import wind_chain
from rich.progress import track

import bayes_trials
from bayes_trials.physics import waves
from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.constants import KNOT
from bayes_trials.physics.curves import speed_at_power
from bayes_trials.physics.power import direct_power
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.problem import tank_curve


def mean_of_means(path: Path) -> float:
    """Return the speed [kn] by direct power, mean of means, and the tank curve scaled in power."""
    trial = read_trial(path)
    runs, case = trial.runs, trial.case
    head_seas = waves.stawave1(
        height=runs.wave_height, breadth=case.ship.breadth_m, bow_length=case.condition.bow_length_m
    )
    resistance = wind_chain(trial, wind_profile=1 / 9).resistance
    resistance += head_seas * (off_bow(runs.wave_direction - runs.heading) <= waves.HEAD_SECTOR)
    factors = []
    for setting in set(runs.setting):
        these = np.array(runs.setting) == setting
        means = runs.speed[these]
        while len(means) > 1:
            means = (means[1:] + means[:-1]) / 2
        ideal = direct_power(
            measured=runs.power[these] * trial.transmission(runs.power_kind),
            added=resistance[these] * means / trial.efficiency(means),
            xi_power=case.condition.xi_power,
        )
        factors.append(ideal.mean() / np.exp(tank_curve(trial, trial.tank).at(np.log(means))[0]))
    curve = tank_curve(trial, trial.contract_tank or trial.tank)
    power = trial.guarantee.calm_power * trial.transmission(trial.guarantee.power_kind)
    at = np.array([power / np.mean(factors)])
    return float(speed_at_power(lambda x: curve.at(x)[0], at, runs.speed.mean())[0]) / KNOT


def analyse(path: Path) -> dict:
    """Return one trial's summary, with the truth and the mean of means."""
    result = bayes_trials.analyse(path)
    truth = json.loads((path.parent / "truth.json").read_text())
    attempts = json.loads(result.tree.attrs["findings"])["convergence"]["attempts"]
    return result.summary() | truth | {"mean_of_means": mean_of_means(path), "attempts": attempts}


def report(rows: list[dict]) -> None:
    """Print the figures that the validation page quotes."""
    fitted = [row for row in rows if row["converged"]]
    true, plain = (np.array([row[k] for row in fitted]) for k in ("true_speed_kn", "mean_of_means"))
    mean, sd, lower, upper = np.array([list(row["speed_kn"].values()) for row in fitted]).T
    rms, plain_rms = (np.sqrt(np.mean((speed - true) ** 2)) for speed in (mean, plain))
    print(
        f"converged {len(fitted)} of {len(rows)}; attempts {Counter(r['attempts'] for r in rows)}"
    )
    print(f"coverage {np.mean((lower <= true) & (true <= upper)):.1%}, mean sd {sd.mean():.4f} kn")
    print(f"RMS {rms:.4f} kn, bias {np.mean(mean - true):+.4f} kn")
    print(f"mean of means: RMS {plain_rms:.4f} kn, bias {np.mean(plain - true):+.4f} kn")
    print(f"ratio {rms / plain_rms:.3f}")
    print("budget explained", np.percentile([r["budget_explained"] for r in fitted], [5, 50, 95]))
    warned = (c["name"] for row in fitted for c in row["checks"] if c["status"] == "warning")
    print("warnings", dict(Counter(warned)))
    print("spoiled run named", sum(str(r["spoiled_run"]) in r["outlying_runs"] for r in fitted))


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
        paths = [trial.path for trial in bayes_trials.simulate(folder, **vars(parser.parse_args()))]
        report(list(track(pool.map(analyse, paths), "Analysing", len(paths))))


if __name__ == "__main__":
    main()
