"""The mean of each signal over a run with its type A uncertainty, and the pairing of runs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bayes_trials.jobs.runs.compute.sensors import describe_frozen, describe_left_out, drop_strays
from bayes_trials.jobs.runs.compute.steady import SPEEDS, find_runs
from bayes_trials.jobs.runs.result import FoundRuns, Mean, Run, Search, Stretch
from bayes_trials.physics import wind
from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR
from bayes_trials.physics.power import shaft_power
from bayes_trials.records.logs.log import Log
from bayes_trials.records.logs.repair import clean_log
from bayes_trials.records.logs.signal import Signal
from bayes_trials.uncertainty.series import estimate_standard_error

WIND_SPEED, WIND_DIRECTION = "relative wind speed", "relative wind direction"
RECIPROCAL = math.radians(20)
LONGEST_WAIT = 3 * HOUR
#: What tells settings apart, the best first, and by how much it may differ within one.
SAME_SETTING = {
    "shaft speed": 0.03,
    "engine speed": 0.03,
    "shaft power": 0.08,
    "brake power": 0.08,
    "delivered power": 0.08,
    "indicated power": 0.08,
    "electric power": 0.08,
}


def select_signals(log: Log, search: Search) -> dict[str, Signal]:
    """Return the log's signals under the names that a run table gives them."""
    signals = dict(log.signals)
    if search.heading:
        signals["heading"] = signals[search.heading]
    signals |= _derive_powers(log)
    speeds = log.shafts("shaft speed")
    labelled = any(name.startswith(("shaft power ", "shaft torque ")) for name in signals)
    if len(speeds) == 1 and not labelled:
        signals["shaft speed"] = signals.pop("shaft speed" + next(iter(speeds)))
    return signals


def _derive_powers(log: Log) -> Iterator[tuple[str, Signal]]:
    """Yield power from torque and shaft speed, sample by sample, unless it is logged itself."""
    speeds, torques = log.shafts("shaft speed"), log.shafts("shaft torque")
    for shaft, torque in torques.items():
        speed = speeds.get(shaft)
        if len(speeds) == 1 and ("" in speeds or not shaft):
            (speed,) = speeds.values()
        if speed is None or {"", shaft} & set(log.shafts("shaft power")):
            continue
        power = shaft_power(torque=torque.values, shaft_speed=speed.at(torque.time))
        if (known := np.isfinite(power)).any():
            yield f"shaft power{shaft}", Signal(torque.time[known], power[known])


def average_run(signals: Mapping[str, Signal], run: Stretch) -> dict[str, Mean]:
    """Return the means of the signals that cover at least half of a run."""
    covering = {name: part for name, s in signals.items() if (part := _cut_to_run(s, run))}
    means = {name: _average(part) for name, part in covering.items()}
    if WIND_SPEED in covering and WIND_DIRECTION in covering:
        speed = covering[WIND_SPEED]
        vectors = wind.vector(speed=speed.values, direction=covering[WIND_DIRECTION].at(speed.time))
        if len(vectors := vectors[np.isfinite(vectors)]):
            means[WIND_SPEED], means[WIND_DIRECTION] = _average_vectors(vectors)
    return means


def _cut_to_run(signal: Signal, run: Stretch) -> Signal | None:
    part = signal.during(*run)
    enough = len(part.time) and 2 * (part.duration + signal.step) >= run.end - run.start
    return part if enough else None


def _average(signal: Signal) -> Mean:
    if signal.angular:
        return _average_vectors(np.exp(1j * signal.values))[1]
    return Mean(float(signal.values.mean()), _estimate_uncertainty(signal.values))


def _average_vectors(vectors: np.ndarray) -> tuple[Mean, Mean]:
    """Return the length and the angle of the mean of complex numbers."""
    length, angle = float(abs(vectors.mean())), float(np.angle(vectors.mean()))
    turned = vectors * np.exp(-1j * angle)
    across = _estimate_uncertainty(turned.imag)
    spread = None if across is None else math.atan2(across, length)
    return Mean(length, _estimate_uncertainty(turned.real)), Mean(angle % math.tau, spread)


def _estimate_uncertainty(values: Floats) -> float | None:
    return estimate_standard_error(values) if len(values) > 1 else None


def pair_runs(runs: Sequence[Run]) -> list[Run]:
    """Pair each run with the next if that is its reciprocal; settings count in order of time."""
    logged = [q for q in SAME_SETTING if all(run.average_shafts(q) for run in runs)]
    # With a controllable pitch, one shaft speed serves several powers.
    power = [q for q in logged if "power" in q][:1]
    quantities = list(dict.fromkeys(logged[:1] + power))
    levels = np.array([[run.average_shafts(q) for q in quantities] for run in runs], dtype=float)
    tolerances = np.array([SAME_SETTING[q] for q in quantities])

    def compare(one: Floats, other: Floats) -> Floats:
        """Return the differences, as shares of what one setting allows."""
        return np.asarray(np.abs(one - other) / np.maximum(abs(one), abs(other)) / tolerances)

    def can_pair(i: int) -> bool:
        alike = i + 1 < len(runs) and (compare(levels[i], levels[i + 1])[:1] <= 1).all()
        return bool(alike) and _are_reciprocal(runs[i], runs[i + 1])

    found, settings = list(runs), list[Floats]()
    for i, (first, second) in enumerate(pairwise(runs)):
        if found[i].partner or not can_pair(i):
            continue
        # Wind alone can part the powers of a double run, but then it parts those of the next too.
        apart = compare(levels[i], levels[i + 1]).max(initial=0)
        if apart > 1 and can_pair(i + 1) and compare(*levels[i + 1 : i + 3]).max() < apart / 3:
            continue
        level = (levels[i] + levels[i + 1]) / 2
        if not any((compare(level, known) <= 1).all() for known in settings):
            settings.append(level)
        nearest = np.argmin([compare(level, known).max(initial=0) for known in settings])
        setting = 1 + int(nearest) if quantities else None
        found[i] = replace(first, partner=second.number, setting=setting)
        found[i + 1] = replace(second, partner=first.number, setting=setting)
    return found


def _are_reciprocal(first: Run, second: Run) -> bool:
    turn = off_bow(second.means["heading"].value - first.means["heading"].value)
    return bool(turn >= math.pi - RECIPROCAL) and second.start - first.end <= LONGEST_WAIT


def find_double_runs(log: Log, min_minutes: float) -> FoundRuns:
    """Find the steady runs, take their means and pair them."""
    log, left_out = clean_log(log)
    search = find_runs(log, 60 * min_minutes)
    steady, strays = drop_strays(log.signals, [*search.runs, *search.unsettled])
    signals = select_signals(replace(log, signals=steady), search)
    runs, legs = (
        [
            Run(number, *stretch, average_run(signals, stretch))
            for number, stretch in enumerate(stretches, start=first)
        ]
        for stretches, first in ((search.runs, 1), (search.unsettled, len(search.runs) + 1))
    )
    for run in runs:
        if (stretch := Stretch(run.start, run.end)) in search.wandering:
            _add_wander(run.means, signals, stretch)
    cautions = (
        *describe_left_out(left_out, strays, search.runs),
        *describe_frozen(log.signals, search.runs),
    )
    return FoundRuns(log, search, tuple(pair_runs(runs)), float(min_minutes), tuple(legs), cautions)


def _add_wander(means: dict[str, Mean], signals: Mapping[str, Signal], run: Stretch) -> None:
    """A run that is no longer than the speed's wander holds one sample of it, not many."""
    starts = np.arange(run.start, run.end - 30, 10.0)
    for name in SPEEDS:
        if name in means:
            wander = float(np.nanstd(signals[name].means(starts, starts + 30)))
            means[name] = Mean(means[name].value, math.hypot(means[name].uncertainty or 0, wander))
