"""Tables with units in their headers, read into SI arrays or refused with every reason."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import partial
from itertools import compress, islice

import numpy as np

from bayes_trials.records.bulk import read_body
from bayes_trials.records.cells import CellError, Row, quote_cell, split_text
from bayes_trials.records.clocks import lift_zone, normalise_clocks, take_middles
from bayes_trials.records.codepages import match_page
from bayes_trials.records.faults import Caution, Fault, InputError, prefix_note, refuse
from bayes_trials.records.headers import Column, Meaning, Vocabulary, split_header
from bayes_trials.records.layout import RAGGED, choose_sheet, find_layout
from bayes_trials.records.naming import (
    holds_dates,
    make_headerless_error,
    name_by_position,
    write_block,
)
from bayes_trials.records.numerals import Style, detect_decimal_marks, read_numbers
from bayes_trials.records.other_workbooks import FORMATS_LOST
from bayes_trials.records.second_clock import compare_clocks
from bayes_trials.records.settings import DEFAULT_SETTINGS, TableSettings
from bayes_trials.records.sources import Source
from bayes_trials.records.table import Field, Table
from bayes_trials.records.times import join_dates_and_times, read_times
from bayes_trials.records.units import DATE, TEXT, TIME
from bayes_trials.records.values import UnitError, detect_unit, normalise_cells, read_values
from bayes_trials.records.vocabulary import COLUMNS
from bayes_trials.records.zones import add_zone

MAX_ROWS = 20_000  # of a table that is not a log
MAX_COLUMNS = 2000
LARGE_LOG = 500_000  # bytes, beyond which only the beginning is split cell by cell

_REPEATS = 5  # faults listed for one column; the rest are counted
_EVERYTHING = Vocabulary(COLUMNS, {})


def read_table(
    source: Source,
    columns: Sequence[Column],
    *,
    settings: TableSettings = DEFAULT_SETTINGS,
    gaps: bool = False,
) -> Table:
    """Read a table of delimited text, or a sheet of a workbook.

    Parameters
    ----------
    source
        The file. Of a workbook with no sheet chosen, the one that fits is read.
    columns
        The columns it may have.
    settings
        What the user has settled.
    gaps
        For logs: an unreadable or impossible cell becomes NaN, a ragged row or one without a time
        is skipped, and a column without a known unit is left out, each counted or noted.

    Raises
    ------
    InputError
        With every fault found.
    """
    vocabulary = Vocabulary(columns, settings.columns)
    separator, large = ",", False
    rows: Sequence[Row]
    if source.is_workbook:
        source = source.on_sheet(source.sheet or choose_sheet(source, vocabulary))
        rows = source.sheets[source.sheet or ""]
    else:
        source = replace(source, encoding=settings.encoding or source.encoding, log=gaps)
        if not source.encoding and (page := match_page(source.content, settings.columns)):
            source = replace(source, encoding=page)
        large = gaps and len(source.content) > LARGE_LOG
        text = source.decode(source.content[:LARGE_LOG]) if large else source.text
        split, separator = split_text(source.name, text, vocabulary.count, gaps=gaps)
        rows = list(split if gaps else islice(split, MAX_ROWS + 1))
        rows = rows[:-1] if large else rows  # the last was cut short
    if len(rows) > MAX_ROWS and not gaps:
        problem = f"This table has more than the limit of {MAX_ROWS:,} rows."
        raise InputError(Fault(source.name, "", problem, "Give means, not a logger's samples."))
    if any(len(row.cells) > MAX_COLUMNS for row in rows[:100]):
        problem = f"This table has more than the limit of {MAX_COLUMNS:,} columns."
        raise InputError(Fault(source.name, "", problem, "Check that it is the right file."))
    rows = name_by_position(source.name, rows, settings.columns)
    return _TableReader(source, rows, vocabulary, settings, gaps).read(separator, large)


class _TableReader:
    """Turns rows into a table, gathering faults and notes on the way."""

    def __init__(
        self,
        source: Source,
        rows: Sequence[Row],
        vocabulary: Vocabulary,
        settings: TableSettings,
        gaps: bool,
    ) -> None:
        self.source, self.vocabulary = source, vocabulary
        self.style = Style(set(), settings, gaps)
        if (layout := find_layout(source.name, rows, vocabulary, gaps=gaps)) is None:
            raise make_headerless_error(source, rows, vocabulary)
        self.layout = layout
        self.lines = np.array([row.line for row in self.layout.rows], dtype=np.int64)
        self.faults = _cap_faults(self.layout.faults)
        self.notes = [*source.notes, *self.layout.notes]
        self.skipped = Counter({RAGGED: self.layout.ragged})
        self.fields = [
            Field(
                i, header, vocabulary.read_unit(header), [row.cells[i] for row in self.layout.rows]
            )
            for i, header in enumerate(self.layout.header.cells)
            if header
        ]
        self.known: dict[Meaning, Field] = {}
        self.unknown: list[Field] = []
        self.spoilt: dict[Column, str] = {}
        self.unitless: dict[Field, str] = {}

    def read(self, separator: str, large: bool) -> Table:
        self._sort_headers()
        self._adopt_dates()
        self._check_absences()
        cells = (
            cell
            for (column, _), field in self.known.items()
            if column.quantity not in (TEXT, DATE) and not column.dispensable
            for cell in field.cells
        )
        self.style.marks.update(detect_decimal_marks(cells, presume_point=separator == ","))
        if large:
            refuse(self.faults)
            self._read_body(separator)
        self._drop_blank_columns()
        self._join_dates()
        self._compare_clocks()
        for meaning in sorted(self.known, key=lambda m: m.column.quantity is not TIME):
            self._convert(meaning, self.known[meaning])
        refuse(self.faults)
        self._drop_spoilt_columns()
        fields: dict[str, dict[str, Field]] = {}
        for (column, shaft), field in self.known.items():
            fields.setdefault(column.name, {})[shaft] = field
        meanings = {field: meaning for meaning, field in self.known.items()}
        return Table(
            self.source,
            array("q", self.lines.tobytes()) if large else tuple(self.lines.tolist()),
            tuple(field.header for field in self.unknown),
            tuple(self.notes),
            dict(+self.skipped),
            tuple(field.describe(meanings.get(field)) for field in self.fields),
            fields,
            self.layout,
            tuple(self.unknown),
            self._write_block(),
        )

    def _write_block(self) -> str:
        entries = dict.fromkeys(self.unknown, "") | self.unitless
        return write_block((f.header, meant, "".join(f.cells[:1])) for f, meant in entries.items())

    def _adopt_dates(self) -> None:
        """Take the only column of dates for a log's time, whatever it is called."""
        meaning = self.vocabulary.identify("time")
        if not (self.style.gaps and meaning) or any(
            m.column.quantity in (TIME, DATE) for m in self.known
        ):
            return
        dated = [field for field in self.unknown if holds_dates(field.cells)]
        clocks = [f for f in self.unknown if f not in dated and ":" in "".join(f.cells[:9])]
        if len(dated) == 1 and not clocks:
            self.known[meaning] = field = dated[0]
            field.unit = add_zone(field.unit, field.header)
            self.unknown.remove(field)
            self._note(field, Caution("it is the only column of dates, and was read as the time."))

    def _compare_clocks(self) -> None:
        """Set the time against any column that is not used and also tells the time."""
        for meaning, field in self.known.items():
            for other in self.unknown if meaning.column.name == "time" else ():
                if apart := compare_clocks(other, field, self.style):
                    self._note(other, Caution(f"{apart}, which is the one used."))

    def _sort_headers(self) -> None:
        meanings = [self.vocabulary.identify(field.header) for field in self.fields]
        timed = any(meaning and meaning.column.quantity is TIME for meaning in meanings)
        for field, meaning in zip(self.fields, meanings, strict=True):
            header = field.header
            if (
                meaning
                and meaning.column.quantity is DATE
                and not timed
                and (self.style.gaps or ":" in "".join(field.cells[:1]))
            ):
                meaning = self.vocabulary.identify("time")  # with its times, or of daily reports
            if self.vocabulary.ignores(header):
                continue
            if meaning is None:
                if not self.vocabulary.is_uncertainty(header):
                    self.unknown.append(field)
            elif meaning not in self.known:
                self.known[meaning] = field
                if conflict := self.vocabulary.describe_unit_conflict(header):
                    self._note(field, Caution(conflict))
                if split_header(self.vocabulary.get_mapping(header) or header)[0] in (
                    "power",
                    f"power{field.unit.lower()}",
                ):
                    self._note(
                        field, f"it names no kind of power, and was read as {meaning.column.name}."
                    )
            elif field.cells != self.known[meaning].cells or header != self.known[meaning].header:
                problem = f"This repeats the column {quote_cell(self.known[meaning].header)}."
                problem += " Neither is used." * meaning.column.dispensable
                cure = f'Delete one, or set {quote_cell(header)} = "ignore" under [tables.columns].'
                if meaning.column.per_shaft:
                    example = meaning.column.suggest_header("port", header)
                    cure += f' Or name each shaft, as in "{example}".'
                elif meaning.column.quantity is TIME and (
                    apart := compare_clocks(field, self.known[meaning], self.style)
                ):
                    problem = f"This tells the time again: {apart}."
                if any(field.cells):
                    self._object(meaning.column, [self._make_fault(header, None, problem, cure)])

    def _check_absences(self) -> None:
        accounted = {meaning.column for meaning in self.known}
        for field in self.unknown:
            mapped = self.vocabulary.get_mapping(field.header)
            if _EVERYTHING.identify(mapped or field.header):
                continue  # no slip, but a column for a table of another kind
            if mapped:
                meant = self.vocabulary.guess_column(mapped, self.known)
                guess = (
                    f' Did you mean "{meant.column.suggest_header(meant.shaft, mapped)}"?'
                    if meant
                    else ""
                )
                problem = (
                    f"[tables.columns] makes this {quote_cell(mapped)}, which is not known here."
                )
                self._refuse_header(
                    field.header, problem, f'Give a known name, or "ignore".{guess}'
                )
            elif meant := self.vocabulary.guess_column(field.header, self.known):
                if self.style.gaps or meant.column.dispensable:
                    example = meant.column.suggest_header(meant.shaft, field.header)
                    self._note(
                        field,
                        Caution(
                            f'it is left out; if it is "{example}", say so under [tables.columns].'
                        ),
                    )
                    continue
                accounted.add(meant.column)
                cure = (
                    f'Did you mean "{meant.column.suggest_header(meant.shaft, field.header)}"? '
                    'Correct it, or give its meaning or "ignore" under [tables.columns].'
                )
                self._refuse_header(field.header, "This header is not known.", cure)
        absent = [c for c in self.vocabulary.columns if c.required and c not in accounted]
        for column in absent:
            cure = f'Add one such as "{column.format_header()}", or name it under [tables.columns].'
            if self.unknown and column is absent[-1]:
                cure = " ".join([cure, *self.source.notes, self._write_block()])
            self._refuse_header(None, f'There is no column "{column.name}".', cure)

    def _read_body(self, separator: str) -> None:
        """Replace the first rows of a large log by all of them."""
        stated = {"point": {"."}, "comma": {","}}.get(self.style.settings.decimal or "")
        marks = stated or self.style.marks
        # Where the mark is in doubt, no cell with either is left to the fast parser.
        decimal = "." if separator == "," else next(iter(marks)) if len(marks) == 1 else "\1"
        parsers, textual = {}, []
        for (column, _), field in self.known.items():
            if column.quantity in (TEXT, TIME, DATE):
                textual.append(field.position)
            else:
                field.unit = field.unit or detect_unit(column, field.cells)
                parsers[field.position] = partial(self._parse_cells, column, field)
        body = read_body(self.source, self.layout, (separator, decimal), parsers, textual)
        self.lines, self.skipped[RAGGED] = body.lines, body.ragged
        for field in self.known.values():
            field.cells = body.texts.get(field.position, field.cells)
            field.values = body.numbers.get(field.position)

    def _parse_cells(self, column: Column, field: Field, cells: list[str]) -> list[float]:
        try:
            return read_numbers(normalise_cells(column, field.unit, cells), self.style)[0]
        except CellError as error:
            self._object(column, [self._make_fault(field.header, None, *error.objections[0][1:])])
            refuse(self.faults)
            return [np.nan] * len(cells)

    def _drop_blank_columns(self) -> None:
        filled = {
            meaning
            for meaning, field in self.known.items()
            if any(field.cells) or (field.values is not None and np.isfinite(field.values).any())
        }
        for meaning, field in list(self.known.items()):
            column = meaning.column
            others = {m.shaft for m in filled - {meaning} if m.column == column}
            if meaning in filled:
                if others and not meaning.shaft:
                    problem = "This names no shaft, while other columns of its kind do."
                    cure = (
                        'Name its shaft; if it is a total or a mean, "ignore" it under '
                        "[tables.columns]."
                    )
                    self._object(column, [self._make_fault(field.header, None, problem, cure)])
            elif field.cells and not column.required and not (others - {""} and meaning.shaft):
                del self.known[meaning]
                self._note(field, "it is blank, and counts as absent.")

    def _join_dates(self) -> None:
        """Put times of day in one notation, and join them to a column of dates."""
        timed = [field for m, field in self.known.items() if m.column.quantity is TIME]
        for field in timed:
            cells = normalise_clocks(field.cells, field.unit)
            field.cells, field.unit = lift_zone(cells, field.unit)
        meaning = next((m for m in self.known if m.column.quantity is DATE), None)
        if meaning is None:
            return
        dates = self.known[meaning]
        if not timed:
            del self.known[meaning]
            self._note(dates, "it is not used, as there are no times of day.")
        for field in timed:
            if TIME.factor(field.unit) is None or any(":" in cell for cell in field.cells[:9]):
                field.cells = join_dates_and_times(dates.cells, field.cells)
                field.unit = field.unit or dates.unit

    def _convert(self, meaning: Meaning, field: Field) -> None:
        column, rows = meaning.column, range(len(self.lines))
        blank = [] if self.style.gaps else [row for row in rows if not field.cells[row]]
        filled = [row for row in rows if field.cells[row]] if blank else rows
        cure = "Fill it in, or delete the row" + ("." if column.required else " or the column.")
        objections: list[tuple[int | None, str, str]] = [
            (row, "The cell is blank.", cure) for row in blank if not column.dispensable
        ]
        if objections and not filled and len(rows) > 1:
            objections = [(None, "Every cell of this column is blank.", "Fill them in.")]
        try:
            if filled and column.quantity not in (TEXT, DATE):
                cells = [field.cells[row] for row in filled] if blank else field.cells
                read = self._read_times if column.quantity is TIME else self._read_values
                for note in read(column, field, cells):
                    self._note(field, note)
            if blank and column.dispensable and column.quantity is not TEXT:
                values = np.full(len(rows), np.nan)
                values[filled] = field.values if filled else []
                field.values = values
        except UnitError as error:
            _, problem, cure = error.objections[0]
            example = column.suggest_header(meaning.shaft, "")
            if "[tables]" not in cure:
                cure += (
                    f" Or state it under [tables.columns], as in {quote_cell(field.header)} = "
                    f'"{example}".'
                )
            if self.style.gaps and not column.required and not column.dispensable:
                del self.known[meaning]
                self.unitless[field] = example
                self._note(field, Caution(f"it is left out. {problem} {cure}"))
            else:
                objections.append((None, problem, cure))
        except CellError as error:
            objections += [(i if i is None else filled[i], p, c) for i, p, c in error.objections]
        objections.sort(key=lambda objection: -1 if objection[0] is None else objection[0])
        self._object(column, [self._make_fault(field.header, *o) for o in objections])

    def _object(self, column: Column, faults: Sequence[Fault]) -> None:
        """Refuse the table for a column's faults, or only the column if it is dispensable."""
        if not column.dispensable:
            self.faults += _cap_faults(faults)
        elif faults:
            file, place, problem, cure = astuple(faults[0])
            self.spoilt.setdefault(
                column, Caution(f"{file}, {place}: it is left out. {problem} {cure}")
            )

    def _drop_spoilt_columns(self) -> None:
        """Drop every shaft of them, as one shaft alone would pass for the whole ship."""
        self.known = {m: field for m, field in self.known.items() if m.column not in self.spoilt}
        self.notes += self.spoilt.values()

    def _read_values(self, column: Column, field: Field, cells: Sequence[str]) -> list[str]:
        field.values, field.unit, notes, gaps = read_values(
            column, field.unit, cells, self.style, field.values
        )
        if self.source.lacks_formats and field.unit == "%" and not (field.values > 0.015).any():
            notes.append(Caution(f"its values look like fractions. {FORMATS_LOST}"))
        self.skipped.update({f"{column.name}: {reason}": count for reason, count in gaps.items()})
        return notes

    def _read_times(self, column: Column, field: Field, cells: Sequence[str]) -> list[str]:
        numbers = next((f.cells for m, f in self.known.items() if m.column.ordinal), ())
        order = None
        if (
            not self.style.gaps
            and len(numbers) == len(cells)
            and all(n.isdecimal() and len(n) < 10 for n in numbers)
        ):
            order = sorted(range(len(cells)), key=lambda row: int(numbers[row]))
        cells, notes = take_middles(cells) if column.name == "time" else (cells, [])
        field.times = read_times(cells, field.unit, self.style, order)
        field.values = field.times.seconds
        if not (timed := np.isfinite(field.values)).all():
            self.skipped["rows without a readable time"] += int((~timed).sum())
            self.lines = self.lines[timed]
            for other in self.known.values():
                other.cells = list(compress(other.cells, timed))
                other.values = None if other.values is None else other.values[timed]
        return [*notes, *field.times.notes]

    def _make_fault(self, header: str | None, row: int | None, problem: str, cure: str) -> Fault:
        line = self.layout.header.line if row is None else int(self.lines[row])
        return Fault(self.source.name, self.layout.place(line, header), problem, cure)

    def _refuse_header(self, header: str | None, problem: str, cure: str) -> None:
        self.faults.append(self._make_fault(header, None, problem, cure))

    def _note(self, field: Field, note: str) -> None:
        place = self.layout.place(None, field.header)
        self.notes.append(prefix_note(f"{self.source.name}, {place}", note))


def _cap_faults(faults: Sequence[Fault]) -> list[Fault]:
    if len(faults) <= _REPEATS + 1:
        return list(faults)
    problem = f"From here on, {len(faults) - _REPEATS} more rows have faults."
    return [*faults[:_REPEATS], replace(faults[_REPEATS], problem=problem, cure="Check them too.")]
