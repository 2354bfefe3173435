"""Which job wrote the files in a folder, so that nobody else's are replaced unasked."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from bayes_trials.records.digests import hash_file
from bayes_trials.records.faults import Fault, refuse

#: For each file that a job wrote, the job and the file's SHA-256.
LEDGER = ".bayes-trials.json"
SUMMARY = "summary.json"
#: Tools rewrite these without any work of the user's going into them.
_REWRITTEN = (".html", ".json", ".nc")
_CURE = "Move it, choose another folder with --out, or replace it with --overwrite."


def _read_object(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _hash_if_readable(path: Path) -> str | None:
    try:
        return hash_file(path)
    except OSError:
        return None


class Ledger:
    """A folder's files as one job sees them."""

    def __init__(self, folder: Path, job: str) -> None:
        self.folder, self.job = folder, job
        self.entries = {
            name: entry
            for name, entry in _read_object(folder / LEDGER).items()
            if isinstance(entry, dict) and name == Path(name).name and (folder / name).is_file()
        }
        self.summary = _read_object(folder / SUMMARY)

    def check_ahead(self, names: Iterable[str]) -> None:
        """Refuse what is surely not this job's, before the job has made anything to compare."""
        if self.entries or "format" not in self.summary:
            self._refuse(name for name in names if os.path.lexists(self.folder / name))

    def check(self, staged: Path) -> None:
        """Refuse to replace by the ``staged`` files any but this job's own, as it wrote them."""
        names = [
            path.name
            for path in sorted(staged.iterdir())
            if os.path.lexists(old := self.folder / path.name)
            and _hash_if_readable(old) != _hash_if_readable(path)
        ]
        if not self.entries and "format" in self.summary:
            self._infer_entries(names, _read_object(staged / SUMMARY))
        self._refuse(names)

    def _infer_entries(self, names: Collection[str], summary: dict[str, Any]) -> None:
        """Tell a result that has no ledger by its summary, whose keys are only ever added to."""
        same = len(self.summary.keys() & summary.keys()) > 0.9 * len(self.summary)
        digests = self.summary.get("sha256")
        digests = digests if isinstance(digests, dict) else {}
        for name in names:
            digest = digests.get(name) or _hash_if_readable(self.folder / name)
            self.entries[name] = {"job": self.job if same else None, "sha256": digest}

    def _refuse(self, names: Iterable[str]) -> None:
        by_reason: dict[str, list[str]] = {}
        for name in names:
            if reason := self._explain(name):
                by_reason.setdefault(reason, []).append(name)
        refuse(
            Fault(
                str(self.folder / first),
                "",
                f"This would be overwritten, but {reason}."
                + f" The same holds for {', '.join(others)}." * bool(others),
                _CURE,
            )
            for reason, (first, *others) in by_reason.items()
        )

    def _explain(self, name: str) -> str | None:
        if (entry := self.entries.get(name)) is None:
            return "it is not known to be a result of this program"
        if (job := entry.get("job")) != self.job:
            return f"it is the result of another job{f' ({job})' if job else ''}"
        return None if name.endswith(_REWRITTEN) or self._is_intact(name) else "it was edited"

    def _is_intact(self, name: str) -> bool:
        return self.entries[name].get("sha256") == _hash_if_readable(self.folder / name)

    def record(self, staged: Path) -> list[str]:
        """Stage the new ledger, and return this job's earlier files that it no longer writes."""
        new = {
            p.name: {"job": self.job, "sha256": _hash_if_readable(p)}
            for p in sorted(staged.iterdir())
        }
        stale = [
            name
            for name, entry in self.entries.items()
            if name not in new and entry.get("job") == self.job and self._is_intact(name)
        ]
        kept = {name: entry for name, entry in self.entries.items() if name not in stale}
        (staged / LEDGER).write_bytes(json.dumps(kept | new, indent=2).encode() + b"\n")
        return stale
