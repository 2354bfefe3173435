"""Columns whose headers are unknown or absent, and what each of them could be."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from bayes_trials.records.cells import Row
from bayes_trials.records.headers import Column, Vocabulary, split_header
from bayes_trials.records.naming import find_data, has_header


def guess_header(rows: Sequence[Row], file: str) -> tuple[list[str], Sequence[Row]]:
    """Return the header and the data of a table in which no header is known.

    A column without one is named by its position in ``file``, as the readers name it.
    """
    if (first := find_data(rows)) is None:
        return list(rows[0].cells) if rows else [], rows[1:]
    width, above = len(rows[first].cells), rows[first - 1].cells if has_header(rows, first) else ()
    own = [*above, *[""] * width]
    return [own[n] or f"{file} column {n + 1}" for n in range(width)], rows[first:]


def list_unknown(
    headers: Sequence[str], vocabulary: Vocabulary, faulty: Collection[str] = ()
) -> list[dict[str, Any]]:
    """Return each header that lacks a meaning or a unit, has the user's, or is at fault; with choices."""
    found, columns = [], vocabulary.columns
    for header in dict.fromkeys(filter(None, headers)):
        meaning, mapped = vocabulary.identify(header), vocabulary.get_mapping(header)
        if not (meaning or mapped) and vocabulary.is_uncertainty(header):
            continue
        known = meaning.column if meaning and not mapped else None
        has_unit = known and (
            "[" not in known.format_header() or known.quantity.knows(vocabulary.read_unit(header))
        )
        if has_unit and header not in faulty:
            continue
        unit = split_header(header)[1]
        fitting = [column for column in columns if unit and column.quantity.knows(unit)]
        offered = [known] if known and not has_unit else fitting or columns
        choices = [
            choice for column in offered for choice in _spell(column, unit if fitting else "")
        ]
        found.append({"header": header, "meaning": mapped or "", "choices": choices})
    return found


def _spell(column: Column, unit: str) -> list[str]:
    if "[" not in column.format_header():
        return [column.name]
    return [f"{column.name} [{symbol}]" for symbol in ([unit] if unit else column.quantity.symbols)]
