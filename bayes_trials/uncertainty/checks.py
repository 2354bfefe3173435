"""The outcome of a check on an analysis."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["passed", "warning", "failed", "skipped"]


@dataclass(frozen=True)
class Check:
    """A question put to the analysis, and its answer in plain words.

    ``name`` is for programs. A ``status`` of "failed" withholds the result.
    """

    name: str
    question: str
    status: Status
    answer: str


def warn_of(name: str, question: str, concerns: list[str], otherwise: str) -> Check:
    """Return a check that warns of the concerns, or passes with ``otherwise`` if there are none."""
    return Check(
        name, question, "warning" if concerns else "passed", " ".join(concerns) or otherwise
    )
