"""The report of a progressive trial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bayes_trials.inference.store import FORMAT
from bayes_trials.jobs.progressive.result import OVERFITTED, CurveFit, Progression, get_displacement
from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.physics.power import power_at_displacement
from bayes_trials.report.document import (
    Block,
    Document,
    Figure,
    Headline,
    Items,
    Paragraph,
    Section,
    Table,
    tabulate_columns,
)
from bayes_trials.report.doubts import describe_doubts, summarise_doubts
from bayes_trials.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, RED, draw_band, draw_figure
from bayes_trials.report.job import JobResult
from bayes_trials.report.numbers import format_column, format_fixed, format_short
from bayes_trials.trial.analysis.sections.document import frame_document
from bayes_trials.trial.analysis.sections.inputs import report_inputs
from bayes_trials.trial.case.methods import METHOD_NAMES

_COLOURS = {None: BLUE, 2: ORANGE, 3: GREEN, 4: RED}


#: Beyond this the hull's form changes too much for the Admiralty formula to be more than rough.
_FAR_DISPLACEMENT = 0.1


class ProgressionReport(JobResult[Progression]):
    """What `progressive` returns."""

    def __str__(self) -> str:
        best = self._result.fits[0]
        return (
            f"Of the curves tried, the {best.name.lower()} best foretells a point that is left "
            f"out, missing it by {100 * best.rms(left_out=True):.1f} % (RMS)."
        )

    def facts(self) -> list[tuple[str, str]]:
        """Return how well each curve fits, and how well it foretells."""
        return [
            (
                fit.name,
                f"{100 * fit.rms():.2f} % from the points, {100 * fit.rms(left_out=True):.2f} % "
                "if left out",
            )
            for fit in self._result.fits
        ]

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the curves."""
        found = []
        if over := [
            str(fit.degree) for fit in self._result.fits[1:] if fit.degree and fit.overfitted
        ]:
            found.append(
                f"A polynomial of degree {' or '.join(sorted(over))} is overfitted: it misses a "
                f"point that is left out by over {OVERFITTED:g} times its misfit, so it is "
                "unsafe between and beyond the points."
            )
        shown = ("convergence", "exponent", "too_good", "methods", "outliers")
        found += [
            c.answer
            for c in self._result.findings.checks
            if c.name in shown and c.status == "warning"
        ]
        if any(omission.name == "weather" for omission in self._result.findings.omissions):
            found.append("The points are not corrected for both wind and waves.")
        if (
            self._result.displacement
            and abs(self._result.displacement / get_displacement(self._result.trial) - 1)
            > _FAR_DISPLACEMENT
        ):
            found.append(
                "The Admiralty formula is only a rough guide over so large a change in "
                "displacement."
            )
        return [*describe_doubts(self._result.findings.doubts), *found, *self._result.trial.notes]

    def points(self) -> list[dict[str, Any]]:
        """Return each corrected point, with the tank's power, the Admiralty coefficient and its scaling."""
        trial, speed, power = (
            self._result.trial,
            self._result.fits[0].speed,
            self._result.fits[0].power,
        )
        columns = {"speed_kn": speed, "power_kw": power}
        if trial.tank:
            log_tank, _ = trial.tank_curve(trial.tank).at(np.log(speed * KNOT))
            tank = np.exp(log_tank) / trial.transmission(self._result.findings.power_kind) / KILO
            columns |= {"tank_power_kw": tank, "over_tank_percent": 100 * (power / tank - 1)}
        if actual := get_displacement(trial):
            columns["admiralty_coefficient"] = speed**3 / power_at_displacement(
                power, actual=actual, wanted=1
            )
        if self._result.displacement:
            columns["scaled_power_kw"] = power_at_displacement(
                power, actual=actual, wanted=self._result.displacement
            )
        return [
            dict(zip(columns, row, strict=True))
            for row in np.transpose(list(columns.values())).tolist()
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        fits = [
            {
                "name": fit.name,
                "degree": fit.degree,
                "coefficients": fit.coefficients,
                "rms_error_percent": 100 * fit.rms(),
                "loo_error_percent": 100 * fit.rms(left_out=True),
                "errors_percent": (100 * fit.errors()).tolist(),
            }
            for fit in self._result.fits
        ]
        return {
            "format": FORMAT,
            "ship": self._result.trial.case.ship.name,
            "statement": str(self),
            "power_kind": self._result.findings.power_kind,
            "fits": fits,
            "points": self.points(),
            "doubts": summarise_doubts(self._result.findings.doubts),
            "warnings": self.warnings,
            "seed": self._result.seed,
            "fingerprint": self._result.trial.fingerprint,
        }

    def _document(self) -> Document:
        return _build_document(self, self._result)


def _build_document(result: ProgressionReport, found: Progression) -> Document:
    trial, findings, fits, displacement = (
        found.trial,
        found.findings,
        found.fits,
        found.displacement,
    )
    points, kind = result.points(), findings.power_kind.capitalize()
    blocks: list[Block] = [Headline(str(result), "neutral")]
    if result.warnings:
        blocks.append(Items("Read the curves with these cautions", result.warnings, "caution"))
    ranking = Table(
        "The curves, for P in kW and V in knots, the best first. More coefficients always follow "
        "the points more closely; leaving each point out in turn (LOO) shows whether they "
        "foretell better. The end points weigh most, as without them the curve is extrapolated.",
        ["Curve", "Formula", "RMS error\n%", "Left out\n%"],
        [
            [
                f.name,
                _format_formula(f),
                format_fixed(100 * f.rms(), 2),
                format_fixed(100 * f.rms(left_out=True), 2),
            ]
            for f in fits
        ],
        "llrr",
    )
    headers = {
        "speed_kn": ("Speed\nkn", 3),
        "power_kw": (f"{kind} power\nkW", 1),
        "tank_power_kw": ("Tank\nkW", 1),
        "over_tank_percent": ("Trial over tank\n%", 2),
        "admiralty_coefficient": ("Admiralty coefficient\nt^⅔ kn³/kW", 1),
        "scaled_power_kw": (f"At {format_short(displacement or 0)} t\nkW", 1),
    }
    columns = {
        headers[key][0]: format_column((p[key] for p in points), headers[key][1])
        for key in points[0]
    }
    source = "The points are taken as they were given."
    if len(findings.steps) > 1:
        source = (
            f"The points are as the {METHOD_NAMES[findings.method]} corrects them, at the trial "
            "draught."
        )
    sections = [
        Section(
            "Curves",
            [*blocks, _draw_curves(fits, points, kind), ranking, _draw_departures(fits)],
        ),
        Section(
            "Trial against tank",
            [Paragraph(source), tabulate_columns("The points.", dict(columns), 0)],
        ),
        report_inputs(trial),
    ]
    return frame_document("Progressive trial", trial, sections, found.seed)


def _format_formula(fit: CurveFit) -> str:
    found = fit.coefficients
    if fit.degree is None:
        return f"{format_short(found[0], 5)} V^{format_short(found[1], 5)}"
    terms = (
        f"{format_short(value, 9)}{f' V^{n}' if n > 1 else ' V' * n}"
        for n, value in enumerate(found)
    )
    return " + ".join(terms).replace("+ −", "− ")


def _span_speeds(fit: CurveFit) -> np.ndarray:
    return np.linspace(0.97 * fit.speed.min(), 1.03 * fit.speed.max(), 120)


def _draw_curves(fits: Sequence[CurveFit], points: list[dict[str, Any]], kind: str) -> Figure:
    def draw(axes: Any) -> None:
        for fit in fits:
            draw_band(
                axes,
                _span_speeds(fit),
                fit.band(_span_speeds(fit)),
                _COLOURS[fit.degree],
                fit.name,
                shade=0.12,
            )
        axes.plot(fits[0].speed, fits[0].power, "o", color=INK, ms=4.5, label="Trial")
        if "tank_power_kw" in points[0]:
            axes.plot(
                fits[0].speed,
                [p["tank_power_kw"] for p in points],
                "+",
                color=GREY,
                ms=11,
                label="Tank",
            )
        axes.set(xlabel="Speed [kn]", ylabel=f"{kind} power [kW]")
        axes.figure.legend(loc="outside lower center", ncols=3)

    caption = (
        "The curves with their 95 % bands, which reflect the points' scatter alone and no error "
        "common to them."
    )
    return draw_figure(caption, draw, height=4.2)


def _draw_departures(fits: Sequence[CurveFit]) -> Figure:
    law = next(fit for fit in fits if fit.degree is None)

    def draw(axes: Any) -> None:
        grid = _span_speeds(law)
        for fit in fits:
            relative = 100 * (fit.band(grid) / law.band(grid)[1] - 1)
            draw_band(axes, grid, relative, _COLOURS[fit.degree], fit.name, shade=0.12)
        off = 100 * (law.power / law.band(law.speed)[1] - 1)
        reach = 5 * np.abs(off).max() + 0.1
        axes.plot(law.speed, off, "o", color=INK, ms=4.5, label="Trial")
        axes.set(xlabel="Speed [kn]", ylabel="Above the power law [%]", ylim=(-reach, reach))
        axes.figure.legend(loc="outside lower center", ncols=3)

    return draw_figure(
        "The same, relative to the power law. Where the curves part, the points do not decide.",
        draw,
    )
