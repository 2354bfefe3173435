"""Error, coverage and wrong verdicts of every method on simulated trials; draws intervals.png."""

import argparse
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from tables import IMAGES, print_table

import bayes_trials
from bayes_trials.report.drawing import BLUE, INK, RED
from bayes_trials.report.numbers import format_fixed

METHODS = {
    "bayes": "Bayesian",
    "iterative": "Iterative",
    "mean-of-means": "Mean of means",
    "rational": "Rational",
}
STANDARD = ["iterative", "mean-of-means"]


class Scenario(NamedTuple):
    """A number of trials, and what sets them apart from six double runs in moderate weather."""

    trials: int
    options: dict[str, str]


MODERATE, TOGETHER = "Moderate weather", "Spoiled run, wake and wave method together"
ORDINARY = {
    "Calm": Scenario(100, {"weather": "calm"}),
    MODERATE: Scenario(400, {}),
    "Rough": Scenario(100, {"weather": "rough"}),
    "Three double runs": Scenario(100, {"programme": "3"}),
    "From ballast": Scenario(100, {"programme": "6+ballast"}),
}
TROUBLED = {
    "Spoiled run": Scenario(100, {"model_error": "spoiled-run"}),
    "Wake changing in waves": Scenario(100, {"model_error": "wake-in-waves"}),
    "Poor wave method": Scenario(100, {"model_error": "poor-wave-method"}),
    "Irregular tide": Scenario(100, {"tide": "irregular"}),
    "Torque meter twice as bad": Scenario(100, {"model_error": "bad-instrument"}),
    TOGETHER: Scenario(200, {"model_error": "spoiled-run+wake-in-waves+poor-wave-method"}),
}
BOTH, NEITHER = {"witness": "log+fuel"}, {"witness": "none"}
#: Each with what is changed to sail the same ships on the same days without the witness.
WITNESSED = {
    "Witnesses in a calm": (Scenario(100, BOTH | {"weather": "calm"}), NEITHER),
    "Witnesses in moderate weather": (Scenario(200, BOTH), NEITHER),
    "Witnesses, three troubles": (Scenario(200, BOTH | TROUBLED[TOGETHER].options), NEITHER),
    "Witnesses, torque meter twice as bad": (
        Scenario(200, BOTH | {"model_error": "bad-instrument"}),
        NEITHER,
    ),
    "Witness that lies: the log": (
        Scenario(100, {"witness": "log", "model_error": "lying-log"}),
        NEITHER | {"model_error": "none"},
    ),
    "Witness that lies: the fuel": (
        Scenario(100, {"witness": "fuel", "model_error": "lying-fuel"}),
        NEITHER | {"model_error": "none"},
    ),
    "Witness of a drifting zero": (
        Scenario(100, {"witness": "zero-readings", "model_error": "torque-drift"}),
        NEITHER,
    ),
}
ERRORS = ["RMS error, kn", "Mean error, kn", "Interval, kn"]


def run_study(
    name: str, scenario: Scenario, number: int, methods: list[str], options: argparse.Namespace
) -> xr.Dataset:
    """Return the study of one scenario, over its methods and trials; ``number`` picks its ships."""
    print(name, file=sys.stderr, flush=True)
    study = bayes_trials.study(
        **{"weather": "moderate"} | scenario.options,
        method=methods,
        trials=max(2, options.trials or round(options.share * scenario.trials)),
        workers=options.workers,
        seed=options.seed + number,
    ).dataset
    return study.squeeze(
        [axis for axis in study.dims if axis not in ("analysis", "trial")], drop=True
    )


def format_errors(found: xr.Dataset) -> list[str]:
    """Return the `ERRORS` of one method."""
    if not found.results:
        return ["–"] * len(ERRORS)
    return [
        f"{found.rms_error_kn:.3f}",
        format_fixed(found.bias_kn.item(), 3, signed=True),
        f"±{(found.upper_kn - found.lower_kn).mean() / 2:.2f}",
    ]


def print_scenarios(studies: dict[str, xr.Dataset]) -> None:
    """Print every method's scores in each scenario."""
    rows = []
    for name, study in studies.items():
        for row, method in enumerate(study.analysis.values):
            label, found = METHODS[method], study.sel(analysis=method)
            short, meeting = found.truly_short.item(), found.truly_meeting.item()
            heading = f"**{name}**, {study.sizes['trial']}" if row == 0 else ""
            if not found.results:
                rows.append([heading, label, 0, *"–" * 6])
                continue
            rows.append(
                [
                    heading,
                    label,
                    found.results.item(),
                    *format_errors(found),
                    f"{100 * found.coverage:.1f} %",
                    f"{found.wrongly_exceeds.fillna(0) * short:.0f} of {short}",
                    f"{found.wrongly_falls_short.fillna(0) * meeting:.0f} of {meeting}",
                ]
            )
    errors = [*ERRORS, "Coverage"]
    print_table(["Trials", "Method", "Results", *errors, "Wrong passes", "Wrong failures"], rows)


def divide_errors(ours: xr.DataArray, others: list[xr.DataArray]) -> str:
    """Return an RMS error over the least of others on the same ships, with its bootstrap error."""
    squares = np.column_stack([ours, *others]) ** 2
    squares = squares[np.isfinite(squares).all(axis=1)]
    if not others or len(squares) < 2:
        return "–"

    def ratio(rows: np.ndarray) -> float:
        first, *rest = np.sqrt(rows.mean(axis=0))
        return first / min(rest)

    resampled = np.random.default_rng(0).choice(squares, (1000, len(squares)))
    return f"{ratio(squares):.2f} ± {np.std([ratio(rows) for rows in resampled]):.2f}"


def list_errors(study: xr.Dataset, methods: Sequence[str]) -> list[xr.DataArray]:
    """Return each trial's error, by each of these methods that the study has."""
    errors = study.speed_kn - study.true_speed_kn
    return [errors.sel(analysis=method) for method in methods if method in study.analysis]


def format_coverage(studies: Sequence[xr.Dataset]) -> list[str]:
    """Return the Bayesian results of several studies together, and their coverage."""
    ours = [study.sel(analysis="bayes") for study in studies]
    results = sum(found.results.item() for found in ours)
    share = sum((found.coverage.fillna(0) * found.results).item() for found in ours) / (
        results or 1
    )
    error = np.sqrt(share * (1 - share) / (results or 1))
    fits = sum(found.sizes["trial"] for found in ours)
    return [f"{results} of {fits}", f"{100 * share:.1f} ± {100 * error:.1f} %"]


def print_overview(studies: dict[str, xr.Dataset]) -> None:
    """Print the Bayesian method's main figures, beside those of the standard methods."""
    rows = []
    for name, study in studies.items():
        ours, standard = study.sel(analysis="bayes"), list_errors(study, STANDARD)
        wrong = (ours.wrongly_exceeds * ours.truly_short).fillna(0) + (
            ours.wrongly_falls_short * ours.truly_meeting
        ).fillna(0)
        ratio = divide_errors(*list_errors(study, ["bayes"]), standard)
        rows.append([name, *format_coverage([study]), *format_errors(ours), f"{wrong:.0f}", ratio])
    if ordinary := [studies[name] for name in ORDINARY if name in studies]:
        rows.insert(len(ordinary), ["**All of the above**", *format_coverage(ordinary), *[""] * 5])
    if rows:
        last = ["Wrong verdicts", "RMS error over the standard's"]
        print_table(["Trials", "Results", "Coverage", *ERRORS, *last], rows)


def draw_intervals(studies: dict[str, xr.Dataset], count: int = 60) -> None:
    """Draw the first trials' intervals about the truth, in ordinary and in troubled weather."""
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, name in zip(figure.subplots(1, 2, sharey=True), (MODERATE, TOGETHER), strict=True):
        found = studies[name].sel(analysis="bayes").isel(trial=slice(count))
        lower, mean, upper = (
            (found[key] - found.true_speed_kn).values
            for key in ("lower_kn", "speed_kn", "upper_kn")
        )
        colours = np.where((lower > 0) | (upper < 0), RED, BLUE)
        axes.axhline(0, color=INK, lw=0.8)
        axes.vlines(found.trial, lower, upper, colours, lw=1.2)
        axes.scatter(found.trial, mean, 9, colours)
        axes.set(title=name, xlabel="Simulated trial", ylabel="Result less true speed [kn]")
        axes.label_outer()
    figure.savefig(IMAGES / "intervals.png", dpi=100)


def print_witnesses(options: argparse.Namespace) -> None:
    """Print the Bayesian scores with witnesses, beside those of the same ships and days without."""
    rows = []
    for number, (name, (scenario, fewer)) in enumerate(WITNESSED.items(), len(ORDINARY | TROUBLED)):
        if not is_wanted(name, options):
            continue
        methods = [method for method in options.method if method in ("bayes", *STANDARD)]
        heard = run_study(name, scenario, number, ["bayes"], options)
        plain = Scenario(scenario.trials, scenario.options | fewer)
        unheard = run_study(f"{name}, without", plain, number, methods, options)
        for study, own in ((heard, scenario), (unheard, plain)):
            [errors], first = list_errors(study, ["bayes"]), study is heard
            found = study.sel(analysis="bayes")
            rows.append(
                [
                    f"**{name}**" if first else "",
                    own.options["witness"].replace("+", ", "),
                    *format_coverage([study]),
                    *format_errors(found),
                    divide_errors(errors, list_errors(unheard, ["bayes"] if first else [])),
                    divide_errors(errors, list_errors(unheard, STANDARD)),
                ]
            )
    if rows:
        ratios = ["RMS error over that without", "Over the better standard method's"]
        print_table(["Trials", "Witnesses", "Results", "Coverage", *ERRORS, *ratios], rows)


def is_wanted(name: str, options: argparse.Namespace) -> bool:
    """Tell whether a kind of trial was asked for."""
    return not options.kind or any(word.casefold() in name.casefold() for word in options.kind)


def main() -> None:
    """Simulate, analyse and report. Each scenario has ships of its own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", action="append", help="only those with this in their name")
    parser.add_argument("--method", action="append", choices=METHODS, help="only this method")
    parser.add_argument("--share", type=float, default=1.0, help="of each scenario's trials")
    parser.add_argument("--trials", type=int, help="in each scenario, in place of a share")
    parser.add_argument("--workers", type=int, help="processes; by default one for each core")
    parser.add_argument("--seed", type=int, default=2000)
    options = parser.parse_args()
    options.method = list(dict.fromkeys(options.method or METHODS))
    kinds = [*ORDINARY, *TROUBLED, *(WITNESSED if "bayes" in options.method else ())]
    if not any(is_wanted(name, options) for name in kinds):
        parser.error(f"--kind fits none of: {'; '.join(kinds)}")
    studies = {
        name: run_study(name, scenario, number, options.method, options)
        for number, (name, scenario) in enumerate((ORDINARY | TROUBLED).items())
        if is_wanted(name, options)
    }
    if "bayes" in options.method:
        print_overview(studies)
        if not (options.kind or options.trials):
            draw_intervals(studies)
    for group in (ORDINARY, TROUBLED):
        if found := {name: studies[name] for name in group if name in studies}:
            print_scenarios(found)
    if "bayes" in options.method:
        print_witnesses(options)


if __name__ == "__main__":
    main()
