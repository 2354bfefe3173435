"""How the ship differs from state to state, as terms of unknowns that each state has to itself.

The ship's curve is that of the guaranteed state. Another state's is that times exp(level + slope · d),
with d = ln(V/V_ref), and its propeller may absorb a little more or less at given rpm and speed.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayes_trials.inference.affine import AffineTerm
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.power import loaded_power
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.states import (
    get_device_states,
    get_guaranteed_state,
    list_states,
    mark_state,
)

#: A thrust that does not change with speed saves a share of power that goes as this power of speed.
_THRUST_EXPONENT = -2.3
#: The formula of load variation does not hold where the wind does most of the work.
_LARGEST_SHARE = 0.7


class Departure(NamedTuple):
    """A state's ln P less the guaranteed state's at the trial's mean speed, and its slope in ln V."""

    level: AffineTerm
    slope: AffineTerm


@dataclass(frozen=True)
class StateModel:
    """Each state's departure, each run's factors on the power, and the maker's thrust in each run [N].

    ``by_thrust`` is the factor on each run's power that the thrust alone is worth.
    """

    departures: dict[str, Departure]
    required: AffineTerm
    supplied: AffineTerm
    thrust: Floats
    by_thrust: AffineTerm


def build_state_model(
    trial: Trial, priors: Mapping[str, Prior], speed: Floats, resistance: Floats
) -> StateModel:
    """Return the states' terms.

    ``speed`` is through the water, and ``resistance`` that in a calm with no device at work.
    """
    runs, states, thrust = trial.runs, list_states(trial), np.zeros(len(trial.runs))
    one = by_thrust = AffineTerm.of(0.0, logarithmic=True)
    if "state_power" not in priors:
        return StateModel({}, one, one, np.zeros(1), one)
    guaranteed, device = get_guaranteed_state(trial), get_device_states(trial)
    sailing = device[0] if device and trial.thrust_table else None
    plain = device[1] if device and sailing else guaranteed
    distance = np.log(speed) - np.log(runs.speed).mean()

    def draw(name: str, state: str) -> AffineTerm:
        width = priors[name].width if name in priors and state != plain else 0.0
        return AffineTerm.of(0.0, {f"{name}_{states.index(state)}": width})

    own, required = dict[str, Departure](), list[tuple[AffineTerm, Floats]]()
    for state in states:
        inside = mark_state(trial, state).astype(float)
        if state == sailing:
            assert (
                trial.thrust_table
                and runs.wind_speed is not None
                and runs.wind_direction is not None
            )
            thrust = inside * trial.thrust_table.look_up(runs.wind_speed, runs.wind_direction)
            share = np.clip(thrust / resistance, -_LARGEST_SHARE, _LARGEST_SHARE)
            xi = priors["xi_power"].centre if "xi_power" in priors else 0.0
            saved = np.log(loaded_power(ideal=1.0, added=-share, xi_power=xi))
            factor, rest = priors["thrust_factor"].term, draw("state_beside_thrust", state)
            mean = float(np.average(saved, weights=inside))
            tilt = _THRUST_EXPONENT * mean
            level = mean - tilt * float(np.average(distance, weights=inside))
            own[state] = Departure(
                AffineTerm.add(0.0, [(factor, level), (rest, 1.0)]),
                AffineTerm.add(0.0, [(factor, tilt)]),
            )
            required += [(factor, saved), (rest, inside)]
            by_thrust = AffineTerm.add(0.0, required[-2:], logarithmic=True)
        else:
            own[state] = Departure(draw("state_power", state), draw("state_slope", state))
            required += [(own[state].level, inside), (own[state].slope, inside * distance)]
    assert guaranteed
    base, first = own[guaranteed], draw("state_propeller", guaranteed)
    required += [(base.level, -np.ones(len(runs))), (base.slope, -distance)]
    supplied = [
        (draw("state_propeller", state), 1.0 * mark_state(trial, state)) for state in states
    ]
    departures = {
        state: Departure(
            *(AffineTerm.add(0.0, [(a, 1.0), (b, -1.0)]) for a, b in zip(found, base, strict=True))
        )
        for state, found in own.items()
    }
    return StateModel(
        departures,
        AffineTerm.add(0.0, required, logarithmic=True),
        AffineTerm.add(0.0, [*supplied, (first, -1.0)], logarithmic=True),
        thrust,
        by_thrust,
    )
