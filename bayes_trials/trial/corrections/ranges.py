"""Whether each correction was used where it applies."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bayes_trials.physics import shallow, spectra, waves
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import GRAVITY, KNOT
from bayes_trials.ship.waves import get_wave_method
from bayes_trials.trial.case.choice import NAMES
from bayes_trials.trial.case.particulars import build_hull, describe_ship
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.scope import Scope
from bayes_trials.trial.corrections.waves import SeaLoad, compute_sea_loads
from bayes_trials.uncertainty.checks import Check, warn_of

#: The procedures' limit on the difference in displacement that may be corrected for.
DISPLACEMENT_LIMIT = 0.02
#: Waves lower than this [m] add too little for their method's range to matter.
_SLIGHT_SEA = 0.5
_MOST_BEYOND_TABLE = 0.25


def check_ranges(trial: Trial, scope: Scope, speed: Floats) -> Check:
    """Ask whether the corrections apply at these speeds through the water."""
    question = "Were the correction methods used within their range?"
    if not (scope.waves or scope.shallow_water or scope.displacement):
        return Check("methods", question, "skipped", "No method with a limited range was used.")
    concerns = [
        text for method in scope.waves for text in _check_wave_range(trial, scope, method, speed)
    ]
    for method in scope.shallow_water:
        least = compute_least_depth(trial, method, speed)
        if (too_shallow := np.asarray(trial.runs.water_depth) < least).any():
            concerns.append(
                f"{NAMES[method]} needs a depth of {least[too_shallow].max():.1f} m, which "
                f"{trial.runs.name(too_shallow)} did not have."
            )
    if scope.displacement and abs(trial.overweight or 0) > DISPLACEMENT_LIMIT:
        concerns.append(
            f"The displacement is {trial.overweight:+.1%} off the tank test's, and the Admiralty "
            f"formula is meant for up to {DISPLACEMENT_LIMIT:.0%}."
        )
    return warn_of("methods", question, concerns, "Yes, as far as the data show.")


def compute_least_depth(trial: Trial, method: str, speed: Floats) -> Floats:
    """Return the least depth at which a shallow-water method applies."""
    limit = shallow.least_depth_for_raven if method == "raven" else shallow.least_depth_for_lackenby
    return limit(build_hull(trial), speed)


def _check_wave_range(trial: Trial, scope: Scope, key: str, speed: Floats) -> Iterator[str]:
    method = get_wave_method(key)
    runs, name, length = trial.runs, method.label, trial.case.ship.lpp_m
    if clauses := method.list_exceeded_limits(describe_ship(trial), speed):
        yield f"The ship is outside the range of {name}: {'; '.join(clauses)}."
    for load in compute_sea_loads(trial, key, speed):
        felt, what = load.sea.height > _SLIGHT_SEA, load.sea.label
        abeam = felt & ~load.counted & (load.angle < np.pi - waves.HEAD_SECTOR)
        if abeam.any():
            rest = (
                "rests on the prior waves_abeam_percent"
                if scope.method == "bayes"
                else "is left in"
            )
            yield (
                f"The {what} came from the side in {runs.name(abeam)}, where {name} does not "
                f"apply; its effect {rest}."
            )
        if length:
            wavelength = GRAVITY * load.period**2 / (2 * np.pi)
            if (long := felt & load.counted & (wavelength > method.longest_wave * length)).any():
                yield (
                    f"The {what} was up to {wavelength[long].max():.0f} m long, so the ship will "
                    f"have pitched, which {name} leaves out."
                )
        if method.headings == "table" and felt.any():
            yield from _check_transfer_function(trial, load, felt)


def _check_transfer_function(trial: Trial, load: SeaLoad, felt: np.ndarray) -> Iterator[str]:
    table = trial.wave_transfer
    assert table
    spread, outside = (
        load.spread(),
        (load.grid < table.frequency[0]) | (load.grid > table.frequency[-1]),
    )
    beyond, whole = (
        spectra.mean_resistance(part, spread, load.grid)[felt] for part in (outside, 1)
    )
    if (share := (beyond / whole).max()) > _MOST_BEYOND_TABLE:
        yield (
            f"{share:.0%} of the energy of the {load.sea.label} lies beyond the frequencies of "
            "the transfer function, which is held at its last value in short waves and zero in "
            "long ones."
        )
    if table.speed is not None:
        gap = np.abs(load.speed - np.clip(load.speed, table.speed[0], table.speed[-1])).max()
        if gap > KNOT:
            yield (
                f"The runs lie up to {gap / KNOT:.1f} kn beyond the speeds of the transfer "
                "function."
            )
