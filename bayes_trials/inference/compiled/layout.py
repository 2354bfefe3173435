"""How a case's numbers are handed to the compiled code, which is the same for every case."""

from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from bayes_trials.inference.affine import AffineTerms
    from bayes_trials.inference.joint import JointPrior
    from bayes_trials.inference.laplace import LaplaceApproximation
    from bayes_trials.inference.rowmodel import RowModel

#: So many rows are worked on at once, by the processor's vector instructions.
LANES = 4


class Part(Enum):
    """The arrays that `pack` joins, in order.

    The terms' values lie in one array of slots. A term that differs from row to row has a slot for
    each row, with the last repeated to fill the `LANES`. Any other has one set of lanes, all alike.
    """

    #: Whole numbers. For each term: its first slot, and a mask that is 0 if its rows are all alike.
    PLACES = 0
    #: Whole numbers: that of the loose directions, and that of the rows with their filling.
    SIZES = 1
    CENTRE = 2
    #: Column after column.
    ROOT = 3
    #: With its last axis first.
    BEND = 4
    DOF = 5
    COUPLINGS = 6
    #: One for each slot.
    OFFSETS = 7
    #: Whole numbers. For each set of lanes in `SLOPES`: its first slot, and its unknown.
    ENTRIES = 8
    SLOPES = 9
    #: Whole numbers: the slots of logarithmic terms, each with the one whose value it repeats.
    LOGARITHMS = 10
    #: Column after column. The last is 1 in a real row, and 0 in the filling.
    DATA = 11
    #: The first of the model's tables.
    TABLES = 12


def pack(model: RowModel, prior: JointPrior, start: LaplaceApproximation) -> np.ndarray:
    """Return a list of where each `Part` begins and the last ends, and then the parts.

    All is in words of eight bytes.
    """
    rows = len(model.rows)
    filled = np.arange(rows + -rows % LANES)
    data = [model.by_row(values)[np.minimum(filled, rows - 1)] for values in model.data.values()]
    parts = _lay_out_terms(model.terms, len(filled)) | {
        Part.SIZES: np.array([start.bend.shape[1], len(filled)], dtype=np.int64),
        Part.CENTRE: start.centre,
        Part.ROOT: start.root.T,
        Part.BEND: np.moveaxis(start.bend, -1, 0),
        Part.DOF: prior.dof.astype(float),
        Part.COUPLINGS: prior.couplings,
        Part.DATA: np.array([*data, filled < rows], dtype=float),
    }
    arrays = [parts[part].ravel() for part in Part if part is not Part.TABLES]
    arrays += [np.array(table, dtype=float) for table in model.tables.values()]
    ends = np.cumsum([len(arrays) + 1, *map(len, arrays)], dtype=np.int64)
    return np.concatenate([array.view(np.int64) for array in (ends, *arrays)])


def _lay_out_terms(terms: AffineTerms, filled: int) -> dict[Part, np.ndarray]:
    unknowns = {name: i for i, name in enumerate(terms.unknowns)}
    places, entries, logarithms, offsets, slopes = [], [], [], list[float](), list[float]()
    for term in terms.values():
        first, varies = len(offsets), len(term.offset) > 1
        rows = np.minimum(np.arange(filled if varies else LANES), len(term.offset) - 1)
        places.append((first, -varies))
        offsets += (term.offset if term.unknowns else term.finished(term.offset, np))[rows].tolist()
        if term.unknowns and term.logarithmic:
            logarithms += list(enumerate(first + rows, start=first))
        for name, own in zip(term.unknowns, term.slopes, strict=True):
            for block, lanes in enumerate(own[rows].reshape(-1, LANES).tolist()):
                if any(lanes):
                    entries.append((first + LANES * block, unknowns[name]))
                    slopes += lanes
    return {
        Part.PLACES: np.array(places, dtype=np.int64),
        Part.OFFSETS: np.array(offsets, dtype=float),
        Part.ENTRIES: np.array(entries, dtype=np.int64),
        Part.SLOPES: np.array(slopes, dtype=float),
        Part.LOGARITHMS: np.array(logarithms, dtype=np.int64),
    }
