"""The part of the log density that all row models share, for Numba to compile.

It maps the sampler's point to the unknowns, those to the terms, and the gradient back again. A model
brings its own ``evaluate_rows``, which `transcription` writes. `layout.pack` lays out what
``packed`` points to. Nothing here makes an array or can raise, so the code runs without Numba.
"""

import math
from typing import Any

import numpy as np
from numba import carray, njit, types

from bayes_trials.inference.compiled.layout import LANES, Part

_FLOATS = types.CPointer(types.float64)
_allocate = types.ExternalFunction("calloc", types.voidptr(types.intp, types.intp))
_free = types.ExternalFunction("free", types.void(types.voidptr))
_evaluate_rows = types.ExternalFunction(
    "evaluate_rows", types.float64(*[types.uintp] * 4, types.intp, types.intp, types.voidptr)
)
#: The compiler may reorder arithmetic, but may not assume that every value is finite.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"arcp", "contract", "nsz", "reassoc"},
}
_inline = njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
#: What nutpie takes for a point from which it should step back.
_NOT_FINITE = 4


@_inline
def _unpack(packed: Any, part: int) -> Any:
    ends = carray(packed, part + 2, np.int64)
    return carray(packed, ends[part + 1], np.float64)[ends[part] :]


@_inline
def _unpack_whole(packed: Any, part: int) -> Any:
    """Return a part of whole numbers. As they have no sign, they index without a test for it."""
    ends = carray(packed, part + 2, np.int64)
    return carray(packed, ends[part + 1], np.uint64)[ends[part] :]


@_inline
def _dot(a: Any, b: Any) -> float:
    """Return the product of a and as much of b."""
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@_inline
def _add_multiple(total: Any, factor: float, of: Any) -> None:
    for k in range(len(total)):
        total[k] += factor * of[k]


@_inline
def _add_product(total: Any, columns: Any, vector: Any) -> None:
    """Add a matrix times a vector. Four columns go at a time, since the stores set the pace."""
    size, even = len(total), len(vector) // 4 * 4
    for k in range(0, even, 4):
        first, second = columns[k * size :], columns[(k + 1) * size :]
        third, fourth = columns[(k + 2) * size :], columns[(k + 3) * size :]
        a, b, c, d = vector[k], vector[k + 1], vector[k + 2], vector[k + 3]
        for j in range(size):
            total[j] += a * first[j] + b * second[j] + c * third[j] + d * fourth[j]
    for k in range(even, len(vector)):
        _add_multiple(total, vector[k], columns[k * size :])


@_inline
def _map_point(packed: Any, loose: int, point: Any, turn: Any, bent: Any, z: Any) -> None:
    """Do as `LaplaceApproximation.unknowns`; ``turn`` receives each bend times the loose part."""
    centre = _unpack(packed, Part.CENTRE.value)
    _add_product(turn, _unpack(packed, Part.BEND.value), point[:loose])
    for k in range(len(z)):
        z[k], bent[k] = centre[k], point[k]
    for k in range(loose, len(z)):
        bent[k] += _dot(point[:loose], turn[(k - loose) * loose :])
    _add_product(z, _unpack(packed, Part.ROOT.value), bent)


@_inline
def _map_gradient(packed: Any, loose: int, by_z: Any, turn: Any, by_point: Any) -> None:
    root = _unpack(packed, Part.ROOT.value)
    for k in range(len(by_z)):
        by_point[k] = _dot(by_z, root[k * len(by_z) :])
    for k in range(loose, len(by_z)):
        _add_multiple(by_point[:loose], 2 * by_point[k], turn[(k - loose) * loose :])


@_inline
def _evaluate_prior(packed: Any, z: Any, by_z: Any) -> float:
    """Return the log density of a `JointPrior`, and set its gradient."""
    dof, couplings = _unpack(packed, Part.DOF.value), _unpack(packed, Part.COUPLINGS.value)
    total = 0.0
    for k in range(len(z)):
        if dof[k]:
            total -= (dof[k] + 1) / 2 * math.log1p(z[k] * z[k] / dof[k])
            by_z[k] = -z[k] * (dof[k] + 1) / (dof[k] + z[k] * z[k])
        else:
            total -= z[k] * z[k] / 2
            by_z[k] = -z[k]
    for k in range(len(couplings) // 3):
        first, pull = int(couplings[3 * k]), couplings[3 * k + 2] * z[int(couplings[3 * k + 1])]
        total -= pull * z[first] / 2
        by_z[first] -= pull
    return total


@_inline
def _evaluate_terms(packed: Any, z: Any, values: Any) -> None:
    offsets, slopes = _unpack(packed, Part.OFFSETS.value), _unpack(packed, Part.SLOPES.value)
    entries = _unpack_whole(packed, Part.ENTRIES.value)
    logarithms = _unpack_whole(packed, Part.LOGARITHMS.value)
    for slot in range(len(offsets)):
        values[slot] = offsets[slot]
    for k in range(len(entries) // 2):
        first, unknown = entries[2 * k], z[entries[2 * k + 1]]
        for lane in range(LANES):
            values[first + np.uint64(lane)] += unknown * slopes[LANES * k + lane]
    for k in range(len(logarithms) // 2):
        slot, like = logarithms[2 * k], logarithms[2 * k + 1]
        values[slot] = math.exp(values[slot]) if slot == like else values[like]


@_inline
def _add_gradient_of_terms(packed: Any, values: Any, by_value: Any, by_z: Any) -> None:
    entries, slopes = _unpack_whole(packed, Part.ENTRIES.value), _unpack(packed, Part.SLOPES.value)
    logarithms = _unpack_whole(packed, Part.LOGARITHMS.value)
    for k in range(len(logarithms) // 2):
        by_value[logarithms[2 * k]] *= values[logarithms[2 * k]]
    for k in range(len(entries) // 2):
        first, total = entries[2 * k], 0.0
        for lane in range(LANES):
            total += by_value[first + np.uint64(lane)] * slopes[LANES * k + lane]
        by_z[entries[2 * k + 1]] += total


def density(_: int, point_at: Any, gradient_at: Any, total_at: Any, packed: Any) -> int:
    """Write the log density and its gradient."""
    sizes, data = _unpack_whole(packed, Part.SIZES.value), _unpack(packed, Part.DATA.value)
    size, slots = len(_unpack(packed, Part.CENTRE.value)), len(_unpack(packed, Part.OFFSETS.value))
    loose, rows = np.int64(sizes[0]), np.int64(sizes[1])
    length = 2 * slots + 2 * size + (size - loose) * loose
    memory = _allocate(length, 8)
    work, gradient = carray(memory, length, np.float64), carray(gradient_at, size)
    values, by_value, rest = work[:slots], work[slots : 2 * slots], work[2 * slots :]
    z, by_z, turn = rest[:size], rest[size : 2 * size], rest[2 * size :]

    _map_point(packed, loose, carray(point_at, size), turn, gradient, z)
    total = _evaluate_prior(packed, z, by_z)
    _evaluate_terms(packed, z, values)
    places = _unpack_whole(packed, Part.PLACES.value).ctypes.data
    for first in range(0, rows, LANES):
        total += _evaluate_rows(
            values.ctypes.data, by_value.ctypes.data, places, data.ctypes.data, first, rows, packed
        )
    _add_gradient_of_terms(packed, values, by_value, by_z)
    _map_gradient(packed, loose, by_z, turn, gradient)
    _free(memory)
    total_at[0] = total
    return 0 if math.isfinite(total + _dot(gradient, gradient)) else _NOT_FINITE


def record(size: int, _: int, point_at: Any, draw_at: Any, packed: Any) -> int:
    """Write what is kept of a point, which is the point."""
    for k in range(size):
        draw_at[k] = point_at[k]
    return 0


def search_table(packed: Any, table: int, value: float) -> float:
    """Return how many of a table's entries are no greater than a value."""
    entries, count = _unpack(packed, Part.TABLES.value + table), 0
    for k in range(len(entries)):
        count += entries[k] <= value
    return count


def read_table(packed: Any, table: int, index: float) -> float:
    """Return a table's entry."""
    entries = _unpack(packed, Part.TABLES.value + table)
    return entries[int(index)] if 0 <= index < len(entries) else math.nan


_OF_TABLE = types.float64(types.voidptr, types.intp, types.float64)
#: The first two are in the form that nutpie calls; ``evaluate_rows`` calls the others.
SIGNATURES = {
    density: types.int64(types.uint64, _FLOATS, _FLOATS, _FLOATS, types.voidptr),
    record: types.int64(types.uint64, types.uint64, _FLOATS, _FLOATS, types.voidptr),
    search_table: _OF_TABLE,
    read_table: _OF_TABLE,
}
