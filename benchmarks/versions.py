"""What the allowance for gross errors costs and buys: both versions of the trial model compared."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from tables import measure_errors, print_scores, track

from bayes_trials.jobs.study.case.grid import Cell, read_simulated
from bayes_trials.trial.model.inputs import ModelInputs

METERS = {"A sound torque meter": "none", "A meter twice as bad as stated": "bad-instrument"}
MODELS = ("Version 2", "Version 2, with a normal prior for the meter", "Version 1")


def analyse(trouble: str, seed: int, number: int) -> list[list[float]]:
    """Return each model's speed and the ends of its interval, less the truth [kn]."""
    made = Cell("moderate", "regular", "6", trouble).simulate(number, seed)
    trial = read_simulated(made)
    now, first = (
        ModelInputs.of(trial),
        ModelInputs.of(trial.model_copy(update={"model_version": 1})),
    )
    normal = replace(now, priors={**now.priors, "torque": first.priors["torque"]})
    return [measure_errors(model, made.true_speed_kn, number) for model in (now, normal, first)]


def main() -> None:
    """Simulate six double runs in moderate weather, analyse and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=150)
    parser.add_argument("--seed", type=int, default=1)
    options, rows = parser.parse_args(), {}
    with ProcessPoolExecutor() as pool:
        for name, trouble in METERS.items():
            each = pool.map(partial(analyse, trouble, options.seed), range(1, options.trials + 1))
            found = np.swapaxes(list(track(each, name, options.trials)), 0, 1)
            rows |= {f"{name}: {model}": own for model, own in zip(MODELS, found, strict=True)}
    print_scores("Trials and model", rows, np.zeros(options.trials))


if __name__ == "__main__":
    main()
