"""A trial's folder: the ordinary files of its case, and every revision of them.

A revision is saved once ``.page/state.json`` names it. The ordinary files are written after that,
so a save that was cut short is either absent or is completed at the next look.
"""

from __future__ import annotations

from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, Field, ValidationError

from bayes_trials.records.digests import hash_content, hash_file
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.output import write_text
from bayes_trials.workspace.confinement import confine
from bayes_trials.workspace.draft import Draft

PRIVATE, BROUGHT = ".page", "brought"
STATE = f"{PRIVATE}/state.json"
M = TypeVar("M", bound=BaseModel)


class StaleError(InputError):
    """The trial is no longer as the editor last saw it."""


class Step(BaseModel):
    """A saved draft by its number, and the change that led to it."""

    number: int
    label: str


class State(BaseModel):
    """``done`` ends with the present draft. ``written`` has the digests of the files on the disk."""

    revision: int = 0
    done: list[Step] = Field(default_factory=list)
    undone: list[Step] = Field(default_factory=list)
    written: dict[str, str] = Field(default_factory=dict)
    complete: bool = True


class History:
    """One trial's folder, as it is now. Make a new one for each look."""

    def __init__(self, folder: Path, *, new: bool = False) -> None:
        self.folder = folder
        self.state = State() if new else self._load(STATE, State)
        self.draft = Draft() if new else self._load_draft(self.state)

    def _load(self, name: str, schema: type[M]) -> M:
        try:
            return schema.model_validate_json(confine(self.folder, name).read_bytes())
        except (OSError, ValidationError) as error:
            problem = "This is no trial of the page's, or its history is damaged."
            cure = "Open its case file from the first screen."
            raise InputError(Fault(self.folder.name, "", problem, cure)) from error

    def _load_draft(self, state: State) -> Draft:
        return self._load(f"{PRIVATE}/{state.done[-1].number if state.done else 0}.json", Draft)

    def _hash_file(self, name: str) -> str | None:
        path = confine(self.folder, name)
        return hash_file(path) if path.is_file() else None

    def list_foreign_files(self, draft: Draft | None = None) -> list[str]:
        """Return the files that a save would replace, and that something else has written."""
        texts = (draft or self.draft).format_files()
        return [
            name
            for name, text in texts.items()
            if self._hash_file(name) not in (None, self.state.written.get(name), hash_content(text))
        ]

    def require_revision(self, revision: int) -> None:
        """Refuse whoever has not seen the present revision."""
        if revision != self.state.revision:
            problem = "The trial was changed in another tab, so this last change was not made."
            raise StaleError(Fault("", "", problem, "It is now up to date here: make it again."))

    def save(self, draft: Draft, label: str) -> None:
        """Make a draft the present one."""
        draft.drop_unnamed_tables()
        if self.state.done and draft == self.draft:
            return
        step = Step(number=self.state.revision + 1, label=label)
        write_text(confine(self.folder, f"{PRIVATE}/{step.number}.json"), draft.model_dump_json())
        self._commit([*self.state.done, step], [])

    def undo(self) -> None:
        """Go back by one change, if there is one."""
        if len(done := self.state.done) > 1:
            self._commit(done[:-1], [*self.state.undone, done[-1]])

    def redo(self) -> None:
        """Make again the change that was last undone, if there is one."""
        if undone := self.state.undone:
            self._commit([*self.state.done, undone[-1]], undone[:-1])

    def release(self, names: list[str]) -> None:
        """Let the next save replace these files, of which the caller has kept copies."""
        self.state.written |= {name: self._hash_file(name) or "" for name in names}
        self.state.complete = False

    def _commit(self, done: list[Step], undone: list[Step]) -> None:
        self.complete()
        changes = {"revision": self.state.revision + 1, "done": done, "undone": undone}
        state = self.state.model_copy(update=changes | {"complete": False})
        draft = self._load_draft(state)
        if foreign := sorted({*self.list_foreign_files(), *self.list_foreign_files(draft)}):
            problem = f"{', '.join(foreign)} was written outside the page, and is left as it is."
            cure = "Take that change in first, or move the file away."
            raise StaleError(Fault("", "", problem, cure))
        write_text(confine(self.folder, STATE), state.model_dump_json())
        self.state, self.draft = state, draft
        self.complete()

    def complete(self) -> None:
        """Bring the ordinary files up to the present draft, unless that would lose another's edit."""
        texts = self.draft.format_files()
        present = all(self._hash_file(name) for name in texts)
        if not self.state.done or (self.state.complete and present) or self.list_foreign_files():
            return
        digests = {name: hash_content(text) for name, text in texts.items()}
        for name, text in texts.items():
            if self._hash_file(name) != digests[name]:
                write_text(confine(self.folder, name), text)
        for name, digest in self.state.written.items():
            if name not in texts and self._hash_file(name) == digest:
                confine(self.folder, name).unlink()
        self.state = self.state.model_copy(update={"written": digests, "complete": True})
        write_text(confine(self.folder, STATE), self.state.model_dump_json())
