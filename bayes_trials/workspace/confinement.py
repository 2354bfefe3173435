"""Names and paths that cannot lead out of a folder, on any system."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable
from pathlib import Path

from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.sources import strip_folders

_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³])\s*(\..*)?", re.I)
_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f<>:"|?*\\/]')
_LONGEST_BYTES = 120


def confine(root: Path, name: str, start: Path | None = None) -> Path:
    """Return the real path of what ``name`` names from ``start``, or refuse it if not inside ``root``.

    The name is judged before the disk is asked, since even a look at a network path reaches out.
    """
    parts = name.replace("\\", "/").split("/")
    if parts[0] and not any(_FORBIDDEN.search(p) or _RESERVED.fullmatch(p) for p in parts):
        written = Path(os.path.normpath((start or root).joinpath(*parts)))
        if written.is_relative_to(root):
            real = Path(os.path.realpath(written))
            if real.is_relative_to(root):
                return real
    problem = f'"{name}" is not inside the working folder, so it is not opened.'
    raise InputError(Fault("", "", problem, "Bring a copy of it into the page."))


def clean_name(name: str) -> str:
    """Return the nearest name that every system takes for a plain, visible file or folder."""
    stem, suffix = os.path.splitext(_FORBIDDEN.sub("_", strip_folders(name)).replace("#", "_"))  # noqa: PTH122
    stem = stem.encode(errors="replace")[:_LONGEST_BYTES].decode(errors="ignore")
    plain = (stem + suffix[:10]).strip(". ") or "file"
    return f"_{plain}" if _RESERVED.fullmatch(plain) else plain


def choose_free_name(name: str, taken: Iterable[str]) -> str:
    """Return the name, numbered if it is taken in any letter case."""
    used, path = {other.casefold() for other in taken}, Path(name)
    numbered = (f"{path.stem}-{number}{path.suffix}" for number in itertools.count(2))
    return next(n for n in itertools.chain([name], numbered) if n.casefold() not in used)


def list_names(folder: Path) -> list[str]:
    """Return the names in a folder, in order; none if it cannot be read."""
    try:
        return sorted(entry.name for entry in folder.iterdir())
    except OSError:
        return []
