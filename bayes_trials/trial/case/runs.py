"""From the run table to the record of the runs."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR, KNOT
from bayes_trials.records.faults import Fault, InputError, refuse
from bayes_trials.records.headers import split_header
from bayes_trials.records.table import Table
from bayes_trials.records.times import format_timestamp
from bayes_trials.records.vocabulary import get_column
from bayes_trials.trial.case.record import Runs
from bayes_trials.trial.case.schema import Case
from bayes_trials.trial.case.shafts import list_by_shaft, read_drive

FEWEST_RUNS = 2
MOST_RUNS = 500
#: Headings within this angle of a line count as runs along it, and meet the same current.
_SAME_TRACK = math.radians(20)
_SHORTEST_INTERVAL = 60.0
_LONGEST_RUN = 6 * HOUR
_LONGEST_TRIAL = 60 * 24 * HOUR

#: Columns for which one value under [condition] may stand.
_WATER = {
    "water depth": "water_depth_m",
    "water temperature": "water_temperature_c",
    "water density": "water_density_kg_m3",
}
_TOGETHER = (
    ("relative wind speed", "relative wind direction [deg]"),
    ("relative wind direction", "relative wind speed [m/s]"),
    ("wave height", "wave direction [deg]"),
    ("wave direction", "wave height [m]"),
    ("wave direction", "heading [deg]"),
    ("swell height", "swell direction [deg]"),
    ("swell direction", "swell height [m]"),
    ("swell direction", "heading [deg]"),
    ("relative wind speed", "heading [deg]"),
)


def read_runs(table: Table, case: Case) -> tuple[Runs, list[int], list[str]]:
    """Return the runs in order of time, the row that each came from, and remarks."""
    refuse(_check_columns(table, case))
    measure = choose_speed_column(table)
    label = _read_labels(table)
    middle = _read_mid_times(table)
    order = _sort_runs(table, label, middle)
    drive = read_drive(table, case.ship.shafts)
    direction, track = _read_directions(table, case, order)

    def read_column(name: str) -> Floats | None:
        if name in table:
            return table[name][order]
        stated = getattr(case.condition, _WATER[name]) if name in _WATER else None
        return None if stated is None else np.full(len(table), stated)

    def reorder(cells: list[str]) -> tuple[str, ...]:
        return tuple(cells[row] for row in order)

    evenly = np.arange(len(table)) * case.current.run_interval_min * 60
    time = evenly if middle is None else middle[order]
    runs = Runs(
        label=reorder(label),
        time=time - time[0],
        clock=None if middle is None else reorder(_format_clock(table, middle)),
        setting=reorder(_read_names(table, "setting")) if "setting" in table else None,
        heading=read_column("heading"),
        direction=direction,
        track=track,
        speed=(_compute_mile_speed(table) if measure == "distance" else table[measure])[order],
        speed_sd=read_column(f"{measure} uncertainty"),
        power_sd=read_column(f"{drive.power_kind} power uncertainty"),
        by_log=measure == "speed through water",
        shaft_speed=None if drive.shaft_speed is None else drive.shaft_speed[order],
        power=None if drive.power is None else drive.power[order],
        power_kind=drive.power_kind,
        wind_speed=read_column("relative wind speed"),
        wind_direction=read_column("relative wind direction"),
        wave_height=read_column("wave height"),
        wave_period=read_column("wave period"),
        wave_direction=read_column("wave direction"),
        swell_height=read_column("swell height"),
        swell_period=read_column("swell period"),
        swell_direction=read_column("swell direction"),
        water_depth=read_column("water depth"),
        water_temperature=read_column("water temperature"),
        water_density=read_column("water density"),
        thrust=None if drive.thrust is None else drive.thrust[order],
    )
    notes = list(_note_superseded(table, case))
    if track.max() > 0:
        notes.append(
            f"The runs lie on {track.max() + 1:.0f} different tracks, each given its own current."
        )
    return runs, order, notes


def add_details(runs: Runs, table: Table, rows: list[int]) -> Runs:
    """Return the runs with what only their report needs: how long each took, and each shaft."""
    duration = table["distance"][rows] / runs.speed if "distance" in table else None
    if "duration" in table or ("start" in table and "end" in table):
        with contextlib.suppress(InputError):  # in columns that the analysis has done without
            duration = _read_durations(table)[rows]
    return runs.model_copy(update={"duration": duration, "by_shaft": list_by_shaft(table, rows)})


def choose_speed_column(table: Table) -> str:
    """Return the column that gives the runs' speed: the surest of those present."""
    mile = "distance" in table and ("duration" in table or ("start" in table and "end" in table))
    if "speed over ground" in table:
        return "speed over ground"
    return "distance" if mile else "speed through water"


def choose_time_column(table: Table) -> str | None:
    """Return the column that puts the runs in order of time, if there is one."""
    return next((name for name in ("time", "start") if name in table), None)


def _read_durations(table: Table) -> Floats:
    if "duration" in table:
        return table["duration"]
    # Whole days drop out, as a run may end after midnight and still bear its first date.
    shift = table.origin("end") - table.origin("start")
    duration = (table["end"] - table["start"] + shift) % (24 * HOUR)
    problem = f"The run does not end within {_LONGEST_RUN / HOUR:.0f} hours after its start."
    refuse(
        table.fault("end", int(row), problem, "Check both times.")
        for row in np.flatnonzero((duration == 0) | (duration > _LONGEST_RUN))
    )
    return duration


def _read_mid_times(table: Table) -> Floats | None:
    if "time" in table:
        return table["time"]
    return table["start"] + _read_durations(table) / 2 if "start" in table else None


def _format_clock(table: Table, middle: Floats) -> list[str]:
    """Return the mid-run times for people to read: as written, where they were."""
    if "time" in table and (table.clock_start is None or ":" in table.text("time")[0]):
        return table.text("time")
    if table.clock_start is None:
        return [f"{(table.origin('start') + seconds) / HOUR:.3f} h" for seconds in middle]
    start = table.epoch or table.clock_start
    return [format_timestamp(round(start + s), dated=table.epoch is not None) for s in middle]


def _compute_mile_speed(table: Table) -> Floats:
    speed = table["distance"] / _read_durations(table)
    refuse(
        table.fault(
            "distance",
            int(row),
            f"Distance and duration give {speed[row] / KNOT:.3g} kn.",
            "Check both, and their units: Excel takes 4:12 for four hours, so write 0:04:12.",
        )
        for row in np.flatnonzero((speed < KNOT) | (speed > 80 * KNOT))
    )
    return speed


def _read_names(table: Table, name: str) -> list[str]:
    """Return a column of names, with whole numbers that a spreadsheet wrote as 3.0 put back."""
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", cell) for cell in table.text(name)]


def _read_labels(table: Table) -> list[str]:
    return _read_names(table, "run") if "run" in table else [str(n + 1) for n in range(len(table))]


def _note_superseded(table: Table, case: Case) -> Iterator[str]:
    """Remark on the columns and keys that give way to a better record of the same thing."""
    for name, better in (
        ("distance", choose_speed_column(table)),
        ("direction", "heading"),
        ("start", "time"),
        ("end", "duration" if "duration" in table else "time"),
    ):
        needed = (
            choose_speed_column(table) == "distance"
            and "duration" not in table
            and better == "time"
        )
        if name in table and better in table and name != better and not needed:
            yield f'The column "{table.header(name)}" is not used: {better} is the surer measure.'
    if case.current.directions and ("heading" in table or "direction" in table):
        yield "The key current.directions is not used: the run table gives each run's direction."
    if "run_interval_min" in case.current.model_fields_set and choose_time_column(table):
        yield "The key current.run_interval_min is not used: the run table gives the times."


def _check_columns(table: Table, case: Case) -> list[Fault]:
    faults = []

    def add_fault(problem: str, cure: str) -> None:
        faults.append(table.fault(None, None, problem, cure))

    if "start" in table and not any(name in table for name in ("time", "duration", "end")):
        add_fault(
            f'"{table.header("start")}" does not give the middle of each run.',
            'Add "duration [min]" or "end"; or, if the runs are equally long, call it "time".',
        )
    if "end" in table and not choose_time_column(table):
        add_fault(f'"{table.header("end")}" is of no use without the column "start".', "Add it.")
    for header in table.unused if "relative wind speed" not in table else ():
        vague = re.fullmatch(
            r"wind(speed|force|velocity)?(kn|kts?|ms|bft)?", split_header(header)[0]
        )
        if vague and case.corrections.wind != "none":
            add_fault(
                f'"{header}" may be the true wind or the wind on board.',
                f'Under [tables.columns], set "{header}" = '
                f'"{get_column("relative wind speed").suggest_header("", header)}" if it was read '
                'on board, or else "ignore".',
            )
    by_log = choose_speed_column(table) == "speed through water"
    if by_log and "speed through water" not in table:
        others = f" Columns not understood: {', '.join(table.unused)}." if table.unused else ""
        add_fault(
            f'The column "speed over ground" is missing.{others}',
            'Add it with its unit, as in "speed over ground [kn]", or say which it is under '
            f'[tables.columns]; or give "distance [nmi]" and "duration [s]". {table.block}'.strip(),
        )
    elif not (by_log or "heading" in table or "direction" in table or case.current.directions):
        add_fault(
            'The column "heading" is missing, so the current cannot be taken out.',
            'Add "heading [deg]", or "direction" with +1 and −1, or set directions = "alternating" '
            'or "same" under [current].',
        )
    for name, partner in _TOGETHER:
        switched_off = (
            case.corrections.wind if "wind" in name else case.corrections.waves
        ) == "none"
        if name in table and partner.partition(" [")[0] not in table and not switched_off:
            add_fault(
                f'"{table.header(name)}" is of no use without the column "{partner}".',
                "Add that column, or remove this one.",
            )
    for name, key in _WATER.items():
        if name in table and getattr(case.condition, key) is not None:
            add_fault(
                f"The {name} is given both here and as condition.{key}.", "Keep one of the two."
            )
    if not FEWEST_RUNS <= len(table) <= MOST_RUNS:
        add_fault(
            f"The table has {len(table)} row(s), and a trial needs {FEWEST_RUNS} to {MOST_RUNS}.",
            "Give one row for each run, with the means over that run.",
        )
    return faults


def _sort_runs(table: Table, label: list[str], time: Floats | None) -> list[int]:
    """Return the rows by time, or else by run number, or else as they stand."""
    rows = range(len(table))
    refuse(
        table.fault("run", row, f'Run "{label[row]}" appears twice.', "Give each run its own name.")
        for row in rows
        if label[row] in label[:row]
    )
    if time is None:
        numbered = all(name.isdecimal() for name in label)
        return sorted(rows, key=lambda row: int(label[row])) if numbered else list(rows)
    order = sorted(rows, key=lambda row: time[row])
    refuse(
        table.fault(
            choose_time_column(table),
            row,
            f"This run is within a minute of the one on {table.place(before)}.",
            "Give the date and the clock time of the middle of each run.",
        )
        for before, row in pairwise(order)
        if time[row] - time[before] < _SHORTEST_INTERVAL
    )
    if np.ptp(time) > _LONGEST_TRIAL:
        row = int(np.argmax(np.abs(time - np.median(time))))
        problem = f"The runs span {np.ptp(time) / (24 * HOUR):.0f} days, too long for one trial."
        raise table.make_error(choose_time_column(table), row, problem, "Check this date.")
    return order


def _read_directions(table: Table, case: Case, order: list[int]) -> tuple[Floats, Floats]:
    """Return each run's direction along its track, and which track that is."""
    if "heading" in table:
        return _group_tracks(table, order)
    if "direction" in table:
        direction = table["direction"]
        refuse(
            table.fault("direction", row, "A direction is +1 or −1.", "Use +1 one way, −1 back.")
            for row in order
            if abs(direction[row]) != 1
        )
        return direction[order], np.zeros(len(order))
    if case.current.directions != "alternating":
        return np.ones(len(order)), np.zeros(len(order))
    refuse(_check_alternation(table, order))
    return np.where(np.arange(len(order)) % 2, -1.0, 1.0), np.zeros(len(order))


def _check_alternation(table: Table, order: list[int]) -> Iterator[Fault]:
    """One run left out of an alternating series would turn every later run about."""
    label = _read_labels(table)
    if "run" not in table or not all(name.isdecimal() for name in label):
        return
    for before, row in pairwise(order):
        if (int(label[row]) - int(label[before])) % 2 == 0:
            problem = (
                f"Run {label[row]} follows run {label[before]}, so the rows may not alternate."
            )
            cure = 'Add a column "heading [deg]", or "direction" with +1 and −1.'
            yield table.fault("run", row, problem, cure)


def _group_tracks(table: Table, order: list[int]) -> tuple[Floats, Floats]:
    heading = table["heading"][order]
    if np.all(np.abs(np.abs(np.degrees(np.diff(heading))) - np.pi) < 0.1) and heading.max() < 0.11:
        problem = "Successive headings differ by 3.14, so they seem to be in radians."
        raise table.make_error("heading", None, problem, 'Write "heading [rad]".')
    direction, track = np.zeros(len(order)), np.full(len(order), -1.0)
    while (free := track < 0).any():
        angle = off_bow(heading - heading[free][0])
        along = free & (np.minimum(angle, np.pi - angle) <= _SAME_TRACK)
        if along.sum() == 1:
            raise table.make_error(
                "heading",
                order[int(np.argmax(along))],
                f"No other run is within {math.degrees(_SAME_TRACK):.0f}° of this heading or "
                "its reciprocal.",
                "Correct the heading, or remove the run.",
            )
        track[along] = track.max() + 1
        direction[along] = np.sign(np.cos(angle[along]))
    return direction, track
