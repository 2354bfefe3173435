"""The one table of units, and the quantities that a column can hold with their spellings."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bayes_trials.physics.constants import BEAUFORT, DAY, FOOT, GRAVITY, HOUR, KILO, KNOT, RPM, YEAR

_POUND = 0.45359237  # kg
_HORSEPOWERS = ("hp", "bhp", "shp", "ihp")
_BEAUFORT = "Bft|Beaufort|Bf|BN"


class Unit(NamedTuple):
    """How a unit is printed, its size in SI, how a key in it ends, and its decimals in a table."""

    symbol: str
    size: float
    suffix: str = ""
    decimals: int = 2


#: Results, cards and case files hold these names and suffixes, so none may change.
UNITS = {
    unit.symbol: unit
    for unit in (
        Unit("", 1.0, "", 4),
        Unit("%", 0.01, "_percent"),
        Unit("‰", 0.001, "_per_mille", 4),
        Unit("% a year", 0.01 / YEAR, "_percent_per_year"),
        Unit("µm/m", 1e-6, "_um_per_m"),
        Unit("deg", math.pi / 180, "_deg", 1),
        Unit("s", 1.0, "_s"),
        Unit("min", 60.0, "_min"),
        Unit("h", HOUR, "_h", 3),
        Unit("rpm", RPM, "_rpm"),
        Unit("m", 1.0, "_m"),
        Unit("mm", 1e-3, "_mm"),
        Unit("m²", 1.0, "_m2"),
        Unit("kn", KNOT, "_kn", 3),
        Unit("m/s", 1.0, "_m_s"),
        Unit("kn/h", KNOT / HOUR, "_kn_per_h", 4),
        Unit("mm²/s", 1e-6, "_mm2_s", 4),
        Unit("kg", 1.0, "_kg", 0),
        Unit("t", KILO, "_t"),
        Unit("t/cm", KILO / 0.01, "_t_per_cm"),
        Unit("kg m", 1.0, "_kg_m", 0),
        Unit("kg m²", 1.0, "_kg_m2", 0),
        Unit("kg/m³", 1.0, "_kg_m3", 1),
        Unit("kN", KILO, "_kilonewton"),
        Unit("kN m", KILO, "_knm"),
        Unit("kW", KILO, "_kw", 1),
        Unit("hPa", 100.0, "_hpa"),
        Unit("GPa", 1e9, "_gpa"),
        Unit("°C", 1.0, "_c", 1),
        Unit("kg/h", 1 / HOUR, "_kg_h"),
        Unit("l/h", 1e-3 / HOUR, "_l_h"),
        Unit("g/kWh", 1e-3 / (KILO * HOUR), "_g_kwh"),
        Unit("MJ/kg", KILO**2, "_mj_kg"),
        # These are only read from tables, and so need no suffix.
        *(Unit(si, 1.0) for si in ("rad", "1/s", "rad/s", "N", "N m", "W", "Pa", "kg/s", "m³/s")),
        *(Unit(kilo, KILO) for kilo in ("km", "t/m³", "kPa")),
        *(Unit(mega, KILO**2) for mega in ("MN", "MN m", "MW")),
        Unit("d", DAY),
        Unit("Hz", math.tau),  # as a circular frequency
        Unit("ft", FOOT),
        Unit("ft²", FOOT**2),
        Unit("nmi", KNOT * HOUR),
        Unit("ft/s", FOOT),
        Unit("km/h", KILO / HOUR),
        Unit("Bft", BEAUFORT),
        Unit("tf", KILO * GRAVITY),
        Unit("tf m", KILO * GRAVITY),
        Unit("kgf m", GRAVITY),
        Unit("kg/min", 1 / 60),
        Unit("kg/d", 1 / DAY),
        Unit("g/s", 1e-3),
        Unit("t/h", KILO / HOUR),
        Unit("t/d", KILO / DAY),
        Unit("lb/h", _POUND / HOUR),
        Unit("l", 1e-3),
        Unit("m³", 1.0),
        Unit("l/min", 1e-3 / 60),
        Unit("l/s", 1e-3),
        Unit("l/d", 1e-3 / DAY),
        Unit("m³/h", 1 / HOUR),
        Unit("m³/d", 1 / DAY),
        Unit("PS", 75 * GRAVITY),
        Unit("hp(I)", 550 * FOOT * _POUND * GRAVITY),
    )
} | {"±": Unit("", 1.0, decimals=0), "weight": Unit("", 1.0)}  # kinds of plain number


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of measurement.

    Attributes
    ----------
    name
        What messages call it.
    spellings
        For each of its `UNITS`, the ways to write it, joined by ``|``. Messages offer the first
        spelling of each, and the first unit as the example.
    """

    name: str
    spellings: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def symbols(self) -> list[str]:
        """The usual spelling of each unit."""
        return [spellings.split("|")[0] for spellings in self.spellings.values()]

    @cached_property
    def _sizes(self) -> dict[str, float]:
        return {
            _normalise_unit(spelling): UNITS[unit].size
            for unit, spellings in self.spellings.items()
            for spelling in spellings.split("|")
        }

    def factor(self, unit: str) -> float | None:
        """Return the size of ``unit`` in SI, or None if it is no unit of this quantity."""
        return self._sizes.get(_normalise_unit(unit))

    def knows(self, unit: str) -> bool:
        """Tell whether this is a unit of the quantity, even one whose size is in doubt."""
        return self.factor(unit) is not None or (self is POWER and is_horsepower(unit))

    def explain_unit(self, unit: str) -> tuple[str, str]:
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
    return _normalise_unit(unit) in _HORSEPOWERS


def is_beaufort(unit: str) -> bool:
    """Tell whether a unit is the Beaufort scale, on which speed is not proportional to force."""
    return _normalise_unit(unit) in _BEAUFORT.casefold().split("|")


def _normalise_unit(unit: str) -> str:
    """Drop what does not tell units apart: letter case, spaces and multiplication signs."""
    unit = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).casefold()
    return re.sub(r"[\s_.·⋅*^\-−–]", "", unit)


SPEED = Quantity(
    "speed",
    {
        "kn": "kn|kt|kts|knot|knots",
        "m/s": "m/s|m s-1|m/sec|mps",
        "km/h": "km/h|kph|kmh",
        "ft/s": "ft/s",
    },
)
WIND_SPEED = Quantity("wind speed", {**SPEED.spellings, "Bft": _BEAUFORT})
POWER = Quantity("power", {"kW": "kW", "W": "W", "MW": "MW", "PS": "PS|hp(M)", "hp(I)": "hp(I)"})
TORQUE = Quantity(
    "torque",
    {"kN m": "kN m", "N m": "N m", "MN m": "MN m", "tf m": "t m|tf m|tonne m", "kgf m": "kgf m"},
)
ROTATION = Quantity(
    "shaft speed", {"rpm": "rpm|1/min|r/min|rev/min|min-1", "1/s": "1/s|Hz|rps|rev/s|s-1"}
)
LENGTH = Quantity("length", {"m": "m|metre|metres|meter|meters", "ft": "ft|feet|foot"})
OFFSET = Quantity("length", {**LENGTH.spellings, "mm": "mm|millimetres|millimeters"})
AREA = Quantity("area", {"m²": "m2|sq m|sqm", "ft²": "ft2|sq ft"})
DISTANCE = Quantity(
    "distance", {"nmi": "nmi|nm|nautical miles|nautical mile", "km": "km", **LENGTH.spellings}
)
MASS = Quantity("mass", {"t": "t|tonnes|tonne|MT", "kg": "kg"})
VOLUME = Quantity("volume", {"m³": "m3|cbm", "l": "l|ltr|litres|liters"})
HEATING_VALUE = Quantity("heating value", {"MJ/kg": "MJ/kg"})
ANGLE = Quantity("angle", {"deg": "deg|°|degree|degrees|degs", "rad": "rad|radians"})
TEMPERATURE = Quantity("temperature", {"°C": "°C|C|degC|deg C|celsius|degrees C"})
DENSITY = Quantity("density", {"kg/m³": "kg/m3|kg m-3", "t/m³": "t/m3|g/cm3|kg/l"})
MASS_FLOW = Quantity(
    "mass flow",
    {
        "kg/h": "kg/h|kg/hr|kg/hour|kg h-1",
        "kg/s": "kg/s|kg/sec|kg s-1",
        "kg/min": "kg/min",
        "kg/d": "kg/d|kg/day",
        "g/s": "g/s",
        "t/h": "t/h|t/hr|mt/h|mt/hr|tonnes/h",
        "t/d": "t/d|t/day|mt/d|mt/day|tonnes/day|t/24h|mt/24h|tpd",
        "lb/h": "lb/h|lb/hr|lbs/h|lbs/hr",
    },
)
VOLUME_FLOW = Quantity(
    "volume flow",
    {
        "l/h": "l/h|l/hr|lph|ltr/h|ltr/hr|litres/h|liters/h|dm3/h",
        "l/min": "l/min|lpm",
        "l/s": "l/s",
        "l/d": "l/d|l/day",
        "m³/h": "m3/h|m3/hr|cbm/h",
        "m³/d": "m3/d|m3/day|cbm/day",
        "m³/s": "m3/s",
    },
)
FORCE = Quantity("force", {"kN": "kN", "N": "N", "MN": "MN", "tf": "t|tf"})
FREQUENCY = Quantity("frequency", {"rad/s": "rad/s", "Hz": "Hz"})
PRESSURE = Quantity("force per area", {"kPa": "kN/m2|kPa", "Pa": "N/m2|Pa"})
PERIOD = Quantity("period", {"s": "s|sec|seconds"})
RATIO = Quantity("a ratio", {"": "-||1", "%": "%|percent"})

TEXT = Quantity("text")
DATE = Quantity("date")
#: Also written as 0:04:12.
DURATION = Quantity(
    "duration",
    {"min": "min|mins|minutes|decimal min", "s": "s|sec|secs|seconds", "h": "h|hr|hrs|hour|hours"},
)
#: Dates and times of day, which need no unit, or elapsed time in one of these.
TIME = Quantity("elapsed time", {**DURATION.spellings, "d": "d|days"})
