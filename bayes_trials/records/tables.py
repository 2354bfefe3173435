"""Tables with units in their headers, read into SI arrays or refused with every reason."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bayes_trials.records.cells import CellError, Grid, quoted, read_grid
from bayes_trials.records.faults import Fault, refuse
from bayes_trials.records.headers import Column, Meaning, Vocabulary, split_header
from bayes_trials.records.layout import Layout, find_layout
from bayes_trials.records.numerals import decimal_marks
from bayes_trials.records.sources import Source
from bayes_trials.records.units import TEXT, TIME
from bayes_trials.records.values import read_values

__all__ = ["Column", "Table", "read_table"]

_REPEATS = 5  # faults listed for one column; the rest are counted


@dataclass(frozen=True)
class _Field:
    """One column of the file."""

    header: str
    cells: tuple[str, ...]
    values: tuple[float, ...] = ()

    @property
    def unit(self) -> str:
        return split_header(self.header)[1]


@dataclass(frozen=True, eq=False)
class Table:
    """The known columns of a file, by their names. ``table[name]`` is a column in SI.

    Attributes
    ----------
    source
        The file.
    lines
        The file's line number of each data row.
    unused
        The headers of the columns that were not understood.
    notes
        A sentence on each thing skipped or assumed.
    """

    source: Source
    lines: tuple[int, ...]
    unused: tuple[str, ...]
    notes: tuple[str, ...]
    _fields: Mapping[str, Mapping[str, _Field]]

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __getitem__(self, name: str) -> np.ndarray:
        if len(self._fields[name]) > 1:
            raise KeyError(f"{name} is given for several shafts: use shafts()")
        if not self._first(name).values:
            raise KeyError(f"{name} holds text: use text()")
        return np.array(self._first(name).values)

    def shafts(self, name: str) -> dict[str, np.ndarray]:
        """Return a column's SI values by shaft label, which is empty for the plain header."""
        return {shaft: np.array(f.values) for shaft, f in self._fields.get(name, {}).items()}

    def text(self, name: str) -> list[str]:
        """Return a column's cells as written, trimmed."""
        return list(self._first(name).cells)

    def header(self, name: str) -> str:
        """Return a column's header as written; the first, if there is one for each shaft."""
        return self._first(name).header

    def unit(self, name: str) -> str:
        """Return the unit in a column's header, which is empty if it has none."""
        return self._first(name).unit

    def fault(self, name: str | None, row: int | None, problem: str, cure: str) -> Fault:
        """Place a fault in a column, a data row (counted from 0), both, or the whole file."""
        header = self.header(name) if name in self and name is not None else name
        line = None if row is None else self.lines[row]
        return Fault(self.source.name, _place(line, header), problem, cure)

    def _first(self, name: str) -> _Field:
        return next(iter(self._fields[name].values()))


def read_table(source: Source, columns: Sequence[Column]) -> Table:
    """Read a table of delimited text.

    Parameters
    ----------
    source
        The file.
    columns
        The columns it may have.

    Raises
    ------
    InputError
        With every fault found.
    """
    vocabulary = Vocabulary(columns)
    return _Reader(source, read_grid(source, vocabulary.count), vocabulary).table()


class _Reader:
    """Turns a grid into a table, gathering faults and notes on the way."""

    def __init__(self, source: Source, grid: Grid, vocabulary: Vocabulary) -> None:
        self.source, self.grid, self.vocabulary = source, grid, vocabulary
        self.layout: Layout = find_layout(source.name, grid.rows, vocabulary)
        self.faults = _capped(self.layout.faults)
        self.notes = [*source.notes, *self.layout.notes]
        self.known: dict[Meaning, _Field] = {}
        self.unknown: list[_Field] = []

    def table(self) -> Table:
        self._sort_headers()
        self._check_absences()
        self._drop_blank_columns()
        numeric = (f for meaning, f in self.known.items() if meaning.column.quantity is not TEXT)
        marks = decimal_marks(
            (cell for field in numeric for cell in field.cells),
            presume_point=self.grid.decimal_point,
        )
        fields: dict[str, dict[str, _Field]] = {}
        for (column, shaft), field in self.known.items():
            fields.setdefault(column.name, {})[shaft] = self._converted(column, field, marks)
        refuse(self.faults)
        lines = tuple(row.line for row in self.layout.rows)
        unused = tuple(field.header for field in self.unknown)
        return Table(self.source, lines, unused, tuple(self.notes), fields)

    def _sort_headers(self) -> None:
        for i, header in enumerate(self.layout.header.cells):
            if not header:
                continue
            field = _Field(header, tuple(row.cells[i] for row in self.layout.rows))
            meaning = self.vocabulary.meaning(header)
            if meaning is None:
                self.unknown.append(field)
            elif meaning in self.known:
                problem = f"This repeats the column {quoted(self.known[meaning].header)}."
                cure = "Delete or rename one of them."
                if meaning.column.per_shaft:
                    cure = (
                        f'Keep one, or name each shaft, as in "{meaning.column.example("port")}".'
                    )
                self._refuse_header(header, problem, cure)
            else:
                self.known[meaning] = field

    def _check_absences(self) -> None:
        accounted = {meaning.column for meaning in self.known}
        for field in self.unknown:
            if meant := self.vocabulary.intended(field.header, self.known):
                accounted.add(meant.column)
                cure = (
                    f'Did you mean "{meant.column.example(meant.shaft)}", or that in another unit? '
                    "If it is something else, rename or delete it."
                )
                self._refuse_header(field.header, "This header is not known.", cure)
        for column in self.vocabulary.columns:
            if column.required and column not in accounted:
                cure = f'Add one with a header such as "{column.example()}".'
                if self.unknown:
                    others = ", ".join(quoted(field.header) for field in self.unknown[:12])
                    cure += f" These headers were not understood: {others}."
                self._refuse_header(None, f'There is no column "{column.name}".', cure)

    def _drop_blank_columns(self) -> None:
        filled = {meaning for meaning, field in self.known.items() if any(field.cells)}
        for meaning, field in list(self.known.items()):
            column = meaning.column
            others = {m.shaft for m in filled - {meaning} if m.column == column}
            if meaning in filled:
                if others and not meaning.shaft:
                    problem = "This names no shaft, while other columns of its kind do."
                    cure = "Name its shaft, or delete it if it is a total or a mean."
                    self._refuse_header(field.header, problem, cure)
            elif field.cells and not column.required and not (others - {""} and meaning.shaft):
                del self.known[meaning]
                self._note(field, "it is blank, and counts as absent.")

    def _converted(self, column: Column, field: _Field, marks: set[str]) -> _Field:
        cells = self._with_dates(field) if column.quantity is TIME else field.cells
        filled = [row for row, cell in enumerate(field.cells) if cell]
        cure = "Fill it in, or delete the row" + ("." if column.required else " or the column.")
        objections: list[tuple[int | None, str, str]] = [
            (row, "The cell is blank.", cure) for row, cell in enumerate(field.cells) if not cell
        ]
        if filled and column.quantity is not TEXT:
            try:
                values, notes = read_values(column, field.unit, [cells[i] for i in filled], marks)
            except CellError as error:
                objections += [
                    (i if i is None else filled[i], p, c) for i, p, c in error.objections
                ]
            else:
                field = replace(field, values=tuple(values))
                for note in notes:
                    self._note(field, note)
        objections.sort(key=lambda objection: -1 if objection[0] is None else objection[0])
        self.faults += _capped([self._fault(field.header, *objection) for objection in objections])
        return field

    def _with_dates(self, field: _Field) -> tuple[str, ...]:
        """Join bare times of day to a column of dates, which may show that days lie between."""
        dates = next((f for f in self.unknown if split_header(f.header)[0] == "date"), None)
        clocks = all(":" in cell[:3] for cell in field.cells if cell)
        if dates is None or not clocks or not any(dates.cells):
            return field.cells
        self.unknown.remove(dates)
        return tuple(f"{day} {clock}" for day, clock in zip(dates.cells, field.cells, strict=True))

    def _fault(self, header: str | None, row: int | None, problem: str, cure: str) -> Fault:
        line = self.layout.header.line if row is None else self.layout.rows[row].line
        return Fault(self.source.name, _place(line, header), problem, cure)

    def _refuse_header(self, header: str | None, problem: str, cure: str) -> None:
        self.faults.append(self._fault(header, None, problem, cure))

    def _note(self, field: _Field, note: str) -> None:
        self.notes.append(f"{self.source.name}, {_place(None, field.header)}: {note}")


def _place(line: int | None, header: str | None) -> str:
    parts = (f"line {line}" if line else "", f"column {quoted(header)}" if header else "")
    return ", ".join(filter(None, parts))


def _capped(faults: Sequence[Fault]) -> list[Fault]:
    if len(faults) <= _REPEATS + 1:
        return list(faults)
    problem = f"From here on, {len(faults) - _REPEATS} more rows have faults."
    return [*faults[:_REPEATS], replace(faults[_REPEATS], problem=problem, cure="Check them too.")]
