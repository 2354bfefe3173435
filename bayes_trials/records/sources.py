"""A user's file as it was read: its name, its bytes and their meaning as text."""

from __future__ import annotations

import codecs
import hashlib
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from bayes_trials.records.faults import Fault, InputError, closest

SIZE_LIMIT_MB = 20

_MARKS = (  # UTF-32 comes first, as its little-endian mark begins with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SAVE_AS_TEXT = 'Save a table as CSV ("CSV UTF-8" in Excel), and any other file as UTF-8 text.'


@dataclass(frozen=True)
class Source:
    """The content of one input file.

    Attributes
    ----------
    name
        The file as messages and reports name it.
    content
        Its bytes, unchanged.
    """

    name: str
    content: bytes = field(repr=False)

    @property
    def text(self) -> str:
        """The decoded content, without a byte-order mark; an InputError if it is not text."""
        return self._decoded[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed to decode the content."""
        if self._decoded[1] != "cp1252":
            return ()
        return (f"{self.name} is not UTF-8, so its special characters were read as Windows-1252.",)

    @property
    def sha256(self) -> str:
        """The hexadecimal SHA-256 digest of the bytes."""
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def _decoded(self) -> tuple[str, str]:
        if self.content.startswith(_WORKBOOK_MARKS):
            problem = "This is a workbook or an archive, which cannot be read."
            raise InputError(Fault(self.name, "", problem, _SAVE_AS_TEXT))
        marked = [encoding for marks, encoding in _MARKS if self.content.startswith(marks)]
        for encoding in marked[:1] or ["utf-8", "cp1252"]:
            try:
                # Old Windows programs end a file with Ctrl-Z.
                text = self.content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
            except UnicodeDecodeError:
                continue
            if not _CONTROL.search(text):
                return text, encoding
        problem = "This is not a text file, or its encoding is not marked."
        raise InputError(Fault(self.name, "", problem, _SAVE_AS_TEXT))


def resolve(base: Path, name: str) -> Path:
    """Return the path of a file named from the folder ``base``, with either kind of slash."""
    return base / name.replace("\\", "/")


def read_source(path: Path, *, named_by: tuple[str, str] | None = None) -> Source:
    """Read a text file whole.

    Parameters
    ----------
    path
        The file.
    named_by
        The case file and the key in it that name this file. A file that cannot be opened is
        blamed on that key.

    Raises
    ------
    InputError
        If the file is missing, unreadable, empty, too large or not text.
    """
    limit = SIZE_LIMIT_MB * 10**6
    try:
        with path.open("rb") as file:
            source = Source(str(path), file.read(limit + 1))
    except (OSError, ValueError) as error:
        file_name, place = (named_by[0], f"key {named_by[1]}") if named_by else (str(path), "")
        what, cure = _why_unopened(path, error)
        subject = f'"{path}"' if named_by else "This"
        raise InputError(Fault(file_name, place, f"{subject} {what}.", cure)) from error
    if len(source.content) > limit:
        problem = f"This file is larger than the limit of {SIZE_LIMIT_MB} MB."
        raise InputError(Fault(source.name, "", problem, "Check that it is the right file."))
    if not source.text.strip():
        cure = "Check that it is the right file, and that it was saved."
        raise InputError(Fault(source.name, "", "This file is empty.", cure))
    return source


def _why_unopened(path: Path, error: Exception) -> tuple[str, str]:
    if _files_in(path) is not None:
        return "is a folder, not a file", "Give the name of the file itself."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        neighbours = {name.casefold(): name for name in _files_in(path.parent) or ()}
        meant = closest(path.name, neighbours, cutoff=0.7)
        cure = f'Did you mean "{neighbours[meant]}"?' if meant else "Check its name and folder."
        return "does not exist", cure
    reason = getattr(error, "strerror", None) or error
    cure = "Check its name and permissions, and close any program that has it open."
    return f"cannot be read ({reason})", cure


def _files_in(folder: Path) -> list[str] | None:
    try:
        return sorted(entry.name for entry in folder.iterdir() if entry.is_file())
    except (OSError, ValueError):
        return None
