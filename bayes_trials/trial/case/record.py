"""A trial as the analysis sees it: checked, in SI units, and with the runs in order of time."""

from __future__ import annotations

import hashlib
from typing import Literal, get_args

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.records.record import Record, Series
from bayes_trials.trial.case.schema import Case

PowerKind = Literal["brake", "shaft", "delivered", "effective"]
POWER_KINDS: tuple[PowerKind, ...] = get_args(PowerKind)

# What stands in for efficiencies that a case does not give. The report says when one is used.
ASSUMED_SHAFT_EFFICIENCY = 0.99
ASSUMED_GEAR_EFFICIENCY = 1.0
ASSUMED_PROPULSIVE_EFFICIENCY = 0.70


def stages(kind: PowerKind) -> tuple[int, int]:
    """Return whether the gearing, and whether the shafting, lie between this power and the screw."""
    return int(kind == "brake"), int(kind in ("brake", "shaft"))


class Runs(Record):
    """The run table. A quantity that was not recorded is None.

    Attributes
    ----------
    time
        Mid-run, in seconds from the first run; evenly spaced if no times were recorded.
    clock
        The times as they were written.
    direction
        +1 along the first heading on the run's track, −1 along the reciprocal.
    track
        0 for the first track, 1 for the next, and so on.
    speed
        Over the ground, or through the water if ``by_log``.
    shaft_speed, power
        The mean and the sum over the shafts.
    wind_speed, wind_direction
        Relative, as read at the anemometer.
    wave_direction
        Where the waves come from, clockwise from north.
    """

    label: tuple[str, ...]
    time: Series
    clock: tuple[str, ...] | None = None
    setting: tuple[str, ...] | None = None
    heading: Series | None = None
    direction: Series
    track: Series
    speed: Series
    by_log: bool = False
    shaft_speed: Series | None = None
    power: Series | None = None
    power_kind: PowerKind = "shaft"
    wind_speed: Series | None = None
    wind_direction: Series | None = None
    wave_height: Series | None = None
    wave_period: Series | None = None
    wave_direction: Series | None = None

    def __len__(self) -> int:
        return len(self.label)

    def name(self, which: np.ndarray) -> str:
        """Name the runs picked by a mask, as in "run 3" or "runs 3, 4 and 7"."""
        *most, last = (label for label, picked in zip(self.label, which, strict=True) if picked)
        return f"runs {', '.join(most)} and {last}" if most else f"run {last}"


class Tank(Record):
    """A tank's prediction for one draught, in order of speed."""

    speed: Series
    power: Series
    power_kind: PowerKind
    shaft_speed: Series | None = None
    efficiency: Series | None = None


class WindTable(Record):
    """Wind resistance coefficients, positive in a head wind, from ahead (0) to astern (π)."""

    angle: Series
    coefficient: Series


class Guarantee(Record):
    """The contract's terms.

    ``power`` is as the contract states it, and ``calm_power`` has the sea margin taken off.
    """

    speed: float | None = None
    speed_sd: float = 0.0
    largest_half_width: float | None = None
    power: float | None = None
    power_kind: PowerKind = "shaft"
    sea_margin: float = 0.0

    @property
    def calm_power(self) -> float | None:
        """The power at which the calm-water curve is read."""
        return self.power and self.power / (1 + self.sea_margin)


class InputFile(Record):
    """A file that was read, under the name that the case gives it."""

    name: str
    sha256: str
    text: str


class Trial(Record):
    """Everything that was given about one trial. ``notes`` tell what the readers had to remark."""

    case: Case
    runs: Runs
    guarantee: Guarantee
    tank: Tank | None = None
    contract_tank: Tank | None = None
    wind_table: WindTable | None = None
    files: tuple[InputFile, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the input files' contents."""
        return hashlib.sha256("".join(file.sha256 for file in self.files).encode()).hexdigest()

    def transmission(self, kind: PowerKind) -> float:
        """Return delivered power over power of this kind.

        Effective power is analysed as it is, as if the propulsion had no losses.
        """
        gear = self.case.ship.gear_efficiency or ASSUMED_GEAR_EFFICIENCY
        shaft = self.case.ship.shaft_efficiency or ASSUMED_SHAFT_EFFICIENCY
        through_gear, through_shaft = stages(kind)
        return gear**through_gear * shaft**through_shaft

    @property
    def states_efficiency(self) -> bool:
        """Whether the propulsive efficiency is given rather than assumed."""
        in_tank = self.tank is not None and self.tank.efficiency is not None
        return in_tank or self.case.condition.propulsive_efficiency is not None

    def efficiency(self, speed: Floats, tank: Tank | None = None) -> Floats:
        """Return the propulsive efficiency in ideal conditions, by default at the trial draught."""
        tank = tank or self.tank
        if tank is not None and tank.efficiency is not None:
            return np.interp(speed, tank.speed, tank.efficiency)
        stated = self.case.condition.propulsive_efficiency
        return np.full_like(speed, stated or ASSUMED_PROPULSIVE_EFFICIENCY)

    def tank_power(self, tank: Tank) -> Floats:
        """Return a tank's powers as delivered power, or as effective power if the runs give that."""
        power = tank.power * self.transmission(tank.power_kind)
        steps = (self.runs.power_kind == "effective") - (tank.power_kind == "effective")
        return power * self.efficiency(tank.speed, tank) ** steps
