"""Delimited text as a grid of cells. Nothing later in the reading depends on the file's format."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.sources import Source

HEADER_SEARCH_ROWS = 50

_SEPARATORS = ",;\t"
_DECLARATION = re.compile(r'"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    """The trimmed cells of a row, and the line of the file on which it starts."""

    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """The rows of a file that are not empty.

    Attributes
    ----------
    rows
        In the file's order.
    decimal_point
        Whether the format itself suggests that a point is the decimal mark.
    """

    rows: tuple[Row, ...]
    decimal_point: bool


class CellError(ValueError):
    """Cells of one column cannot be read. Each objection is a data row, a problem and a cure."""

    def __init__(self, *objections: tuple[int | None, str, str]) -> None:
        super().__init__(*objections)
        self.objections = objections


def quoted(cell: str) -> str:
    """Return a cell as a message shows it: in quotes, on one line, and cut short if long."""
    cell = " ".join(cell.split())
    return f'"{cell}"' if len(cell) <= 60 else f'"{cell[:57]}..."'


def read_grid(source: Source, recognised: Callable[[Sequence[str]], int]) -> Grid:
    """Split delimited text into cells.

    Parameters
    ----------
    source
        The file.
    recognised
        Counts the known headers in a row. Unless the file declares its separator, the one that
        reveals the most is taken, so titles and decimal commas cannot mislead the choice.
    """
    text = re.sub(r"\r*\n|\r", "\n", source.text).translate(_INVISIBLE)

    def merit(separator: str) -> int:
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            filled = filter(any, rows)
            return max(map(recognised, itertools.islice(filled, HEADER_SEARCH_ROWS)), default=0)
        except csv.Error:
            return 0

    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=merit)
    return Grid(tuple(_rows(source.name, text, separator)), decimal_point=separator == ",")


def _rows(file: str, text: str, separator: str) -> Iterator[Row]:
    def stray_quote() -> InputError:
        problem = 'A quotation mark (") is unpaired or misplaced, or a cell is far too long.'
        return InputError(Fault(file, f"line {line}", problem, "Remove the mark, or the cell."))

    line = 1
    try:
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ", strict=True
        )
        for cells in reader:
            # Two stray marks, such as ditto marks, would fold whole rows into one cell.
            if any("\n" in cell and cell.count(separator) >= len(cells) - 1 > 0 for cell in cells):
                raise stray_quote()
            if any(trimmed := tuple(cell.strip() for cell in cells)):
                yield Row(line, trimmed)
            line = reader.line_num + 1
    except csv.Error as error:
        raise stray_quote() from error
