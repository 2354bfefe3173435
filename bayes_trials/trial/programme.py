"""How a trial's runs belong together: double runs, and legs sailed without a long pause."""

import numpy as np
from numpy.typing import NDArray

from bayes_trials.physics.constants import HOUR
from bayes_trials.trial.case.record import Runs

#: After a pause this long, the runs before it say little about the current or the wind.
LONG_PAUSE = 6 * HOUR


def double_runs(runs: Runs) -> NDArray[np.intp]:
    """Return rows of two successive runs on reciprocal headings at one setting."""
    pairs = []
    first = 0
    while (second := first + 1) < len(runs):
        paired = (
            runs.direction[first] != runs.direction[second]
            and runs.track[first] == runs.track[second]
            and runs.time[second] - runs.time[first] < LONG_PAUSE
            and (runs.setting is None or runs.setting[first] == runs.setting[second])
        )
        if paired:
            pairs.append((first, second))
        first += 2 if paired else 1
    return np.array(pairs, dtype=np.intp).reshape(-1, 2)


def legs(runs: Runs) -> list[NDArray[np.intp]]:
    """Return the groups of runs that share one current: on one track, with no long pause."""
    groups = []
    for track in np.unique(runs.track):
        members = np.flatnonzero(runs.track == track)
        groups += np.split(members, np.flatnonzero(np.diff(runs.time[members]) > LONG_PAUSE) + 1)
    return groups
