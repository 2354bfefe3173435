"""The columns that a table may have, and which of them a header names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from bayes_trials.records.faults import closest
from bayes_trials.records.units import RATIO, TEXT, TIME, Quantity

_SHAFTS = {
    **dict.fromkeys(("port", "portside", "ps"), "port"),
    **dict.fromkeys(("starboard", "stbd", "stb", "sb"), "starboard"),
    **dict.fromkeys(("centre", "center"), "centre"),
    **{spelling: n for n in "1234" for spelling in (n, f"no{n}")},
}
_UNIT = (re.compile(r"\[([^\[\]]*)\]"), re.compile(r"\(((?:[^()]|\([^()]*\))*)\)\s*$"))
_NEAR = 0.85  # a slip of a letter or two, but not "wind direction" for "wave direction"
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Column:
    """A column that a table may have.

    Attributes
    ----------
    name, aliases
        What its header may say before the unit.
    quantity
        What it holds.
    required
        Whether a table without it is refused.
    low, high
        The least and greatest possible values, in SI.
    per_shaft
        Whether it may come once for each shaft, as in ``shaft power port [kW]``.
    """

    name: str
    quantity: Quantity
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    required: bool = False
    low: float | None = None
    high: float | None = None
    per_shaft: bool = False

    def example(self, shaft: str = "") -> str:
        """Return a header that names this column."""
        name = f"{self.name} {shaft}".strip()
        if self.quantity in (RATIO, TEXT, TIME):
            return name
        return f"{name} [{self.quantity.symbols[0]}]"


class Meaning(NamedTuple):
    """A column, and the shaft it belongs to (empty if none is named)."""

    column: Column
    shaft: str


def split_header(header: str) -> tuple[str, str]:
    """Return a header's name, reduced to lower-case letters and digits, and its unit."""
    header = unicodedata.normalize("NFKC", header[:_LONGEST_HEADER].replace("º", "°"))
    for pattern in _UNIT:
        if found := pattern.search(header):
            return _key(header[: found.start()] + header[found.end() :]), found[1].strip()
    return _key(header), ""


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


class Vocabulary:
    """Every header by which a set of columns can be named."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._meanings: dict[str, Meaning] = {}
        for column in columns:
            for name in _names(column):
                self._meanings[name] = Meaning(column, "")
                for spelling, shaft in _SHAFTS.items() if column.per_shaft else ():
                    self._meanings.setdefault(name + spelling, Meaning(column, shaft))
                    self._meanings.setdefault(spelling + name, Meaning(column, shaft))

    def meaning(self, header: str) -> Meaning | None:
        """Return what a header names, if it is known."""
        return self._meanings.get(split_header(header)[0])

    def count(self, headers: Iterable[str]) -> int:
        """Count the different known headers among these."""
        return len({self.meaning(header) for header in headers} - {None})

    def intended(self, header: str, present: Collection[Meaning]) -> Meaning | None:
        """Return the absent column that an unknown header was probably meant for, if any."""
        key = split_header(header)[0]
        shafts = {
            column: {m.shaft for m in present if m.column == column} for column in self.columns
        }
        absent = {
            name: meaning
            for name, meaning in self._meanings.items()
            if not shafts[meaning.column] & {"", meaning.shaft}
            and (meaning.shaft or not shafts[meaning.column])
        }
        for column in self.columns:
            for name in _names(column):
                if not (key.startswith(name) or key.endswith(name)):
                    continue
                rest = key.replace(name, "", 1)
                if not shafts[column] and _is_bare_unit(rest, column.quantity):
                    return Meaning(column, "")
                if column.per_shaft and shafts[column]:
                    # Leaving out a shaft whose label is unknown would halve the ship's power.
                    if label := _near(rest, _SHAFTS, cutoff=0.75):
                        return absent.get(name + label)
                    if shafts[column] in ({"port"}, {"starboard"}):
                        other = "starboard" if "port" in shafts[column] else "port"
                        return Meaning(column, other)
                    return None
        return absent.get(_near(key, absent, _NEAR) or "")


def _names(column: Column) -> list[str]:
    return [_key(name) for name in (column.name, *column.aliases)]


def _is_bare_unit(word: str, quantity: Quantity) -> bool:
    return any(word == _key(unit) for units in quantity.units for unit in units.split("|"))


def _near(word: str, known: Collection[str], cutoff: float) -> str | None:
    shuffled = (name for name in known if sorted(name) == sorted(word))
    return next(shuffled, None) or closest(word, known, cutoff)
