"""Forecasts of `plan` against the analyses of the simulated trials that they are for."""

import argparse
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from tables import print_table, track

import bayes_trials
from bayes_trials.simulation.result import SimulatedTrial


def forecast_and_outcome(trial: SimulatedTrial) -> tuple[dict, dict]:
    """Plan for the day's mean weather, knowing nothing of the runs; then analyse them."""
    wind, waves = np.mean(
        [[r["wind_speed_m_s"], r["wave_height_m"]] for r in trial.truth["runs"]], axis=0
    )
    case = trial.files["trial.toml"].replace('runs = "runs.csv"', "")
    planned = trial.path.with_name("plan.toml")
    planned.write_text(
        f"{case}[plan]\nwind_speed_m_s = {wind}\nwave_height_m = {waves}\ninterval_min = 65\n"
    )
    return bayes_trials.plan(planned).summary(), bayes_trials.analyse(trial.path).summary()


def main() -> None:
    """Simulate, plan, analyse and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=60)
    parser.add_argument("--seed", type=int, default=4)
    count, seed = vars(parser.parse_args()).values()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        trials = bayes_trials.simulate(folder, trials=count, seed=seed)
        plans, results = zip(
            *track(pool.map(forecast_and_outcome, trials), "Planning", count), strict=True
        )
    foretold = np.array([plan["sd_kn"] for plan in plans])
    found = np.array([result["speed_kn"]["sd"] for result in results])
    errors = np.array(
        [r["speed_kn"]["mean"] - t.true_speed_kn for r, t in zip(results, trials, strict=True)]
    )
    low, middle, high = np.percentile(found / foretold, [5, 50, 95])
    verdicts = Counter(result["verdict"] for result in results)
    rows = [
        [
            "Uncertainty over that foretold (90 % of trials)",
            "1",
            f"{middle:.2f} ({low:.2f} to {high:.2f})",
        ],
        [
            "RMS error over the uncertainty foretold",
            "1",
            f"{np.sqrt(np.mean((errors / foretold) ** 2)):.2f}",
        ],
        *(
            [
                f"Verdict `{verdict}`",
                f"{sum(plan['probabilities'].get(verdict, 0) for plan in plans):.1f}",
                times,
            ]
            for verdict, times in sorted(verdicts.items())
        ),
    ]
    print_table([f"{count} trials", "Foretold", "Found"], rows)


if __name__ == "__main__":
    main()
