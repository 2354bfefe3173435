"""The trial model in PyMC's terms."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from bayes_trials.inference.affine import AffineTerm, AffineTerms
from bayes_trials.inference.rowmodel import RowModel
from bayes_trials.physics.arrays import Values
from bayes_trials.physics.constants import KNOT
from bayes_trials.trial.bayes.likelihood import observe
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start
from bayes_trials.trial.case.measures import MEASURES
from bayes_trials.trial.corrections.terms import RESISTANCES
from bayes_trials.trial.model.budget_terms import SERIES, list_coefficients
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.quantities import (
    Quantities,
    WitnessData,
    WitnessTerms,
    name_witness_field,
)
from bayes_trials.trial.model.ship_curve import ShipCurve

#: The numbers of witnesses for which the model is compiled.
_SLOTS = (0, 2, len(MEASURES) - 1)
#: Of the named model's deterministic and observed variables that are no plain numbers.
_UNITS = {
    **dict.fromkeys(("current", "speed_through_water", "measured_speed", "speed_wander"), "m/s"),
    **dict.fromkeys((*RESISTANCES, "weather_by_formula", "inertia"), "N"),
    "measured_power": "W",
    "speed_kn": "kn",
}


def build_row_model(model: ModelInputs, *, padded: bool = False) -> RowModel:
    """Return the model of one trial.

    If ``padded``, witnesses with no readings fill one of the `_SLOTS`, so that few kinds are compiled.
    """
    data, terms = model.data._asdict(), AffineTerms(model.terms)
    tables = {name: data.pop(name) for name in ("tank_knots", "tank_pieces")}
    names = [name.replace(" ", "_") for name in model.scope.witnesses]
    witnesses = list(data.pop("witnesses"))
    while padded and len(witnesses) not in _SLOTS:
        one = AffineTerm.of(0.0, logarithmic=True)
        terms |= {name_witness_field(len(witnesses), field): one for field in WitnessTerms._fields}
        names.append(f"nothing_{len(witnesses)}")
        witnesses.append(WitnessData(np.ones(1), np.zeros(1), 1.0))
    for slot, witness in enumerate(witnesses):
        data |= {name_witness_field(slot, field): x for field, x in witness._asdict().items()}
    kind = f"trial_{len(names)}_witnesses" if names else "trial"
    labels, formula = model.trial.runs.label, partial(observe, witnesses=names)
    return RowModel(kind, "run", labels, terms, data, formula, tables, model.joint_prior)


def build_named_model(model: ModelInputs) -> Any:
    """Return the same ``pymc.Model`` with each input as a variable of its own, and with ``speed_kn``."""
    import pymc as pm
    import pytensor.tensor as pt

    from bayes_trials.inference.named import declare_coefficients, declare_input

    start, names = find_start(model), model.unknowns
    mode, sd = start.centre, np.linalg.norm(start.root, axis=1)
    z, inputs = dict[str, Values](), dict[str, Values]()
    with pm.Model(coords={"run": list(model.trial.runs.label)}) as named:
        for place, name in enumerate(names):
            if name in model.priors:
                inputs[name], z[name] = declare_input(model.priors[name], mode[place], sd[place])
        for series in SERIES:
            if own := list_coefficients(model, series):
                named.add_coord(f"{series}_term", own)
                places = [names.index(name) for name in own]
                vector = declare_coefficients(
                    f"{series}_coefficients", f"{series}_term", mode[places], sd[places]
                )
                z |= {name: vector[place] for place, name in enumerate(own)}
        unknowns = pt.stack([z[name] for name in names])
        if len(model.joint_prior.couplings):
            pm.Potential(
                "correlations", model.joint_prior.compute_excess(unknowns, pt, tails=False)
            )
        values = build_row_model(model).declare_likelihood(unknowns, inputs)

        speed = named["speed_through_water"].mean()
        if model.target:
            near = Posterior.at(model, mode[None]).speed.item()
            speed = ShipCurve(model, Quantities.of(values)).refine_speed(model.target, near, pt)[0]
        pm.Deterministic("speed_kn", speed / KNOT)
    for name, units in _UNITS.items():
        if name in named.named_vars:
            named[name].tag.units = units
    return named
