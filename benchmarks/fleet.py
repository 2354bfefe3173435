"""A simulated fleet: its recovery, and what its prior is worth to new ships."""

import argparse
import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from tables import figures, print_scores, print_table, track

import bayes_trials
from bayes_trials.simulation import fleet

USES = {"Nothing": None, "Corrections": "false", "Corrections and performance": "true"}


def analyse(path: Path, prior: Path) -> list[list[float]]:
    """Return a new ship's figures with each use of the prior."""
    case, found = path.read_text(), []
    for performance in USES.values():
        section = f"[prior]\nfile = {json.dumps(str(prior))}\nperformance = {performance}\n"
        path.write_text(case + (section if performance else ""))
        found.append(figures(path, "bayes"))
    return found


def pool_fleet(count: int, seed: int, folder: Path) -> None:
    """Pool a fleet, and print what it recovers."""
    trials = fleet.simulate_fleet(count, seed=seed, model_test=True)
    paths = [trial.write(folder / trial.name) for trial in trials]
    found = bayes_trials.fleet(paths, out=folder).summary()
    true = np.log([trial.truth["ship"]["power_factor"] for trial in trials])
    truths = {
        "power_factor": np.exp(true.mean()),
        "power_factor_scatter": true.std(),
        "wake_scale_effect": np.mean(
            [trial.truth["ship"]["wake_scale_effect"] for trial in trials]
        ),
        "weather_bias": fleet.compute_weather_bias(trials, found["weather_wave_share"]),
        "wind_table_bias": 1.0,
        "waves_stawave1_bias": fleet.compute_weather_bias(trials, wave_share=1.0),
    }
    form = "{mean:.3f} ({lower:.3f} to {upper:.3f})"
    print_table(
        [f"{count} trials", "Found (95 % interval)", "True"],
        [[f"`{key}`", form.format(**found[key]), f"{true:.3f}"] for key, true in truths.items()],
    )


def try_prior(series: int, sisters: int, seed: int, folder: Path) -> None:
    """Analyse later sisters of each series with each use of the prior, and print the scores."""
    new = [
        trial
        for sister in range(1, sisters + 1)
        for trial in fleet.simulate_fleet(series, seed=seed, sister=sister, model_test=True)
    ]
    paths = [trial.write(folder / trial.name) for trial in new]
    priors = [folder / "fleet_prior.toml"] * len(new)
    with ProcessPoolExecutor() as pool:
        results = list(track(pool.map(analyse, paths, priors), "New ships", len(new)))
    found = dict(zip(USES, np.swapaxes(results, 0, 1), strict=True))
    print_scores("Taken from the fleet", found, [trial.true_speed_kn for trial in new])


def main() -> None:
    """Simulate, pool, and try the prior on new ships."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--sisters", type=int, default=6, help="new ships of each series")
    parser.add_argument("--seed", type=int, default=2027)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        pool_fleet(options.trials, options.seed, Path(folder))
        if options.sisters:
            try_prior(options.trials // fleet.SISTERS, options.sisters, options.seed, Path(folder))


if __name__ == "__main__":
    main()
