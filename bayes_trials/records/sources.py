"""A user's file as it was read: its name, its bytes and their meaning as text."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from bayes_trials.records.cells import Row
from bayes_trials.records.codepages import describe_pages, find_stated_page
from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import Caution, Fault, InputError, find_closest
from bayes_trials.records.other_workbooks import name_other_format
from bayes_trials.records.workbooks import SIGNATURES, read_sheets

#: One file, or several.
Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

SIZE_LIMIT_MB = 20
LOG_LIMIT_MB = 2000

_MARKS = (  # UTF-32 comes first, as its little-endian mark begins with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SHEET = re.compile(r"(.*\.(?:xls[xmb]?|ods))#(.+)", re.IGNORECASE)
_SAVE_AS_TEXT = 'Save a table as .xlsx or "CSV UTF-8", and any other file as UTF-8 text.'
_SAMPLE = 100_000


@dataclass(frozen=True)
class Source:
    """The content of one input file.

    Attributes
    ----------
    name
        The file as messages and reports name it, with ``#`` and the sheet if one is chosen.
    content
        Its bytes, unchanged.
    sheet
        The chosen sheet of a workbook.
    encoding
        The code page of text that is not Unicode; Windows-1252 if None.
    log
        Whether it is a logger's file, in which a few spoilt bytes are to be expected.
    """

    name: str
    content: bytes = field(repr=False)
    sheet: str | None = None
    encoding: str | None = None
    log: bool = False

    @property
    def is_workbook(self) -> bool:
        """Whether the file is a workbook, whatever its name."""
        return self.content.startswith(SIGNATURES)

    @cached_property
    def lacks_formats(self) -> bool:
        """Whether it is a workbook of which only the values are read, and not how they are shown."""
        return self.is_workbook and name_other_format(self.content) is not None

    @cached_property
    def sheets(self) -> dict[str, tuple[Row, ...]]:
        """The rows that are not empty, for each visible sheet; none for a text file."""
        return read_sheets(self.name, self.content) if self.is_workbook else {}

    def on_sheet(self, name: str) -> Source:
        """Return this workbook with a sheet chosen, whose name may be in any letter case."""
        file = self.name.removesuffix(f"#{self.sheet}")
        titles = {title.strip().casefold(): title for title in self.sheets}
        if (title := titles.get(name.strip().casefold())) is None:
            cure = f"Its visible sheets are: {', '.join(self.sheets) or 'none'}."
            raise InputError(Fault(file, "", f'There is no sheet "{name}".', cure))
        chosen = replace(self, name=f"{file}#{title}", sheet=title)
        vars(chosen)["sheets"] = self.sheets  # spares reading the workbook again
        return chosen

    @cached_property
    def text(self) -> str:
        """The decoded content, or a workbook's cells with tabs; an InputError if it is neither."""
        if not self.is_workbook:
            return self.decode(self.content)
        return "\n".join(
            f"[{title}]\n" + "".join("\t".join(row.cells).rstrip() + "\n" for row in rows)
            for title, rows in self.sheets.items()
            if rows and self.sheet in (None, title)
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed to decode the content."""
        if self.lacks_formats:
            return (
                f"{self.name} is {name_other_format(self.content)}, in which hidden rows and "
                "formats such as per cent cannot be seen: every row is used, and 15 % is 0.15.",
            )
        if self.is_workbook or self.encoding or self.codec not in ("cp1252", "latin-1"):
            return ()
        if pages := describe_pages(self.content):
            return (
                Caution(
                    f"{self.name} is not UTF-8, and was read as Windows-1252. {pages} Set encoding "
                    "under [tables] to the one that reads rightly, or save it as UTF-8."
                ),
            )
        return (
            f"{self.name} is not UTF-8, so its special characters were read as Windows-1252 "
            "(encoding under [tables] names another code page for tables).",
        )

    @property
    def sha256(self) -> str:
        """The hexadecimal SHA-256 digest of the bytes."""
        return hash_content(self.content)

    @cached_property
    def codec(self) -> str:
        """The encoding of a text file, which for a log is judged by its beginning."""
        sample = self.content[:_SAMPLE] if self.log else self.content
        for codec in self._list_codecs():
            try:
                text = codecs.getincrementaldecoder(codec)().decode(sample, final=not self.log)
            except UnicodeError:
                continue
            if len(_CONTROL.findall(text.rstrip("\x1a"))) <= self.log * len(text) / 50:
                return codec
        problem = "This is not a text file, or its encoding is not known."
        if pages := describe_pages(self.content):
            problem = f"This text is not in {self.encoding or 'UTF-8'}. {pages}"
        cure = f'{_SAVE_AS_TEXT} Or name a code page under [tables], as in encoding = "cp932".'
        raise InputError(Fault(self.name, "", problem, cure))

    def decode(self, part: bytes) -> str:
        """Return the content or its beginning as text, without a byte-order mark or Ctrl-Z."""
        return part.decode(self.codec, "replace").lstrip("\ufeff").rstrip("\x1a")

    def _list_codecs(self) -> list[str]:
        if marked := [codec for marks, codec in _MARKS if self.content.startswith(marks)]:
            return marked[:1]
        start = self.content[:200]
        for codec, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
                return [codec]
        if self.encoding is None:
            return [
                "utf-8",
                *find_stated_page(self.content[:_SAMPLE]),
                "cp1252",
                *["latin-1"] * self.log,
            ]
        try:
            "a".encode(self.encoding)
        except (LookupError, ValueError) as error:
            problem = f'The encoding "{self.encoding}" is not known.'
            cure = 'Name a code page under [tables], as in encoding = "cp1251".'
            raise InputError(Fault(self.name, "", problem, cure)) from error
        return ["utf-8", self.encoding]


def list_paths(paths: Paths) -> list[Path]:
    """Return one path or several as a list."""
    return [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]


def shorten_paths(paths: Sequence[Path]) -> list[str]:
    """Return each file's name, with as many of its folders as it takes to make all differ."""
    parts = [path.absolute().parts for path in paths]
    depth = 1
    while len({own[-depth:] for own in parts}) < len(set(parts)):
        depth += 1
    return [Path(*own[-depth:]).as_posix() for own in parts]


def strip_folders(name: str) -> str:
    """Return the last part of a path, with either kind of slash."""
    return name.replace("\\", "/").rpartition("/")[2]


def resolve_path(base: Path, name: str) -> Path:
    """Return the path of a file named from the folder ``base``, with either kind of slash."""
    return base / name.replace("\\", "/")


def read_source(
    path: Path,
    *,
    named_by: tuple[str, str] | None = None,
    encoding: str | None = None,
    log: bool = False,
    binary: bool = False,
) -> Source:
    """Read a text file or a workbook whole.

    Parameters
    ----------
    path
        The file. ``book.xlsx#Runs`` chooses a sheet.
    named_by
        The case file and the key in it that name this file. A file that cannot be opened is
        blamed on that key.
    encoding, log
        As in :class:`Source`. A log may be far larger.
    binary
        Whether it is some other kind of file, whose content the caller will judge.

    Raises
    ------
    InputError
        If the file is missing, unreadable, empty, too large, or neither text nor a workbook.
    """
    sheet = None
    if found := _SHEET.fullmatch(path.name):
        path, sheet = path.with_name(found[1]), found[2]
    limit_mb = LOG_LIMIT_MB if log else SIZE_LIMIT_MB
    limit = limit_mb * 10**6
    try:
        with path.open("rb") as file:
            size = path.stat().st_size  # 0 for a pipe
            content = file.read((size or limit) + 1) if size <= limit else b""
    except (OSError, ValueError) as error:
        file_name, place = (named_by[0], f"key {named_by[1]}") if named_by else (str(path), "")
        what, cure = _explain_open_error(path, error)
        subject = f'"{path}"' if named_by else "This"
        raise InputError(Fault(file_name, place, f"{subject} {what}.", cure)) from error
    source = Source(str(path), content, encoding=encoding, log=log)
    if max(size, len(content)) > limit:
        problem = f"This file is larger than the limit of {limit_mb} MB."
        cure = "Split it into several files." if log else "Check that it is the right file."
        raise InputError(Fault(source.name, "", problem, cure))
    if binary:
        return source
    if source.is_workbook:
        empty = not any(source.sheets.values())
    else:
        empty = not source.decode(content[:_SAMPLE]).strip()
    if empty:
        cure = "Check that it is the right file, and that it was saved."
        raise InputError(Fault(source.name, "", "This file is empty.", cure))
    return source if sheet is None else source.on_sheet(sheet)


def _explain_open_error(path: Path, error: Exception) -> tuple[str, str]:
    if _list_files(path) is not None:
        return "is a folder, not a file", "Give the name of the file itself."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        neighbours = {name.casefold(): name for name in _list_files(path.parent) or ()}
        meant = find_closest(path.name, neighbours, cutoff=0.7)
        cure = f'Did you mean "{neighbours[meant]}"?' if meant else "Check its name and folder."
        return "does not exist", cure
    reason = getattr(error, "strerror", None) or error
    cure = "Check its name and permissions, and close any program that has it open."
    return f"cannot be read ({reason})", cure


def _list_files(folder: Path) -> list[str] | None:
    try:
        return sorted(entry.name for entry in folder.iterdir() if entry.is_file())
    except (OSError, ValueError):
        return None
