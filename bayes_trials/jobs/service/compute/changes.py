"""What no event explains: lasting steps and passing spells in her power, and long gaps in her log."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from bayes_trials.jobs.service.case.record import ServiceRecord
from bayes_trials.jobs.service.compute.posterior import ServicePosterior
from bayes_trials.physics.arrays import Floats, estimate_scatter
from bayes_trials.physics.constants import DAY

_LEAST_CHANGE, _MOST_CHANGES = 0.07, 3
#: The fewest rows in a spell, and on either side of a step.
_FEWEST_IN, _FEWEST_BESIDE = 10, 20
_LONGEST_SPELL = 183 * DAY
#: A spell has one date more to choose than a step, so it must explain this much more.
_SPELLS_HANDICAP = 1.2
#: A change must be this many times the scatter of means over `_BIN`, less if it lasts longer.
_STANDS_OUT, _BIN, _MOST_BINS = 5.5, 10 * DAY, 4
_LEAST_GAP, _NEAR_GAP, _FEWEST_PAUSES = 12 * DAY, 7 * DAY, 4


class Change(NamedTuple):
    """In ln of the power. One that is "open" touches an end of the log, and may be either."""

    kind: Literal["step", "spell", "open"]
    start: float
    end: float
    size: float


def find_changes(posterior: ServicePosterior) -> list[Change]:
    """Return those that stand out, in order of time."""
    record, time = posterior.record, posterior.model.days["time"].to_numpy()
    known = [1.0 * (time > event.time) for event in record.events if event.kind != "inspection"]
    return search_changes(time, posterior.normalise_days(), known)


def search_changes(time: Floats, values: Floats, known: list[Floats]) -> list[Change]:
    """Add the best step or spell to a line and the ``known`` columns, for as long as it stands out."""
    from scipy.ndimage import median_filter

    if len(time) < 2 * _FEWEST_BESIDE:
        return []
    read, values = values, median_filter(values, 5, mode="mirror")
    columns, spans = [np.ones(len(time)), (time - time[0]) / np.ptp(time), *known], []
    for _ in range(_MOST_CHANGES):
        first, last = _choose_span(time, values, np.column_stack(columns))
        own = 1.0 * ((time >= time[first]) & (time <= time[last - 1]))
        design = np.column_stack([*columns, own])
        sizes = np.linalg.lstsq(design, values)[0]
        bins = np.unique(time // _BIN, return_inverse=True)[1]
        means = np.bincount(bins, values - design @ sizes) / np.bincount(bins)
        lasting = min(len(set(bins[own > 0])), len(set(bins[own == 0])), _MOST_BINS)
        scatter = estimate_scatter(means) / np.sqrt(lasting or 1)
        # Rows may be rougher here than elsewhere, as where a signal is lacking.
        near = (read - design @ sizes)[max(first - _FEWEST_BESIDE, 0) : last + _FEWEST_BESIDE]
        rough = estimate_scatter(near) / np.sqrt(min(last - first, first, 2 * _FEWEST_BESIDE))
        if abs(sizes[-1]) < max(_LEAST_CHANGE, _STANDS_OUT * max(scatter, 1.2 * rough)):
            break
        columns.append(own)
        spans.append((first, last))
    sizes = np.linalg.lstsq(np.column_stack(columns), values)[0][len(columns) - len(spans) :]
    changes = (_describe(time, *span, size) for span, size in zip(spans, sizes, strict=True))
    return sorted((c for c in changes if abs(c.size) > _LEAST_CHANGE), key=lambda c: c.start)


def _choose_span(time: Floats, values: Floats, design: Floats) -> tuple[int, int]:
    """Return the rows whose own level would take most from the sum of squares."""
    from scipy.linalg import orth

    basis, count = orth(design), len(time)
    left = values - basis @ (basis.T @ values)
    sums = np.vstack([np.zeros(basis.shape[1] + 1), np.cumsum(np.c_[left, basis], axis=0)])
    first, last = np.triu_indices(count + 1, _FEWEST_IN)
    to_end = last == count
    brief = time[last - 1] - time[first] < _LONGEST_SPELL
    allowed = (first >= _FEWEST_IN) & (to_end | (brief & (last <= count - _FEWEST_IN)))
    first, last, to_end = first[allowed], last[allowed], to_end[allowed]
    within = sums[last] - sums[first]
    free = last - first - np.sum(within[:, 1:] ** 2, axis=1)
    gain = within[:, 0] ** 2 / np.maximum(free, 1) / np.where(to_end, 1, _SPELLS_HANDICAP)
    best = gain.argmax()
    return int(first[best]), int(last[best])


def _describe(time: Floats, first: int, last: int, size: float) -> Change:
    if last < len(time):
        return Change("spell", time[first], time[last - 1], size)
    if first < _FEWEST_BESIDE:
        return Change("open", time[0], time[first - 1], -size)
    if last - first < _FEWEST_BESIDE:
        return Change("open", time[first], time[-1], size)
    return Change("step", time[first - 1], time[first], size)


def find_gaps(record: ServiceRecord) -> list[tuple[float, float]]:
    """Return the stretches without sailing that are long for her, and have no event."""
    table = record.readings.table
    time = table["time"][table["moving"]].to_numpy()
    pauses = np.diff(time)
    stays = pauses[pauses > max(2 * DAY, 2.5 * record.readings.blocks.duration)]
    usual = np.median(stays) if len(stays) >= _FEWEST_PAUSES else record.readings.blocks.duration
    return [
        (float(start), float(end))
        for start, end in np.c_[time[:-1], time[1:]][pauses > max(_LEAST_GAP, 2.5 * usual)]
        if not any(start - _NEAR_GAP < e.time < end + _NEAR_GAP for e in record.dated_events)
    ]
