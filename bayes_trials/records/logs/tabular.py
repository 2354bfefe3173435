"""Reading a log that is a table: CSV or a workbook."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from bayes_trials.records import vocabulary
from bayes_trials.records.faults import InputError
from bayes_trials.records.logs.log import Basis, Channel, LogFile, Recording
from bayes_trials.records.logs.signal import Signal
from bayes_trials.records.settings import TableSettings
from bayes_trials.records.sources import read_source
from bayes_trials.records.tables import read_table
from bayes_trials.records.units import ANGLE, TEXT, TIME

#: Angles that never go round.
_BOUNDED = ("latitude", "rudder angle")


def read_tabular(path: Path, settings: TableSettings) -> Recording:
    """Read each known column as a signal, without its blank cells."""
    source = read_source(path, encoding=settings.encoding, log=True)
    table = read_table(source, vocabulary.LOG, settings=settings, gaps=True)
    if "time" not in table:
        cure = 'Add a column "time", or name yours under [tables.columns] in the case file.'
        raise InputError(table.fault(None, None, "The log has no column of times.", cure))
    basis: Basis = "elapsed"
    origin = 0.0
    if table.epoch is not None:
        basis, origin = "date", table.epoch
    elif table.clock_start is not None:
        basis, origin = "clock", table.clock_start
    time, channels = table["time"], []
    for column in vocabulary.LOG:
        if column.quantity in (TEXT, TIME):
            continue
        angular = column.quantity is ANGLE and column.name not in _BOUNDED
        for shaft, values in table.shafts(column.name).items():
            if (kept := np.isfinite(time) & np.isfinite(values)).any():
                seconds = time[kept] - np.nanmin(time) + origin
                signal = Signal.of(seconds, values[kept], angular=angular)
                channels.append(Channel(f"{column.name} {shaft}".strip(), "", signal))
    if not channels:
        problem = "No column besides the time holds a known measurement."
        cure = (
            'Use headers such as "speed over ground [kn]", or explain yours under '
            "[tables.columns] in the case file."
        )
        raise InputError(table.fault(None, None, problem, cure))
    notes = list(table.notes)
    if table.unused:
        notes.append(f"{source.name}: these columns are not used: {'; '.join(table.unused)}.")
    lines = int(table.lines[-1])
    file = LogFile(source.name, "table", source.sha256, lines, dict(table.skipped))
    return Recording(file, basis, channels, notes)
