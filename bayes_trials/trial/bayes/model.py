"""The trial model as a PyMC model."""

from __future__ import annotations

from typing import Any

import numpy as np

from bayes_trials.inference.density import CompiledModel, Density, compile_model, quiet_libraries
from bayes_trials.trial.bayes import equations
from bayes_trials.trial.bayes.data import INPUTS, Data, Problem

_compiled: list[CompiledModel] = []


def build_model(problem: Problem) -> Any:
    """Return the ``pymc.Model`` of a trial. Its graph is the same for every trial."""
    with quiet_libraries():
        import pymc as pm
        import pytensor.tensor as pt

    coords = {"unknown": problem.unknowns, "run": problem.trial.runs.label}
    with pm.Model(coords=coords) as model:
        data = Data(
            *(
                pm.Data(f"data_{name}", np.asarray(values, dtype=float))
                for name, values in problem.data._asdict().items()
            )
        )
        inputs = equations.inputs_of(pm.Normal("z", dims="unknown"), data, pt)
        prediction = equations.predict(inputs, data, pt)
        for name in INPUTS:
            if name in problem.priors:
                pm.Deterministic(name, getattr(inputs, name))
        pm.Deterministic("current", prediction.current, dims="run")
        pm.Deterministic("speed_through_water", prediction.speed, dims="run")

        of_speed = equations.speed_distribution(prediction)._asdict()
        speed = pm.StudentT("measured_speed", **of_speed, observed=data.speed, dims="run")
        of_power = equations.power_distribution(prediction, speed, data)._asdict()
        pm.StudentT("measured_power", **of_power, observed=data.power, dims="run")
    return model


def is_compiled() -> bool:
    """Return whether this process has the model's machine code already."""
    return bool(_compiled)


def density_of(problem: Problem) -> Density:
    """Return the trial's log posterior density, compiling the model on first use."""
    if not _compiled:
        _compiled.append(compile_model(build_model(problem)))
    return _compiled[0].given(
        {f"data_{name}": values for name, values in problem.data._asdict().items()}
    )
