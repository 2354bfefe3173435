"""The form that the models here share, and its statement in PyMC.

The unknowns have a standard prior. Terms are linear in them. One formula then gives the likelihood
of each row of a table from that row's terms and data. Priors, corrections and the number of rows
are all data, so the formula is compiled once and serves every case.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from bayes_trials.inference.affine import AffineTerms
from bayes_trials.inference.home import silence_libraries
from bayes_trials.inference.joint import JointPrior
from bayes_trials.physics.arrays import Floats, Values


@dataclass(frozen=True)
class RowModel:
    """A model with the data of one case.

    Attributes
    ----------
    name
        The kind of model. All of one name have the same terms, data, tables and formula.
    dimension, rows
        What a row is, such as "run", and the label of each.
    data
        A value for each row, or one for all.
    tables
        Arrays that the formula looks values up in.
    observe
        The formula. Given the terms and the data with the tables, as attributes, it declares the
        observed variables of the current PyMC model. It must treat each row by itself.
    prior
        That of the terms' unknowns, if they are not independent and normal.
    """

    name: str
    dimension: str
    rows: Sequence[str]
    terms: AffineTerms
    data: Mapping[str, Values]
    observe: Callable[[Any, Any], None]
    tables: Mapping[str, Floats] = field(default_factory=dict)
    prior: JointPrior | None = None

    def by_row(self, values: Values) -> Floats:
        """Return one value for each row."""
        return np.broadcast_to(values, len(self.rows)).astype(float)

    def pymc(self) -> Any:
        """Return the ``pymc.Model``."""
        with silence_libraries():
            import pymc as pm
            import pytensor.tensor as pt

        coords = {"unknown": self.terms.unknowns, self.dimension: list(self.rows)}
        with pm.Model(coords=coords) as model:
            z = pm.Normal("z", dims="unknown")
            if self.prior and (self.prior.dof.any() or len(self.prior.couplings)):
                pm.Potential("tails_and_correlations", self.prior.compute_excess(z, pt))
            self.declare_likelihood(z)
        return model

    def declare_likelihood(
        self, z: Values, inputs: Mapping[str, Values] | None = None
    ) -> SimpleNamespace:
        """Put all that follows from the unknowns into the current PyMC model, and return the terms' values.

        ``inputs`` are terms that the model holds already, as scalar variables.
        """
        import pymc as pm
        import pytensor.tensor as pt

        values = self.terms.at(z, pt)
        for name, term in self.terms.items():
            if inputs and name in inputs:
                setattr(values, name, inputs[name][None])
            elif len(term.offset) > 1:
                pm.Deterministic(name, getattr(values, name), dims=self.dimension)
            elif term.unknowns:
                pm.Deterministic(name, getattr(values, name)[0])
        self.observe(values, self.declare_data())
        return values

    def declare_data(self) -> SimpleNamespace:
        """Put the data and the tables into the current PyMC model, and return them."""
        import pymc as pm

        arrays = {name: self.by_row(values) for name, values in self.data.items()} | {**self.tables}
        return SimpleNamespace(**{name: pm.Data(f"data_{name}", a) for name, a in arrays.items()})
