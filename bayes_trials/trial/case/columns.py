"""The columns of a run table, with the values that are possible for each."""

from bayes_trials.physics.constants import KNOT, RPM
from bayes_trials.prediction.curves import POWER_KINDS
from bayes_trials.records.tables import Column
from bayes_trials.records.vocabulary import column


def _speed(name: str, *, required: bool = False) -> Column:
    return column(name, required=required, low=0.5 * KNOT)


def _uncertainty(of: Column) -> Column:
    aliases = tuple(f"{alias} uncertainty" for alias in of.aliases)
    return Column(f"{of.name} uncertainty", of.quantity, aliases=aliases, low=0, high=of.high)


_SPEEDS = (_speed("speed over ground"), _speed("speed through water"))

RUNS = (
    column("run"),
    column("time", required=False),
    column("heading", aliases=(*column("heading").aliases, "course")),
    *_SPEEDS,
    *(column(f"{kind} power", low=1.0, per_shaft=True) for kind in POWER_KINDS),
    column("shaft speed", low=5 * RPM),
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
