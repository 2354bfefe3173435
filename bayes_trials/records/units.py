"""The quantities that a column can hold, and the units they may be written in."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bayes_trials.physics.constants import BEAUFORT, FOOT, GRAVITY, HOUR, KILO, KNOT, RPM

_POUND = 0.45359237  # kg
_HORSEPOWERS = ("hp", "bhp", "shp")
_BEAUFORT = "Bft|Beaufort|Bf|BN"


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of measurement.

    Attributes
    ----------
    name
        What messages call it.
    units
        For each unit, its spellings joined by ``|`` and its size in SI. Messages offer the first
        spelling of each, and the first unit as the example.
    """

    name: str
    units: Mapping[str, float] = field(default_factory=dict, repr=False)

    @property
    def symbols(self) -> list[str]:
        """The usual spelling of each unit."""
        return [spellings.split("|")[0] for spellings in self.units]

    @cached_property
    def _sizes(self) -> dict[str, float]:
        return {_plain(s): size for names, size in self.units.items() for s in names.split("|")}

    def factor(self, unit: str) -> float | None:
        """Return the size of ``unit`` in SI, or None if it is no unit of this quantity."""
        return self._sizes.get(_plain(unit))

    def knows(self, unit: str) -> bool:
        """Tell whether this is a unit of the quantity, even one whose size is in doubt."""
        return self.factor(unit) is not None or (self is POWER and is_horsepower(unit))

    def objection(self, unit: str) -> tuple[str, str]:
        """Return the problem with a unit that has no :meth:`factor`, and its cure."""
        choices = ", ".join(f"[{symbol}]" for symbol in self.symbols)
        if not unit:
            return "The header gives no unit.", f"End the header with one of {choices}."
        if self is POWER and is_horsepower(unit):
            return (
                f'"{unit}" may be metric or imperial horsepower, which differ by 1.4 %.',
                'Set horsepower = "metric" or "imperial" under [tables], or write [PS] or [hp(I)].',
            )
        return f'"{unit}" is not a known unit of {self.name}.', f"Use one of {choices}."


def is_horsepower(unit: str) -> bool:
    """Tell whether a unit is a horsepower that may be metric or imperial."""
    return _plain(unit) in _HORSEPOWERS


def is_beaufort(unit: str) -> bool:
    """Tell whether a unit is the Beaufort scale, on which speed is not proportional to force."""
    return _plain(unit) in _BEAUFORT.casefold().split("|")


def _plain(unit: str) -> str:
    """Drop what does not tell units apart: letter case, spaces and multiplication signs."""
    unit = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).casefold()
    return re.sub(r"[\s_.·⋅*^\-−–]", "", unit)


SPEED = Quantity(
    "speed",
    {
        "kn|kt|kts|knot|knots": KNOT,
        "m/s|m s-1|m/sec|mps": 1,
        "km/h|kph|kmh": KILO / HOUR,
        "ft/s": FOOT,
    },
)
WIND_SPEED = Quantity("wind speed", {**SPEED.units, _BEAUFORT: BEAUFORT})
POWER = Quantity(
    "power",
    {
        "kW": KILO,
        "W": 1,
        "MW": KILO**2,
        "PS|hp(M)": 75 * GRAVITY,
        "hp(I)": 550 * FOOT * _POUND * GRAVITY,
    },
)
TORQUE = Quantity(
    "torque",
    {"kN m": KILO, "N m": 1, "MN m": KILO**2, "t m|tf m|tonne m": KILO * GRAVITY, "kgf m": GRAVITY},
)
ROTATION = Quantity(
    "shaft speed", {"rpm|1/min|r/min|rev/min|min-1": RPM, "1/s|Hz|rps|rev/s|s-1": 1}
)
LENGTH = Quantity("length", {"m|metre|metres|meter|meters": 1, "ft|feet|foot": FOOT})
DISTANCE = Quantity(
    "distance", {"nmi|nm|nautical miles|nautical mile": KNOT * HOUR, "km": KILO, **LENGTH.units}
)
MASS = Quantity("mass", {"t|tonnes|tonne|MT": KILO, "kg": 1})
ANGLE = Quantity("angle", {"deg|°|degree|degrees|degs": math.pi / 180, "rad|radians": 1})
TEMPERATURE = Quantity("temperature", {"°C|C|degC|deg C|celsius|degrees C": 1})
DENSITY = Quantity("density", {"kg/m3|kg m-3": 1, "t/m3|g/cm3|kg/l": KILO})
FORCE = Quantity("force", {"kN": KILO, "N": 1, "MN": KILO**2, "t|tf": KILO * GRAVITY})
FREQUENCY = Quantity("frequency", {"rad/s": 1, "Hz": math.tau})
PRESSURE = Quantity("force per area", {"kN/m2|kPa": KILO, "N/m2|Pa": 1})
PERIOD = Quantity("period", {"s|sec|seconds": 1})
RATIO = Quantity("a ratio", {"-||1": 1, "%|percent": 0.01})

TEXT = Quantity("text")
DATE = Quantity("date")
#: Also written as 0:04:12.
DURATION = Quantity(
    "duration", {"min|mins|minutes": 60, "s|sec|secs|seconds": 1, "h|hr|hrs|hour|hours": HOUR}
)
#: Dates and times of day, which need no unit, or elapsed time in one of these.
TIME = Quantity("elapsed time", {**DURATION.units, "d|days": 24 * HOUR})
