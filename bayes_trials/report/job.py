"""What the results of all jobs have in common: a sentence, a summary and a report."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from bayes_trials.records.output import replace_atomically, replace_together, write_text
from bayes_trials.records.ownership import SUMMARY, Ledger
from bayes_trials.report.document import Document

REPORT, PDF = "report.html", "report.pdf"
#: What every job writes.
COMMON_FILES = (SUMMARY, REPORT, PDF)


Result = TypeVar("Result")


def name_job(part: object) -> str:
    """Return the job that a function or class belongs to: its folder under ``jobs``."""
    return part.__module__.removeprefix("bayes_trials.jobs.").partition(".")[0]


class JobResult(ABC, Generic[Result]):
    """A job's frozen result, as users hold it. Printing it gives the main finding in a sentence."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @abstractmethod
    def __str__(self) -> str:
        """Return the main finding."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""

    @property
    @abstractmethod
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the result."""

    @abstractmethod
    def facts(self) -> list[tuple[str, str]]:
        """Return the few figures, in words, that go with the main finding."""

    @abstractmethod
    def _document(self) -> Document:
        """Return the report."""

    def _write_data(self, folder: Path) -> None:
        """Write the files that this job has besides its summary and its report."""

    def save(self, out: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write report.html, report.pdf, summary.json and the job's other files: all, or none.

        Only with ``overwrite`` are files replaced that this job did not write, or that were edited.
        """
        from bayes_trials.report.html import render_html
        from bayes_trials.report.pdf import render_pdf

        folder, document = Path(out), self._document()
        summary = json.dumps(self.summary(), indent=2, allow_nan=False) + "\n"
        with replace_together(folder) as stage, ThreadPoolExecutor(1) as typesetter:
            printed = typesetter.submit(render_pdf, document)
            self._write_data(stage.path)
            write_text(stage.path / SUMMARY, summary)
            write_text(stage.path / REPORT, render_html(document))
            with replace_atomically(stage.path / PDF) as scratch:
                scratch.write_bytes(printed.result())
            ledger = Ledger(folder, name_job(type(self)))
            if not overwrite:
                ledger.check(stage.path)
            stage.stale.extend(ledger.record(stage.path))

    def saved_to(self, out: str | os.PathLike[str] | None) -> Self:
        """Save if a folder is given, and return the result."""
        if out is not None:
            self.save(out)
        return self
