"""Run tables that can be read, but probably not as they were meant."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from bayes_trials.physics.constants import DAY
from bayes_trials.records.cells import quote_cell
from bayes_trials.records.clocks import describe_offset
from bayes_trials.records.faults import Caution
from bayes_trials.records.headers import find_stated_unit
from bayes_trials.records.table import Table
from bayes_trials.records.units import DURATION, POWER
from bayes_trials.trial.case.record import Runs
from bayes_trials.trial.case.runs import choose_speed_column, choose_time_column
from bayes_trials.trial.case.schema import Case
from bayes_trials.trial.case.terms import build_guarantee

#: In a run shorter than this, half a minute is several per cent of the speed.
_SHORT_RUN = 15 * 60.0  # s
_FEWEST_TO_TELL = 4
#: Times are often written to the minute.
_ROUNDING = 90.0  # s


def question_runs(table: Table, case: Case, runs: Runs) -> list[str]:
    """Refuse what is almost surely misread, and return cautions for what may be."""
    if runs.power is None and build_guarantee(case.contract).calm_power:
        _refuse_unused_power(table)
    by_mile = choose_speed_column(table) == "distance" and "duration" in table
    minutes = _question_minutes(table) if by_mile else ()
    return [*minutes, *_compare_times(table), *_question_order(table, runs)]


def _question_order(table: Table, runs: Runs) -> Iterator[str]:
    """Name a time that goes back, where no run numbers can vouch for the order."""
    name = choose_time_column(table)
    if name is None or ("run" in table and all(map(str.isdecimal, runs.label))):
        return
    steps = np.diff(table[name])
    if (steps < 0).any() and (steps > 0).any():
        row = int(np.argmin(steps)) + 1
        yield Caution(
            f"On {table.place(row)} of the runs the time goes back by "
            f"{describe_offset(steps.min())}, and the runs were put in order of time. Check for a "
            "12-hour clock, or a date that does not change at midnight."
        )


def _refuse_unused_power(table: Table) -> None:
    for header in table.unused:
        if unit := find_stated_unit(header, POWER):
            raise table.make_error(
                header,
                None,
                "The contract has a power, and the runs have none but this, which is not known.",
                f'Under [tables.columns], set {quote_cell(header)} = "shaft power [{unit}]", or '
                '"brake power" or "delivered power" if it is that; or else "ignore".',
            )


def _question_minutes(table: Table) -> Iterator[str]:
    """Ask about 4.32 for 4 min 32 s, and about minutes whose seconds are lost."""
    cells, unit, seconds = table.text("duration"), table.unit("duration"), table["duration"]
    plain = [re.fullmatch(r"\d+(?:[.,]\d{1,3})?", cell) for cell in cells]
    named = re.search(r"decimal|m[.,]s|min[.,]s", f"{unit} {table.header('duration')}", re.I)
    if DURATION.factor(unit) != 60 or named or not all(plain) or seconds.max() > _SHORT_RUN:
        return
    minutes, thousandths = np.divmod(np.round(seconds / 0.06), 1000)
    if not thousandths.any():
        if np.ptp(table["distance"]) == 0:
            raise table.make_error(
                "duration",
                None,
                "Whole minutes over a measured distance are too coarse to give a speed.",
                'Give minutes and seconds in this one column, as in 4:32, or "duration [s]".',
            )
        return
    written = np.round([float(cell.replace(",", ".")) * 1000 for cell in cells]) % 1000
    if written.max() >= 600 or (written != thousandths).any() or not (written % 100).any():
        return
    problem = f"{quote_cell(cells[0])} may be minutes and seconds, as no cell has .60 or more."
    cure = "End the header with [min.sec] if it is, and with [decimal min] if it is not."
    # Decimal minutes that pass a whole minute would hardly all miss two fifths of it.
    # A third decimal is more often a calculation's than a stopwatch's.
    if (
        len(set(minutes)) > 1
        and len(set(cells)) >= 2 * _FEWEST_TO_TELL
        and not (written % 10).any()
    ):
        raise table.make_error("duration", None, problem, cure)
    yield Caution(f"The durations were read as decimal minutes, but {problem} {cure}")


def _compare_times(table: Table) -> Iterator[str]:
    """Set the middle, start, end and duration of the runs against each other."""
    read = {name: table.times(name) for name in ("time", "start", "end") if name in table}
    clocks = {name: table[name] + t.origin for name, t in read.items() if t and t.clock}
    if "start" not in clocks:
        return

    def subtract_start(name: str) -> np.ndarray:
        return np.asarray((clocks[name] - clocks["start"] + DAY / 2) % DAY - DAY / 2)

    length = subtract_start("end") if "end" in clocks else None
    misses = {}
    if "duration" in table:
        if length is not None:
            misses["duration", "differs from that of start and end"] = table["duration"] - length
        length = table["duration"]
    if "time" in clocks and length is not None:
        into = subtract_start("time")
        misses["time", "lies outside the run's start and end"] = into - np.clip(into, 0, length)
    for (name, what), miss in misses.items():
        if abs(miss[row := int(np.argmax(np.abs(miss)))]) > _ROUNDING:
            yield Caution(
                f'On {table.place(row)} of the runs, "{table.header(name)}" {what} by '
                f"{describe_offset(miss[row])}. It is used all the same; check the clocks."
            )
