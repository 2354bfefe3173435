"""The columns of a trial's tables, with the values that are possible for each."""

import math

from bayes_trials.physics.constants import KNOT, RPM
from bayes_trials.records import units
from bayes_trials.records.tables import Column, Table
from bayes_trials.trial.case.record import POWER_KINDS, PowerKind

#: The least and greatest possible propulsive efficiency.
EFFICIENCY_RANGE = (0.2, 1)


def _speed(name: str, *aliases: str, required: bool = False) -> Column:
    return Column(
        name, units.SPEED, aliases=aliases, required=required, low=0.5 * KNOT, high=80 * KNOT
    )


def _bearing(name: str, *, required: bool = False) -> Column:
    return Column(name, units.ANGLE, required=required, low=-math.pi, high=2 * math.pi)


def _drive(*, per_shaft: bool) -> list[Column]:
    powers = [
        Column(f"{kind} power", units.POWER, low=1.0, high=1e9, per_shaft=per_shaft)
        for kind in POWER_KINDS
    ]
    shaft_speed = Column(
        "shaft speed", units.ROTATION, low=5 * RPM, high=5000 * RPM, per_shaft=per_shaft
    )
    return [*powers, shaft_speed]


RUNS = (
    Column("run", units.TEXT),
    Column("time", units.TIME),
    Column("setting", units.TEXT),
    _bearing("heading"),
    Column("direction", units.RATIO, low=-1, high=1),
    _speed("speed over ground", "ground speed", "sog"),
    _speed("speed through water", "stw"),
    *_drive(per_shaft=True),
    Column("shaft torque", units.TORQUE, aliases=("torque",), low=1.0, high=5e7, per_shaft=True),
    Column("relative wind speed", units.SPEED, low=0, high=60),
    _bearing("relative wind direction"),
    Column("wave height", units.LENGTH, aliases=("significant wave height",), low=0, high=12),
    Column("wave period", units.PERIOD, low=0, high=30),
    _bearing("wave direction"),
    Column("swell height", units.LENGTH, low=0, high=12),
    Column("swell period", units.PERIOD, low=0, high=30),
    _bearing("swell direction"),
    Column("water depth", units.LENGTH, aliases=("depth",), low=0.5, high=11_000),
    Column("water temperature", units.TEMPERATURE, low=-2, high=40),
    Column("water density", units.DENSITY, low=990, high=1045),
    Column("thrust", units.FORCE, low=1.0, high=5e7, per_shaft=True),
)

TANK = (
    _speed("speed", required=True),
    *_drive(per_shaft=False),
    Column("propulsive efficiency", units.RATIO, low=EFFICIENCY_RANGE[0], high=EFFICIENCY_RANGE[1]),
)

WIND = (
    Column("relative wind direction", units.ANGLE, required=True, low=0, high=math.pi),
    Column("resistance coefficient", units.RATIO, required=True, low=-3, high=3),
)

TRANSFER = (
    Column("wave frequency", units.FREQUENCY, low=0.01, high=30),
    Column("wave length ratio", units.RATIO, low=0.005, high=20),
    Column("wave angle", units.ANGLE, low=0, high=math.pi),
    Column("speed", units.SPEED, low=0, high=80 * KNOT),
    Column("added resistance", units.PRESSURE, low=-1e7, high=1e7),
    Column("added resistance coefficient", units.RATIO, low=-20, high=60),
)

#: Where a table gives several powers, the first of these is used: it is the one measured.
_PREFERENCE: tuple[PowerKind, ...] = ("shaft", "delivered", "brake", "effective")


def power_kinds(table: Table) -> list[PowerKind]:
    """Return the kinds of power that a table gives, the one to use first."""
    return [kind for kind in _PREFERENCE if f"{kind} power" in table]
