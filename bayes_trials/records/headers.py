"""The columns that a table may have, and which of them a header names."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple

from bayes_trials.records.faults import find_closest
from bayes_trials.records.units import DATE, DURATION, RATIO, ROTATION, TEXT, TIME, Quantity
from bayes_trials.records.zones import add_zone

_SHAFTS = {
    **dict.fromkeys(("port", "portside", "ps"), "port"),
    **dict.fromkeys(("starboard", "stbd", "stb", "sb"), "starboard"),
    **dict.fromkeys(("centre", "center"), "centre"),
    **{spelling: n for n in "1234" for spelling in (n, f"no{n}")},
}
_UNIT = (re.compile(r"\[([^\[\]]*)\]"), re.compile(r"\(((?:[^()]|\([^()]*\))*)\)\s*$"))
_BRACKETED = re.compile(r"[\[({<（]([^\[\](){}<>（）]*)[\])}>）]")
#: A header that scales its unit, as in "power x10 [kW]".
_SCALED = re.compile(r"(?<![a-z])[x×*/] ?10|10+ ?[x×*]|10\^|['’]000", re.IGNORECASE)
_ZONE = re.compile(
    r"(utc|gmt|z)([-+]\d\d?(:?\d\d)?)?|lt|local|unix|excel|hhmm(ss)?|hh\.mm", re.IGNORECASE
)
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
    angles
        What an angle is counted from, and so how else it may be written: ``"north"`` (SSW),
        ``"bow"`` (P20), ``"helm"`` (the same, and 358° is −2°), ``"NS"`` or ``"EW"`` (54°12.3'N).
    ordinal
        Whether numbers in it give the order of the rows in time.
    dispensable
        Whether a fault in it leaves the column out, with a note, rather than refuse the table.
        Its blank cells are NaN.
    additive
        Whether a log's rows of the same instant are summed, and not averaged.
    """

    name: str
    quantity: Quantity
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    required: bool = False
    low: float | None = None
    high: float | None = None
    per_shaft: bool = False
    angles: Literal["north", "bow", "helm", "NS", "EW"] | None = None
    ordinal: bool = False
    dispensable: bool = False
    additive: bool = False

    def format_header(self, shaft: str = "") -> str:
        """Return a header that names this column."""
        name = f"{self.name} {shaft}".strip()
        if self.quantity in (DATE, RATIO, TEXT, TIME):
            return name
        return f"{name} [{self.quantity.symbols[0]}]"

    def suggest_header(self, shaft: str, written: str) -> str:
        """Return a header for a column that is headed otherwise, never presuming its unit."""
        if self.quantity in (DATE, TEXT):
            return self.format_header(shaft)
        unit = find_stated_unit(written, self.quantity) or split_header(written)[1]
        if (not unit or _SCALED.search(written)) and self.quantity not in (RATIO, TIME):
            unit = "unit"
        return f"{self.name} {shaft}".strip() + (f" [{unit}]" if unit else "")


_DATE = Column("date", DATE, aliases=("utc date", "date utc", "run date"))


class Meaning(NamedTuple):
    """A column, and the shaft it belongs to (empty if none is named)."""

    column: Column
    shaft: str


def split_header(header: str) -> tuple[str, str]:
    """Return a header's name, reduced to lower-case letters and digits, and its unit."""
    header = unicodedata.normalize("NFKC", header[:_LONGEST_HEADER].replace("º", "°"))
    for pattern in _UNIT:
        if found := pattern.search(header):
            return _normalise_name(header[: found.start()] + header[found.end() :]), found[
                1
            ].strip()
    return _normalise_name(header), ""


def find_stated_unit(header: str, quantity: Quantity) -> str:
    """Return a unit of this quantity that a header has in any brackets, or bare at its end."""
    header = header[:_LONGEST_HEADER]
    inside = [split_header(header)[1], *_BRACKETED.findall(header)]
    ends = () if quantity is TIME else (header, _BRACKETED.sub("", header).strip())
    bare = [unit for end in ends for _, unit in _split_bare_units(end)]
    return next((u.strip() for u in (*inside, *bare) if u.strip("-1 ") and quantity.knows(u)), "")


def _normalise_name(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def _normalise_header(header: str) -> str:
    return " ".join(header.casefold().split())


class Vocabulary:
    """Every header by which a set of columns can be named, with the user's own ``mapping``."""

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str]) -> None:
        timed = any(column.quantity is TIME for column in columns)
        self.columns = (*columns, _DATE) if timed else columns
        self._mapping = {_normalise_header(header): meant for header, meant in mapping.items()}
        self._meanings: dict[str, Meaning] = {}
        self._namesakes: dict[str, list[Meaning]] = {}
        # The search for a table's layout asks about the same cells many times.
        self._parse_cached = functools.lru_cache(maxsize=4096)(self._parse)
        for column in self.columns:
            for name in _list_names(column):
                self._add(name, Meaning(column, ""))
                for spelling, shaft in _SHAFTS.items() if column.per_shaft else ():
                    self._add(name + spelling, Meaning(column, shaft))
                    self._add(spelling + name, Meaning(column, shaft))

    def _add(self, name: str, meaning: Meaning) -> None:
        first = self._meanings.setdefault(name, meaning)
        if meaning.shaft == first.shaft and meaning.column.quantity is not first.column.quantity:
            self._namesakes.setdefault(name, []).append(meaning)
        elif not meaning.shaft:
            self._meanings[name] = meaning

    def _look_up(self, name: str, unit: str) -> Meaning | None:
        """Let the unit decide between columns of one name, such as fuel by mass and by volume."""
        fitting = (m for m in self._namesakes.get(name, ()) if m.column.quantity.knows(unit))
        return next(fitting, self._meanings.get(name))

    def get_mapping(self, header: str) -> str | None:
        """Return what the user's mapping says of a header, written with or without its unit."""
        spellings = (header, re.sub(r"\s*[\[(（［].*", "", header[:_LONGEST_HEADER]))
        meant = next(
            filter(None, (self._mapping.get(_normalise_header(s)) for s in spellings)), None
        )
        # One mapping serves every table: the runs' "Speed" must not upset a tank curve's.
        foreign = meant and _normalise_name(meant) != "ignore" and not self._parse_cached(meant)[0]
        return None if foreign and self._parse_cached(header)[0] else meant

    def ignores(self, header: str) -> bool:
        """Tell whether the user's mapping sets a column aside."""
        return _normalise_name(self.get_mapping(header) or "") == "ignore"

    def is_uncertainty(self, header: str) -> bool:
        """Tell a known column's uncertainty, which `runs` writes and the readers pass over."""
        name, word, rest = split_header(header)[0].rpartition("uncertainty")
        return bool(word and not rest and self.identify(name))

    def identify(self, header: str) -> Meaning | None:
        """Return what a header names, if it is known."""
        if not (mapped := self.get_mapping(header)):
            return self._parse_cached(header)[0]
        meaning, unit = self._parse_cached(mapped)
        if meaning and not unit:
            others = self._namesakes.get(_normalise_name(mapped), ())
            return next((m for m in others if find_stated_unit(header, m.column.quantity)), meaning)
        return meaning

    def read_unit(self, header: str) -> str:
        """Return the unit that a header states or implies; empty if there is none."""
        mapped = self.get_mapping(header) or ""
        meaning, unit = self._parse_cached(mapped or header)
        if meaning is None:
            return unit or split_header(header)[1]
        quantity = meaning.column.quantity
        stated = find_stated_unit(header, quantity) if mapped else ""
        if stated and _normalise_header(header) not in self._mapping:
            return stated  # the mapping is of the name alone, and may serve other tables
        unit = unit or stated or (split_header(header)[1] if mapped else "")
        if quantity in (TIME, DATE):
            return add_zone(unit, header)
        names = (_normalise_name(header), _normalise_name(mapped))
        if not unit:
            if quantity is ROTATION and any("rpm" in name for name in names):
                return "rpm"
            if quantity is DURATION and any("hours" in name for name in names):
                return "h"
            if {"beaufort", "bft"} & set(names):
                return "Bft"
            if meaning.column.angles in ("NS", "EW"):
                return "deg"
        return unit

    def describe_unit_conflict(self, header: str) -> str | None:
        """Say which unit is taken, if a header and the user's mapping give different ones."""
        meaning, unit = self._parse_cached(self.get_mapping(header) or "")
        if not meaning or not unit or meaning.column.quantity in (TIME, DATE):
            return None
        quantity = meaning.column.quantity
        stated = find_stated_unit(header, quantity)
        if not stated and _normalise_header(header) not in self._mapping:
            stated = split_header(header)[1]
        if not stated or quantity.factor(stated) == quantity.factor(unit):
            return None
        return (
            f'the header says "{stated}" and [tables.columns] says "{unit}". It was read in '
            f'"{self.read_unit(header)}"; make them agree.'
        )

    def _parse(self, header: str) -> tuple[Meaning | None, str]:
        name, unit = split_header(header)
        if not unit:
            for start, bare in _split_bare_units(header[:_LONGEST_HEADER]):
                if meaning := self._look_up(_normalise_name(start), bare):
                    quantity = meaning.column.quantity
                    if quantity.knows(bare) or (quantity is TIME and _ZONE.fullmatch(bare)):
                        return meaning, bare
        whole = self._meanings.get(_normalise_name(header))
        if whole and whole.shaft and not whole.column.quantity.knows(unit):  # as in "RPM (port)"
            return whole, ""
        return self._look_up(name, unit), unit

    def count(self, headers: Iterable[str]) -> int:
        """Count the different known headers among these."""
        return len({self.identify(header) for header in headers if header} - {None})

    def guess_column(self, header: str, present: Collection[Meaning]) -> Meaning | None:
        """Return the absent column that an unknown header was probably meant for, if any."""
        key = split_header(header)[0]
        if key.endswith("uncertainty"):
            return None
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
            for name in _list_names(column):
                if not (key.startswith(name) or key.endswith(name)):
                    continue
                rest = key.replace(name, "", 1)
                if not shafts[column] and _is_bare_unit(rest, column.quantity):
                    return Meaning(column, "")
                if column.per_shaft and shafts[column] - {""}:
                    # Leaving out a shaft whose label is unknown would halve the ship's power.
                    if label := _match_typo(rest, _SHAFTS, cutoff=0.75):
                        return absent.get(name + label)
                    if shafts[column] in ({"port"}, {"starboard"}):
                        other = "starboard" if "port" in shafts[column] else "port"
                        return Meaning(column, other)
                    return None
        # Abbreviations are too much alike: TWS is no slip for STW, nor COG for SOG.
        spelt = [name for name in absent if len(name) > 5 or name == absent[name].column.name]
        return absent.get(_match_typo(key, spelt, _NEAR) or "")


def _split_bare_units(header: str) -> Iterator[tuple[str, str]]:
    """Yield each way to part a header into a name and a unit without brackets, as in Power_kW."""
    for gap in re.finditer(r"[\s_,/]+(?:in )?|(?=[°º%])", header):
        if unit := header[gap.end() :]:
            yield header[: gap.start()], unit
            yield header[: gap.start()], unit.replace("_", "/")


def _list_names(column: Column) -> list[str]:
    return [_normalise_name(name) for name in (column.name, *column.aliases)]


def _is_bare_unit(word: str, quantity: Quantity) -> bool:
    return any(
        word == _normalise_name(unit)
        for units in quantity.spellings.values()
        for unit in units.split("|")
    )


def _match_typo(word: str, known: Collection[str], cutoff: float) -> str | None:
    alike = [name for name in known if abs(len(name) - len(word)) <= 2]
    shuffled = (name for name in known if sorted(name) == sorted(word) and name[0] == word[0])
    return next(shuffled, None) or find_closest(word, alike, cutoff)
