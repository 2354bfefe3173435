"""What the results of all jobs have in common: a sentence, a summary and a report."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Self

from bayes_trials.records.output import replacing, write_text
from bayes_trials.report.document import Document

REPORT = "report.html"


class JobResult(ABC):
    """Printing a result gives its main finding in a sentence."""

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

    def _write_data(self, folder: Path) -> None:  # noqa: B027
        """Write the files that this job has besides its summary and its report."""

    def save(self, out: str | os.PathLike[str]) -> None:
        """Write report.html, report.pdf, summary.json and the job's other files into a folder."""
        from bayes_trials.report.html import render_html
        from bayes_trials.report.pdf import render_pdf

        folder, document = Path(out), self._document()
        page, printed = render_html(document), render_pdf(document)
        self._write_data(folder)
        write_text(
            folder / "summary.json", json.dumps(self.summary(), indent=2, allow_nan=False) + "\n"
        )
        write_text(folder / REPORT, page)
        with replacing(folder / "report.pdf") as scratch:
            scratch.write_bytes(printed)

    def saved_to(self, out: str | os.PathLike[str] | None) -> Self:
        """Save if a folder is given, and return the result."""
        if out is not None:
            self.save(out)
        return self
