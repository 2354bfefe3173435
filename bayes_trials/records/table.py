"""A table as it was read: its known columns in SI, and where each value came from."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayes_trials.physics.constants import DAY, HOUR
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.headers import Meaning
from bayes_trials.records.layout import Layout
from bayes_trials.records.sources import Source
from bayes_trials.records.times import Times, format_timestamp


class HeaderReading(NamedTuple):
    """How one header was read.

    Attributes
    ----------
    header
        As written.
    meaning
        The known name, with its shaft; None if the column is not used.
    unit
        As understood; empty if there is none.
    cell, value
        The first cell, and what it came to in the usual unit, as in ``"13.2 kn"``.
    """

    header: str
    meaning: str | None
    unit: str
    cell: str
    value: str


@dataclass(eq=False)
class Field:
    """One column of the file. Of a large log's numbers, only the first cells are kept as text."""

    position: int
    header: str
    unit: str
    cells: Sequence[str]
    values: np.ndarray | None = None
    times: Times | None = None

    def describe(self, meaning: Meaning | None) -> HeaderReading:
        """Return how it was read, given what its header names."""
        cell = str(self.cells[0]) if self.cells else ""
        if meaning is None:
            return HeaderReading(self.header, None, "", cell, "")
        quantity, value = meaning.column.quantity, cell
        if self.values is not None and self.times:
            seconds = self.values[0] + self.times.origin
            value = f"{seconds / HOUR:.6g} h"
            if self.times.clock and 0 <= seconds < 1e11:
                value = format_timestamp(seconds, dated=self.times.dated)
        elif self.values is not None:
            usual = quantity.symbols[0]
            value = f"{self.values[0] / (quantity.factor(usual) or 1):.6g} {usual}".removesuffix(
                " -"
            )
        return HeaderReading(
            self.header, f"{meaning.column.name} {meaning.shaft}".strip(), self.unit, cell, value
        )


@dataclass(frozen=True, eq=False)
class Table:
    """The known columns of a file, by their names. ``table[name]`` is a column in SI.

    Attributes
    ----------
    source
        The file, with the sheet that was read.
    lines
        The file's line number of each data row, or its column if the table lies across.
    unused
        The headers of the columns that were not understood.
    notes
        A sentence on each thing skipped or assumed.
    skipped
        For a log, how many rows were left out and how many cells are NaN, by reason.
    understood
        How each header was read.
    block
        A section [tables.columns] to fill in for the columns that are not used, if there are any.
    """

    source: Source
    lines: Sequence[int]
    unused: tuple[str, ...]
    notes: tuple[str, ...]
    skipped: dict[str, int]
    understood: tuple[HeaderReading, ...]
    _fields: Mapping[str, Mapping[str, Field]]
    _layout: Layout
    _unknown: Sequence[Field] = ()
    block: str = ""

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __getitem__(self, name: str) -> np.ndarray:
        if len(self._fields[name]) > 1:
            raise KeyError(f"{name} is given for several shafts: use shafts()")
        if (values := self._get_first(name).values) is None:
            raise KeyError(f"{name} holds text: use text()")
        return values.copy()

    @property
    def epoch(self) -> float | None:
        """The Unix time of the earliest row, if the times had dates; UTC unless they had a zone."""
        return next((times.origin for times in self._list_times() if times.dated), None)

    @property
    def clock_start(self) -> float | None:
        """The earliest row's seconds since midnight, if the times were clock times."""
        return next((times.origin % DAY for times in self._list_times() if times.clock), None)

    def times(self, name: str) -> Times | None:
        """Return how a column of times was read."""
        return self._get_first(name).times

    def unit(self, name: str) -> str:
        """Return a column's unit as it was understood."""
        return self._get_first(name).unit

    def origin(self, name: str) -> float:
        """Return the seconds that were taken off a column of times to make its earliest zero."""
        times = self._get_first(name).times
        return times.origin if times else math.nan

    def shafts(self, name: str) -> dict[str, np.ndarray]:
        """Return a column's SI values by shaft label, which is empty for the plain header."""
        return {shaft: np.array(f.values) for shaft, f in self._fields.get(name, {}).items()}

    def text(self, name: str) -> list[str]:
        """Return a column's cells as written, trimmed."""
        return [str(cell) for cell in self._get_first(name).cells]

    def get_unused_cells(self) -> dict[str, list[str]]:
        """Return the cells of each column that was not understood, by its header."""
        return {field.header: [str(cell) for cell in field.cells] for field in self._unknown}

    def list_unused(self) -> Sequence[Field]:
        """Return the columns that were not understood, for a table whose headers are figures."""
        return self._unknown

    def header(self, name: str) -> str:
        """Return a column's header as written; the first, if there is one for each shaft."""
        return self._get_first(name).header

    def place(self, row: int) -> str:
        """Return where a data row (counted from 0) lies in the file, as in ``"line 4"``."""
        return self._layout.place(self.lines[row])

    def fault(self, name: str | None, row: int | None, problem: str, cure: str) -> Fault:
        """Place a fault in a column, a data row (counted from 0), both, or the whole file."""
        header = self.header(name) if name in self and name is not None else name
        line = None if row is None else self.lines[row]
        return Fault(self.source.name, self._layout.place(line, header), problem, cure)

    def make_error(self, name: str | None, row: int | None, problem: str, cure: str) -> InputError:
        """Return the error for one :meth:`fault`."""
        return InputError(self.fault(name, row, problem, cure))

    def _get_first(self, name: str) -> Field:
        return next(iter(self._fields[name].values()))

    def _list_times(self) -> list[Times]:
        return [
            times
            for name in ("time", "start")
            if name in self and (times := self._get_first(name).times)
        ]
