"""One column's cells as SI values."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from bayes_trials.records.cells import CellError, quoted
from bayes_trials.records.headers import Column
from bayes_trials.records.numerals import read_numbers, readings
from bayes_trials.records.times import read_times
from bayes_trials.records.units import TIME

_ROUNDING = 1e-12  # 360 deg must not exceed 2π through rounding alone


def read_values(
    column: Column, unit: str, cells: Sequence[str], marks: set[str]
) -> tuple[list[float], list[str]]:
    """Convert a column of numbers or times.

    Parameters
    ----------
    column, unit
        What the header names, and the unit it gives.
    cells
        The column, with no blank cell.
    marks
        The decimal marks that the file uses.

    Returns
    -------
    values, notes
        The SI value of each cell, and what was assumed.

    Raises
    ------
    CellError
        If the unit or any cell cannot be read, or a value is impossible.
    """
    if column.quantity is TIME:
        return _seconds(unit, cells, marks)
    factor = column.quantity.factor(unit)
    if factor is None:
        raise CellError((None, *column.quantity.objection(unit)))
    numbers, notes = read_numbers(cells, marks)
    values = [number * factor for number in numbers]
    objections = [
        (row, f"{cells[row]}{_suffix(unit)} is {excess}.", "Check it, and the header's unit.")
        for row, value in enumerate(values)
        if (excess := _excess(value, column, factor, unit))
    ]
    if objections:
        raise CellError(*objections)
    return values, notes


def _suffix(unit: str) -> str:
    return f" {unit}" if unit.strip("-1") else ""


def _excess(value: float, column: Column, factor: float, unit: str) -> str | None:
    """Say which limit a value passes, in the column's own unit."""
    low, high = column.low, column.high
    if low is not None and value < low - _ROUNDING * abs(low):
        return f"below the least possible value, {low / factor:g}{_suffix(unit)}"
    if high is not None and value > high + _ROUNDING * abs(high):
        return f"above the greatest possible value, {high / factor:g}{_suffix(unit)}"
    return None if math.isfinite(value) else "impossibly large"


def _seconds(unit: str, cells: Sequence[str], marks: set[str]) -> tuple[list[float], list[str]]:
    factor = TIME.factor(unit)
    if not all(map(readings, cells)) and (factor is None or any(":" in cell for cell in cells)):
        if factor in (1, 60) or re.match(r"m+(in)?:s", unit, re.IGNORECASE):
            problem = f"The unit is {quoted(unit)}, but the cells are written like clock times."
            raise CellError((None, problem, "Give plain numbers, or drop the unit for hh:mm."))
        return read_times(cells)
    if factor is None:
        problem, cure = TIME.objection(unit)
        raise CellError((None, problem, f"{cure} Or write times as in 2026-05-12 14:30."))
    for row, cell in enumerate(cells):
        if re.match(r"0\d", cell):
            problem = f"{quoted(cell)} may be a time of day or an elapsed time."
            raise CellError((row, problem, "Write 06:30 for the one, or 6.5 for the other."))
    numbers, notes = read_numbers(cells, marks)
    earliest = min(numbers)
    seconds = [(number - earliest) * factor for number in numbers]
    if not math.isfinite(max(seconds)):
        raise CellError((None, "The times are impossibly far apart.", "Check them."))
    return seconds, notes
