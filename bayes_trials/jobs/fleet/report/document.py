"""The report of a fleet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bayes_trials.inference.store import make_fingerprint, write_colophon
from bayes_trials.jobs.fleet.compute.hierarchy import NAMED_LEVELS, HierarchyPosterior
from bayes_trials.jobs.fleet.report.findings import Population, Yard
from bayes_trials.jobs.fleet.result import FleetPosterior, WeatherPosterior
from bayes_trials.physics.arrays import Floats
from bayes_trials.report.document import (
    Block,
    Document,
    Figure,
    Headline,
    Items,
    Paragraph,
    Section,
    Signatures,
    Table,
)
from bayes_trials.report.drawing import BLUE, GREY, INK, ORANGE, draw_figure
from bayes_trials.report.job import JobResult
from bayes_trials.report.numbers import format_chance, format_fixed, format_with_interval
from bayes_trials.uncertainty.estimate import COVERAGE_FACTOR, Estimate

_MOST_LINES = 40
_LEVELS = {"type": "Type", "towing_tank": "Tank", "yard": "Yard", "series": "Series"}
_FORMULAS = {
    "correlation_allowance": (
        "O'Dogherty's regression for C_A, in units of 1e-5",
        1e5,
        ["Constant", "C_B B/L", "L^0.45", "(B/T)^0.41"],
    ),
    "wake_scale_effect": (
        "The ITTC formula for the wake scale effect",
        1.0,
        ["Constant", "The formula's value"],
    ),
}


def _describe_population(result: JobResult[FleetPosterior], lines: Sequence[Population]) -> Section:
    """The mean and scatter of every quantity."""
    blocks: list[Block] = [Headline(str(result), "neutral" if lines else "caution")]
    if lines:
        caption = (
            "The population, with 95 % intervals. The scatter holds no measurement error; a "
            "factor's is that of its logarithm."
        )
        rows = [
            [
                line.label,
                str(line.trials),
                format_with_interval(Estimate.of(line.mean)),
                format_with_interval(Estimate.of(line.scatter)),
            ]
            for line in lines
        ]
        blocks.append(
            Table(caption, ["Quantity", "Trials", "Mean", "Scatter between ships"], rows, "lrrr")
        )
    if result.warnings:
        blocks.append(Items("Read the figures with these cautions", result.warnings, "caution"))
    return Section("The fleet", blocks)


def _describe_weather(weather: WeatherPosterior) -> Section:
    """The one figure that the fleet fixes of its wind and wave corrections, and what it means."""
    share = 100 * weather.wave_share
    text = (
        "Heading into the weather, wind and waves together add "
        f"{format_with_interval(Estimate.of(weather.combined_bias))} times the resistance that the "
        "methods calculate from the recorded weather. That holds for this fleet's mean trial "
        f"weather, in which the waves make {share:.0f} % of the correction."
    )
    caution = (
        "Quote this figure rather than the wind's or the waves' own. A trial shows only the "
        "difference between its headings, so the split rests largely on the priors. No fleet "
        "makes the interval narrow, because a wake that changes in waves, alike in every ship, "
        "would look the same. The prior file hands these errors on together."
    )
    return Section("The wind and wave corrections", [Paragraph(text), Paragraph(caution)])


def _describe_ships(power: HierarchyPosterior, true: Floats) -> Section:
    """Each trial by itself and as pooled, and where the scatter lies."""
    rows, labels = power.hierarchy.observations, power.hierarchy.labels
    alone = np.array([[row.value, np.linalg.norm([row.sd, *row.shared.values()])] for row in rows])
    order = np.argsort(alone[:, 0])

    def draw(axes: Any) -> None:
        x = np.arange(1, len(rows) + 1)
        (value, sd) = alone[order].T
        pooled = np.exp(true.mean(axis=0))[order]
        axes.vlines(
            x,
            np.exp(value - COVERAGE_FACTOR * sd),
            np.exp(value + COVERAGE_FACTOR * sd),
            color=GREY,
            alpha=0.35,
            linewidth=2,
        )
        axes.vlines(x, np.exp(value), pooled, color=BLUE, linewidth=0.8)
        axes.plot(
            x,
            np.exp(value),
            "o",
            mfc="white",
            color=INK,
            ms=4,
            label="The trial alone, with its 95 % interval",
        )
        axes.plot(x, pooled, "o", color=BLUE, ms=4, label="Pooled")
        axes.axhline(np.exp(power.mean.mean()), color=ORANGE, label="Population mean", zorder=1)
        axes.locator_params(axis="x", integer=True)
        axes.set(xlabel="Trials, by rising power factor", ylabel="Power, trial over tank")
        axes.figure.legend(loc="outside lower center", ncols=3)

    caption = (
        "Shrinkage. Each figure moves towards those of ships like her, the further the less sure "
        "her trial is."
    )
    scatters = [
        [
            power.hierarchy.card[level].label,
            format_with_interval(Estimate.of(100 * power.get_scatter(level))),
        ]
        for level in labels
    ]
    measurement = [
        ["Measurement error of one trial, typically", format_fixed(100 * np.median(alone[:, 1]), 1)]
    ]
    table = Table(
        "Where the scatter in power lies, with 95 % intervals.",
        ["Level", "Standard deviation\n%"],
        scatters + measurement,
        "lr",
    )
    return Section("Ship by ship", [draw_figure(caption, draw), table])


def _describe_groups(power: HierarchyPosterior, yards: Sequence[Yard]) -> Section:
    """A forest plot of the groups, or else of the ships, and what can be said of each yard."""
    labels = power.hierarchy.labels
    lines = {
        f"{_LEVELS[level]}: {name}": power.compute_effect(level, name)
        for level in _LEVELS
        for name in labels.get(level, ())
    }
    caption = (
        "Each group's power factor against the fleet's, other things being equal, with its 95 % "
        "interval."
    )
    if not lines:
        true = power.draw_trials(np.random.default_rng(0))[0] - power.mean[:, None]
        lines = {
            row.name: draws for row, draws in zip(power.hierarchy.observations, true.T, strict=True)
        }
        caption = (
            "No types, tanks, yards or series can be compared, so this shows each ship against "
            "the fleet."
        )
    if len(lines) > _MOST_LINES:
        caption += f" It shows the first {_MOST_LINES} of {len(lines)}; summary.json has all."
    blocks: list[Block] = [_draw_forest(caption, dict(list(lines.items())[:_MOST_LINES]))]
    if yards:
        rows = [
            [
                yard.name,
                format_with_interval(yard.factor),
                format_chance(yard.probability_optimistic),
                yard.finding,
            ]
            for yard in yards
        ]
        text = (
            "A yard whose trials run optimistic shows less power than others for the same "
            "predictions. So does a yard that builds smoother ships, and no trial data can tell "
            "those two apart. Nor can they show an optimism that all yards share."
        )
        blocks += [
            Table(
                "The yards.",
                ["Yard", "Power against the fleet", "Probability that it is less", "Finding"],
                rows,
                "lrrl",
            ),
            Paragraph(text),
        ]
    elif "yard" not in labels:
        blocks.append(
            Paragraph(
                "Fewer than two yards are named, so the data cannot tell whether one's trials "
                "run optimistic."
            )
        )
    return Section("Types, tanks, yards and series", blocks)


def _draw_forest(caption: str, lines: Mapping[str, Floats]) -> Figure:
    def draw(axes: Any) -> None:
        for place, draws in enumerate(lines.values()):
            found = Estimate.of(100 * np.expm1(draws))
            axes.plot([found.lower, found.upper], [place] * 2, color=BLUE, linewidth=1.5)
            axes.plot(found.mean, place, "o", color=BLUE, ms=4.5)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set_yticks(range(len(lines)), [name[:40] for name in lines])
        axes.set(xlabel="Power above the fleet's [%]", ylim=(len(lines) - 0.4, -0.6))

    return draw_figure(caption, draw, height=0.9 + 0.19 * len(lines))


def _describe_regressions(quantities: Mapping[str, HierarchyPosterior]) -> list[Section]:
    """The published formulas, refitted by ship type."""
    tables: list[Block] = []
    for key, (name, scale, terms) in _FORMULAS.items():
        if (pooled := quantities.get(key)) and pooled.hierarchy.observations[0].regressors:
            kinds: Sequence[str | None] = pooled.hierarchy.labels.get("type") or [None]
            rows = [
                [
                    kind or "All",
                    *(
                        format_with_interval(Estimate.of(scale * row)) if row.any() else "–"
                        for row in pooled.compute_coefficients(kind)
                    ),
                ]
                for kind in kinds
            ]
            tables.append(
                Table(
                    f"{name}: what to add to each coefficient.",
                    ["Type", *terms],
                    rows,
                    "l" + "r" * len(terms),
                )
            )
    text = Paragraph(
        "Use a row as a whole, and only for ships like these: its terms are closely correlated."
    )
    return [Section("The formulas, refitted", [*tables, text])] if tables else []


def build_document(
    result: JobResult[FleetPosterior],
    posterior: FleetPosterior,
    lines: Sequence[Population],
    yards: Sequence[Yard],
) -> Document:
    """Return the report, with its inputs."""
    fleet, power, sections = (
        posterior.trials,
        posterior.power,
        [_describe_population(result, lines)],
    )
    if posterior.converged:
        sections += [_describe_weather(posterior.weather)] if posterior.weather else []
        sections += [_describe_ships(power, posterior.shrunk[0]), _describe_groups(power, yards)]
        sections += _describe_regressions(posterior.quantities)
    levels = [
        level
        for level in (*NAMED_LEVELS, "series", "torque_meter")
        if any(level in e.groups for e in fleet)
    ]
    rows = [
        [
            e.name,
            *(e.groups.get(level, "") for level in levels),
            format_fixed(np.exp(e.get_mean("power_factor")), 3),
            format_fixed(100 * e.get_covariance("power_factor", "power_factor") ** 0.5, 1),
        ]
        for e in fleet
    ]
    headers = [
        "Trial",
        *(_LEVELS.get(level, "Meter") for level in levels),
        "Power factor",
        "Its uncertainty\n%",
    ]
    inputs = Section(
        "Inputs",
        [
            Table("Each trial by itself.", headers, rows, "l" * (1 + len(levels)) + "rr"),
            Signatures(["Analysed by"]),
        ],
    )
    return Document(
        "Model–ship correlation",
        f"A fleet of {len(fleet)} trials",
        "",
        [*sections, inputs],
        write_colophon(posterior.seed, make_fingerprint(sorted(posterior.digests.values()))),
    )
