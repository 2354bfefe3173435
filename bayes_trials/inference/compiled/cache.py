"""Compiled models kept on disk, so that only the first run waits for the compiler.

Machine code is filed under all that it depends on: its source, the compiler and the processor.
Writing the source takes PyMC some seconds, so it is filed too, under the libraries that write it and
with the digests of the modules that state the formula. An edit of one of those has the source written
again, and only another source is compiled again.

Each file begins with a digest of the rest. One that is damaged or half written is never used; if
nothing can be written, nothing is kept.
"""

from __future__ import annotations

import ast
import contextlib
import json
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import platformdirs

from bayes_trials.inference.compiled import machine
from bayes_trials.inference.store import list_versions
from bayes_trials.records.digests import hash_content, hash_file
from bayes_trials.records.faults import InputError
from bayes_trials.records.output import replace_atomically

_PACKAGE = Path(__file__).parents[2]
_SOURCE, _CODE = ".source", ".machine"
#: What every model's machine code is made of, or by.
_SHARED = ("kernel.py", "layout.py", "machine.py")
_MOST_FILES = 64


def locate_cache() -> Path:
    """Return the folder of compiled models, which may be deleted at any time."""
    return Path(os.environ.get("BAYES_TRIALS_CACHE") or platformdirs.user_cache_dir("bayes-trials"))


def load_or_compile(
    name: str,
    write_source: Callable[[], str],
    stated_in: Iterable[Path],
    announce: Callable[[], None] = lambda: None,
) -> machine.MachineCode:
    """Return a source as machine code; it is written and compiled only if need be.

    The source may depend on the modules ``stated_in``, and on whatever they import. ``announce`` is
    called before any slow step.
    """
    versions, roots = list_versions(), sorted(map(str, stated_in))
    file = _name_file(name, _SOURCE, *roots, versions["pymc"], versions["pytensor"])
    kept = json.loads(_read(file) or "{}")
    if fresh := not kept or kept["modules"] != _hash_modules(kept["modules"]):
        announce()
        kept = {"modules": _hash_modules(_follow_imports(roots)), "source": write_source()}
        _write(file, json.dumps(kept).encode())
    shared = _hash_modules(str(Path(__file__).with_name(module)) for module in _SHARED).values()
    compiler = versions["numba"], sys.platform, *machine.describe_processor()
    file = _name_file(name, _CODE, kept["source"], *shared, *compiler)
    if (code := _read(file)) is None:
        if not fresh:
            announce()
        _write(file, code := machine.compile_source(kept["source"]))
    return machine.MachineCode(code)


def _name_file(name: str, suffix: str, *key: str) -> Path:
    return locate_cache() / f"{name}-{hash_content(repr(key))[:20]}{suffix}"


def _read(file: Path) -> bytes | None:
    """Return a file's content, if it is there and intact."""
    with contextlib.suppress(OSError):
        digest, _, content = file.read_bytes().partition(b"\n")
        if digest == hash_content(file.name.encode() + content).encode():
            return content
    return None


def _write(file: Path, content: bytes) -> None:
    """Keep a file if that can be done, and delete the oldest, which earlier releases left."""
    with contextlib.suppress(OSError, InputError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with replace_atomically(file) as scratch:
            scratch.write_bytes(
                hash_content(file.name.encode() + content).encode() + b"\n" + content
            )
        files = [found for end in (_SOURCE, _CODE) for found in file.parent.glob(f"*-*{end}")]
        for old in sorted(files, key=lambda found: found.stat().st_mtime)[:-_MOST_FILES]:
            old.unlink()


def _hash_modules(files: Iterable[str]) -> dict[str, str]:
    return {file: hash_file(Path(file)) for file in files if Path(file).is_file()}


def _follow_imports(roots: Iterable[str]) -> set[str]:
    """Return these files, and those of this package that they import, at whatever remove."""
    found, pending = set[str](), set(roots)
    while pending:
        found.add(file := pending.pop())
        names = []
        for node in ast.walk(ast.parse(Path(file).read_bytes())):
            if isinstance(node, ast.ImportFrom):
                names += [str(node.module), *(f"{node.module}.{a.name}" for a in node.names)]
            elif isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
        places = [
            _PACKAGE.parent.joinpath(*n.split(".")) for n in names if n.startswith(_PACKAGE.name)
        ]
        files = [f for place in places for f in (place.with_suffix(".py"), place / "__init__.py")]
        pending |= {str(f) for f in files if f.is_file()} - found
    return found
