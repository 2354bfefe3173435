"""Whether the clocks of logs agree: each with itself, and each with the others."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import DAY, HOUR
from bayes_trials.records.clocks import describe_offset
from bayes_trials.records.faults import Caution, Fault, refuse
from bayes_trials.records.logs.log import ROWS, Recording
from bayes_trials.records.logs.signal import Signal

_JITTER = 2.0  # s
_STEP, _MOST_POINTS = 10.0, 50_000
_MOST_PAIRS = 20
#: Signals by which two logs can be lined up, if both have the same.
_ALIKE = ("heading", "course over ground", "speed over ground", "shaft speed", "shaft power")
#: Failing that, any two of these rise and fall together, as this power of each.
_PACE = {
    **dict.fromkeys(
        ("speed over ground", "speed through water", "shaft speed", "engine speed"), 1.0
    ),
    **dict.fromkeys(("shaft power", "brake power", "delivered power", "electric power"), 1 / 3),
    "shaft torque": 1 / 2,
}


class _Match(NamedTuple):
    """Two signals, the least offset that they can show [s], and the correlation that shows it."""

    names: tuple[str, str]
    signals: tuple[Signal, Signal]
    least_offset: float
    least_correlation: float


def question_order(
    time: Floats, lines: Floats, values: Floats | None = None, *, amounts: bool = False
) -> Iterator[str]:
    """Yield cautions for times, in the order of a file's lines, that go back or repeat.

    Repeats are looked for only among ``values``. They matter if those differ, or if the table has
    ``amounts``, which are summed.
    """
    steps = np.diff(time)
    back = np.flatnonzero(steps < -_JITTER)
    if len(back) and np.sum(steps > 0) == 0:
        yield "its newest line comes first."
    elif len(back):
        size = -steps[back[0]]
        cause = ""
        for usual, words in (
            (HOUR, "the end of summer time"),
            (DAY / 2, "a 12-hour clock"),
            (DAY, "a date that does not change at midnight"),
        ):
            cause += f", as with {words}" * bool(abs(size - usual) < 0.05 * usual)
        yield Caution(
            f"the time goes back by {describe_offset(size)} at line {lines[back[0] + 1]:.0f}{cause}"
            + f", and {len(back) - 1} more time(s)" * (len(back) > 1)
            + ". The lines are put in order of time, and any that overlap are mixed. If the "
            "clock was changed, correct the times."
        )
    if values is None:
        return
    if len(same := np.flatnonzero((steps == 0) & (amounts | (np.diff(values) != 0)))):
        summed = ", except that hours, distances and amounts of fuel are summed. Delete any copy"
        yield Caution(
            f"{len(same):,} line(s), first line {lines[same[0] + 1]:.0f}, repeat the time of the "
            f"line before{' with other values' * (not amounts)}. Those of one time are averaged"
            f"{summed * amounts}."
        )


def check_zones(recordings: Sequence[Recording]) -> Iterator[str]:
    """Refuse a zone that is not understood beside another zone, unless the logs' signals line up.

    Otherwise yield a caution.
    """
    faults = []
    for one in recordings:
        others = [r for r in recordings if _name_zone(r) != _name_zone(one)]
        if not one.unknown_zone or not others:
            continue
        problem = f'The time zone "{one.unknown_zone}" is not understood'
        cure = (
            "Give its offset from UTC in the header or under [tables.columns], as in "
            '"time [UTC+2]" for a clock that is two hours ahead.'
        )
        zoned = [r for r in others if r.zoned or r.unknown_zone]
        if zoned and not any(_line_up(one, other) for other in zoned):
            problem += f", so this cannot be put on one clock with {zoned[0].file.name}."
            faults.append(Fault(one.file.name, "", problem, cure))
        else:
            yield Caution(
                f"{one.file.name}: {problem}, and is taken to be that of {others[0].file.name}. {cure}"
            )
    refuse(faults)


def _name_zone(recording: Recording) -> str:
    name = recording.unknown_zone.casefold()
    return "local" if name.startswith(("local", "lt", "ship", "smt")) else name


def _line_up(first: Recording, second: Recording) -> bool:
    """Tell whether two logs' signals fit as their times stand, and at no other offset better."""
    match = _choose_match(first, second)
    return match is not None and _find_offset(match, 0.0) == 0


def compare_recordings(recordings: Sequence[Recording], shifts: Sequence[float]) -> Iterator[str]:
    """Yield a caution for logs of different signals that seem to be on different clocks."""
    names = [{channel.name for channel in r.channels} - {ROWS} for r in recordings]
    spans = [np.add(r.span, shift) for r, shift in zip(recordings, shifts, strict=True)]
    # Files of the same signals are parts of one log, and one day's runs are much like the next's.
    pairs = [(i, j) for i, j in combinations(range(len(names)), 2) if names[i] != names[j]]

    def overlap(i: int, j: int) -> bool:
        return bool(spans[i][0] <= spans[j][1] and spans[j][0] <= spans[i][1])

    def is_alone(i: int) -> bool:
        return not any(overlap(*pair) for pair in pairs if i in pair)

    for i, j in [p for p in pairs if overlap(*p) or any(map(is_alone, p))][:_MOST_PAIRS]:
        first, second = recordings[i].file.name, recordings[j].file.name
        match = _choose_match(recordings[i], recordings[j])
        if match and (offset := _find_offset(match, shifts[j] - shifts[i])):
            yield Caution(
                f"The clock of {second} seems to be {describe_offset(offset)} "
                f"{'ahead of' if offset > 0 else 'behind'} that of {first}: its {match.names[1]} "
                f"fits the {match.names[0]} there far better so. Nothing was shifted. Correct the "
                'times, or give a table its zone, as in "time [UTC+2]".'
            )
        elif not overlap(i, j):
            apart = describe_offset(spans[j][0] - spans[i][0])
            yield Caution(
                f"{first} and {second} have no time in common: they begin {apart} apart. Check "
                "their clocks."
            )


def _choose_match(first: Recording, second: Recording) -> _Match | None:
    one, other = (
        {c.name: c.signal for c in r.channels if 0 < c.signal.step <= 600} for r in (first, second)
    )
    for name in _ALIKE:
        if name in one and name in other:
            return _Match((name, name), (one[name], other[name]), 30.0, 0.95)
    found = [
        next(((n, power) for kind, power in _PACE.items() for n in own if n.startswith(kind)), None)
        for own in (one, other)
    ]
    if not (found[0] and found[1]):
        return None
    paces = [
        Signal(own[name].time, np.abs(own[name].values) ** power)
        for own, (name, power) in ((one, found[0]), (other, found[1]))
    ]
    # A ship takes minutes to follow her engine.
    return _Match((found[0][0], found[1][0]), (paces[0], paces[1]), 600.0, 0.75)


def _find_offset(match: _Match, shift: float) -> float | None:
    """Return how far the second signal's clock is ahead, if they then correlate far better.

    It is zero if they correlate well, and best, as they stand; and None if nothing can be told.
    """
    step = max(_STEP, *(np.ptp(signal.time) / _MOST_POINTS for signal in match.signals))
    size = 2 ** math.ceil(math.log2(sum(np.ptp(s.time) / step + 2 for s in match.signals)))
    spectra, counts = [], []
    for signal in match.signals:
        values = signal.at(np.arange(signal.time[0], signal.time[-1], step))
        known = np.isfinite(values)
        if known.sum() < 30:
            return None
        values = np.exp(1j * values) if signal.angular else values
        values = np.where(known, values - values[known].mean(), 0)
        spectra.append([np.fft.fft(x, size) for x in (known, values, np.abs(values) ** 2)])
        counts.append(known.sum())

    def add_up(i: int, j: int) -> np.ndarray:
        """Sum the products of these powers of the two signals, at every lag."""
        return np.fft.ifft(spectra[0][i].conj() * spectra[1][j])

    count = np.maximum(add_up(0, 0).real, 1)
    first, second = add_up(1, 0), add_up(0, 1)
    spreads = [
        add_up(*p).real - abs(s) ** 2 / count for p, s in (((2, 0), first), ((0, 2), second))
    ]
    covariance = (add_up(1, 1) - first * second / count).real
    correlation = covariance / np.sqrt(np.maximum(spreads[0] * spreads[1], 1e-12))
    lags = np.arange(size)
    lags[lags > np.ptp(match.signals[1].time) / step + 1] -= size
    offsets = lags * step + match.signals[1].time[0] + shift - match.signals[0].time[0]
    best = int(np.argmax(np.where(count >= 0.7 * min(counts), correlation, -2)))
    near = (np.abs(offsets) <= max(match.least_offset, step)) & (count >= 30)
    as_given = correlation[near].max(initial=0)
    clear = correlation[best] >= match.least_correlation and (
        1 - correlation[best] < 0.5 * (1 - as_given) - 0.005
    )
    # Logs with the same beginning, end and gaps, but for a zone's offset, need no more than to fit.
    twins = count[0] >= 0.98 * max(counts) and abs((offsets[0] + 450) % 900 - 450) <= 3 * step
    if twins and not near[0] and correlation[0] >= max(match.least_correlation, as_given):
        best, clear = 0, True
    if near[best] and correlation[best] >= match.least_correlation:
        return 0.0
    if not clear or near[best] or count[best] < 0.7 * min(counts):
        return None
    # Zones differ by quarters of an hour, which is all that unlike signals can tell.
    zone = round(offsets[best] / 900) * 900
    return float(zone if abs(offsets[best] - zone) < match.least_offset / 2 else offsets[best])
