"""Uncertain quantities as linear functions of named standard normal unknowns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from bayes_trials.physics.arrays import Floats, Values


@dataclass(frozen=True)
class AffineTerm:
    """``offset + z @ slopes``, or its exponential, with z the named ``unknowns``.

    ``offset`` has an entry, and ``slopes`` a column, for each row of a table, or one for all rows.
    """

    offset: Floats
    unknowns: tuple[str, ...] = ()
    slopes: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    logarithmic: bool = False

    @classmethod
    def of(
        cls,
        offset: Values,
        slopes: Mapping[str, Values] | None = None,
        *,
        logarithmic: bool = False,
    ) -> AffineTerm:
        """Return the term with these slopes by unknown; a slope of zero is left out."""
        kept = {name: slope for name, slope in (slopes or {}).items() if np.any(slope)}
        offset, *rows = np.broadcast_arrays(np.atleast_1d(offset).astype(float), *kept.values())
        return cls(offset, tuple(kept), np.reshape(rows, (len(rows), len(offset))), logarithmic)

    @classmethod
    def add(
        cls,
        offset: Values,
        parts: Iterable[tuple[AffineTerm, Values]],
        *,
        logarithmic: bool = False,
    ) -> AffineTerm:
        """Return the sum of terms' linear functions, each multiplied by a factor for each row."""
        slopes: dict[str, Values] = {}
        for term, factor in parts:
            offset = offset + term.offset * factor
            for name, slope in zip(term.unknowns, term.slopes, strict=True):
                slopes[name] = slopes.get(name, 0.0) + slope * factor
        return cls.of(offset, slopes, logarithmic=logarithmic)

    def at(self, z: Values, names: Sequence[str], xp: Any = np) -> Values:
        """Return the values, given the unknowns of these ``names`` along the last axis of z."""
        if xp is np and not self.unknowns:  # A large table of a constant need take no memory.
            return np.broadcast_to(
                self.finished(self.offset, np), (*z.shape[:-1], len(self.offset))
            )
        own = z[..., np.array([names.index(name) for name in self.unknowns], dtype=int)]
        return self.finished(self.offset + own @ self.slopes, xp)

    def times(self, factor: Floats) -> AffineTerm:
        """Return a term that is not logarithmic, multiplied by a factor for each row."""
        assert not self.logarithmic
        return AffineTerm(self.offset * factor, self.unknowns, self.slopes * factor)

    def finished(self, linear: Values, xp: Any) -> Values:
        """Return the value that belongs to a value of the linear function."""
        return xp.exp(linear) if self.logarithmic else linear


class AffineTerms(dict[str, AffineTerm]):
    """Terms by name."""

    @property
    def unknowns(self) -> list[str]:
        """The unknowns on which any of them depends, in order of first use."""
        return list(dict.fromkeys(name for term in self.values() for name in term.unknowns))

    def at(self, z: Values, xp: Any = np) -> SimpleNamespace:
        """Return the values as attributes, given the `unknowns` along the last axis of z."""
        names = self.unknowns
        return SimpleNamespace(**{name: term.at(z, names, xp) for name, term in self.items()})


class StackedTerms:
    """Terms side by side in one matrix, for those that are evaluated many times."""

    def __init__(self, terms: AffineTerms) -> None:
        place = {name: i for i, name in enumerate(terms.unknowns)}
        ends = np.cumsum([len(term.offset) for term in terms.values()]).tolist()
        self._terms = [
            (name, term, slice(end - len(term.offset), end))
            for (name, term), end in zip(terms.items(), ends, strict=True)
        ]
        self._offsets = np.hstack([term.offset for term in terms.values()])
        self._slopes = np.zeros((len(self._offsets), len(place)))
        for _, term, own in self._terms:
            self._slopes[own, [place[name] for name in term.unknowns]] = term.slopes.T

    def at(self, z: Floats) -> SimpleNamespace:
        """Do as `AffineTerms.at`, for rows of unknowns."""
        linear = (self._slopes @ z.T).T + self._offsets
        return SimpleNamespace(
            **{name: term.finished(linear[..., own], np) for name, term, own in self._terms}
        )
