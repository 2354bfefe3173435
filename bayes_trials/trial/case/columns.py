"""The columns of a trial's tables, with the values that are possible for each."""

import math

from bayes_trials.physics.constants import KNOT, RPM
from bayes_trials.records import units
from bayes_trials.records.tables import Column, Table
from bayes_trials.records.vocabulary import column
from bayes_trials.trial.case.record import POWER_KINDS, PowerKind

#: The least and greatest possible propulsive efficiency.
EFFICIENCY_RANGE = (0.2, 1)


def _speed(name: str, *, required: bool = False) -> Column:
    return column(name, required=required, low=0.5 * KNOT)


def _drive(*, per_shaft: bool) -> list[Column]:
    powers = [column(f"{kind} power", low=1.0, per_shaft=per_shaft) for kind in POWER_KINDS]
    return [*powers, column("shaft speed", low=5 * RPM, per_shaft=per_shaft)]


def _uncertainty(of: Column) -> Column:
    aliases = tuple(f"{alias} uncertainty" for alias in of.aliases)
    return Column(f"{of.name} uncertainty", of.quantity, aliases=aliases, low=0, high=of.high)


_SPEEDS = (_speed("speed over ground"), _speed("speed through water"))

RUNS = (
    column("run"),
    column("time", required=False),
    column("heading", aliases=(*column("heading").aliases, "course")),
    *_SPEEDS,
    *_drive(per_shaft=True),
    column("shaft torque", low=1.0),
    column("thrust", low=1.0),
    column("wave height", high=12),
    column("swell height", high=12),
    *map(column, ("start", "end", "duration", "distance", "setting", "direction")),
    *map(column, ("relative wind speed", "relative wind direction")),
    *map(column, ("wave period", "wave direction", "swell period", "swell direction")),
    *map(column, ("water depth", "water temperature", "water density")),
    *map(_uncertainty, (*_SPEEDS, *(column(f"{kind} power") for kind in POWER_KINDS))),
)

TANK = (
    _speed("speed", required=True),
    *_drive(per_shaft=False),
    column("propulsive efficiency", low=EFFICIENCY_RANGE[0], high=EFFICIENCY_RANGE[1]),
    Column("prediction uncertainty", units.RATIO, low=0.002, high=0.5),
)

WIND = (
    column("relative wind direction", required=True, low=0, high=math.pi),
    Column("resistance coefficient", units.RATIO, required=True, low=-3, high=3),
)

TRANSFER = (
    Column("wave frequency", units.FREQUENCY, low=0.01, high=30),
    Column("wave length ratio", units.RATIO, low=0.005, high=20),
    Column("wave angle", units.ANGLE, low=0, high=math.pi),
    column("speed"),
    Column("added resistance", units.PRESSURE, low=-1e7, high=1e7),
    Column("added resistance coefficient", units.RATIO, low=-20, high=60),
)

#: Where a table gives several powers, the first of these is used: it is the one measured.
_PREFERENCE: tuple[PowerKind, ...] = ("shaft", "delivered", "brake", "effective")


def power_kinds(table: Table) -> list[PowerKind]:
    """Return the kinds of power that a table gives, the one to use first."""
    return [kind for kind in _PREFERENCE if f"{kind} power" in table]
