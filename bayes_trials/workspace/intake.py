"""Users' files made into a draft. They are only read; the draft has copies."""

from __future__ import annotations

import json
import shutil
from collections.abc import Callable, Sequence
from importlib import resources
from itertools import islice
from pathlib import Path
from typing import Any

from bayes_trials.records.cells import Number, Row, is_datum, split_text
from bayes_trials.records.faults import Fault, InputError, collect_faults
from bayes_trials.records.layout import choose_sheet, find_layout
from bayes_trials.records.logs.nmea import detect_nmea_encoding
from bayes_trials.records.naming import name_by_position
from bayes_trials.records.numerals import detect_decimal_marks
from bayes_trials.records.output import replace_atomically
from bayes_trials.records.sources import SIZE_LIMIT_MB, Source, read_source, strip_folders
from bayes_trials.records.syntax import parse_toml
from bayes_trials.records.tables import read_table
from bayes_trials.trial.case.runs import MOST_RUNS
from bayes_trials.trial.case.terms import name_contracts
from bayes_trials.trial.case.workbook import read_workbook_case
from bayes_trials.workspace.columns import guess_header
from bayes_trials.workspace.confinement import (
    choose_free_name,
    clean_name,
    confine,
    list_names,
)
from bayes_trials.workspace.draft import (
    ATTACHMENTS,
    CASE_FILE,
    MAPPING,
    RUNS,
    TABLES,
    Draft,
    Grid,
    Key,
    start_grid,
)
from bayes_trials.workspace.history import BROUGHT

#: Finds the file of a name that a case gives, or raises `InputError`.
Locate = Callable[[str], Path]
MOST_ROWS, MOST_COLUMNS = 5000, 200
_CASE_KEYS = {"runs", "log", "contract", "condition", "plan"}
_CURVES: tuple[Key, ...] = (("condition", "wind_coefficients"), ("condition", "tank"))


def start_blank() -> Draft:
    """Return a trial with nothing but the usual headers of its runs."""
    draft = Draft()
    draft.put_grid(RUNS, start_grid(TABLES[RUNS]))
    return draft


def start_example() -> Draft:
    """Return the trial that `bayes-trials new` writes."""
    template = resources.files("bayes_trials.trial.case") / "template"

    def open_source(name: str) -> Source:
        return Source(name, (template / name).read_bytes())

    draft = Draft(keys=parse_toml(open_source(CASE_FILE)))
    for key, name in list(draft.list_named_files()):
        draft.put_grid(key, read_grid(open_source(name), draft, key))
    return draft


def read_case_keys(path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return the keys of a case file or workbook as JSON can hold them, and the reader's notes."""
    source = read_source(path)
    keys, notes = read_workbook_case(source) if source.is_workbook else (parse_toml(source), [])
    return json.loads(json.dumps(name_contracts(keys), default=str), parse_constant=str), [
        *source.notes,
        *notes,
    ]


def take_case(path: Path, locate: Locate, folder: Path) -> Draft:
    """Return a case with the files that it names. One that is not to be had stays a fault at its key."""
    keys, notes = read_case_keys(path)
    draft, grids, copies = Draft(keys=keys), dict[Key, Grid](), dict[str, str]()
    draft.add_notes(notes)
    for key, name in list(draft.list_named_files()):
        faults: list[Fault] = []
        with collect_faults(faults):
            if key in ATTACHMENTS:
                copies[name] = attach(_require_file(locate(name), name), folder)
            else:
                grids[key] = read_grid(_open_table(name, locate, draft), draft, key)
        draft.notes += [f"{name}: {fault.problem}" for fault in faults]
    for key in ATTACHMENTS:
        if isinstance(value := draft.get(key), list):
            draft.put(key, [copies.get(str(name), name) for name in value])
        elif isinstance(value, str):
            draft.put(key, copies.get(value, value))
    draft.attachments = list(copies.values())
    for key in grids:
        draft.put(key, "")
    for key, grid in grids.items():
        draft.put_grid(key, grid)
    if draft.get(RUNS) is None and draft.get(("log",)) is None:
        draft.put_grid(RUNS, start_grid(TABLES[RUNS]))
    return draft


def _require_file(path: Path, name: str) -> Path:
    if not path.is_file():
        raise InputError(Fault(name, "", "There is no such file.", "Bring it with the case."))
    return path


def _open_table(name: str, locate: Locate, draft: Draft) -> Source:
    book, mark, sheet = name.partition("#")
    on_sheet = bool(mark) and book.casefold().endswith((".xlsx", ".xlsm"))
    source = open_table(_require_file(locate(book if on_sheet else name), name), draft)
    return source.on_sheet(sheet) if on_sheet else source


def open_table(path: Path, draft: Draft) -> Source:
    """Return a file's content, in the case's encoding."""
    encoding = draft.get(("tables", "encoding"))
    return read_source(path, encoding=encoding if isinstance(encoding, str) else None)


def take_files(paths: Sequence[Path], folder: Path) -> Draft:
    """Return the trial that some files make: a case with its tables, tables alone, or raw logs."""
    by_name = {path.name.casefold(): path for path in paths}

    def locate(name: str) -> Path:
        if found := by_name.get(clean_name(strip_folders(name)).casefold()):
            return found
        raise InputError(Fault(name, "", "This was not among the files that were dropped.", ""))

    if case := _find_case(paths):
        draft = take_case(case, locate, folder)
        if len(grid.rows) == 1 if (grid := draft.get_grid(RUNS)) else False:
            draft.logs = [attach(path, folder) for path in paths if path != case and _is_log(path)]
        return draft
    draft, placed = start_blank(), set[Key]()
    for path in paths:
        if _is_log(path):
            draft.logs.append(attach(path, folder))
            continue
        source = read_source(path)
        key = next((key for key in _CURVES if _is_table_of(source, key)), RUNS)
        if key in placed:
            draft.notes.append(
                f"{path.name} was not used. Choose it under Tables, if it is wanted."
            )
        else:
            draft.put_grid(key, read_grid(source, draft, key))
        placed.add(key)
    return draft


def _find_case(paths: Sequence[Path]) -> Path | None:
    """Return the case file, or else the workbook that is a whole case."""
    texts = [path for path in paths if path.suffix.casefold() == ".toml"]
    cases = [path for path in texts if _CASE_KEYS & set(read_case_keys(path)[0])]
    if len(cases) > 1:
        problem = f"These are several cases: {', '.join(path.name for path in cases)}."
        raise InputError(Fault("", "", problem, "Drop one of them, with its tables."))
    books = [path for path in paths if path.suffix.casefold() in (".xlsx", ".xlsm")]
    whole = (p for p in books if _is_small(p) and _has_sheet_of_runs(read_source(p)))
    return next(iter(cases), None) or next(whole, None) or next(iter(texts), None)


def _has_sheet_of_runs(source: Source) -> bool:
    return any(title.strip().casefold() == "runs" for title in source.sheets)


def _is_small(path: Path) -> bool:
    return path.stat().st_size <= SIZE_LIMIT_MB * 10**6


def _is_log(path: Path) -> bool:
    if not _is_small(path) or detect_nmea_encoding(path):
        return True
    source = read_source(path, binary=True)
    if source.is_workbook:
        return max(map(len, source.sheets.values()), default=0) > MOST_RUNS
    return path.suffix.casefold() != ".png" and source.content.count(b"\n") > MOST_RUNS


def _is_table_of(source: Source, key: Key) -> bool:
    with collect_faults([]):
        return not read_table(source, TABLES[key].columns).unused
    return False


def attach(path: Path, folder: Path) -> str:
    """Copy a file into a trial's folder, replacing nothing, and return its name there."""
    taken = [*list_names(folder), CASE_FILE, BROUGHT, *(kind.file for kind in TABLES.values())]
    if path.parent == folder and path.name == clean_name(path.name) != CASE_FILE:
        return path.name
    name = choose_free_name(clean_name(path.name), taken)
    with replace_atomically(confine(folder, name)) as scratch:
        shutil.copyfile(path, scratch)
    return name


def keep_original(path: Path, folder: Path) -> None:
    """Keep a copy of a user's file as it is, beside any earlier ones."""
    attach(path, confine(folder, BROUGHT))


def read_grid(source: Source, draft: Draft, key: Key) -> Grid:
    """Return a table's cells with the header first, wherever and whichever way it lay."""
    vocabulary = draft.build_vocabulary(draft.list_table_kinds()[key].columns)

    def score(cells: Sequence[str]) -> int:  # Where no header is known, figures show the separator.
        return MOST_COLUMNS * vocabulary.count(cells) + sum(map(is_datum, cells))

    rows: Sequence[Row]
    if source.is_workbook:
        source = source.on_sheet(source.sheet or choose_sheet(source, vocabulary))
        rows, separator = source.sheets[source.sheet or ""], ","
    else:
        source = draft.choose_encoding(source)
        split, separator = split_text(source.name, source.text, score)
        rows = list(islice(split, MOST_ROWS + 1))
    require_room(len(rows), max((len(row.cells) for row in rows), default=0), source.name)
    file = strip_folders(source.name)
    draft.add_notes(type(note)(note.replace(source.name, file)) for note in source.notes)
    rows = name_by_position(file, rows, draft.get_mapping())
    cells = [list(row.cells) for row in rows]
    with collect_faults([]):  # A table that is at fault is shown as it lies.
        if (layout := find_layout(file, rows, vocabulary, gaps=False)) is None:
            header, data = guess_header(rows, file)
            cells = [header, *(list(row.cells) for row in data)]
        elif not layout.faults:
            cells = [list(row.cells) for row in (layout.header, *layout.rows)]
            draft.add_notes(layout.notes)
    cells[:1] = [[_fix_position(header, file, draft) for header in row] for row in cells[:1]]
    if source.is_workbook:
        typed = (cell for row in cells[1:] for cell in row if not isinstance(cell, Number))
        if draft.get(("tables", "decimal")) == "comma" or detect_decimal_marks(typed) == {","}:
            cells = [
                [c.replace(".", ",") if isinstance(c, Number) else c for c in r] for r in cells
            ]
            separator = ";"
    # Only in a file parted by commas is a point presumed to be the decimal mark.
    return Grid(
        rows=[list(map(str, row)) for row in cells], separator="," if separator == "," else ";"
    )


def _fix_position(header: str, file: str, draft: Draft) -> str:
    """Return a name that stays with its column, for one that only counts it: columns can be deleted."""
    if not header.startswith(f"{file} column "):
        return header
    fixed = f"{Path(file).stem} no. {header.rpartition(' ')[2]}"
    for name, meant in draft.get_mapping().items():
        if name.casefold().split() == header.casefold().split():
            draft.put((*MAPPING, name), None)
            draft.put((*MAPPING, fixed), meant)
    return fixed


def require_room(rows: int, columns: int, file: str = "") -> None:
    """Refuse a table that is too large to edit."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        problem = f"The page holds tables of up to {MOST_ROWS} rows and {MOST_COLUMNS} columns."
        raise InputError(Fault(file, "", problem, "Give means, or drop a log on the first screen."))
