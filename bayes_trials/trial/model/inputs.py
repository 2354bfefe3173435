"""One trial as the terms and arrays that the methods of analysis read.

Every trial gives the same set, with neutral values for what it lacks, so that one compiled model
serves them all.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayes_trials.inference.affine import AffineTerm, AffineTerms, StackedTerms
from bayes_trials.inference.joint import JointPrior
from bayes_trials.inference.priors import Prior
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.curves import LogCurve
from bayes_trials.ship.curves import PowerKind, Tank
from bayes_trials.trial.case.measures import LOG
from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.scope import Scope
from bayes_trials.trial.case.states import find_state, get_guaranteed_state
from bayes_trials.trial.corrections.terms import build_correction_terms
from bayes_trials.trial.model.current import CurrentModel, build_current_prior
from bayes_trials.trial.model.instruments import build_instrument_terms
from bayes_trials.trial.model.learned import select_fleet_correlations
from bayes_trials.trial.model.priors import (
    build_input_terms,
    resolve_priors,
    takes_open_water_slope,
)
from bayes_trials.trial.model.quantities import Quantities, RunData, WitnessData
from bayes_trials.trial.model.states import StateModel, build_state_model
from bayes_trials.trial.model.unsteady import build_unsteady_terms
from bayes_trials.trial.model.wake import build_level_term


class Target(NamedTuple):
    """A power at which a speed is wanted, and the tank's curve if that is for another draught."""

    power: float
    kind: PowerKind
    curve: LogCurve | None = None
    #: If not the guaranteed one.
    state: str | None = None


@dataclass(frozen=True)
class ModelInputs:
    """A trial made ready for one method of analysis.

    The corrections are evaluated at the speeds through the water ``speed``, and at the delivered
    ``power`` that is left when wind, waves and water are taken out. A device's thrust has
    multiplied that power by ``by_thrust``.
    """

    trial: Trial
    scope: Scope
    priors: Mapping[str, Prior]
    current: CurrentModel
    speed: Floats
    power: Floats
    by_thrust: Floats | float = field(default=1.0, kw_only=True)

    @classmethod
    def of(cls, trial: Trial, method: Method = "bayes") -> ModelInputs:
        """Resolve the priors, and start from the measured speeds and powers."""
        runs, scope = trial.runs, Scope.of(trial, method)
        priors = resolve_priors(trial, scope)
        power = _resolve_drive(trial)[1] * trial.transmission(runs.power_kind)
        return cls(trial, scope, priors, build_current_prior(trial, priors), runs.speed, power)

    def at(self, speed: Floats, power: Floats) -> ModelInputs:
        """Return the same model with its corrections evaluated at better speeds and powers."""
        return replace(self, speed=speed, power=np.where(np.isfinite(power), power, self.power))

    @cached_property
    def terms(self) -> AffineTerms:
        """The uncertain inputs, the corrections and the current."""
        terms = AffineTerms(
            **build_input_terms(self.priors),
            **self._corrections(),
            current=self.current.at_runs.term,
        )
        waves = terms["waves_by_formula"].offset
        weather = np.hypot(np.hypot(terms["wind_by_formula"].offset, waves), self.states.thrust)
        resistance = self._resistance
        terms["weather_by_formula"] = AffineTerm.of(weather)
        # The root of the waves' share of the resistance goes as the ship's motions do.
        motion = np.sqrt(np.maximum(waves, 0) / resistance)
        terms["wake_change"] = terms["wake_in_waves"].times(motion)
        terms |= build_unsteady_terms(self.trial, self.priors, self.current, weather, resistance)
        # Where the runs cannot show how strong the weather was, it counts as ordinary.
        by_heading = terms["unrecorded_weather_by_heading"]
        shown = self.scope.method == "bayes" and np.ptp(self.trial.runs.direction)
        terms["weather_shown"] = (
            by_heading if shown else AffineTerm.of(np.linalg.norm(by_heading.slopes))
        )
        terms |= {"state_required": self.states.required, "state_supplied": self.states.supplied}
        # The witnesses come last, so that empty slots can follow them in a compiled model.
        terms |= build_instrument_terms(self.trial, self.scope, self.priors)
        if self.scope.wake:
            terms["propeller_level"] = build_level_term(self.trial, self.priors, self.data)
        return terms

    @property
    def _resistance(self) -> Floats:
        return self.data.efficiency * self.power / self.speed

    @cached_property
    def states(self) -> StateModel:
        """How the runs' states differ."""
        unaided = self._resistance / self.by_thrust
        return build_state_model(self.trial, self.priors, self.speed, unaided)

    def _corrections(self) -> dict[str, AffineTerm]:
        return build_correction_terms(self.trial, self.scope, self.priors, self.speed, self.power)

    @cached_property
    def unknowns(self) -> list[str]:
        """The names of the unknowns, in order."""
        return self.terms.unknowns

    @cached_property
    def joint_prior(self) -> JointPrior:
        """That of the `unknowns`."""
        tails = {name: prior.dof for name, prior in self.priors.items()}
        return JointPrior.of(
            self.unknowns, tails, select_fleet_correlations(self.trial, self.scope)
        )

    @cached_property
    def _stacked(self) -> StackedTerms:
        return StackedTerms(self.terms)

    def evaluate(self, unknowns: Floats) -> Quantities:
        """Return the quantities for rows of the `unknowns`."""
        return Quantities.of(self._stacked.at(unknowns))

    def evaluate_at_centre(self) -> Quantities:
        """Return the quantities with every unknown at its prior's centre, as one draw."""
        return self.evaluate(np.zeros((1, len(self.unknowns))))

    @cached_property
    def data(self) -> RunData:
        """What was measured and predicted."""
        trial, runs = self.trial, self.trial.runs
        shaft_speed, power = _resolve_drive(trial)
        transmission = trial.transmission(runs.power_kind)
        reference_power = geometric_mean(power) * transmission
        tank = trial.tank_curve(trial.tank) if trial.tank and self.scope.tank else None
        knots, pieces = tank or LogCurve.level(reference_power)
        return RunData(
            has_characteristic=float(self.scope.characteristic),
            speed=runs.speed,
            direction=runs.direction,
            power=power,
            shaft_speed=shaft_speed,
            speed_sd=np.zeros(1) if runs.speed_sd is None else runs.speed_sd,
            power_sd=np.zeros(1) if runs.power_sd is None else runs.power_sd / power,
            zero_power=np.max(power / shaft_speed) * shaft_speed,
            transmission=transmission,
            efficiency=trial.working_efficiency(self.speed),
            reference_power=reference_power,
            reference_speed=geometric_mean(runs.speed),
            advance=self._advance(reference_power),
            tank_knots=knots,
            tank_pieces=pieces,
            witnesses=tuple(
                WitnessData(
                    np.where(read > 0, read, read.max()),
                    (read > 0).astype(float),
                    float(name == LOG),
                )
                for name in self.scope.witnesses
                for read in [runs.witnesses[name]]
            ),
        )

    def _advance(self, reference_power: float) -> float:
        """ξ_n is for calm water, unless it was read from an open-water curve at the runs' torque."""
        if "xi_shaft_speed" not in self.priors or takes_open_water_slope(self.trial, self.scope):
            return 1.0
        return (geometric_mean(self.power) / reference_power) ** self.priors[
            "xi_shaft_speed"
        ].centre

    @cached_property
    def target(self) -> Target | None:
        """Where the result is read: the contract's power, or else the runs' mean; if any."""
        if not self.scope.power:
            return None
        power = self.trial.guarantee.calm_power or geometric_mean(self.data.power)
        tank = self.trial.contract_tank if self.scope.conversion else None
        return self._target(power, self.scope.power_kind, tank)

    @cached_property
    def further_targets(self) -> dict[tuple[str, str], Target]:
        """Where other speeds are read: by "index", "guarantee" or "state", and by name.

        A guarantee in a state that this method does not analyse has none.
        """
        trial, main = self.trial, self.target
        if main is None:
            return {}
        found = {
            ("index", index): self._target(
                point.power, point.power_kind, point.tank or trial.contract_tank
            )
            for index, point in trial.reference_points.items()
        }
        for name, own in trial.split_guarantees().items():
            named = own.case.contract.state
            state = find_state(own, named) if named else get_guaranteed_state(own)
            if own.guarantee.calm_power and (state or not named):
                target = self._target(
                    own.guarantee.calm_power, own.guarantee.power_kind, own.contract_tank
                )
                found["guarantee", name] = target._replace(state=state)
        return found | {
            ("state", state): main._replace(state=state) for state in self.states.departures
        }

    def _target(self, power: float, kind: PowerKind, tank: Tank | None) -> Target:
        other = tank is not None and not self.trial.is_trial_curve(tank)
        return Target(power, kind, self.trial.tank_curve(tank) if tank and other else None)


def geometric_mean(values: Floats) -> float:
    """Return the geometric mean."""
    return float(np.exp(np.mean(np.log(values))))


def _resolve_drive(trial: Trial) -> tuple[Floats, Floats]:
    """Return `RunData.shaft_speed` and `RunData.power`."""
    runs, shaft_speed = trial.runs, trial.runs.shaft_speed
    if shaft_speed is None:
        # At a fixed pitch, shaft speed goes nearly as the cube root of power.
        shaft_speed = np.ones(len(runs)) if runs.power is None else np.cbrt(runs.power)
    shaft_speed = shaft_speed / geometric_mean(shaft_speed)
    return shaft_speed, shaft_speed**3 if runs.power is None else runs.power
