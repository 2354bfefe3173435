"""Fonts for a PDF: the one that comes with Matplotlib, and the computer's own for other scripts."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager, ft2font

_OWN = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
#: Tried first, as they suit the page; the rest are the usual ones of Linux, Windows and macOS for
#: CJK.
_PREFERRED = (
    "notosans",
    "malgun",
    "yugoth",
    "msyh",
    "pingfang",
    "hiragino",
    "applesdgothic",
    "wqy",
)


class Fonts(NamedTuple):
    """The families to use, in order; the folders that hold them; and the characters that none has."""

    families: list[str]
    folders: list[str]
    missing: list[str]


def choose_fonts(text: str) -> Fonts:
    """Return fonts for a text. The computer's are looked at only if they are needed."""
    missing = {character for character in set(text) if character.isprintable()}
    families, folders = [], []

    def take(path: Path) -> None:
        with contextlib.suppress(OSError, RuntimeError):
            font = ft2font.FT2Font(str(path))
            covered = {character for character in missing if font.get_char_index(ord(character))}
            if covered and "lastresort" not in font.family_name.replace(" ", "").casefold():
                missing.difference_update(covered)
                families.append(font.family_name)
                folders.append(str(path.parent))

    take(_OWN)
    for path in sorted(map(Path, font_manager.findSystemFonts()), key=_rank) if missing else ():
        if missing:
            take(path)
    return Fonts(families, list(dict.fromkeys(folders)), sorted(missing))


def _rank(path: Path) -> tuple[bool, str]:
    return not path.name.casefold().replace(" ", "").startswith(_PREFERRED), str(path)
