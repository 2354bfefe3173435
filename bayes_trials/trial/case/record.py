"""A trial as the analysis sees it: checked, in SI units, and with the runs in order of time."""

from __future__ import annotations

import base64
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from pydantic import Field

from bayes_trials.inference.priors import Part
from bayes_trials.inference.store import make_fingerprint
from bayes_trials.physics import wind
from bayes_trials.physics.arrays import Complexes, Floats
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY, KNOT
from bayes_trials.physics.curves import LogCurve
from bayes_trials.physics.propeller import OpenWater
from bayes_trials.physics.water import sea_water_density
from bayes_trials.records.digests import hash_content
from bayes_trials.records.record import Record, Series
from bayes_trials.ship.curves import (
    ASSUMED_PROPULSIVE_EFFICIENCY,
    STAGES,
    PowerKind,
    Tank,
    WaveTransfer,
    WindTable,
    transmission,
)
from bayes_trials.ship.device import ThrustTable
from bayes_trials.ship.engine import ShopTest
from bayes_trials.trial.case.fleet_prior import FleetPrior
from bayes_trials.trial.case.measures import GROUND_SPEED, LOG, MEASURES, identify_measure
from bayes_trials.trial.case.schema import Case, Contract

#: Version 1 reads one speed and one power, and has normal priors only. Version 2 adds the further
#: witnesses, heavy tails on the instruments' gains, the drift of the zero, the wake as an unknown, and
#: the uncertainty that a transfer function states.
MODEL_VERSION = 2


class Sea(NamedTuple):
    """One wave system in each run. ``name`` is "wave", for the wind sea or the whole, or "swell"."""

    name: str
    height: Floats
    period: Floats | None
    direction: Floats

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return "swell" if self.name == "swell" else "sea"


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
    shaft_speed, power, thrust
        The mean and the sums over the shafts.
    wind_speed, wind_direction
        Relative, as read at the anemometer.
    wave_direction, swell_direction
        Where the waves come from, clockwise from north.
    speed_sd, power_sd
        The type A uncertainties of the means, where a log gave them.
    acceleration
        Over the ground. Only for a quasi-steady trial, whose "runs" are short blocks of a log.
    meter
        Which of the `MEASURES` gave the power, if no torque meter did.
    witnesses
        The readings of the further measures, by name, with 0 where there is none. The fuel's are
        the brake power that ``fuel_flow`` implies.
    groupings
        The columns that are not used, but that part the runs as states would, by their headers.
    duration, by_shaft
        Only for the report and its checks. ``by_shaft`` has each column that was given for several
        shafts, by its name and then the shaft's.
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
    swell_height: Series | None = None
    swell_period: Series | None = None
    swell_direction: Series | None = None
    water_depth: Series | None = None
    water_temperature: Series | None = None
    water_density: Series | None = None
    thrust: Series | None = None
    speed_sd: Series | None = None
    power_sd: Series | None = None
    acceleration: Series | None = None
    meter: str | None = None
    witnesses: dict[str, Series] = Field(default_factory=dict)
    fuel_flow: Series | None = None
    state: tuple[str, ...] | None = None
    groupings: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    duration: Series | None = None
    by_shaft: dict[str, dict[str, Series]] = Field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.label)

    @property
    def seas(self) -> list[Sea]:
        """The wave systems that were recorded."""
        systems = (
            ("wave", self.wave_height, self.wave_period, self.wave_direction),
            ("swell", self.swell_height, self.swell_period, self.swell_direction),
        )
        return [
            Sea(name, height, period, direction)
            for name, height, period, direction in systems
            if height is not None and direction is not None and self.heading is not None
        ]

    @property
    def relative_wind(self) -> Complexes:
        """The wind at the anemometer as a vector, for runs that record it."""
        return wind.vector(speed=self.wind_speed, direction=self.wind_direction)

    @property
    def counted(self) -> str:
        """How many there are, as in "12 runs"."""
        return f"{len(self)} {'runs' if self.acceleration is None else 'blocks of a log'}"

    @property
    def has_water(self) -> bool:
        """Whether the water's temperature or density was recorded."""
        return self.water_temperature is not None or self.water_density is not None

    @property
    def density(self) -> Floats:
        """The water's density in each run; that of standard sea water if none was recorded."""
        if self.water_density is not None:
            return self.water_density
        if self.water_temperature is not None:
            return sea_water_density(self.water_temperature)
        return np.full(len(self), IDEAL_WATER_DENSITY)

    @property
    def digests(self) -> set[str]:
        """A mark for each three successive runs, by which they are known in any file or unit."""
        knots = [f"{speed / KNOT + 1e-6:.2f}" for speed in self.speed]
        power = np.zeros(len(self)) if self.power is None else self.power
        runs = [
            f"{speed} {watts * (1 + 1e-7):.2e}" for speed, watts in zip(knots, power, strict=True)
        ]
        triples = (" ".join(runs[first : first + 3]) for first in range(max(len(runs) - 2, 1)))
        return {hash_content(triple)[:12] for triple in triples}

    def picked(self, rows: Sequence[int]) -> Runs:
        """Return these runs."""
        columns = {
            name: tuple(v[r] for r in rows) if isinstance(v, tuple) else v[list(rows)]
            for name, v in self
            if isinstance(v, np.ndarray | tuple)
        }
        witnesses = {name: readings[list(rows)] for name, readings in self.witnesses.items()}
        groupings = {name: tuple(cells[r] for r in rows) for name, cells in self.groupings.items()}
        by_shaft = {
            name: {shaft: readings[list(rows)] for shaft, readings in shafts.items()}
            for name, shafts in self.by_shaft.items()
        }
        nested = {"witnesses": witnesses, "groupings": groupings, "by_shaft": by_shaft}
        return self.model_copy(update=columns | nested)

    @property
    def power_measure(self) -> str:
        """The name of the measure that gave the power."""
        return self.meter or f"{self.power_kind} power"

    @property
    def measures(self) -> list[str]:
        """The names of all that was measured of speed and power."""
        power = [] if self.power is None else [self.power_measure]
        return [LOG if self.by_log else GROUND_SPEED, *power, *self.witnesses]

    def without(self, names: Collection[str]) -> Runs:
        """Return all but the runs of these labels and the measures of these names.

        The first witness that was read in every run takes the place of a meter that is struck out.
        If there is none, the meter stays.
        """
        struck = {identify_measure(name) for name in names if name not in self.label}
        runs = self.picked([row for row, label in enumerate(self.label) if label not in names])
        kept = {n: read for n, read in runs.witnesses.items() if n not in struck and read.any()}
        complete, changes = [name for name in kept if kept[name].all()], dict[str, object]()
        if GROUND_SPEED in struck and LOG in complete:
            changes |= {"speed": kept.pop(LOG), "by_log": True, "speed_sd": None}
        for name in complete if self.power_measure in struck else ():
            if kind := MEASURES[name].kind:
                changes |= {
                    "power": kept.pop(name),
                    "power_kind": kind,
                    "power_sd": None,
                    "meter": name,
                }
                break
        return runs.model_copy(update=changes | {"witnesses": kept})

    def name(self, which: np.ndarray) -> str:
        """Name the runs picked by a mask, as in "run 3" or "runs 3, 4 and 7"."""
        *most, last = (label for label, picked in zip(self.label, which, strict=True) if picked)
        return f"runs {', '.join(most)} and {last}" if most else f"run {last}"


class EediPoint(Record):
    """The power for the EEDI's or EEXI's speed, and the curve if its draught is not the contract's."""

    power: float
    power_kind: PowerKind
    tank: Tank | None = None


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
    power_sd: float = 0.0
    shaft_speed: float | None = None
    shaft_speed_sd: float = 0.0

    @property
    def calm_power(self) -> float | None:
        """The power at which the calm-water curve is read."""
        return self.power and self.power / (1 + self.sea_margin)


class InputFile(Record):
    """A file that was read, under the name that the case gives it.

    ``base64`` holds its bytes where they are not its ``text`` in UTF-8. A log has neither.
    """

    name: str
    sha256: str
    text: str
    base64: str = ""

    @classmethod
    def of(cls, name: str, content: bytes, text: str) -> InputFile:
        """Return the record of a file that is kept whole."""
        encoded = "" if content == text.encode() else base64.b64encode(content).decode()
        return cls(name=name, sha256=hash_content(content), text=text, base64=encoded)

    @property
    def content(self) -> bytes:
        """Its bytes."""
        return base64.b64decode(self.base64) or self.text.encode()

    @property
    def is_intact(self) -> bool:
        """Whether its bytes, if they are kept, have its digest."""
        return not self.content or hash_content(self.content) == self.sha256


class Trial(Record):
    """Everything that was given about one trial. ``notes`` tell what the readers had to remark."""

    case: Case
    runs: Runs
    guarantee: Guarantee
    tank: Tank | None = None
    contract_tank: Tank | None = None
    wind_table: WindTable | None = None
    wave_transfer: WaveTransfer | None = None
    open_water: OpenWater | None = None
    shop_test: ShopTest | None = None
    thrust_table: ThrustTable | None = None
    eedi: EediPoint | None = None
    eexi: EediPoint | None = None
    #: The terms and the curve of each of the case's [[guarantee]]s.
    guarantees: tuple[tuple[Guarantee, Tank | None], ...] = ()
    #: By the name of its prior: each uncertainty that the equipment's budget gives, and its
    #: elements.
    instruments: dict[str, tuple[float, tuple[Part, ...]]] = Field(default_factory=dict)
    fleet_prior: FleetPrior | None = None
    #: For messages only. It is not saved, as results travel to the other party.
    path: str = Field("", exclude=True)
    files: tuple[InputFile, ...] = ()
    notes: tuple[str, ...] = ()
    #: That of the reader and the model by which it is analysed; see `MODEL_VERSION`.
    model_version: int = 1

    @property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the input files' contents."""
        return make_fingerprint(file.sha256 for file in self.files)

    def split_guarantees(self) -> dict[str, Trial]:
        """Return, by name, the trial as it would be with each [[guarantee]] as its only contract."""
        found = {}
        for named, (guarantee, tank) in zip(self.case.guarantee, self.guarantees, strict=True):
            terms = named.model_dump(exclude={"name"})
            case = self.case.model_copy(update={"contract": Contract(**terms), "guarantee": []})
            own = {"case": case, "guarantee": guarantee, "contract_tank": tank, "guarantees": ()}
            found[named.name] = self.model_copy(update=own)
        return found

    @property
    def reference_points(self) -> dict[str, EediPoint]:
        """Those of "eedi" and "eexi" that the case asks for."""
        return {
            index: point for index, point in (("eedi", self.eedi), ("eexi", self.eexi)) if point
        }

    def says_the_same(self, other: Trial) -> bool:
        """Return whether another has the same settings and figures, whatever files they came in."""
        apart = {"files", "notes"}
        return _are_alike(
            self.model_dump(mode="json", exclude=apart),
            other.model_dump(mode="json", exclude=apart),
        )

    def transmission(self, kind: PowerKind) -> float:
        """Return delivered power over power of this kind.

        Effective power is analysed as it is, as if the propulsion had no losses.
        """
        return transmission(kind, **{stage: self.get_efficiency(stage) for stage in STAGES[kind]})

    def get_efficiency(self, stage: str) -> float | None:
        """Return the efficiency of one of the `STAGES`, if the case states it."""
        return getattr(self.case.ship, stage, None) or getattr(self.case.engine, stage, None)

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

    def working_efficiency(self, speed: Floats) -> Floats:
        """Return effective power over the power that the analysis works in."""
        return (
            np.ones_like(speed) if self.runs.power_kind == "effective" else self.efficiency(speed)
        )

    @property
    def overweight(self) -> float | None:
        """The displacement over that of the tank test, less one, if both are given.

        Where the water's density is corrected for, this compares volumes, lest it count twice.
        """
        actual, tested = self.case.condition.displacement_t, self.case.condition.tank_displacement_t
        if not (actual and tested):
            return None
        density = self.runs.density.mean() if self.case.corrections.water else IDEAL_WATER_DENSITY
        return actual / tested * float(IDEAL_WATER_DENSITY / density) - 1

    def is_trial_curve(self, tank: Tank) -> bool:
        """Return whether a curve is that of the trial draught, so that nothing is converted."""
        return self.tank is not None and tank.model_dump() == self.tank.model_dump()

    def tank_curve(self, tank: Tank) -> LogCurve:
        """Return a tank's curve in the power that the analysis works in."""
        return LogCurve.through(tank.speed, self.tank_power(tank))

    def tank_power(self, tank: Tank) -> Floats:
        """Return a tank's powers as delivered power, or as effective power if the runs give that."""
        power = tank.power * self.transmission(tank.power_kind)
        steps = (self.runs.power_kind == "effective") - (tank.power_kind == "effective")
        return power * self.efficiency(tank.speed, tank) ** steps


def _are_alike(first: object, second: object) -> bool:
    """Compare JSON, allowing for the last digits, which differ between processors."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(
            _are_alike(first[key], second[key]) for key in first
        )
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_are_alike, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-11, abs_tol=1e-14)
    return first == second
