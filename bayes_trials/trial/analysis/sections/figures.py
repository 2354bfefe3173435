"""The figures of a trial report."""

from __future__ import annotations

from typing import Any

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import HOUR, KILO, KNOT
from bayes_trials.report.document import Figure
from bayes_trials.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, RED, draw_band, draw_figure
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.uncertainty.estimate import winsorise

_MOST_LABELLED_RUNS = 30


def _mark_outliers(axes: Any, stored: StoredResult, x: Floats, y: Floats) -> None:
    odd = np.isin(stored.trial.runs.label, stored.findings.outliers)
    if odd.any():
        axes.plot(x[odd], y[odd], "o", ms=11, mfc="none", mec=RED, label="Run that does not fit")


def draw_speed_and_power(stored: StoredResult) -> Figure:
    """Draw the calm-water curve with its band, the runs and the contract point."""
    trial, findings, curves = stored.trial, stored.findings, stored.group("curves")
    runs, grid, converted = trial.runs, curves["speed"].values, "contract_power" in curves
    transmission = trial.transmission(findings.power_kind)

    def draw(axes: Any) -> None:
        assert findings.speed and findings.power and runs.power is not None
        label = "Ship in ideal conditions" + (", trial draught" if converted else "")
        draw_band(axes, grid / KNOT, curves["trial_power"].values / KILO, BLUE, label)
        if converted:
            rows = curves["contract_power"].values / KILO
            draw_band(axes, grid / KNOT, rows, GREEN, "Ship in ideal conditions, contract draught")
        tanks = [tank for tank in (trial.tank, trial.contract_tank if converted else None) if tank]
        for tank, name in zip(tanks, ("Tank prediction", None), strict=False):
            known = grid[(grid >= tank.speed[0]) & (grid <= tank.speed[-1])]
            log_power, _ = trial.tank_curve(tank).at(np.log(known))
            power = np.exp(log_power) / transmission / KILO
            axes.plot(known / KNOT, power, "--", color=GREY, linewidth=1, label=name)

        measured = runs.power * trial.transmission(runs.power_kind) / transmission / KILO
        axes.plot(runs.speed / KNOT, measured, "x", color=GREY, ms=5, label="Runs as measured")
        speeds, powers = (
            stored.sheet("mean_speed", "corrected_speed", "speed_through_water"),
            stored.sheet("mean_power", "corrected_power"),
        )
        assert speeds is not None and powers is not None
        x, y = speeds / KNOT, powers / KILO
        axes.plot(x, y, "o", color=BLUE, mec="white", mew=0.6, ms=6, label="Runs, corrected")
        _mark_outliers(axes, stored, x, y)

        speed, power = findings.speed.in_units(KNOT), findings.power / KILO
        axes.axhline(power, color=INK, linewidth=0.5, linestyle=":")
        ends = [speed.lower, speed.upper]
        axes.plot(ends, [power] * 2, "|-", color=INK, ms=9, mew=1.5, label="Result, 95 % interval")
        if findings.decision and trial.guarantee.speed:
            point = trial.guarantee.speed / KNOT, power
            axes.plot(*point, "D", color=ORANGE, mec=INK, mew=0.6, ms=6, label="Guarantee")
        axes.set(xlabel="Speed [kn]", ylabel=f"{findings.power_kind.capitalize()} power [kW]")
        axes.figure.legend(loc="outside lower center", ncols=3)

    caption = (
        "Power against speed. The band holds the ship's curve with 95 % probability. Corrected "
        "runs have the current and every correction taken out."
    )
    return draw_figure(caption, draw, height=3.8)


def draw_speed_against_guarantee(stored: StoredResult) -> Figure:
    """Draw the distribution of the speed, parted at the guarantee."""
    findings, draws = stored.findings, winsorise(stored.draws("speed_kn"))
    guarantee = stored.trial.case.contract.speed_kn if findings.decision else None

    def draw(axes: Any) -> None:
        assert findings.speed
        speed = findings.speed.in_units(KNOT)
        ends = [speed.mean - 4.5 * speed.sd, speed.mean + 4.5 * speed.sd]
        grid = np.sort(np.append(np.linspace(ends[0], ends[1], 200), guarantee or []))
        density = np.exp(-(((grid[:, None] - draws) / (0.3 * draws.std())) ** 2) / 2).sum(axis=1)
        density /= density.max()
        axes.plot(grid, density, color=INK, linewidth=1)
        if guarantee:
            for side, colour, label in (
                (grid <= guarantee, RED, "Below the guarantee"),
                (grid >= guarantee, GREEN, "At or above it"),
            ):
                axes.fill_between(
                    grid, density, where=side, color=colour, alpha=0.3, lw=0, label=label
                )
            axes.axvline(guarantee, color=ORANGE, linewidth=2, label="Guarantee")
        else:
            axes.fill_between(grid, density, color=BLUE, alpha=0.3, linewidth=0)
        points = [speed.lower, speed.mean, speed.upper]
        axes.plot(
            points, [-0.07] * 3, "|-", color=INK, ms=8, mew=1.5, label="Mean and 95 % interval"
        )
        axes.set(xlabel="Speed [kn]", yticks=[], ylim=(-0.15, 1.05))
        axes.spines["left"].set_visible(False)
        axes.figure.legend(loc="outside lower center", ncols=4)

    caption = "How probable each speed is, given the runs. The higher the curve, the more probable."
    return draw_figure(caption, draw, height=2.5)


def draw_current(stored: StoredResult) -> Figure:
    """Draw the current with its band, and what each run by itself suggests."""
    runs, curves = stored.trial.runs, stored.group("curves")

    def draw(axes: Any) -> None:
        for leg in np.unique(curves["leg"]):
            on_leg = curves["leg"].values == leg
            hours, rows = (
                curves["elapsed"].values[on_leg] / HOUR,
                curves["current"].values[:, on_leg],
            )
            draw_band(axes, hours, rows / KNOT, BLUE, None if leg else "Current")
        hours = runs.time / HOUR
        apparent = np.asarray(stored.sheet("apparent_current")) / KNOT
        for sign, marker, label in ((1, ">", "Runs out"), (-1, "<", "Runs back")):
            if (these := runs.direction == sign).any():
                axes.plot(hours[these], apparent[these], marker, color=INK, ms=5, label=label)
        if len(runs) <= _MOST_LABELLED_RUNS:
            for label, *point in zip(runs.label, hours, apparent, strict=True):
                offset = {"xytext": (0, 7), "textcoords": "offset points"}
                axes.annotate(
                    label[:8] if label.isascii() else "", point, ha="center", fontsize=7.5, **offset
                )
        _mark_outliers(axes, stored, hours, apparent)
        axes.axhline(0, color=GREY, linewidth=0.8)
        assumed = "" if runs.clock else ", assumed"
        axes.set(xlabel=f"Time from the first run{assumed} [h]", ylabel="Current [kn]")
        axes.margins(y=0.12)
        axes.figure.legend(loc="outside lower center", ncols=4)

    outward = "direction +1" if runs.heading is None else "the first heading"
    caption = (
        f"The current along the track with its 95 % band, positive along {outward}. Each "
        "marker is a run's speed over ground less its estimated speed through the water."
    )
    return draw_figure(caption, draw, height=3.1)
