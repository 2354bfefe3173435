"""From the run table to the record of the runs."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR
from bayes_trials.records.faults import Fault, InputError, refuse
from bayes_trials.records.tables import Table
from bayes_trials.trial.case.record import Runs
from bayes_trials.trial.case.schema import Case
from bayes_trials.trial.case.shafts import read_drive

FEWEST_RUNS = 2
MOST_RUNS = 500
#: Headings within this angle of a line count as runs along it, and meet the same current.
_SAME_TRACK = math.radians(20)
_SHORTEST_INTERVAL = 60.0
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
    refuse(_missing(table, case))
    by_log = "speed over ground" not in table
    label = _labels(table)
    order = _order(table, label)
    drive = read_drive(table, case.ship.shafts)
    direction, track = _directions(table, case, order)

    def numbers(name: str) -> Floats | None:
        if name in table:
            return table[name][order]
        stated = getattr(case.condition, _WATER[name]) if name in _WATER else None
        return None if stated is None else np.full(len(table), stated)

    def ordered(cells: list[str]) -> tuple[str, ...]:
        return tuple(cells[row] for row in order)

    time = numbers("time")
    if time is None:
        time = np.arange(len(table)) * case.current.run_interval_min * 60
    runs = Runs(
        label=ordered(label),
        time=time - time[0],
        clock=ordered(table.text("time")) if "time" in table else None,
        setting=ordered(_names(table, "setting")) if "setting" in table else None,
        heading=numbers("heading"),
        direction=direction,
        track=track,
        speed=table["speed through water" if by_log else "speed over ground"][order],
        by_log=by_log,
        shaft_speed=None if drive.shaft_speed is None else drive.shaft_speed[order],
        power=None if drive.power is None else drive.power[order],
        power_kind=drive.power_kind,
        wind_speed=numbers("relative wind speed"),
        wind_direction=numbers("relative wind direction"),
        wave_height=numbers("wave height"),
        wave_period=numbers("wave period"),
        wave_direction=numbers("wave direction"),
        swell_height=numbers("swell height"),
        swell_period=numbers("swell period"),
        swell_direction=numbers("swell direction"),
        water_depth=numbers("water depth"),
        water_temperature=numbers("water temperature"),
        water_density=numbers("water density"),
        thrust=None if drive.thrust is None else drive.thrust[order],
    )
    notes = [*drive.notes, *_superseded(table, case)]
    if track.max() > 0:
        notes.append(
            f"The runs lie on {track.max() + 1:.0f} different tracks, each given its own current."
        )
    return runs, order, notes


def _names(table: Table, name: str) -> list[str]:
    """Return a column of names, with whole numbers that a spreadsheet wrote as 3.0 put back."""
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", cell) for cell in table.text(name)]


def _labels(table: Table) -> list[str]:
    return _names(table, "run") if "run" in table else [str(row + 1) for row in range(len(table))]


def _superseded(table: Table, case: Case) -> Iterator[str]:
    """Remark on the columns and keys that give way to a better record of the same thing."""
    for name, better in (("speed through water", "speed over ground"), ("direction", "heading")):
        if name in table and better in table:
            yield f'The column "{table.header(name)}" is not used: {better} is the surer measure.'
    if case.current.directions and ("heading" in table or "direction" in table):
        yield "The key current.directions is not used: the run table gives each run's direction."
    if "run_interval_min" in case.current.model_fields_set and "time" in table:
        yield "The key current.run_interval_min is not used: the run table gives the times."


def _missing(table: Table, case: Case) -> list[Fault]:
    faults = []

    def lacks(problem: str, cure: str) -> None:
        faults.append(table.fault(None, None, problem, cure))

    by_log = "speed over ground" not in table
    if by_log and "speed through water" not in table:
        others = f" Columns not understood: {', '.join(table.unused)}." if table.unused else ""
        lacks(
            f'The column "speed over ground" is missing.{others}',
            'Add it with its unit, as in "speed over ground [kn]".',
        )
    elif not (by_log or "heading" in table or "direction" in table or case.current.directions):
        lacks(
            'The column "heading" is missing, so the current cannot be taken out.',
            'Add "heading [deg]", or "direction" with +1 and −1, or set directions = "alternating" '
            'or "same" under [current].',
        )
    for name, partner in _TOGETHER:
        switched_off = (
            case.corrections.wind if "wind" in name else case.corrections.waves
        ) == "none"
        if name in table and partner.partition(" [")[0] not in table and not switched_off:
            lacks(
                f'"{table.header(name)}" is of no use without the column "{partner}".',
                "Add that column, or remove this one.",
            )
    for name, key in _WATER.items():
        if name in table and getattr(case.condition, key) is not None:
            lacks(f"The {name} is given both here and as condition.{key}.", "Keep one of the two.")
    if not FEWEST_RUNS <= len(table) <= MOST_RUNS:
        lacks(
            f"The table has {len(table)} row(s), and a trial needs {FEWEST_RUNS} to {MOST_RUNS}.",
            "Give one row for each run, with the means over that run.",
        )
    return faults


def _order(table: Table, label: list[str]) -> list[int]:
    """Return the rows by time, or else by run number, or else as they stand."""
    rows = range(len(table))
    refuse(
        table.fault("run", row, f'Run "{label[row]}" appears twice.', "Give each run its own name.")
        for row in rows
        if label[row] in label[:row]
    )
    if "time" not in table:
        numbered = all(name.isdecimal() for name in label)
        return sorted(rows, key=lambda row: int(label[row])) if numbered else list(rows)
    time = table["time"]
    order = sorted(rows, key=lambda row: time[row])
    refuse(
        table.fault(
            "time",
            row,
            f"This run is within a minute of the one on line {table.lines[before]}.",
            "Give the date and the clock time of the middle of each run.",
        )
        for before, row in pairwise(order)
        if time[row] - time[before] < _SHORTEST_INTERVAL
    )
    if np.ptp(time) > _LONGEST_TRIAL:
        row = int(np.argmax(np.abs(time - np.median(time))))
        problem = f"The runs span {np.ptp(time) / (24 * HOUR):.0f} days, too long for one trial."
        raise InputError(table.fault("time", row, problem, "Check this date."))
    return order


def _directions(table: Table, case: Case, order: list[int]) -> tuple[Floats, Floats]:
    """Return each run's direction along its track, and which track that is."""
    if "heading" in table:
        return _tracks(table, order)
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
    refuse(_gaps(table, order))
    return np.where(np.arange(len(order)) % 2, -1.0, 1.0), np.zeros(len(order))


def _gaps(table: Table, order: list[int]) -> Iterator[Fault]:
    """One run left out of an alternating series would turn every later run about."""
    label = _labels(table)
    if "run" not in table or not all(name.isdecimal() for name in label):
        return
    for before, row in pairwise(order):
        if (int(label[row]) - int(label[before])) % 2 == 0:
            problem = (
                f"Run {label[row]} follows run {label[before]}, so the rows may not alternate."
            )
            cure = 'Add a column "heading [deg]", or "direction" with +1 and −1.'
            yield table.fault("run", row, problem, cure)


def _tracks(table: Table, order: list[int]) -> tuple[Floats, Floats]:
    heading = table["heading"][order]
    if np.all(np.abs(np.abs(np.degrees(np.diff(heading))) - np.pi) < 0.1) and heading.max() < 0.11:
        problem = "Successive headings differ by 3.14, so they seem to be in radians."
        raise InputError(table.fault("heading", None, problem, 'Write "heading [rad]".'))
    direction, track = np.zeros(len(order)), np.full(len(order), -1.0)
    while (free := track < 0).any():
        angle = off_bow(heading - heading[free][0])
        along = free & (np.minimum(angle, np.pi - angle) <= _SAME_TRACK)
        if along.sum() == 1:
            raise InputError(
                table.fault(
                    "heading",
                    order[int(np.argmax(along))],
                    f"No other run is within {math.degrees(_SAME_TRACK):.0f}° of this heading or "
                    "its reciprocal.",
                    "Correct the heading, or remove the run.",
                )
            )
        track[along] = track.max() + 1
        direction[along] = np.sign(np.cos(angle[along]))
    return direction, track
