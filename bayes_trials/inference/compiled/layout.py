"""How a case's numbers are handed to the compiled code, which is the same for every case."""

from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from bayes_trials.inference.joint import JointPrior
    from bayes_trials.inference.laplace import LaplaceApproximation
    from bayes_trials.inference.rowmodel import RowModel

#: So many rows are worked on at once, by the processor's vector instructions.
LANES = 4


class Part(Enum):
    """The arrays of floats that `pack` joins, in order."""

    #: The numbers of loose directions, of rows, and of rows once they fill the last `LANES`.
    SIZES = 0
    CENTRE = 1
    #: Column after column.
    ROOT = 2
    #: With its last axis first.
    BEND = 3
    DOF = 4
    COUPLINGS = 5
    #: For each term: how many values it has, how many unknowns, and whether it is logarithmic.
    TERMS = 6
    #: For each term: its offset; then, for each of its unknowns, that one's place and slopes.
    NUMBERS = 7
    #: Column after column, with the last row repeated to fill the lanes.
    DATA = 8
    #: The first of the model's tables.
    TABLES = 9


def pack(model: RowModel, prior: JointPrior, start: LaplaceApproximation) -> np.ndarray:
    """Return a list of where each `Part` begins and the last ends, and then the parts.

    All is in words of eight bytes.
    """
    rows, terms = len(model.rows), model.terms.values()
    assert all(t.slopes.shape[1] == len(t.offset) in (1, rows) for t in terms if t.unknowns)
    filling = -rows % LANES
    place = {name: i for i, name in enumerate(model.terms.unknowns)}
    numbers = [
        np.r_[t.offset, np.column_stack([[place[name] for name in t.unknowns], t.slopes]).ravel()]
        for t in terms
    ]
    data = np.array([model.by_row(values) for values in model.data.values()])
    parts = {
        Part.SIZES: [start.bend.shape[1], rows, rows + filling],
        Part.CENTRE: start.centre,
        Part.ROOT: start.root.T,
        Part.BEND: np.moveaxis(start.bend, -1, 0),
        Part.DOF: prior.dof,
        Part.COUPLINGS: prior.couplings,
        Part.TERMS: [(len(t.offset), len(t.unknowns), t.logarithmic) for t in terms],
        Part.NUMBERS: np.hstack(numbers),
        Part.DATA: np.pad(data, ((0, 0), (0, filling)), mode="edge"),
    }
    arrays = [np.ravel(a).astype(float) for a in (*parts.values(), *model.tables.values())]
    ends = np.cumsum([len(arrays) + 1, *map(len, arrays)], dtype=np.int64)
    return np.concatenate([array.view(np.int64) for array in (ends, *arrays)])
