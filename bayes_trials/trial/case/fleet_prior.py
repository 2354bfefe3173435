"""The file in which a fleet hands on what it has learned to the next trial."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from bayes_trials.records.casefile import Section


class Learned(Section):
    """What to expect of a new ship, as a departure from the prediction or the formula."""

    expected_percent: float = Field(gt=-90, le=500)
    uncertainty_percent: float = Field(gt=0, le=200)


class Performance(Learned):
    """Trial over tank power for a new ship of a type, tank and series; any may be left open."""

    type: str | None = None
    towing_tank: str | None = None
    series: str | None = None


class FleetPrior(Section):
    """A whole prior file.

    ``trials`` are digests of the runs that went into it, and ``ships`` the ids of its ships.
    """

    format: Literal[1]
    kind: Literal["fleet prior"]
    trials: list[str] = Field(default_factory=list)
    ships: list[str] = Field(default_factory=list)
    size: int = Field(ge=1)
    wind: dict[str, Learned] = Field(default_factory=dict)
    waves: dict[str, Learned] = Field(default_factory=dict)
    draught_conversion: Learned | None = None
    performance: list[Performance] = Field(default_factory=list)

    def performance_of(self, **ship: str | None) -> Performance | None:
        """Return the entry that says most about a ship of this type, towing tank and series."""

        def known(entry: Performance) -> list[str]:
            return [name for name in ship if getattr(entry, name) is not None]

        def fits(entry: Performance) -> bool:
            return all(
                getattr(entry, name).casefold() == (ship[name] or "").casefold()
                for name in known(entry)
            )

        return max(
            filter(fits, self.performance),
            key=lambda entry: (entry.series is not None, len(known(entry))),
            default=None,
        )
