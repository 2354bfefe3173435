"""The uncertainty that runs not yet made would leave, from the model's normal approximation.

In a nearly linear model that uncertainty depends on how the trial is run, and hardly on what it
reads. So the runs are given the readings that the model expects.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start, relinearise
from bayes_trials.trial.case.double_runs import pair_double_runs
from bayes_trials.trial.case.measures import LOG, MEASURES
from bayes_trials.trial.case.record import Runs, Trial
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.uncertainty.budget import Budget, Term, reconcile

_STEP = 0.3


def set_uncertainties(trial: Trial, uncertainty: Mapping[str, float]) -> Trial:
    """Return the trial with these keys of [uncertainty]."""
    case = trial.case.model_copy(update={"uncertainty": {**trial.case.uncertainty, **uncertainty}})
    return trial.model_copy(update={"case": case})


def _set_runs(trial: Trial, **columns: object) -> Trial:
    return trial.model_copy(update={"runs": trial.runs.model_copy(update=columns)})


def predict_readings(trial: Trial, unmade: np.ndarray) -> Trial:
    """Return the trial with the readings of the ``unmade`` runs as the model expects them."""
    runs = trial.runs
    if unmade.all():
        model = ModelInputs.of(trial)
        unknowns = np.zeros(len(model.unknowns))
    else:
        # They are in the fit only to be foretold, so they are given no weight.
        vague = {
            name: np.where(unmade, 100 * values, 0.0)
            for name, values in (("speed_sd", runs.speed), ("power_sd", runs.power))
            if values is not None
        }
        made = {name: read * ~unmade for name, read in runs.witnesses.items()}
        model = relinearise(ModelInputs.of(_set_runs(trial, **vague, witnesses=made)))
        unknowns = find_start(model).centre
    view = Posterior.at(model, unknowns[None])
    expected, witnesses = view.prediction, dict(runs.witnesses)
    for name, terms in zip(model.scope.witnesses, view.inputs.witnesses, strict=True):
        true = expected.speed if name == LOG else expected.power
        witnesses[name] = np.where(unmade, (terms.gain * true)[0], witnesses[name])
    power = (
        np.where(unmade, expected.measured_power[0], runs.power)
        if model.scope.characteristic and runs.power is not None
        else runs.power
    )
    return _set_runs(
        trial,
        speed=np.where(unmade, expected.measured_speed[0], runs.speed),
        power=power,
        witnesses=witnesses,
    )


def add_witness(trial: Trial, name: str) -> Trial:
    """Return planned runs with one more of the `MEASURES`, which reads as the model expects."""
    runs, kind = trial.runs, MEASURES[name].kind
    assert runs.power is not None
    rough = (
        runs.power * trial.transmission(runs.power_kind) / trial.transmission(kind)
        if kind
        else runs.speed
    )
    more = _set_runs(trial, witnesses={**runs.witnesses, name: rough})
    return predict_readings(more, np.ones(len(runs), dtype=bool))


def add_double_run(trial: Trial, pair: np.ndarray, power_ratio: float = 1.0) -> Trial:
    """Return the trial with a pair of its runs made again at the end, as the model expects them."""
    runs, count = trial.runs, len(trial.runs)
    longer = runs.picked([*range(count), *pair])
    if power_ratio != 1:
        longer = _change_setting(longer, np.arange(count + 2) >= count, power_ratio)
    time = np.append(runs.time, runs.time[-1] + np.median(np.diff(runs.time)) * np.array([1, 2]))
    labels = (*runs.label, "next", "next but one")
    more = trial.model_copy(
        update={"runs": longer.model_copy(update={"time": time, "label": labels})}
    )
    return predict_readings(more, np.arange(count + 2) >= count)


def _change_setting(runs: Runs, chosen: np.ndarray, power_ratio: float) -> Runs:
    """Return the runs with some of them moved along the propeller law, in the same true wind."""
    faster = np.where(chosen, power_ratio ** (1 / 3), 1.0)
    changes: dict[str, object] = {
        name: values * faster**exponent
        for name, exponent in (("speed", 1), ("shaft_speed", 1), ("thrust", 2), ("power", 3))
        if (values := getattr(runs, name)) is not None
    }
    if runs.setting:
        changes["setting"] = tuple(np.where(chosen, "next", runs.setting).tolist())
    if runs.wind_speed is not None and runs.wind_direction is not None:
        felt = runs.relative_wind + runs.speed * (faster - 1)
        changes |= {"wind_speed": np.abs(felt), "wind_direction": np.angle(felt) % (2 * np.pi)}
    return runs.model_copy(update=changes)


def find_last_pairs(runs: Runs, setting: np.ndarray) -> list[np.ndarray]:
    """Return the last double run at each setting, by rising power."""
    pairs = {setting[pair[0]]: pair for pair in pair_double_runs(runs)}
    return sorted(
        pairs.values(), key=lambda pair: 0 if runs.power is None else runs.power[pair].mean()
    )


def scale_weather(trial: Trial, share: float) -> Trial:
    """Return planned runs with this share of their wind speed and wave height."""
    runs = trial.runs
    assert (
        runs.wind_speed is not None
        and runs.wave_height is not None
        and runs.wave_period is not None
    )
    felt = runs.speed + share * (runs.relative_wind - runs.speed)
    seas = {"wave_height": share * runs.wave_height, "wave_period": share**0.5 * runs.wave_period}
    return _set_runs(trial, wind_speed=np.abs(felt), wind_direction=np.angle(felt), **seas)


def _differentiate(
    model: ModelInputs, start: LaplaceApproximation, figure: Callable[[Posterior], Floats]
) -> Floats:
    """Return a figure's slopes along the independent directions of the approximate posterior."""
    steps = np.vstack([start.root.T, -start.root.T]) * _STEP
    up, down = np.split(figure(Posterior.at(model, start.centre + steps)), 2)
    return (up - down) / (2 * _STEP)


def forecast_saving(trial: Trial, pair: np.ndarray, count: int) -> float:
    """Return a saving's standard uncertainty, from this many such double runs in each state."""
    runs, rows = trial.runs, np.tile(pair, 2 * count)
    order = np.arange(len(rows))
    switched = runs.picked(rows.tolist()).model_copy(
        update={
            "time": order * float(np.median(np.diff(runs.time))),
            "label": tuple(map(str, order)),
            "state": tuple(("off", "on")[place // 2 % 2] for place in order),
        }
    )
    planned = predict_readings(
        trial.model_copy(update={"runs": switched}), np.ones(len(rows), dtype=bool)
    )
    model = relinearise(ModelInputs.of(planned))
    slopes = _differentiate(
        model,
        find_start(model),
        lambda view: view.compute_departure(
            "on", np.log(view.prediction.speed.mean(axis=1, keepdims=True))
        )[:, 0],
    )
    return float(np.linalg.norm(slopes))


def forecast_budget(trial: Trial) -> Budget:
    """Return the speed's standard uncertainty and its type B rows; the rest is scatter and current."""
    model = relinearise(ModelInputs.of(trial))
    start = find_start(model)
    slopes = _differentiate(model, start, lambda view: view.speed)
    standard = model.joint_prior.approximate_root(start.centre) @ start.root
    covariance = dict(zip(model.unknowns, standard @ slopes, strict=True))
    terms = [
        Term(name, prior.label, "B", abs(covariance[name]), covariance[name])
        for name, prior in model.priors.items()
        if name in covariance and prior.form != "scatter"
    ]
    found = reconcile(terms, float(np.linalg.norm(slopes)))
    rest = replace(found.terms[-1], label="Scatter from run to run, and current", type="A")
    return replace(found, terms=(*found.terms[:-1], rest))
