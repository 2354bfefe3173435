"""Which parts of the analysis a trial's data allow, and what is lost with the others."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from bayes_trials.trial.case import record
from bayes_trials.trial.case.record import PowerKind, Trial, stages
from bayes_trials.trial.programme import legs

#: What the resulting speed is: in ideal conditions at the contract's power, or at the runs' mean
#: power where no contract names one; or, with no power measured, the runs' mean through the water.
Basis = Literal["contract_power", "trial_power", "through_water"]


@dataclass(frozen=True)
class Scope:
    """The parts in use."""

    power: bool
    characteristic: bool
    tank: bool
    wind: bool
    waves: bool
    current: bool
    conversion: bool
    basis: Basis
    #: The kind of power in which the result is stated.
    power_kind: PowerKind

    @classmethod
    def of(cls, trial: Trial) -> Scope:
        """Decide from the data and the case's settings."""
        runs, case = trial.runs, trial.case
        power = runs.power is not None
        contract = power and trial.guarantee.power is not None
        return cls(
            power=power,
            characteristic=power
            and runs.shaft_speed is not None
            and runs.power_kind != "effective"
            and case.ship.propeller == "fixed-pitch",
            tank=power and trial.tank is not None,
            wind=power
            and runs.wind_speed is not None
            and trial.wind_table is not None
            and case.corrections.wind != "none",
            waves=power
            and runs.wave_height is not None
            and None not in (case.ship.breadth_m, case.condition.bow_length_m)
            and case.corrections.waves != "none",
            current=not runs.by_log and case.current.shape != "none",
            conversion=contract and trial.contract_tank is not None,
            basis="contract_power" if contract else "trial_power" if power else "through_water",
            power_kind=trial.guarantee.power_kind if contract else runs.power_kind,
        )

    @property
    def uncorrected_weather(self) -> bool:
        """Whether wind or waves took power that is not accounted for."""
        return self.power and not (self.wind and self.waves)


@dataclass(frozen=True)
class Omission:
    """Something that the trial lacks, and what was done instead.

    ``sources`` are the rows of the budget that it affects, which tell what it costs.
    """

    name: str
    text: str
    sources: tuple[str, ...] = ()


_UNRECORDED = ("unrecorded_weather", "unrecorded_weather_by_heading")
_WEATHER = (
    *("anemometer", "wind_coefficient", "wind_coefficient_shape", "wind_direction", "wind_profile"),
    *("wave_height", "wave_method", "waves_abeam", "waves_astern"),
)


def omissions(trial: Trial, scope: Scope) -> tuple[Omission, ...]:
    """Return what was left out or assumed, the weightiest first."""
    if scope.power:
        return (*_of_weather(trial, scope), *_of_current(trial, scope), *_of_power(trial, scope))
    text = (
        "No power was recorded. The result is only the mean speed through the water in the weather "
        "of the day: nothing is corrected, and no guarantee can be judged."
    )
    return (Omission("power", text), *_of_current(trial, scope))


def _of_weather(trial: Trial, scope: Scope) -> Iterator[Omission]:
    runs, corrections = trial.runs, trial.case.corrections
    reasons = {}
    for name, corrected, recorded, needs in (
        ("wind", scope.wind, runs.wind_speed, "condition.wind_coefficients"),
        ("waves", scope.waves, runs.wave_height, "ship.breadth_m and condition.bow_length_m"),
    ):
        if getattr(corrections, name) == "none":
            reasons[name] = "switched off in the case file"
        elif not corrected:
            reasons[name] = "not recorded" if recorded is None else f"it needs {needs}"
    if reasons:
        what = " or ".join(f"{name} ({reason})" for name, reason in reasons.items())
        text = (
            f"No correction was made for {what}. Weather slows a ship, so her speed in a calm is more "
            "likely above this result than below it; the interval is widened to allow for that."
        )
        yield Omission("weather", text, _UNRECORDED)


def _of_current(trial: Trial, scope: Scope) -> Iterator[Omission]:
    runs = trial.runs
    if runs.by_log:
        text = "Speed through the water is taken from the table, so it rests on the speed log."
        yield Omission("ground_speed", text, ("speed_log",))
    elif not scope.current:
        text = "The case file says that there was no current, and the interval allows for none."
        yield Omission("current", text)
    else:
        if all(len(set(runs.direction[leg])) == 1 for leg in legs(runs)):
            text = (
                "No run has a reciprocal, so the current cannot be told from the ship's own speed "
                "and rests on its prior. Double runs would remove this."
            )
            yield Omission("reciprocal_runs", text, ("current",))
        if runs.clock is None:
            text = (
                "The runs have no times. They are taken in order, "
                f"{trial.case.current.run_interval_min:g} minutes apart, with more scatter allowed."
            )
            yield Omission("times", text, ("current", "speed_scatter"))


def _of_power(trial: Trial, scope: Scope) -> Iterator[Omission]:
    runs, ship = trial.runs, trial.case.ship
    effective = runs.power_kind == "effective"
    if effective:
        text = (
            "The runs give effective power, which is calculated rather than measured. Errors in "
            "that calculation are allowed for only as far as the torque meter's uncertainty goes."
        )
        yield Omission("measured_power", text, ("torque",))
    elif not scope.characteristic:
        why = "No shaft speed was recorded" if runs.shaft_speed is None else "The pitch is variable"
        text = f"{why}, so the propeller cannot check the current or the weather corrections."
        yield Omission("shaft_speed", text, (*_WEATHER, "current"))
    if not scope.tank:
        text = (
            "There is no tank curve. The curve's shape comes from the runs alone, and the result "
            "holds for the draught of the trial."
        )
        yield Omission("tank", text, ("curve_slope", "curve_curvature"))
    if (scope.wind or scope.waves) and not (effective or trial.states_efficiency):
        text = (
            f"No propulsive efficiency is given; {record.ASSUMED_PROPULSIVE_EFFICIENCY} is assumed."
        )
        yield Omission("propulsive_efficiency", text, ("propulsive_efficiency",))
    gear, shaft = crossed_stages(trial, scope)
    if gear and ship.gear_efficiency is None:
        text = (
            "Brake power is taken to reach the shaft without loss, as in a direct drive. With a "
            "gearbox, set ship.gear_efficiency."
        )
        yield Omission("gear_efficiency", text, ("gear_efficiency",))
    if shaft and ship.shaft_efficiency is None:
        text = f"No shaft efficiency is given; {record.ASSUMED_SHAFT_EFFICIENCY} is assumed."
        yield Omission("shaft_efficiency", text, ("shaft_efficiency",))


def crossed_stages(trial: Trial, scope: Scope) -> tuple[bool, bool]:
    """Return whether the gearing, and the shafting, lie between measured and contract power."""
    measured, stated = stages(trial.runs.power_kind), stages(scope.power_kind)
    return measured[0] != stated[0], measured[1] != stated[1]
