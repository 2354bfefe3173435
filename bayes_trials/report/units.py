"""The units in which SI values are shown to people and written to JSON."""

import math
from typing import NamedTuple

from bayes_trials.physics.constants import HOUR, KILO, KNOT, RPM


class Shown(NamedTuple):
    """A unit's size in SI, the decimals that a table gives it, and how a JSON key ends."""

    size: float
    decimals: int
    suffix: str


UNITS = {
    "": Shown(1, 4, ""),
    "±": Shown(1, 0, ""),
    "weight": Shown(1, 2, ""),
    "%": Shown(0.01, 2, "_percent"),
    "‰": Shown(0.001, 4, "_per_mille"),
    "kn": Shown(KNOT, 3, "_kn"),
    "kn/h": Shown(KNOT / HOUR, 4, "_kn_per_h"),
    "m/s": Shown(1, 2, "_m_s"),
    "m": Shown(1, 2, "_m"),
    "s": Shown(1, 2, "_s"),
    "h": Shown(HOUR, 3, "_h"),
    "deg": Shown(math.pi / 180, 1, "_deg"),
    "rpm": Shown(RPM, 2, "_rpm"),
    "kW": Shown(KILO, 1, "_kw"),
    "kN": Shown(KILO, 2, "_kilonewton"),
    "°C": Shown(1, 1, "_c"),
    "kg/m³": Shown(1, 1, "_kg_m3"),
    "mm²/s": Shown(1e-6, 4, "_mm2_s"),
    "kg": Shown(1, 0, "_kg"),
    "kg m": Shown(1, 0, "_kg_m"),
    "kg m²": Shown(1, 0, "_kg_m2"),
}


def symbol(unit: str) -> str:
    """Return what a header prints for a unit; nothing for the kinds of plain number."""
    return "" if unit in ("±", "weight") else unit
