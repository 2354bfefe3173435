"""A case as it is being edited, right or wrong, and the ordinary files that it stands for."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple

import tomli_w
from pydantic import AfterValidator, BaseModel, Field

from bayes_trials.records.codepages import match_page
from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import Caution
from bayes_trials.records.headers import Column, Vocabulary
from bayes_trials.records.sources import Source
from bayes_trials.ship import open_water
from bayes_trials.ship.device import THRUST
from bayes_trials.ship.engine import SHOP_TEST
from bayes_trials.ship.tables import TANK, TRANSFER, WIND
from bayes_trials.trial.case.columns import WITNESSED_RUNS
from bayes_trials.workspace.confinement import choose_free_name, clean_name

CASE_FILE = "trial.toml"
#: The way to a value among a case's keys, as in ("guarantee", 0, "tank").
Key = tuple[str | int, ...]
RUNS: Key = ("runs",)
MAPPING: Key = ("tables", "columns")
#: The one value that names no file, though its key may.
SERIES = ("model_test", "open_water"), open_water.B_SERIES
_PREAMBLE = (
    "# Saved by bayes-trials serve. The files as they were brought are in the folder brought.\n\n"
)
#: What a spreadsheet would take for a formula. A space before it prevents that, and readers trim it.
_FORMULA = re.compile(r"[=@]|[-+].*[(|!]")


class TableKind(NamedTuple):
    """A table that a case can name. ``usual`` are the columns with which a new one starts."""

    title: str
    file: str
    columns: Sequence[Column]
    usual: Sequence[str]


def _define_curve(title: str, file: str) -> TableKind:
    return TableKind(title, file, TANK, ("speed", "shaft power", "shaft speed"))


_USUAL_RUNS = (
    *("run", "time", "setting", "heading", "speed over ground", "shaft speed", "shaft power"),
    *("relative wind speed", "relative wind direction"),
    *("wave height", "wave period", "wave direction"),
)
TABLES: dict[Key, TableKind] = {
    RUNS: TableKind("Runs", "runs.csv", WITNESSED_RUNS, _USUAL_RUNS),
    ("condition", "tank"): _define_curve("Tank curve at the trial's draught", "tank.csv"),
    ("contract", "tank"): _define_curve(
        "Tank curve at the contract's draught", "tank_contract.csv"
    ),
    ("condition", "wind_coefficients"): TableKind(
        "Wind coefficients", "wind.csv", WIND, [column.name for column in WIND]
    ),
    ("condition", "wave_transfer"): TableKind(
        "Transfer function in waves",
        "transfer.csv",
        TRANSFER,
        ("wave frequency", "added resistance"),
    ),
    ("engine", "sfoc"): TableKind(
        "Engine's shop test", "shop_test.csv", SHOP_TEST, [column.name for column in SHOP_TEST]
    ),
    ("device", "thrust"): TableKind(
        "Thrust of wind propulsion", "thrust.csv", THRUST, [column.name for column in THRUST]
    ),
    ("model_test", "open_water"): TableKind(
        "Propeller in open water",
        "open_water.csv",
        open_water.COLUMNS,
        [column.name for column in open_water.COLUMNS if column.required],
    ),
    ("eedi", "tank"): _define_curve("Tank curve for the EEDI", "tank_eedi.csv"),
    ("eexi", "tank"): _define_curve("Tank curve for the EEXI", "tank_eexi.csv"),
}
#: The other keys that name files. Those are kept as they came.
ATTACHMENTS: dict[Key, str] = {
    ("report", "logo"): "Logo for the report",
    ("equipment",): "Equipment file",
    ("prior", "file"): "Prior from a fleet",
    ("log",): "Log of a quasi-steady trial",
}


def _require_plain(name: str) -> str:
    if name != clean_name(name) or name.casefold() == CASE_FILE:
        raise ValueError("not a plain name")
    return name


FileName = Annotated[str, AfterValidator(_require_plain)]


class Grid(BaseModel):
    """A table's cells as text, the header first."""

    rows: list[list[str]]
    separator: Literal[",", ";"] = ","

    def square(self) -> None:
        """Put each cell on one line and make the rows alike in length, with no blank rim."""
        rows = [[" ".join(cell.split()) for cell in row] for row in self.rows] or [[]]
        while len(rows) > 1 and not any(rows[-1]):
            rows.pop()
        width = max((n for row in rows for n, cell in enumerate(row, 1) if cell), default=1)
        self.rows = [(row + [""] * width)[:width] for row in rows]

    def format(self) -> str:
        """Return it as CSV, in which each row is one line."""
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator, lineterminator="\n").writerows(
            [f" {cell}" if _FORMULA.match(cell) else cell for cell in row] for row in self.rows
        )
        return text.getvalue()


class Draft(BaseModel):
    """The keys of a case file, its tables by file name, and the other files in its folder.

    ``logs`` are raw logs in which runs are to be found; ``notes`` tell how it was taken in,
    and ``cautions`` what of that may change the result.
    """

    keys: dict[str, Any] = Field(default_factory=lambda: dict[str, Any](format=1))
    tables: dict[FileName, Grid] = Field(default_factory=dict)
    attachments: list[FileName] = Field(default_factory=list)
    logs: list[FileName] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
    cautions: list[str] = Field(default_factory=list)

    @property
    def digest(self) -> str:
        """The same for drafts that say the same."""
        return hash_content(self.model_dump_json())

    def get(self, key: Key) -> Any:
        """Return a value, or None if it is not there."""
        value: Any = self.keys
        for part in key:
            if isinstance(value, list) and isinstance(part, int) and 0 <= part < len(value):
                value = value[part]
            elif isinstance(value, dict):
                value = value.get(part)
            else:
                return None
        return value

    def put(self, key: Key, value: Any) -> None:
        """Set a value; or with None remove it, and any section that this leaves empty."""
        self.keys = _put(self.keys, key, value) or {}

    def list_table_kinds(self) -> dict[Key, TableKind]:
        """Return the tables that this case could name."""
        listed = self.get(("guarantee",))
        return TABLES | {
            ("guarantee", n, "tank"): _define_curve(
                f"Tank curve for guarantee {n + 1}", f"tank_guarantee_{n + 1}.csv"
            )
            for n in range(len(listed) if isinstance(listed, list) else 0)
        }

    def list_named_files(self) -> Iterator[tuple[Key, str]]:
        """Yield each key that names a file, with that name."""
        for key in (*self.list_table_kinds(), *ATTACHMENTS):
            value = self.get(key)
            for name in value if isinstance(value, list) else [value]:
                if isinstance(name, str) and (key, name) != SERIES:
                    yield key, name

    def get_grid(self, key: Key) -> Grid | None:
        """Return the table that a key names."""
        name = self.get(key)
        return self.tables.get(name) if isinstance(name, str) else None

    def put_grid(self, key: Key, grid: Grid) -> None:
        """Give a key this table, in a file of its own."""
        name = self.get(key)
        if self.get_grid(key) is None:
            taken = [*self.tables, *self.attachments, *self.logs]
            name = choose_free_name(self.list_table_kinds()[key].file, taken)
        grid.square()
        self.tables[name] = grid
        self.put(key, name)

    def drop_unnamed_tables(self) -> None:
        """Forget the tables that no key names."""
        named = {name for _, name in self.list_named_files()}
        self.tables = {name: grid for name, grid in self.tables.items() if name in named}

    def add_notes(self, notes: Iterable[str]) -> None:
        """Keep what a reader had to remark, each remark once."""
        for note in notes:
            if note not in (kept := self.cautions if isinstance(note, Caution) else self.notes):
                kept.append(str(note))

    def get_mapping(self) -> dict[str, str]:
        """Return what the user has said that headers mean."""
        mapping = self.get(MAPPING)
        pairs = mapping.items() if isinstance(mapping, dict) else ()
        return {header: str(meant) for header, meant in pairs}

    def build_vocabulary(self, columns: Sequence[Column]) -> Vocabulary:
        """Return the headers of these columns, with the case's own mapping."""
        return Vocabulary(columns, self.get_mapping())

    def choose_encoding(self, source: Source) -> Source:
        """Return a text file in the case's encoding, or in the one that its named headers fit."""
        stated = self.get(("tables", "encoding"))
        page = stated if isinstance(stated, str) else match_page(source.content, self.get_mapping())
        return replace(source, encoding=page)

    def format_files(self) -> dict[str, str]:
        """Return the text of the case file and of each table, by name."""
        tables = {name: grid.format() for name, grid in self.tables.items()}
        return {CASE_FILE: _PREAMBLE + tomli_w.dumps(self.keys)} | tables


def _put(within: Any, key: Key, value: Any) -> Any:
    if not key:
        return value
    part, rest = key[0], key[1:]
    if isinstance(part, int):
        items = list(within) if isinstance(within, list) else []
        inner = _put(items[part] if part < len(items) else None, rest, value)
        items[part : part + 1] = [] if inner is None else [inner]
        return items or None
    keys = dict(within) if isinstance(within, dict) else {}
    keys[part] = _put(keys.get(part), rest, value)
    return {name: inner for name, inner in keys.items() if inner is not None} or None


def start_grid(kind: TableKind) -> Grid:
    """Return a table that has only its usual headers."""
    headers = {column.name: column.format_header() for column in kind.columns}
    headers["relative wind speed"] = "relative wind speed [m/s]"
    return Grid(rows=[[headers[name] for name in kind.usual]])
