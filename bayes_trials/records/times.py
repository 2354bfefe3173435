"""Dates and times of day as seconds since the earliest, never guessing the order of a date."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from bayes_trials.records.cells import CellError, quoted

_FEW_DAYS = 5 * 86400.0  # s
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3])
}
_STAMP = re.compile(
    r"(?:(?P<date>\w{1,9}(?P<mark>[-/. ]) ?\w{1,9}(?:(?P=mark)|,) ?\d{1,4})(?:T|,? ))?"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[AP]M)? ?(?:(?P<utc>Z|UTC|GMT)?(?P<offset>[-+]\d\d(?::?[0-5]\d)?)?)",
    re.ASCII | re.IGNORECASE,
)
_CURE = "Write the date and time as in 2026-05-12 14:30."


def read_times(cells: Sequence[str]) -> tuple[list[float], list[str]]:
    """Read a column of dates with times, or of times of day alone.

    Returns
    -------
    seconds, notes
        The time of each row since the earliest, and what was assumed.

    Raises
    ------
    CellError
        For cells that are not times, or whose order in time the file does not settle.
    """
    stamps = [_STAMP.fullmatch(" ".join(cell.split())) for cell in cells]
    options = [_moments(stamp) if stamp else {} for stamp in stamps]
    if bad := [row for row, option in enumerate(options) if not option]:
        raise CellError(
            *((row, f"{quoted(cells[row])} is not a date and time.", _CURE) for row in bad)
        )
    dated = [bool(stamp and stamp["date"]) for stamp in stamps]
    zoned = [next(iter(option.values())).tzinfo is not None for option in options]
    _refuse_mixture(cells, dated, "date")
    _refuse_mixture(cells, zoned, "time zone")

    orders = list(_ORDERS)
    for row, option in enumerate(options):
        if not (orders := [order for order in orders if order in option]):
            problem = f"{quoted(cells[row])} orders day and month unlike the rows above it."
            raise CellError((row, problem, _CURE))
    elapsed = {order: _since_earliest([option[order] for option in options]) for order in orders}
    if not dated[0]:
        return _within_one_day(cells, elapsed[orders[0]])
    if all(seconds == elapsed[orders[0]] for seconds in elapsed.values()):
        return elapsed[orders[0]], []
    brief = [order for order in orders if max(elapsed[order]) <= _FEW_DAYS]
    if brief and all(elapsed[order] == elapsed[brief[0]] for order in brief):
        note = f"dates were read {_ORDERS[brief[0]]}, which keeps the rows within a few days."
        return elapsed[brief[0]], [note]
    row = next(row for row, option in enumerate(options) if len(set(option.values())) > 1)
    ways = " or ".join(_ORDERS[order] for order in orders)
    raise CellError((row, f"{quoted(cells[row])} may be written {ways}.", _CURE))


def _moments(stamp: re.Match[str]) -> dict[str, datetime]:
    """Return the moment meant under each order of day, month and year that gives one."""
    moments = {}
    for order in _ORDERS:
        with contextlib.suppress(ValueError):
            day = _day(stamp["date"], order) if stamp["date"] else date(2000, 1, 1)
            moments[order] = datetime.combine(day, _clock(stamp))
    return moments


def _day(written: str, order: str) -> date:
    """Read a date in the given order, unless its form fixes another."""
    parts = re.findall(r"[^-/., ]+", written.casefold())
    if parts[0] in _MONTHS:
        order = "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif "." in written or (parts[1] in _MONTHS and order == "mdy"):
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(written)
    return date(int(year) + 2000 * (len(year) == 2), _MONTHS.get(month) or int(month), int(day))


def _clock(stamp: re.Match[str]) -> time:
    hour = int(stamp["hour"])
    if stamp["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(stamp[0])
        hour = hour % 12 + 12 * (stamp["half"].upper() == "PM")
    zone = stamp["offset"] or ("Z" if stamp["utc"] else "")
    return time.fromisoformat(f"{hour:02}:{stamp['minute']}:{stamp['second'] or '00'}{zone}")


def _since_earliest(moments: Sequence[datetime]) -> list[float]:
    earliest = min(moments)
    return [(moment - earliest) / timedelta(seconds=1) for moment in moments]


def _refuse_mixture(cells: Sequence[str], has: Sequence[bool], part: str) -> None:
    if any(has) and not all(has):
        row = has.index(False)
        problem = f"{quoted(cells[row])} has no {part}, but {quoted(cells[has.index(True)])} has."
        raise CellError((row, problem, f"Give the {part} in every row."))


def _within_one_day(cells: Sequence[str], seconds: list[float]) -> tuple[list[float], list[str]]:
    for row in range(1, len(cells)):
        if seconds[row] < seconds[row - 1]:
            problem = f"{quoted(cells[row])} is earlier than the row above, so the date is needed."
            raise CellError((row, problem, _CURE))
    return seconds, ["the times have no date, and were taken to fall on one day."]
