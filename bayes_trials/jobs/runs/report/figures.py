"""The track and the signals of a log, with the runs marked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bayes_trials.jobs.runs.report.table import get_unit
from bayes_trials.jobs.runs.result import Run
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR
from bayes_trials.records.logs.log import Log
from bayes_trials.records.logs.signal import Signal
from bayes_trials.report.document import Figure
from bayes_trials.report.drawing import BLUE, GREY, INK, ORANGE, draw_figure

_POINTS = 1500
_MOST_LABELS = 40
_LABEL_ROOM = 0.05  # of the track's extent
_MILES_PER_RADIAN = 60 * 180 / np.pi
_KEY = "Paired runs are blue, and unpaired ones orange."


def _choose_colour(run: Run) -> str:
    return BLUE if run.partner else ORANGE


def draw_track(log: Log, runs: Sequence[Run]) -> Figure:
    """Draw the positions, in nautical miles from the first."""
    latitude, longitude = log.signals["latitude"], log.signals["longitude"]

    def to_miles(time: Floats) -> tuple[Floats, Floats]:
        east = (longitude.at(time) - longitude.values[0]) * np.cos(latitude.values[0])
        north = latitude.at(time) - latitude.values[0]
        return east * _MILES_PER_RADIAN, north * _MILES_PER_RADIAN

    def draw(axes: Any) -> None:
        whole = np.linspace(latitude.time[0], latitude.time[-1], _POINTS)
        axes.plot(*to_miles(whole), color=GREY, linewidth=0.7)
        east, north = to_miles(
            np.array([np.linspace(r.start, r.end, 9) for r in runs]).reshape(-1, 9)
        )
        room, labelled = _LABEL_ROOM * max(axes.dataLim.size), list[complex]()
        for run, x, y in zip(runs, east, north, strict=True):
            axes.plot(x, y, color=_choose_colour(run), linewidth=2)
            end = complex(x[-1], y[-1])
            if np.isfinite(end) and all(abs(end - other) > room for other in labelled):
                labelled.append(end)
                axes.annotate(run.number, (x[-1], y[-1]), (3, 3), textcoords="offset points")
        axes.set(xlabel="East [nautical miles]", ylabel="North [nautical miles]")
        axes.set_aspect("equal", adjustable="datalim")

    return draw_figure(
        f"The track, with runs numbered at their ends where there is room. {_KEY}", draw, height=4.2
    )


def draw_histories(log: Log, signals: dict[str, Signal], runs: Sequence[Run]) -> Figure:
    """Draw signals against time, one above another."""
    scale, unit_name = (HOUR, "Hours") if log.duration > 2 * HOUR else (60, "Minutes")

    def draw(whole: Any) -> None:
        canvas = whole.figure
        whole.remove()
        panels = canvas.subplots(len(signals), sharex=True, squeeze=False)[:, 0]
        for axes, (name, signal) in zip(panels, signals.items(), strict=True):
            time, values = _decimate(signal)
            unit = get_unit(name)
            axes.plot(time / scale, values / unit.size, color=INK, linewidth=0.7)
            axes.set_ylabel(unit.symbol)
            axes.set_title(name.capitalize(), loc="left", fontsize=9)
            axes.grid(axis="x", visible=False)
            for run in runs:
                axes.axvspan(
                    run.start / scale, run.end / scale, color=_choose_colour(run), alpha=0.25, lw=0
                )
        for run in runs if len(runs) <= _MOST_LABELS else ():
            place = ((run.start + run.end) / 2 / scale, 0.04)
            panels[0].annotate(run.number, place, xycoords=("data", "axes fraction"), ha="center")
        panels[-1].set_xlabel(f"{unit_name} from {log.clock(0)}")

    return draw_figure(f"The signals. {_KEY}", draw, height=0.5 + 1.15 * len(signals))


def _decimate(signal: Signal) -> tuple[Floats, Floats]:
    """Return means over short windows, broken at gaps and where an angle passes north."""
    edges = np.linspace(signal.time[0], signal.time[-1], min(_POINTS, len(signal.time)) + 1)
    time, values = (edges[1:] + edges[:-1]) / 2, signal.means(edges[:-1], edges[1:])
    if not signal.angular:
        return time, values
    wraps = np.flatnonzero(np.abs(np.diff(values)) > 1.5 * np.pi) + 1
    return np.insert(time, wraps, np.nan), np.insert(values, wraps, np.nan)
