"""From logs at any rate to a table of blocks: ten minutes each, or one row of a slower log."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from bayes_trials.inference.progress import Progress
from bayes_trials.jobs.service.case.fuels import list_fuels
from bayes_trials.jobs.service.case.reports import HOURS, derive_rates, is_amount, list_columns
from bayes_trials.jobs.service.case.schema import Case
from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import DAY, HOUR
from bayes_trials.records.faults import Caution
from bayes_trials.records.logs.cleaning import SPIKES, ZEROS, clean_signal
from bayes_trials.records.logs.log import ROWS, Log
from bayes_trials.records.logs.read import read_logs
from bayes_trials.records.logs.signal import Signal

if TYPE_CHECKING:
    import pandas as pd

#: By name, because pandas is slow to import and bad input is refused without it.
Frame: TypeAlias = "pd.DataFrame"

BLOCK = 600.0  # s
#: Rows further apart than this are reports, from which steadiness cannot be judged.
SLOWEST_STEADY = 3.1 * HOUR
_DECIMATION_STEP = 60.0  # s
#: How the names begin of the signals that ISO 19030's plain method screens.
_SCREENED = ("speed", "shaft", "brake", "delivered", "rudder", "relative wind speed")

#: The sample layout of Lab021's ISO 19030 program, whose headers have no units.
_ISO_19030 = {
    "SPEED_VG": "speed over ground [kn]",
    "SPEED_LW": "speed through water [kn]",
    "ME1_SHAFT_POWER": "shaft power [kW]",
    "SHIP_HEADING": "heading [deg]",
    "RUDDER_ANGLE": "rudder angle [deg]",
    "REL_WIND_DIR": "relative wind direction [deg]",
    "WATER_DEPTH": "water depth [m]",
    "DRAFT_FORE": "draught fore [m]",
    "DRAFT_AFT": "draught aft [m]",
    "SW_TEMP": "water temperature [°C]",
}


@dataclass(frozen=True)
class Blocks:
    """``means`` and ``changes`` are DataFrames with a column for each signal.

    A change is twice the standard deviation within a block; or, for a block of one row, the
    difference from the nearer of its neighbours. ``means`` also has "time", "rows" and
    "spacing", which is the ``duration`` except where a log changes its rate.
    ``screened`` has, for signals faster than the blocks, the "mean" and "sd" of each ten minutes of
    the clock after Chauvenet's criterion.
    """

    means: Frame
    changes: Frame
    duration: float
    log: Log
    notes: tuple[str, ...]
    screened: dict[str, Frame]


def read_blocks(paths: Sequence[Path], case: Case, progress: Progress) -> Blocks:
    """Read logs, leaving out the zeros and spikes that stand for missing values."""
    import pandas as pd

    zeros, spikes, notes = Counter[str](), Counter[str](), list[str]()
    settings, fuels, pieces = case.tables, list_fuels(case), defaultdict[str, list[Frame]](list)
    if any(map(_is_iso_19030, paths)) and (assumed := _ISO_19030.keys() - settings.columns.keys()):
        settings = settings.model_copy(
            update={"columns": {h: _ISO_19030[h] for h in sorted(assumed)} | settings.columns}
        )
        notes.append(
            Caution(
                "The headers have no units. They are those of Lab021's ISO 19030 program, so knots, "
                "kW, metres and degrees are assumed; [tables.columns] in a case file can say "
                "otherwise."
            )
        )

    def condense(name: str, signal: Signal) -> Signal:
        fast = 0 < signal.step < _DECIMATION_STEP
        kept, left_out = clean_signal(name, signal)
        zeros[name] += len(left_out[ZEROS])
        spikes[name] += len(left_out[SPIKES])
        time, values = kept.time, kept.values
        if name.startswith(_SCREENED) and 0 < kept.step <= BLOCK / 3:
            pieces[name].append(screen_blocks(kept))
        if not fast or np.ptp(signal.time) < 20 * BLOCK or not len(time):
            return Signal(time, values, signal.angular)
        minutes, which, counts = np.unique(
            time // _DECIMATION_STEP, return_inverse=True, return_counts=True
        )
        means: Any = (
            np.bincount(which, values)
            if name == ROWS
            else _average_groups(which, values, len(counts), angular=signal.angular)[0]
        )
        if is_amount(name):
            means = means * _DECIMATION_STEP / signal.step
        return Signal((minutes + 0.5) * _DECIMATION_STEP, means, signal.angular)

    more = list_columns(fuels)
    log = read_logs(paths, settings=settings, condense=condense, progress=progress, more=more)
    log = derive_rates(log, fuels)
    most = max(log.signals.values(), key=lambda signal: len(signal.time))
    rows = log.signals.get(ROWS, Signal(most.time, np.ones(len(most.time))))
    length = min(BLOCK, max(log.duration / 20, 3 * rows.step, 1.0))
    numbers, which = np.unique(rows.time // length, return_inverse=True)
    time = _average_groups(which, rows.time, len(numbers), angular=False)[0]
    duration = max(length, rows.step)
    spacing = _measure_spacing(time, duration)
    means: dict[str, Any] = {"time": time, "rows": np.bincount(which, rows.values)}
    means["spacing"] = spacing
    changes = {}
    for name, signal in log.signals.items():
        if name != ROWS:
            place = np.minimum(np.searchsorted(numbers, signal.time // length), len(numbers) - 1)
            own = numbers[place] == signal.time // length
            means[name], sd = _average_groups(
                place[own], signal.values[own], len(numbers), angular=signal.angular
            )
            faster = signal.step > 1.5 * spacing
            if name == HOURS:
                means[name][faster | (spacing <= BLOCK)] = np.nan
            elif name.startswith("fuel"):
                # A report tells of the hours before it.
                means[name] = np.where(faster, signal.at(time + signal.step / 2), means[name])
            elif signal.step > 1.5 * duration:
                means[name] = np.where(np.isnan(means[name]), signal.at(time), means[name])
            changes[name] = np.where(
                np.isnan(sd),
                _compare_neighbours(means[name], time, duration, angular=signal.angular),
                2 * sd,
            )
    for counts, what in (
        (zeros, "Zeros, as in port or for a missing value"),
        (spikes, "Lone spikes"),
    ):
        if +counts:
            notes.append(
                f"{what}, count as no reading: "
                f"{', '.join(f'{n} in {name}' for name, n in (+counts).items())}."
            )
    tens = (time + log.origin) // BLOCK
    screened = {
        name: pd.concat(parts).groupby(level=0).mean().reindex(tens).reset_index(drop=True)
        for name, parts in pieces.items()
        if name in means
    }
    return Blocks(pd.DataFrame(means), pd.DataFrame(changes), duration, log, tuple(notes), screened)


def _measure_spacing(time: Floats, usual: float) -> Floats:
    """Return the usual interval, or that of the rows around where a part of the log has another."""
    from scipy.ndimage import median_filter

    local = median_filter(np.diff(time, prepend=time[0] - usual), 9, mode="mirror")
    return np.where((local > 3 * usual) | (local < usual / 3), np.minimum(local, DAY), usual)


def screen_blocks(signal: Signal) -> Frame:
    """Return the mean and sd of each ten minutes, without the samples that Chauvenet rejects.

    His criterion rejects a sample if fewer than half a sample of the block is expected as far out.
    """
    import pandas as pd
    from scipy.special import erfcinv

    tens, which, counts = np.unique(signal.time // BLOCK, return_inverse=True, return_counts=True)
    mean, sd = _average_groups(which, signal.values, len(tens), angular=False)
    limit = math.sqrt(2) * erfcinv(0.5 / counts) * sd
    kept = ~(np.abs(signal.values - mean[which]) > limit[which] + 1e-12 * np.abs(mean[which]))
    mean, sd = _average_groups(which[kept], signal.values[kept], len(tens), angular=False)
    return pd.DataFrame({"mean": mean, "sd": sd}, index=tens)


def _is_iso_19030(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            header = file.readline(2000).decode("utf-8-sig", "replace")
    except (OSError, ValueError):
        return False  # the reader will say why
    return {*header.strip().replace(";", ",").replace('"', "").split(",")} >= {
        *list(_ISO_19030)[:3]
    }


def _average_groups(
    which: np.ndarray, values: Floats, size: int, *, angular: bool
) -> tuple[Floats, Floats]:
    """Return each group's mean, and its standard deviation if it has three values or more."""
    counts = np.bincount(which, minlength=size)

    def mean(of: Floats) -> Floats:
        return np.bincount(which, of, size) / np.where(counts, counts, np.nan)

    centre = (
        np.arctan2(mean(np.sin(values)), mean(np.cos(values))) % math.tau
        if angular
        else mean(values)
    )
    apart = _measure_distance(values - centre[which], angular=angular)
    return centre, np.where(counts > 2, np.sqrt(mean(apart**2)), np.nan)


def _measure_distance(difference: Floats, *, angular: bool) -> Floats:
    return off_bow(difference) if angular else np.abs(difference)


def _compare_neighbours(values: Floats, time: Floats, duration: float, *, angular: bool) -> Floats:
    if duration > SLOWEST_STEADY:
        return np.full(len(values), np.nan)
    steps = np.where(
        np.diff(time) < 2.5 * duration, _measure_distance(np.diff(values), angular=angular), np.nan
    )
    return np.fmin(np.r_[np.nan, steps], np.r_[steps, np.nan])
