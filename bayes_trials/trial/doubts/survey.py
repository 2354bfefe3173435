"""One version of a case, with the figures that the comparisons and the slips read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayes_trials.inference.priors import Prior
from bayes_trials.physics import wind
from bayes_trials.physics.arrays import Floats, take_median
from bayes_trials.physics.constants import KILO, KNOT, RPM
from bayes_trials.ship.curves import Tank
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.scope import Scope
from bayes_trials.trial.doubts.quick_fit import QuickFit, QuickFitter
from bayes_trials.trial.model.differences import solve_shaft_speed
from bayes_trials.trial.model.inputs import geometric_mean
from bayes_trials.trial.model.priors import resolve_priors
from bayes_trials.uncertainty.doubts import Comparison

#: Gives its comparisons; or, as text, what the case lacks for them. It gives nothing if they have
#: no bearing.
Compare = Callable[["Survey"], Iterable[Comparison | str]]


@dataclass(frozen=True)
class Question:
    """What a surveyor asks of a case.

    ``gist`` is the answer "no" in a clause, and ``guards_against`` names the slips that cannot be seen
    if the case is too thin to be asked.
    """

    text: str
    gist: str
    compare: Compare
    guards_against: str
    needs_fit: bool = False


@dataclass(frozen=True)
class Survey:
    """A trial, and the ``questions`` to be put to it."""

    trial: Trial
    questions: Sequence[Question]
    fitter: QuickFitter

    @cached_property
    def _plain_answers(self) -> dict[Question, list[Comparison | str]]:
        return {q: list(q.compare(self)) for q in self.questions if not q.needs_fit}

    @cached_property
    def answers(self) -> list[list[Comparison | str]]:
        """What each question found."""
        return [
            list(q.compare(self)) if q.needs_fit else self._plain_answers[q] for q in self.questions
        ]

    @cached_property
    def plain_surprise(self) -> float:
        """That of the comparisons that need no fit, and so are quick."""
        found = (c for answers in self._plain_answers.values() for c in answers)
        return sum(c.surprise for c in found if isinstance(c, Comparison))

    @cached_property
    def comparisons(self) -> dict[str, Comparison]:
        """Those that could be made, by name."""
        return {c.name: c for found in self.answers for c in found if isinstance(c, Comparison)}

    @cached_property
    def scope(self) -> Scope:
        """What the Bayesian method makes of its data."""
        return Scope.of(self.trial, "bayes")

    @cached_property
    def witness_priors(self) -> dict[str, Prior]:
        """The priors, were every witness heard."""
        heard = replace(self.scope, witnesses=tuple(self.trial.runs.witnesses))
        return resolve_priors(self.trial, heard)

    @cached_property
    def fit(self) -> QuickFit | None:
        """The quick fit of its runs."""
        return self.fitter.fit(self.trial)

    @property
    def contract_curve(self) -> Tank | None:
        """The curve that is taken to hold at the contract's draught."""
        return self.trial.contract_tank or self.trial.tank

    def read_speed(self, tank: Tank, stated_power: float) -> float:
        """Return a curve's speed at a power of the contract's kind."""
        power = stated_power * self.trial.transmission(self.trial.guarantee.power_kind)
        return look_up(power, self.trial.tank_power(tank), tank.speed)

    def read_power(self, tank: Tank, speed: float) -> float:
        """Return a curve's power, of the contract's kind, at a speed."""
        power = look_up(speed, tank.speed, self.trial.tank_power(tank))
        return power / self.trial.transmission(self.trial.guarantee.power_kind)

    @cached_property
    def power_factor(self) -> float | None:
        """C_P: the ship's power over the tank's, at the runs' mean speed."""
        return self.fit.view.inputs.curve_level.item() if self.fit and self.scope.tank else None

    @cached_property
    def propeller_factor(self) -> float | None:
        """C_P/C_N³: the propeller's torque coefficient over the tank's, at the runs' mean speed.

        Neither a hull's resistance nor its wake moves this much, and a torque meter's gain moves it
        in full.
        """
        tank, fit, factor = self.trial.tank, self.fit, self.power_factor
        if not (
            fit and factor and tank and tank.shaft_speed is not None and self.scope.characteristic
        ):
            return None
        speed = fit.view.model.data.reference_speed
        power = factor * look_up(speed, tank.speed, self.trial.tank_power(tank))
        assert self.trial.runs.shaft_speed is not None
        near = geometric_mean(self.trial.runs.shaft_speed)
        rate = solve_shaft_speed(
            fit.view.characteristic,
            power / self.trial.transmission(self.scope.power_kind),
            speed,
            near,
        ).item()
        return (
            factor / (rate / look_up(speed, tank.speed, tank.shaft_speed)) ** 3
            if rate > 0
            else None
        )

    @cached_property
    def true_wind(self) -> np.ndarray | None:
        """Each run's, at the anemometer, if the wind is corrected for."""
        runs = self.trial.runs
        if not self.scope.wind:
            return None
        return wind.true_wind(
            relative=runs.relative_wind, ground_speed=runs.speed, heading=runs.heading
        )

    @cached_property
    def particulars(self) -> dict[str, float]:
        """As `ship.proportions` takes them, with the runs' middle power, speed and shaft speed."""
        case, runs = self.trial.case, self.trial.runs
        given = {
            key: value for key, value in (*case.ship, *case.condition) if isinstance(value, float)
        }
        if "draught_fore_m" in given and "draught_aft_m" in given:
            given["draught_m"] = (given["draught_fore_m"] + given["draught_aft_m"]) / 2
        if runs.power is not None and runs.power_kind != "effective":
            given |= {
                "power_kw": take_median(runs.power) / KILO,
                "speed_kn": take_median(runs.speed) / KNOT,
            }
            if runs.shaft_speed is not None and self.scope.characteristic:
                given |= {
                    "shaft_speed_rpm": take_median(runs.shaft_speed) / RPM,
                    "shafts": case.ship.shafts or 1,
                }
        return given


def look_up(at: float, known: Floats, values: Floats) -> float:
    """Return a rising curve's value, straight in logarithms between its points and beyond them."""
    x, y = np.log(known), np.log(values)
    right = min(max(int(np.searchsorted(x, np.log(at))), 1), len(x) - 1)
    slope = (y[right] - y[right - 1]) / (x[right] - x[right - 1])
    return float(np.exp(y[right] + slope * (np.log(at) - x[right])))


def format_excess(ratio: float) -> str:
    """Return a ratio as "6 % more" or "25 % less"."""
    return f"{100 * abs(ratio - 1):.0f} % {'more' if ratio > 1 else 'less'}"
