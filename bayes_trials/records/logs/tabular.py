"""Reading a log that is a table: CSV or a workbook."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from bayes_trials.records.faults import prefix_note
from bayes_trials.records.headers import Column
from bayes_trials.records.logs.agreement import question_order
from bayes_trials.records.logs.log import (
    ROWS,
    Basis,
    Channel,
    Condenser,
    LogFile,
    Recording,
    condense_channels,
)
from bayes_trials.records.logs.signal import Signal
from bayes_trials.records.settings import TableSettings
from bayes_trials.records.sources import Source, read_source
from bayes_trials.records.tables import read_table
from bayes_trials.records.units import ANGLE, TEXT, TIME

PIECE = 32_000_000  # bytes
#: Angles that never go round.
_BOUNDED = ("latitude", "rudder angle")


def read_tabular(
    path: Path,
    columns: Sequence[Column],
    settings: TableSettings,
    condense: Condenser | None = None,
) -> Recording:
    """Read each known column as a signal, without its blank cells.

    With ``condense``, a large file is read a piece at a time, so that only what is kept fills the
    memory.
    """
    source = read_source(path, encoding=settings.encoding, log=True)
    pieces = _split_source(source, columns, settings) if condense else [source]
    parts = [_read_recording(piece, columns, settings, condense) for piece in pieces]
    if len(parts) == 1:
        return parts[0]
    signals: dict[str, list[Signal]] = defaultdict(list)
    skipped: Counter[str] = Counter()
    for part in parts:
        skipped.update(part.file.skipped)
        for channel in part.channels:
            signals[channel.name].append(channel.signal)
    channels = []
    for name, own in signals.items():
        time, values = np.hstack([s.time for s in own]), np.hstack([s.values for s in own])
        channels.append(Channel(name, "", Signal.of(time, values, angular=own[0].angular)))
    file = LogFile(source.name, "table", source.sha256, source.content.count(b"\n"), dict(skipped))
    notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    return replace(parts[0], file=file, basis="date", channels=channels, notes=notes)


def _split_source(
    source: Source, columns: Sequence[Column], settings: TableSettings
) -> Iterator[Source]:
    """Yield parts of a log, each under its header; or the whole, unless it is large and has dates."""
    content = source.content
    if (
        len(content) > 2 * PIECE
        and not source.is_workbook
        and not source.codec.startswith(("utf-16", "utf-32"))
    ):
        start = replace(source, content=content[: content.find(b"\n", PIECE // 8) + 1 or None])
        table = read_table(start, columns, settings=settings, gaps=True)
        lines = start.content.split(b"\n", table.lines[0] - 1)
        if table.epoch is not None and len(lines) == table.lines[0]:
            header = content[: len(start.content) - len(lines[-1])]
            marks = np.linspace(0, len(content), len(content) // PIECE + 1).astype(int)[1:-1]
            ends = [content.find(b"\n", mark) + 1 for mark in marks]
            for first, last in pairwise([len(header), *filter(None, ends), len(content)]):
                yield replace(source, content=header + content[first:last])
            return
    yield source


def _read_recording(
    source: Source, columns: Sequence[Column], settings: TableSettings, condense: Condenser | None
) -> Recording:
    table = read_table(source, columns, settings=settings, gaps=True)
    if "time" not in table:
        cure = 'Add a column "time", or name yours under [tables.columns] in the case file.'
        raise table.make_error(None, None, "The log has no column of times.", cure)
    basis: Basis = "elapsed"
    origin = 0.0
    if table.epoch is not None:
        basis, origin = "date", table.epoch
    elif table.clock_start is not None:
        basis, origin = "clock", table.clock_start
    time, channels = table["time"], []
    numbers, disorder = np.array(table.lines), list[str]()
    amounts = any(column.additive and column.name in table for column in columns)
    for column in columns:
        if column.quantity in (TEXT, TIME):
            continue
        angular = column.quantity is ANGLE and column.name not in _BOUNDED
        for shaft, values in table.shafts(column.name).items():
            if (kept := np.isfinite(time) & np.isfinite(values)).any():
                seconds = time[kept] - np.nanmin(time) + origin
                disorder = disorder or list(
                    question_order(seconds, numbers[kept], values[kept], amounts=amounts)
                )
                signal = Signal.of(seconds, values[kept], angular=angular)
                if column.additive:
                    counts = np.unique(seconds, return_counts=True)[1]
                    signal = replace(signal, values=signal.values * counts)
                channels.append(Channel(f"{column.name} {shaft}".strip(), "", signal))
    if not channels:
        problem = "No column besides the time holds a known measurement."
        cure = 'Use headers such as "speed over ground [kn]".'
        cure = " ".join([*table.source.notes, table.block or cure])
        raise table.make_error(None, None, problem, cure)
    if condense:
        instants, counts = np.unique(time[np.isfinite(time)], return_counts=True)
        rows = Signal(instants - instants[0] + origin, counts.astype(float))
        channels = condense_channels([*channels, Channel(ROWS, "", rows)], condense)
    notes = [*table.notes, *(prefix_note(source.name, note) for note in disorder)]
    if table.unused:
        notes.append(f"{source.name}: these columns are not used: {'; '.join(table.unused)}.")
    lines = int(table.lines[-1])
    file = LogFile(source.name, "table", source.sha256, lines, dict(table.skipped))
    times = table.times("time")
    zoned, unknown_zone = (times.zoned, times.unknown_zone) if times else (False, "")
    return Recording(file, basis, channels, notes, zoned, unknown_zone, table.block, table.unused)
