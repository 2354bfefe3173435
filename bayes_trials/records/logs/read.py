"""From the paths of logs to their merged signals."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from bayes_trials.records.faults import Fault, InputError, refuse
from bayes_trials.records.logs.log import Log
from bayes_trials.records.logs.merge import merge
from bayes_trials.records.logs.nmea import nmea_encoding, read_nmea
from bayes_trials.records.logs.tabular import read_tabular
from bayes_trials.records.settings import TableSettings

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_DEFAULTS = TableSettings()


def read_logs(
    paths: Paths,
    *,
    settings: TableSettings = _DEFAULTS,
    progress: Callable[[str], None] | None = None,
) -> Log:
    """Read tables and NMEA 0183 logs, told apart by their content, and merge them by time.

    Raises
    ------
    InputError
        With the faults of every file, or if the files' times cannot be related.
    """
    files = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not files:
        raise InputError(Fault("", "logs", "No log is named.", "Give at least one file."))
    report = progress or (lambda _: None)
    recordings, faults = [], list[Fault]()
    for path in dict.fromkeys(files):
        report(f"Reading {path.name}")
        try:
            if encoding := nmea_encoding(path):
                recordings.append(read_nmea(path, encoding, settings, report))
            else:
                recordings.append(read_tabular(path, settings))
        except InputError as error:
            faults += error.faults
    refuse(faults)
    return merge(recordings)
