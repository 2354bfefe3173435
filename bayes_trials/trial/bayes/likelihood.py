"""The likelihood of a run, in PyMC's terms. The compiled code depends on this and what it imports."""

from collections.abc import Sequence
from types import SimpleNamespace

from bayes_trials.trial.bayes import equations
from bayes_trials.trial.model.quantities import Quantities, RunData


def observe(
    values: SimpleNamespace, arrays: SimpleNamespace, witnesses: Sequence[str] = ()
) -> None:
    """Declare each run's readings: its speed, its power given that, and its witnesses given both."""
    import pymc as pm
    import pytensor.tensor as pt

    inputs, data = Quantities.of(values), RunData.of(arrays)
    prediction = equations.predict(inputs, data, pt)
    pm.Deterministic("speed_through_water", prediction.speed, dims="run")
    of_speed = equations.speed_distribution(prediction)._asdict()
    speed = pm.StudentT("measured_speed", **of_speed, observed=data.speed, dims="run")
    of_power = equations.power_distribution(prediction, speed, data)._asdict()
    power = pm.StudentT("measured_power", **of_power, observed=data.power, dims="run")
    innovations = equations.compute_innovations(prediction, speed, power, data)
    expected = equations.witness_distributions(prediction, innovations, inputs, data)
    for name, t, witness in zip(witnesses, expected, data.witnesses, strict=True):
        pm.StudentT(f"measured_{name}", **t._asdict(), observed=witness.reading, dims="run")
