"""A row model's log posterior density as machine code, bound to the data of one case."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_trials.inference import cache
from bayes_trials.inference.rowmodel import RowModel
from bayes_trials.physics.arrays import Floats

_functions: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True)
class Density:
    """The log density, less a constant, and its gradient."""

    function: Callable[..., tuple[float, Floats]]
    arrays: tuple[np.ndarray, ...]

    def around(self, centre: Floats, root: Floats) -> Callable[[Floats], tuple[float, Floats]]:
        """Return it as a function of x, where the unknowns are ``centre + root @ x``."""
        function = self.function
        arrays = (np.array(centre, dtype=float), np.array(root, order="C"), *self.arrays)
        return lambda point: function(point, *arrays)


def density_of(model: RowModel, progress: Callable[[str], None] = lambda step: None) -> Density:
    """Return the model's density, compiling its kind if no earlier run has."""
    arrays = _arrays(model)
    if model.name not in _functions:
        import numba

        def write_source() -> str:
            from bayes_trials.inference.transcription import transcribe

            progress("Compiling the model, which happens once and takes under a minute")
            return transcribe(model)

        point = numba.types.Array(numba.float64, 1, "C", readonly=True)
        signature = (point, *map(numba.typeof, (np.zeros(2), np.eye(2), *arrays)))
        _functions[model.name] = cache.compiled(model.name, write_source, signature)
    return Density(_functions[model.name], arrays)


def _arrays(model: RowModel) -> tuple[np.ndarray, ...]:
    """Return the effects as one sparse matrix, row by row, then the data and the tables."""
    from scipy import sparse

    effects, count = model.effects.values(), len(model.rows)
    position = {name: i for i, name in enumerate(model.effects.unknowns)}
    lines, columns, values = [], [], []
    for number, effect in enumerate(effects):
        slopes = np.broadcast_to(effect.slopes, (len(effect.unknowns), count))
        own, row = np.nonzero(slopes)
        lines.append(row * len(effects) + number)
        columns.append(np.array([position[name] for name in effect.unknowns], dtype=int)[own])
        values.append(slopes[own, row])
    matrix = sparse.csr_array(
        (np.hstack(values), (np.hstack(lines), np.hstack(columns))),
        shape=(count * len(effects), len(position)),
    )
    arrays = (
        matrix.indptr.astype(np.uint32),
        matrix.indices.astype(np.uint32),
        matrix.data,
        np.column_stack([model.by_row(effect.offset) for effect in effects]),
        np.column_stack([model.by_row(values) for values in model.data.values()]),
        *(np.asarray(table, dtype=float) for table in model.tables.values()),
    )
    return tuple(np.array(array, order="C") for array in arrays)
