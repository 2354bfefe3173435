"""Tables whose headers are unknown or absent: naming their columns under [tables.columns]."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest

from bayes_trials.records.cells import HEADER_SEARCH_ROWS, Row, is_datum, quote_cell
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.headers import Vocabulary
from bayes_trials.records.sources import Source, strip_folders

_DATED = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/. ])\w{1,9}\3\d{4})([ T,_]+\d\d?:\d\d.*)?")
_LONGEST_BLOCK = 60


def holds_dates(cells: Sequence[str]) -> bool:
    """Tell whether a column's cells are dates, with or without times."""
    filled = [cell for cell in cells[:50] if cell]
    return sum(bool(_DATED.fullmatch(cell)) for cell in filled) > 0.8 * len(filled)


def write_block(entries: Iterable[tuple[str, str, str]]) -> str:
    """Return a section to fill in, given each header, its meaning so far, and its first cell."""
    lines = [
        f"{json.dumps(header, ensure_ascii=False)} = {json.dumps(meant, ensure_ascii=False)}"
        + (f"  # begins with {quote_cell(cell)}" if cell else "")
        for header, (meant, cell) in {h: rest for h, *rest in entries}.items()
    ]
    opening = (
        "Copy this into the case file (for logs, the one given by --case), and give each column "
        'that is needed its name and its own unit, in the form "speed over ground [unit]":'
    )
    return "\n".join([opening, "[tables.columns]", *lines[:_LONGEST_BLOCK]]) if lines else ""


def name_by_position(file: str, rows: Sequence[Row], mapping: Mapping[str, str]) -> Sequence[Row]:
    """Give the rows a header such as "log.csv column 2" wherever the mapping names one."""
    keys = {" ".join(key.casefold().split()) for key in mapping}
    if not any(" column " in key for key in keys) or (first := find_data(rows)) is None:
        return rows
    names = _list_positions(file, rows[first])
    named = [" ".join(name.casefold().split()) in keys for name in names]
    if not any(named):
        return rows
    if not has_header(rows, first):
        return [*rows[:first], Row(rows[first].line - 1, names), *rows[first:]]
    header = rows[first - 1]
    cells = zip_longest(names, named, header.cells, fillvalue="")
    header = header._replace(cells=tuple(str(name if use else own) for name, use, own in cells))
    return [*rows[: first - 1], header, *rows[first:]]


def make_headerless_error(source: Source, rows: Sequence[Row], known: Vocabulary) -> InputError:
    """Return the error for a table in which no header is known."""
    wanted = [column for column in known.columns if column.required]
    wanted += [column for column in known.columns if not column.required]
    names = f"Known names include: {', '.join(column.name for column in wanted[:12])}."
    problem = " ".join(["No row of known headers was found.", *source.notes])
    if (first := find_data(rows)) is None:
        cure = f"Start with headers, separated by commas, semicolons or tabs. {names}"
        return InputError(Fault(source.name, "", problem, cure))
    headers = _list_positions(source.name, rows[first])
    if has_header(rows, first):
        own = rows[first - 1].cells
        headers = tuple(
            own[i] if i < len(own) and own[i] and own.count(own[i]) == 1 else position
            for i, position in enumerate(headers)
        )
    else:
        problem = "No row of known headers was found: the file starts with data."
    block = write_block(
        (header, "time" * holds_dates([cell]), cell)
        for header, cell in zip(headers, rows[first].cells, strict=True)
    )
    return InputError(Fault(source.name, "", problem, f"{names} {block}"))


def _list_positions(file: str, row: Row) -> tuple[str, ...]:
    return tuple(f"{strip_folders(file)} column {n}" for n in range(1, len(row.cells) + 1))


def find_data(rows: Sequence[Row]) -> int | None:
    """Return the first row that has as many figures as is usual, or nearly."""
    counts = [sum(map(is_datum, row.cells)) for row in rows[: 2 * HEADER_SEARCH_ROWS]]
    usual = max(counts, default=0)
    return next((i for i, count in enumerate(counts) if count > usual / 2), None)


def has_header(rows: Sequence[Row], first: int) -> bool:
    """Tell whether the row above the first of data names most of its columns."""
    return first > 0 and 2 * sum(map(bool, rows[first - 1].cells)) > len(rows[first].cells)
