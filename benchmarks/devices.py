"""A device's saving from one fit of both states, and from two separate analyses."""

import argparse
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from tables import print_table, track

import bayes_trials
from bayes_trials.jobs.study.case.grid import read_simulated
from bayes_trials.simulation.result import SimulatedTrial
from bayes_trials.trial.analysis.run import fit_model
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start, relinearise
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.states import mark_state
from bayes_trials.trial.decision.guarantees import compare_states
from bayes_trials.trial.model.inputs import ModelInputs

DEVICES = {"air": "Air lubrication", "duct": "A duct", "rotors": "Rotors"}


def find_separate_sd(trial: Trial, state: str, speed: float) -> float:
    """Return that of ln P at a speed from one state's runs alone, by the normal approximation."""
    runs = trial.runs.picked(np.flatnonzero(mark_state(trial, state)).tolist())
    model = relinearise(ModelInputs.of(trial.model_copy(update={"runs": runs})))
    start = find_start(model)
    view = Posterior.at(model, start.centre + np.vstack([start.root.T, -start.root.T]) / 4)
    up, down = np.split(view.curve.log_power(np.log([speed]), model.target)[:, 0], 2)
    return float(np.linalg.norm(2 * (up - down)))


def score(simulated: SimulatedTrial) -> list[float] | None:
    """Return the saving's error, half-width and coverage, the gain's coverage, and the widths' ratio."""
    trial, truth = read_simulated(simulated), simulated.truth["device"]
    fit = fit_model(ModelInputs.of(trial), seed=1, explain=False)
    if fit.draws is None:
        return None
    off, on = compare_states(trial, fit.draws)
    saving, gain = on.saving.in_units(0.01), on.gain.in_units(1852 / 3600)
    apart = np.hypot(*(find_separate_sd(trial, state, off.speed.mean) for state in ("off", "on")))
    return [
        saving.mean - truth["power_saving_percent"],
        saving.half_width,
        saving.lower < truth["power_saving_percent"] < saving.upper,
        gain.lower < truth["gain_kn"] < gain.upper,
        on.saving.half_width / (1.96 * apart * (1 - on.saving.mean)),
        truth["power_saving_percent"],
    ]


def main() -> None:
    """Simulate six double runs in moderate weather for each device, and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--seed", type=int, default=4100)
    options, rows = parser.parse_args(), []
    for number, (device, label) in enumerate(DEVICES.items()):
        made = bayes_trials.simulate(
            trials=options.trials, device=device, seed=options.seed + number
        )
        with ProcessPoolExecutor() as pool:
            rows_of = track(pool.map(score, made), label, options.trials)
            found = np.array([row for row in rows_of if row], dtype=float)
        error, width, covered, gain_covered, ratio, true = found.T
        rows.append(
            [
                label,
                f"{len(found)} of {options.trials}",
                f"{true.mean():.1f}",
                f"{np.sqrt(np.mean(error**2)):.2f}",
                f"{error.mean():+.2f}".replace("-", "−"),
                f"±{width.mean():.1f}",
                f"{100 * covered.mean():.0f} %, {100 * gain_covered.mean():.0f} %",
                f"{ratio.mean():.2f}",
            ]
        )
    errors = ["True saving, %", "RMS error", "Mean error", "Interval"]
    print_table(
        ["Device", "Results", *errors, "Coverage of saving, gain", "Width over two analyses'"], rows
    )


if __name__ == "__main__":
    main()
