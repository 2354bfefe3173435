"""Where the table lies in a grid of cells: its header row, and the rows of data below it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bayes_trials.records.cells import HEADER_SEARCH_ROWS, Row, quoted
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.headers import Vocabulary

_NUMERIC = re.compile(r"[-+]?\d[\d.,]*")
_SUMMARY = re.compile(r"(totals?|sum|mean|average|avg)[.:]?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """A header with the rows that fit it, and what is wrong with those that do not."""

    header: Row
    rows: tuple[Row, ...]
    faults: tuple[Fault, ...]
    notes: tuple[str, ...]


def find_layout(file: str, rows: Sequence[Row], vocabulary: Vocabulary) -> Layout:
    """Take the row with the most known headers as the header, and check the rows around it."""
    start = _header_index(file, rows, vocabulary)
    titles, header, body = rows[:start], rows[start], rows[start + 1 :]
    if not body:
        problem = "There are no rows of data below the header."
        raise InputError(Fault(file, f"line {header.line}", problem, "Add the rows."))
    if _holds_units(body[0], header, vocabulary):
        problem = "The units stand in a row of their own."
        cure = "Move each into its header, in square brackets, and delete this row."
        raise InputError(Fault(file, f"line {body[0].line}", problem, cure))

    faults, notes, fitting = [], [], []
    for row in titles:
        if sum(bool(_NUMERIC.fullmatch(cell)) for cell in row.cells) > _width(header) / 2:
            problem = "This looks like a row of data, but stands above the header."
            faults.append(Fault(file, f"line {row.line}", problem, "Move it down, or delete it."))
        notes.append(
            f"{file}: line {row.line}, {quoted(' '.join(row.cells))}, "
            "stands above the header and was skipped."
        )
    uniform = len({len(row.cells) for row in body}) == 1
    for row in body:
        if objection := _objection(row, header, uniform):
            faults.append(Fault(file, f"line {row.line}", *objection))
        else:
            fitting.append(row)
    if unnamed := list(_unnamed_leading(header, fitting)):
        notes.append(f"{file}: column {', '.join(unnamed)} has no header and was skipped.")
    return Layout(header, tuple(fitting), tuple(faults), tuple(notes))


def _header_index(file: str, rows: Sequence[Row], vocabulary: Vocabulary) -> int:
    top = rows[:HEADER_SEARCH_ROWS]
    counts = [vocabulary.count(row.cells) for row in top]
    best = max(counts, default=0)
    if best == 1 and vocabulary.count(next(filter(None, row.cells)) for row in top) > 1:
        problem = "The headers run down the first column."
        cure = "Put them in one row, with the data below (in Excel: Paste Special, Transpose)."
        raise InputError(Fault(file, "", problem, cure))
    if best == 0:
        wanted = [column for column in vocabulary.columns if column.required] or vocabulary.columns
        examples = ", ".join(f'"{column.example()}"' for column in wanted)
        cure = f"Start with headers such as {examples}, separated by commas, semicolons or tabs."
        raise InputError(Fault(file, "", "No row of known headers was found.", cure))
    # A title may be a known word alone, so the wider of equally good rows is the header.
    return max(range(len(top)), key=lambda i: (counts[i], sum(map(bool, top[i].cells))))


def _holds_units(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Tell whether a row has no number, and a cell that is a unit of the column it stands in."""
    if any(map(_NUMERIC.fullmatch, row.cells)):
        return False
    return any(
        meaning.column.quantity.factor(unit) is not None
        for name, cell in zip(header.cells, row.cells, strict=False)
        if (meaning := vocabulary.meaning(name)) and (unit := cell.strip("[]()-"))
    )


def _width(row: Row) -> int:
    """Count the cells up to the last that is filled."""
    return max(i for i, cell in enumerate(row.cells, start=1) if cell)


def _indent(row: Row) -> int:
    """Count the blank cells before the first that is filled."""
    return next(i for i, cell in enumerate(row.cells) if cell)


def _objection(row: Row, header: Row, uniform: bool) -> tuple[str, str] | None:
    """Return why a row does not fit the header, and the cure.

    A surplus cell counts even when blank, unless every row has it: a decimal comma may have pushed
    the others along.
    """
    count, named = len(row.cells), _width(header)
    surplus = count > len(header.cells) and (_width(row) > named or not uniform)
    if count < named or surplus:
        problem = (
            f"This row has {count} cell{'s' * (count != 1)}, "
            f"but the header has {len(header.cells) if surplus else named}."
        )
        if surplus:
            return problem, "Look for an extra separator, or a comma inside a number or a remark."
        return problem, "Complete the row, or delete it if it is a remark or a footer."
    if _SUMMARY.fullmatch(first := row.cells[_indent(row)]):
        return f"This row, {quoted(first)}, is a summary of the others.", "Delete it."
    for i in range(_indent(header), count):
        if row.cells[i] and (i >= named or not header.cells[i]):
            problem = f"{quoted(row.cells[i])} stands in column {i + 1}, which has no header."
            return problem, "Give the column a header, or clear it."
    return None


def _unnamed_leading(header: Row, rows: Sequence[Row]) -> Iterator[str]:
    """Yield the numbers of the filled columns left of the first header, such as a row count."""
    for i in range(_indent(header)):
        if any(row.cells[i] for row in rows):
            yield str(i + 1)
