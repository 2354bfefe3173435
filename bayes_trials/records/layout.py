"""Where the table lies in a grid of cells: its header, and the rows of data that belong to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from bayes_trials.records.cells import HEADER_SEARCH_ROWS, Row, is_datum, quote_cell
from bayes_trials.records.faults import Caution, Fault, InputError
from bayes_trials.records.headers import Vocabulary, find_stated_unit, split_header
from bayes_trials.records.rows import Body, Kind
from bayes_trials.records.sources import Source, strip_folders

RAGGED = "rows with too few or too many cells"


@dataclass
class Layout:
    """A header with the rows that fit it, and what became of those that do not.

    Attributes
    ----------
    across
        Whether the file has its headers down a column. Each row here is then one of its columns,
        and numbered as such.
    last_header_line
        Of a header that may take several lines.
    """

    file: str
    header: Row
    last_header_line: int
    across: bool
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    ragged: int = 0

    def place(self, line: int | None, header: str | None = None) -> str:
        """Name a row of the table, a column, or both, as they lie in the file."""
        row, column = ("column", "row") if self.across else ("line", "column")
        parts = (
            f"{row} {line}" if line else "",
            f"{column} {quote_cell(header)}" if header else "",
        )
        return ", ".join(filter(None, parts))

    def skip(self, row: Row, why: str) -> None:
        """Note a row that holds no data."""
        self.notes.append(_describe_skip(self.file, self.place(row.line), row, why))

    def refuse(self, row: Row, problem: str, cure: str) -> None:
        """Record a fault in a row."""
        self.faults.append(Fault(self.file, self.place(row.line), problem, cure))


def _count_known_headers(rows: Sequence[Row], vocabulary: Vocabulary) -> int:
    """Count the known headers of a grid, whichever way they run."""
    return max(_find_header(rows, vocabulary)[0], _find_header_column(rows, vocabulary)[0])


def find_layout(
    file: str, rows: Sequence[Row], vocabulary: Vocabulary, *, gaps: bool
) -> Layout | None:
    """Take the row or column with the most known headers, if any, as the header; sort the rest."""
    count, start, stop, names = _find_header(rows, vocabulary)
    down, left = _find_header_column(rows, vocabulary)
    notes: list[str] = []
    if across := down > max(count, 1) and not gaps:
        rows, notes = _transpose(file, rows, left, vocabulary)
        count, start, stop, names = _find_header(rows, vocabulary)
    if count == 0:
        return None
    if stop < len(rows) and _holds_units(rows[stop].cells, names, vocabulary):
        names = tuple(map(_append_unit, names, (*rows[stop].cells, *[""] * len(names))))
        stop += 1
    layout = Layout(file, Row(rows[start].line, names), rows[stop - 1].line, across, notes=notes)
    for row in rows[:start]:
        if not gaps and sum(map(is_datum, row.cells)) > _measure_width(names) / 2:
            problem = "This looks like a row of data, but stands above the header."
            layout.refuse(row, problem, "Move it down, or delete it.")
        layout.skip(row, "stands before the header")
    if gaps:
        fitting = range(_measure_width(names), len(names) + 2)
        layout.rows = [
            row
            for row in rows[stop:]
            if len(row.cells) in fitting and not any(row.cells[len(names) :])
        ]
        layout.ragged = len(rows) - stop - len(layout.rows)
    else:
        _sort_body(layout, rows[stop:], rows[start:stop], vocabulary)
    if not layout.rows and not layout.faults:
        layout.refuse(layout.header, "There are no rows of data below the header.", "Add the rows.")
        raise InputError(*layout.faults)
    for i in range(_measure_indent(names)):
        if any(row.cells[i] for row in layout.rows):
            layout.notes.append(
                f"{file}: {'line' if across else 'column'} {i + 1} has no header and was skipped."
            )
    layout.notes += _describe_hidden(layout, vocabulary)
    return layout


def _describe_skip(file: str, place: str, row: Row, why: str) -> str:
    return f"{file}: {place}, {quote_cell(' '.join(row.cells))}, {why} and was skipped."


def _find_header(
    rows: Sequence[Row], vocabulary: Vocabulary
) -> tuple[int, int, int, tuple[str, ...]]:
    """Return the best header's count of known names, its span of rows, and its cells."""
    top = [row.cells for row in rows[:HEADER_SEARCH_ROWS]]
    found = [(vocabulary.count(cells), i, i + 1, cells) for i, cells in enumerate(top)]
    for i in range(len(top) - 1):
        if sum(map(bool, top[i])) > 1 and not any(map(is_datum, top[i] + top[i + 1])):
            cells = _join_header_rows(top[i], top[i + 1], vocabulary)
            if (count := vocabulary.count(cells)) > max(found[i][0], found[i + 1][0]):
                found.append((count, i, i + 2, cells))
    # A title may be a known word alone, so the wider of equally good rows is the header.
    return max(found, key=lambda one: (one[0], sum(map(bool, one[3]))), default=(0, 0, 0, ()))


def _join_header_rows(
    upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary
) -> tuple[str, ...]:
    """Join a header of two rows, in which "Wave" may stand over both "height" and "period"."""
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        options = [f"{group} {below}".strip(), below, _append_unit(above, below)]
        if not below or above == below:
            options = [above]
        elif (meaning := vocabulary.identify(above)) and meaning.column.quantity.knows(below):
            options.reverse()
        elif (
            (meaning := vocabulary.identify(below)) and above and meaning.column.name == "direction"
        ):
            options = options[:1]  # "direction" under any group is not the run's own
        name = next(filter(vocabulary.identify, options), options[0])
        if name == below and (meaning := vocabulary.identify(name)):
            # The group's unit holds for each column under it, as in "Speeds [km/h]" over "SOG".
            unit = find_stated_unit(f" {group}", meaning.column.quantity)
            name = (
                name
                if find_stated_unit(name, meaning.column.quantity)
                else _append_unit(name, unit)
            )
        names.append(name)
    return tuple(names)


def _strip_brackets(cell: str) -> str:
    return cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell


def _append_unit(name: str, cell: str) -> str:
    unit = _strip_brackets(cell)
    if not name or not unit.strip("-–") or cell == name or split_header(name)[1] == unit:
        return name
    return f"{name} [{unit}]"


def _holds_units(cells: Sequence[str], names: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a row has no number, and a cell that is a unit of the column it stands in."""
    return not any(is_datum(cell) and cell != "1" for cell in cells) and any(
        meaning.column.quantity.knows(unit)
        for name, cell in zip(names, cells, strict=False)
        if (meaning := vocabulary.identify(name)) and (unit := _strip_brackets(cell).strip("-1"))
    )


def _find_header_column(rows: Sequence[Row], vocabulary: Vocabulary) -> tuple[int, int]:
    """Return the most known headers down any of the first columns, and that column."""
    top = [row.cells for row in rows[: 2 * HEADER_SEARCH_ROWS]]
    indent = min(map(_measure_indent, top), default=0)
    return max(
        (vocabulary.count(cells[i] for cells in top if any(cells[i + 1 :])), i)
        for i in range(indent, indent + 3)
    )


def _transpose(
    file: str, rows: Sequence[Row], left: int, vocabulary: Vocabulary
) -> tuple[list[Row], list[str]]:
    """Turn columns into rows, leaving out titles, captions and remarks."""
    filled = [sum(map(bool, row.cells[left + 1 :])) for row in rows]
    half = max(filled) / 2
    first = next(i for i, count in enumerate(filled) if count > half)
    kept, notes = [], []
    for i, (row, count) in enumerate(zip(rows, filled, strict=True)):
        if count > half or (count and i > first and vocabulary.identify(row.cells[left])):
            kept.append(row)
        else:
            notes.append(_describe_skip(file, f"line {row.line}", row, "is a title or a remark"))
    columns = enumerate(zip_longest(*(row.cells for row in kept), fillvalue=""))
    hidden = frozenset(i for i, row in enumerate(kept) if row.hidden)
    return [
        Row(i + 1, cells, i in rows[0].hidden_columns, hidden) for i, cells in columns if any(cells)
    ], notes


def _sort_body(
    layout: Layout, body: Sequence[Row], head: Sequence[Row], vocabulary: Vocabulary
) -> None:
    names = layout.header.cells
    for row in body:
        if any(row.cells == other.cells for other in head):
            layout.skip(row, "repeats the header")
    body = [row for row in body if all(row.cells != other.cells for other in head)]
    judge, data = Body(body, names, vocabulary).judge, []
    for index, row in enumerate(body):
        if (kind := judge(index)) is Kind.SUMMARY:
            layout.skip(row, "is a summary of the others")
        elif kind is Kind.REMARK:
            layout.skip(row, "is a remark")
        else:
            data.append((row, kind))
    uniform = len({len(row.cells) for row, _ in data}) == 1
    for row, kind in data:
        if objection := _check_row(row.cells, names, uniform):
            layout.refuse(row, *objection)
        elif kind is Kind.FRAGMENT:
            layout.refuse(
                row,
                f"{quote_cell(' '.join(row.cells))} has many blank cells, and looks like a mean "
                "or a remark.",
                "If it is, delete it; else fill it in.",
            )
        else:
            layout.rows.append(row)


def _describe_hidden(layout: Layout, vocabulary: Vocabulary) -> Iterator[str]:
    """Name the rows and known columns that are used although their reader does not see them."""
    places = [layout.place(row.line) for row in layout.rows if row.hidden]
    places += [
        layout.place(None, name)
        for i, name in enumerate(layout.header.cells)
        if layout.rows and i in layout.rows[0].hidden_columns and vocabulary.identify(name)
    ]
    if places:
        more = f" and {len(places) - 12} more" * (len(places) > 12)
        yield Caution(
            f"{layout.file}: what is hidden or struck out in the sheet is used: "
            f"{', '.join(places[:12])}{more}. Delete what should not count."
        )


def _measure_width(cells: Sequence[str]) -> int:
    """Count the cells up to the last that is filled."""
    return max(i for i, cell in enumerate(cells, start=1) if cell)


def _measure_indent(cells: Sequence[str]) -> int:
    """Count the blank cells before the first that is filled."""
    return next(i for i, cell in enumerate(cells) if cell)


def _check_row(cells: Sequence[str], names: Sequence[str], uniform: bool) -> tuple[str, str] | None:
    """Return why a row does not fit the header, and the cure.

    A surplus cell counts even when blank, unless every row has it: a decimal comma may have pushed
    the others along.
    """
    count, named = len(cells), _measure_width(names)
    surplus = count > len(names) and (_measure_width(cells) > named or not uniform)
    if count < named or surplus:
        problem = (
            f"This row has {count} cell{'s' * (count != 1)}, "
            f"but the header has {len(names) if surplus else named}."
        )
        if surplus:
            return problem, "Look for an extra separator, or a comma inside a number or a remark."
        return problem, "Complete the row, or start it with # if it is a remark."
    for i in range(_measure_indent(names), count):
        if cells[i] and (i >= named or not names[i]):
            problem = f"{quote_cell(cells[i])} stands in cell {i + 1}, which has no header."
            return problem, "Give it a header, or clear it."
    return None


def choose_sheet(source: Source, vocabulary: Vocabulary) -> str:
    """Return the one sheet that has more than half as many known headers as any has."""
    counts = {
        title: _count_known_headers(rows, vocabulary)
        for title, rows in source.sheets.items()
        if rows
    }
    fitting = [title for title, count in counts.items() if count > max(counts.values()) / 2]
    if len(fitting or counts) == 1:
        return next(iter(fitting or counts))
    titles = ", ".join(map(quote_cell, fitting or counts))
    problem = f"{'Each' if fitting else 'None'} of the sheets {titles} has headers that fit."
    file = strip_folders(source.name)
    cure = f'Name the sheet, as in "{file}#{next(iter(fitting or counts), "Runs")}".'
    raise InputError(Fault(source.name, "", problem, cure))
