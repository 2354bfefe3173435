"""The mean of means: the runs at one setting, averaged so that a smooth current cancels."""

from __future__ import annotations

import math

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.case.double_runs import split_into_series
from bayes_trials.trial.classical.solver import Solution, Solver, format_more_runs
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.outputs import Parameter
from bayes_trials.trial.model.quantities import Quantities, RunData


def compute_binomial_weights(count: int) -> Floats:
    """Return the weights of taking means of neighbours until one is left: 1, 3, 3, 1 over 8."""
    return np.array([math.comb(count - 1, run) for run in range(count)]) / 2 ** (count - 1)


def compute_timed_weights(time: Floats) -> Floats:
    """Return the weights that cancel the same polynomial where the runs are unevenly spaced."""
    gaps = np.abs(time[:, None] - time) / np.ptp(time) + np.eye(len(time))
    weights = 1 / gaps.prod(axis=1)
    return weights / weights.sum()


class MeanOfMeans(Solver):
    """Each series of runs at one setting gives one point."""

    def __init__(self, model: ModelInputs) -> None:
        super().__init__(model)
        runs, self.series = self.runs, split_into_series(self.runs)
        # A run is alone, or follows one on its own heading, wherever a reciprocal is missing.
        broken = np.zeros(len(runs), dtype=bool)
        for members in self.series:
            broken[members] = (
                np.diff(runs.direction[members], prepend=0) == 0 if len(members) > 1 else True
            )
        if broken.any():
            raise self.refuse(
                "needs reciprocal runs in turn at each setting, which fails at "
                f"{runs.name(broken)}.",
                f"It needs {format_more_runs(broken.sum())}, or a column that names each run's setting. "
                "The other methods do not need pairs.",
            )
        timed = model.trial.case.current.mean_of_means == "timed"
        self.weights = np.zeros((len(self.series), len(runs)))
        for row, members in zip(self.weights, self.series, strict=True):
            row[members] = (
                compute_timed_weights(runs.time[members])
                if timed
                else compute_binomial_weights(len(members))
            )

    def solve(self, inputs: Quantities, data: RunData) -> Solution:
        """Return for each run the mean of means of its series."""
        speed, nothing = data.speed @ self.weights.T @ (self.weights > 0), data.speed[:, :0]
        return Solution(speed, speed, nothing, nothing)

    def parameters(self, inputs: Quantities, solution: Solution) -> list[Parameter]:
        """Return each series' speed; for more than four runs also the older mean of second means."""
        found = []
        for number, (weights, members) in enumerate(zip(self.weights, self.series, strict=True), 1):
            name, speeds = self.runs.name(weights > 0), self.runs.speed[members]
            found.append(
                Parameter(
                    f"mean_of_means_{number}",
                    f"Mean of means, {name}",
                    "kn",
                    weights @ self.runs.speed,
                )
            )
            if len(members) > 4:
                second = np.convolve(speeds, compute_binomial_weights(3), "valid").mean()
                found.append(
                    Parameter(
                        f"mean_of_second_means_{number}",
                        f"Mean of the second means, {name}",
                        "kn",
                        second,
                    )
                )
        return found
