"""Strip theory's result as a sentence, a summary, a report and two tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from bayes_trials.inference.store import FORMAT, make_fingerprint, write_colophon
from bayes_trials.jobs.seakeeping.case.doubts import list_stated, measure_lines
from bayes_trials.jobs.seakeeping.compute import FASTEST_TESTED
from bayes_trials.jobs.seakeeping.result import Seakeeping
from bayes_trials.physics.constants import GRAVITY, KILO, KNOT
from bayes_trials.report import document as d
from bayes_trials.report.doubts import describe_doubts, qualify, report_doubts, summarise_doubts
from bayes_trials.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, RED, draw_figure, split_axes
from bayes_trials.report.inputs import tabulate_files, tabulate_keys
from bayes_trials.report.job import JobResult
from bayes_trials.report.numbers import format_column, format_fixed
from bayes_trials.report.spreadsheet import Sheet, write_csv
from bayes_trials.uncertainty.estimate import TAILS

_FEW_STATIONS = 15
#: Of the hulls that it was tested on, the stoutest has this length over breadth.
_STOUTEST = 5
_SLOW_FROUDE = 0.1
#: The figures show waves up to this many times her length, and seek the peak from the shorter.
_RESONANT = (0.45, 2.5)
_COLOURS = (GREY, GREEN, ORANGE, RED, BLUE)
_RATIO = "Wave length over ship's length"
_HYDROSTATICS = {
    "volume_m3": "Displaced volume, m³",
    "displacement_t": "Displacement, t",
    "breadth_m": "Breadth of the waterline, m",
    "draught_m": "Draught amidships, m",
    "block_coefficient": "Block coefficient",
    "prismatic_coefficient": "Prismatic coefficient",
    "midship_coefficient": "Midship coefficient",
    "waterplane_coefficient": "Waterplane coefficient",
    "midship_area_m2": "Midship section, m²",
    "waterplane_area_m2": "Waterplane, m²",
    "lcb_m": "Centre of buoyancy, m forward of the aft perpendicular",
    "lcf_m": "Centre of flotation, m forward of the aft perpendicular",
    "entrance_length_m": "Entrance, to 99 % of the breadth, m",
    "run_length_m": "Run, from 99 % of the breadth, m",
}
#: The columns of responses.csv, by their keys in the summary.
_RESPONSES = {
    "speed_kn": "speed [kn]",
    "wave_angle_deg": "wave angle [deg]",
    "wave_length_ratio": "wave length ratio",
    "heave": "heave per wave amplitude",
    "heave_phase_deg": "heave phase [deg]",
    "pitch": "pitch per wave slope",
    "pitch_phase_deg": "pitch phase [deg]",
    "added_resistance_coefficient": "added resistance coefficient",
    "reflection_coefficient": "of which reflection",
    "snnm_coefficient": "SNNM's coefficient",
}
_EVIDENCE = (
    "On the two real hull forms tested, strip theory came no nearer to the measured added resistance "
    "than SNNM, which needs only main particulars. Do not prefer it to SNNM for an ordinary ship."
)


class SeakeepingResult(JobResult[Seakeeping]):
    """What `seakeeping` returns."""

    def __str__(self) -> str:
        peak = self._find_peak()
        sentence = (
            f"In regular head waves at {peak['speed_kn']:g} kn her added resistance peaks at "
            f"{_format_figure(peak['added_resistance_kilonewton_m2'], 3)} kN "
            f"(95 % interval {_format_figure(peak['lower'], 2)} to {_format_figure(peak['upper'], 2)}), "
            f"for waves of 1 m amplitude and {peak['wave_length_ratio']:g} times her length."
        )
        if (
            self._result.responses.resistance[-1, 0].max() / KILO
            > peak["added_resistance_kilonewton_m2"]
        ):
            sentence += " That is her resonance; by reflection the shortest waves add more."
        return qualify(sentence, self._result.doubts)

    def _find_peak(self) -> dict[str, Any]:
        """Return that of the resonance, in head waves at the highest speed."""
        from scipy.special import ndtri

        found = self._result
        curve, resonant = found.responses.resistance[-1, 0], found.ratios >= _RESONANT[0]
        at = int(np.argmax(np.where(resonant, curve, -np.inf)))
        spread = found.error.value(ndtri(np.array(TAILS)))
        return {
            "speed_kn": round(found.responses.speed[-1] / KNOT, 9),
            "wave_length_ratio": float(found.ratios[at]),
            "added_resistance_coefficient": curve[at] / found.scale,
            "added_resistance_kilonewton_m2": curve[at] / KILO,
            "lower": curve[at] * spread[0] / KILO,
            "upper": curve[at] * spread[-1] / KILO,
            "snnm_coefficient": None
            if found.snnm is None
            else found.snnm[-1, 0, resonant].max() / found.scale,
        }

    def facts(self) -> list[tuple[str, str]]:
        """Return what the lines give, and the peak beside SNNM's."""
        lines, peak = measure_lines(self._result.loading), self._find_peak()
        snnm = peak["snnm_coefficient"]
        beside = "" if snnm is None else f"; SNNM gives {snnm:.1f}"
        return [
            ("Displacement from the lines", f"{_format_figure(lines['displacement_t'])} t"),
            ("Block coefficient", f"{lines['block_coefficient']:.3f}"),
            ("Peak over ρ g ζ² B²/L", f"{peak['added_resistance_coefficient']:.1f}{beside}"),
            ("Standard uncertainty of the method", f"{self._result.error.uncertainty:g} %"),
        ]

    @property
    def warnings(self) -> list[str]:
        """What a reader must know before relying on the responses."""
        found = self._result
        doubts = describe_doubts(found.doubts, found.loading.case.confirmed)
        return [*doubts, _EVIDENCE, *_list_range_warnings(found), *found.loading.files.notes]

    def responses(self) -> list[dict[str, Any]]:
        """Return a row for each speed, angle and wave length that the case asks for."""
        found, r = self._result, self._result.responses
        resistance, scale = r.resistance, found.scale
        return [
            {
                "speed_kn": round(r.speed[at[0]] / KNOT, 9),
                "wave_angle_deg": round(math.degrees(r.angle[at[1]]), 9),
                "wave_length_ratio": float(found.ratios[at[2]]),
                "heave": float(abs(r.heave[at])),
                "heave_phase_deg": float(np.angle(r.heave[at], deg=True) % 360),
                "pitch": float(abs(r.pitch[at])),
                "pitch_phase_deg": float(np.angle(r.pitch[at], deg=True) % 360),
                "added_resistance_coefficient": float(resistance[at] / scale),
                "reflection_coefficient": float(r.reflection[at] / scale),
                "snnm_coefficient": None if found.snnm is None else float(found.snnm[at] / scale),
            }
            for at in product(*found.asked)
        ]

    def summary(self) -> dict[str, Any]:
        """Return the content of summary.json."""
        found = self._result
        return {
            "format": FORMAT,
            "ship": found.loading.case.ship.name,
            "statement": str(self),
            "hydrostatics": measure_lines(found.loading),
            "peak": self._find_peak(),
            "method_uncertainty_percent": found.error.uncertainty,
            "responses": self.responses(),
            "doubts": summarise_doubts(found.doubts),
            "warnings": self.warnings,
            "fingerprint": make_fingerprint(found.loading.files.digests.values()),
        }

    def _document(self) -> d.Document:
        found = self._result
        case, files = found.loading.case, found.loading.files
        front: list[d.Block] = [
            d.Headline(str(self), "neutral"),
            *report_doubts(found.doubts),
            d.Facts(self.facts()),
            d.Items("Take note", self.warnings[len(found.doubts) :], "caution"),
        ]
        inputs: list[d.Block] = [
            *([d.Paragraph(case.note)] if case.note else []),
            tabulate_keys(case.model_dump(exclude_unset=True)),
            tabulate_files(files.digests),
        ]
        curves: list[d.Block] = [
            _draw_head_waves(found),
            _draw_headings(found),
            _tabulate_head_waves(found),
        ]
        return d.Document(
            kind="Motions and added resistance by strip theory",
            title=case.ship.name,
            subtitle=(
                f"Draught {case.condition.draught_fore_m:g} m forward and "
                f"{case.condition.draught_aft_m:g} m aft, {len(found.loading.lines.sections)} stations"
            ),
            sections=[
                d.Section("Result", front),
                d.Section("Her lines", [_draw_lines(found), _tabulate_hydrostatics(found)]),
                d.Section("In regular waves", curves),
                d.Section("Inputs", inputs),
                _describe_method(found),
            ],
            colophon=write_colophon(None, make_fingerprint(files.digests.values())),
        )

    def _write_data(self, folder: Path) -> None:
        def shorten(value: float | None) -> float | None:
            return None if value is None else float(f"{value:.6g}")

        rows = [[shorten(row[key]) for key in _RESPONSES] for row in self.responses()]
        write_csv(folder / "responses.csv", Sheet("Responses", list(_RESPONSES.values()), rows))
        table = self._result.transfer
        assert table.speed is not None
        points = product(table.speed / KNOT, np.degrees(table.angle), table.frequency)
        rows = [
            [*map(shorten, (*point, value / KILO)), self._result.error.uncertainty]
            for point, value in zip(points, table.resistance.flat, strict=True)
        ]
        header = [
            "speed [kn]",
            "wave angle [deg]",
            "wave frequency [rad/s]",
            "added resistance [kN/m2]",
            "method uncertainty [%]",
        ]
        write_csv(folder / "transfer.csv", Sheet("Transfer", header, rows))


def _format_figure(value: float, figures: int = 4) -> str:
    """Return so many significant figures at least, and no exponent."""
    return format_fixed(value, max(figures - 1 - math.floor(math.log10(abs(value) or 1)), 0))


def _list_range_warnings(found: Seakeeping) -> Iterator[str]:
    lines, hull = found.loading.lines, found.loading.lines.hull
    froude = found.responses.speed / math.sqrt(GRAVITY * hull.length)
    if froude[-1] > FASTEST_TESTED * 1.01:
        yield (
            f"Her highest speed is Fr {froude[-1]:.2f}. Above Fr {FASTEST_TESTED} the stated "
            "uncertainty does not hold: at Fr 0.4 the method gave twice the measured resistance."
        )
    if froude[0] < _SLOW_FROUDE:
        slow = froude[-1] and _SLOW_FROUDE * found.responses.speed[-1] / froude[-1] / KNOT
        yield (
            f"{f'Below {slow:.2g} kn' if slow else 'At rest'} the method has been set against two "
            "mathematical hulls at rest, and against no ship. For a tanker at 2 to 4 kn it gives 40 to "
            "50 % more than SNNM."
        )
    if hull.length < _STOUTEST * hull.breadth * 0.99:
        yield (
            f"She is {hull.length / hull.breadth:.1f} times as long as she is broad. Strip theory is "
            f"for slender hulls, and gave 0.6 of the measured resistance on one with {_STOUTEST}."
        )
    if len(lines.sections) < _FEW_STATIONS:
        yield f"{len(lines.sections)} stations give her shape only roughly; 21 are usual."
    for end, section, at in (("aft", lines.sections[0], 0), ("forward", lines.sections[-1], 1)):
        inside = (section.x / hull.length - at) * (1 - 2 * at)
        if inside > 0.01 and section.area > 0.02 * lines.areas.max():
            yield (
                f"The lines stop {inside * hull.length:.3g} m short of the {end} perpendicular, and "
                "the hull is taken to end there. Add stations if it goes on."
            )
    if found.snnm is None:
        yield (
            "SNNM does not hold for her trim or her draught, so transfer.csv is for head waves only, "
            "and the reflection, which is SNNM's, is less sure."
        )
    if len(found.responses.speed) == 1:
        yield "transfer.csv has one speed, and will be taken to hold at any. Give a range of speeds_kn."


def _tabulate_hydrostatics(found: Seakeeping) -> d.Table:
    lines, stated = measure_lines(found.loading), list_stated(found.loading)
    rows = [
        [label, _format_figure(lines[key]), _format_figure(stated[key]) if key in stated else ""]
        for key, label in _HYDROSTATICS.items()
    ]
    density = found.loading.case.condition.water_density_kg_m3
    caption = f"The moulded hull in water of {density:g} kg/m³, straight between the stations."
    return d.Table(caption, ["", "From the lines", "Stated"], rows, "lrr")


def _draw_lines(found: Seakeeping) -> d.Figure:
    lines, case = found.loading.lines, found.loading.case

    def draw(axes: Any) -> None:
        plan, curves = split_axes(axes, 2, 1)
        plan.get_gridspec().set_height_ratios([2, 1])
        for section in lines.sections:
            forward = section.x >= lines.length / 2
            height = section.outline.imag + case.find_draught(section.x)
            side = section.outline.real * (1 if forward else -1)
            plan.plot(side, height, color=BLUE if forward else RED, linewidth=0.7)
        plan.axhline(case.draught, color=GREY, linewidth=0.8, linestyle="--")
        plan.axvline(0, color=GREY, linewidth=0.8)
        plan.set(aspect="equal", xlabel="Half breadth, m", ylabel="Height above base, m")
        plan.xaxis.set_major_formatter(lambda y, _: f"{abs(y):.6g}")
        plan.grid(False)
        for values, colour, label in (
            (lines.areas, INK, "Area"),
            (lines.breadths, GREEN, "Waterline breadth"),
        ):
            curves.plot(
                lines.stations, values / values.max(), ".-", color=colour, ms=3, label=label
            )
        curves.set(xlabel="Forward of the aft perpendicular, m")
        curves.legend(loc="lower center")

    caption = "The body plan under water, with the aft body on the left; and each section over the largest."
    if case.sections:
        caption += " The shapes are not hers: they are drawn to fit each breadth, draught and area."
    return draw_figure(caption, draw, height=4.6)


def _pick_some(places: list[int]) -> list[tuple[int, str]]:
    """Return as many as there are colours, with both ends; the last is always blue."""
    picked = np.unique(np.linspace(0, len(places) - 1, len(_COLOURS)).round().astype(int))
    return [(places[n], colour) for n, colour in zip(picked, _COLOURS[-len(picked) :], strict=True)]


def _draw_responses(
    found: Seakeeping, caption: str, curves: list[tuple[int, int, str, str]]
) -> d.Figure:
    """Each curve is a speed's and an angle's place, a colour and a label."""
    r, shown = found.responses, (found.ratios >= 0.1) & (found.ratios <= _RESONANT[1])
    quantities = {
        "Heave over wave amplitude": np.abs(r.heave),
        "Pitch over wave slope": np.abs(r.pitch),
        "Added resistance coefficient": r.resistance / found.scale,
    }

    def draw(axes: Any) -> None:
        panels = split_axes(axes, 1, 3)
        for panel, (name, values) in zip(panels, quantities.items(), strict=True):
            for i, j, colour, label in curves:
                panel.plot(found.ratios[shown], values[i, j, shown], color=colour, label=label)
            panel.set(ylabel=name, xlim=(0, _RESONANT[1]))
        if found.snnm is not None:
            i, j, colour, label = max(curves, key=lambda curve: (curve[0], -curve[1]))
            snnm = found.snnm[i, j, shown] / found.scale
            panels[2].plot(found.ratios[shown], snnm, "--", color=colour, label=f"SNNM, {label}")
        for panel in panels:
            panel.set_ylim(bottom=0)
        panels[1].set_xlabel(_RATIO)
        panels[2].figure.legend(
            *panels[2].get_legend_handles_labels(), loc="outside upper center", ncols=6
        )

    return draw_figure(caption, draw, height=3.1)


def _draw_head_waves(found: Seakeeping) -> d.Figure:
    speeds = found.responses.speed / KNOT
    curves = [(i, 0, colour, f"{speeds[i]:g} kn") for i, colour in _pick_some(found.asked[0])]
    return _draw_responses(
        found, "In head waves, by speed. The coefficient is on ρ g ζ² B²/L.", curves
    )


def _draw_headings(found: Seakeeping) -> d.Figure:
    r, fastest = found.responses, found.asked[0][-1]
    picked = _pick_some(list(range(len(r.angle)))[::-1])[::-1]
    curves = [(fastest, j, colour, f"{math.degrees(r.angle[j]):g}°") for j, colour in picked]
    caption = (
        f"At {r.speed[fastest] / KNOT:g} kn, by the waves' angle off the bow. Only head waves have been "
        "set against measurements."
    )
    return _draw_responses(found, caption, curves)


def _tabulate_head_waves(found: Seakeeping) -> d.Table:
    r, ratios = found.responses, found.asked[2]
    if found.loading.case.waves.length_ratios is None:
        ratios = [n for n in ratios if round(10 * found.ratios[n], 6).is_integer()]
    columns: dict[str, Sequence[str]] = {
        "Wave length\nover ship's": [f"{ratio:g}" for ratio in found.ratios[ratios]]
    }
    for i, _ in _pick_some(found.asked[0]):
        coefficients = r.resistance[i, 0, ratios] / found.scale
        columns[f"{r.speed[i] / KNOT:g}\nkn"] = format_column(coefficients, 2)
    caption = (
        f"Added resistance in head waves over ρ g ζ² B²/L, where ρ g B²/L is "
        f"{_format_figure(found.scale / KILO)} kN/m². responses.csv has every point, with the motions."
    )
    return d.tabulate_columns(caption, columns, 0)


def _describe_method(found: Seakeeping) -> d.Section:
    paragraphs = [
        "Each section's added mass and damping come from a panel method in deep water. Heave and pitch "
        "follow the strip theory of Salvesen, Tuck and Faltinsen, with its terms for a transom. The added "
        "resistance follows Gerritsma and Beukelman, and SNNM's reflection at the waterline is added for "
        "short waves. The equations have been checked against measurements, not against those papers.",
        "The theory is linear and leaves out surge, sway, roll, yaw, and all of the hull above the "
        "waterline. Off the bow it therefore gives too little as the waves draw abeam."
        + (
            " From 90° to 180°, transfer.csv holds SNNM's values." if found.snnm is not None else ""
        ),
        f"The standard uncertainty of {found.error.uncertainty:g} % is written into transfer.csv, and a "
        f"trial or an assessment that reads the file takes it as its prior. {found.error.source} None of "
        "those tests was in waves shorter than 0.3 of the hull's length.",
    ]
    return d.Section("Method", [d.Paragraph(text) for text in paragraphs])
