"""A simulated trial, and writing it without ever replacing somebody's real one."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import Fault, refuse
from bayes_trials.records.output import replace_together, write_text

TRUTH, LOG, SFOC = "truth.json", "log.csv", "sfoc.csv"


@dataclass(frozen=True)
class SimulatedTrial:
    """A simulated trial and the truth behind it.

    Attributes
    ----------
    name
        ``trial-001`` and so on.
    files
        The text of each file, by its name.
    true_speed_kn
        The true ship's speed at contract power and draught in ideal conditions.
    guarantee_kn
        The speed that the contract promises.
    truth
        What ``truth.json`` holds.
    path
        Its ``trial.toml``, if :func:`simulate` wrote it.
    """

    name: str
    files: dict[str, str] = field(repr=False)
    true_speed_kn: float
    guarantee_kn: float
    truth: dict[str, Any] = field(repr=False)
    path: Path | None = None

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the files into a folder, and return the path of ``trial.toml``.

        Raises
        ------
        InputError
            If that would replace a file that was not simulated, or has been edited since.
        """
        target = Path(folder)
        refuse(check_overwrite(self, target))
        optional = [
            target / name
            for name in ("tank_contract.csv", "unsteady.csv", "unsteady.toml", LOG, SFOC)
            if name not in self.files
        ]
        leftovers = [path for path in optional if _is_simulated(path)]
        with replace_together(target) as stage:
            for name, text in self.files.items():
                write_text(stage.path / name, text)
            stage.stale.extend(path.name for path in leftovers)
        return target / "trial.toml"


def check_overwrite(trial: SimulatedTrial, folder: Path) -> list[Fault]:
    """Return the reasons not to write a trial into a folder."""
    if os.path.lexists(folder) and not folder.is_dir():
        return [Fault(str(folder), "", "This is not a folder.", "Choose a folder with --out.")]
    precious = [
        name
        for name, text in trial.files.items()
        if os.path.lexists(path := folder / name)
        and not (_is_simulated(path) or _read(path) == text)
    ]
    if not precious:
        return []
    problem = (
        f"This would overwrite {', '.join(precious)}, "
        "which the simulator did not write or which changed since."
    )
    return [Fault(str(folder), "", problem, "Choose a new or empty folder with --out.")]


def _is_simulated(path: Path) -> bool:
    """Whether the ``truth.json`` beside a file is the simulator's, and vouches for it."""
    try:
        truth = json.loads(_read(path.with_name(TRUTH)) or "")
    except ValueError:
        return False
    match truth:
        case {"format": 1, "simulated": True, "sha256": dict(marks)}:
            text = _read(path)
            return path.name == TRUTH or (
                text is not None and marks.get(path.name) == hash_content(text)
            )
    return False


def _read(path: Path) -> str | None:
    try:
        return path.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return None
