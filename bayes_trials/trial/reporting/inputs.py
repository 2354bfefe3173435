"""The section that lists every input, as it was understood."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import KILO, KNOT, RPM
from bayes_trials.prediction.curves import Tank
from bayes_trials.report.document import Block, Section, Table, table_of_columns
from bayes_trials.report.inputs import files_table, keys_table
from bayes_trials.report.numbers import column
from bayes_trials.trial.case.record import Runs, Trial

_DEGREE = np.pi / 180
_MOST_DECIMALS = 3


def inputs(trial: Trial) -> Section:
    """The case file's keys, the tables and the files' digests."""
    planned = not (trial.case.runs or trial.case.log)
    blocks: list[Block] = [_keys(trial), *_runs(trial.runs, planned)]
    tanks = {
        "trial": trial.tank,
        "contract": trial.contract_tank,
        "EEDI": trial.eedi.tank if trial.eedi else None,
    }
    for draught, tank in tanks.items():
        if tank:
            blocks.append(_tank(tank, f"The tank's prediction for the {draught} draught."))
    if table := trial.wind_table:
        columns = _numbers(
            ("Relative wind direction\ndeg", table.angle, _DEGREE),
            ("Resistance coefficient", table.coefficient, 1.0),
        )
        blocks.append(table_of_columns("Wind coefficients, positive in a head wind.", columns, 0))
    if transfer := trial.wave_transfer:
        speeds = [None] if transfer.speed is None else transfer.speed
        for speed, curves in zip(speeds, transfer.resistance, strict=True):
            angles = (
                (f"{a / _DEGREE:g}°\nkN/m²", c, KILO)
                for a, c in zip(transfer.angle, curves, strict=True)
            )
            caption = "Added resistance in waves" + (
                "." if speed is None else f" at {speed / KNOT:g} kn."
            )
            blocks.append(
                table_of_columns(
                    caption, _numbers(("Frequency\nrad/s", transfer.frequency, 1.0), *angles), 0
                )
            )
    blocks.append(files_table({file.name: file.sha256 for file in trial.files}))
    return Section("Inputs", blocks)


def _numbers(*columns: tuple[str, Floats | None, float]) -> dict[str, Sequence[str]]:
    """Return the columns that exist, in their units, with as many decimals as they need."""
    printed: dict[str, Sequence[str]] = {}
    for header, values, unit in columns:
        if values is not None:
            scaled = values / unit
            most = _MOST_DECIMALS + int(np.abs(scaled).max() < 1) - 2 * int(scaled.min() > 1100)
            exact = (n for n in range(most) if np.allclose(scaled, scaled.round(n), rtol=1e-9))
            printed[header] = column(scaled, next(exact, most))
    return printed


def _keys(trial: Trial) -> Table:
    given = trial.case.model_dump(
        exclude_none=True,
        exclude={
            "note",
            "format",
            "runs",
            "log",
            "equipment",
            *["tables"] * (not trial.case.tables.model_dump(exclude_defaults=True)),
            *["plan"] * bool(trial.case.runs or trial.case.log),
        },
    )
    return keys_table(given, "The case file, with the defaults that apply.")


def _runs(runs: Runs, planned: bool) -> Iterator[Table]:
    # With hyphens that do not break, a narrow column parts the date from the time.
    clock = runs.clock and tuple(time.replace("-", "\u2011") for time in runs.clock)
    texts = {"Run": runs.label, "Time": clock, "Setting": runs.setting}
    if planned:  # its table is generated, with every number at full precision
        texts["Time"] = tuple(f"{float(time):.0f} min" for time in runs.clock or ())
        texts["Setting"] = tuple(f"{float(setting):g}" for setting in runs.setting or ())
    columns: dict[str, Sequence[str]] = {header: cells for header, cells in texts.items() if cells}
    numbers = _numbers(
        ("Heading\ndeg", runs.heading, _DEGREE),
        ("Direction", runs.direction if runs.heading is None and not runs.by_log else None, 1.0),
        (f"Speed {'through water' if runs.by_log else 'over ground'}\nkn", runs.speed, KNOT),
        ("Shaft speed\nrpm", runs.shaft_speed, RPM),
        (f"{runs.power_kind.capitalize()} power\nkW", runs.power, KILO),
        ("Acceleration\nmm/s²", runs.acceleration, 1e-3),
        ("Thrust\nkN", runs.thrust, KILO),
    )
    yield table_of_columns(
        "The runs, with all shafts taken together.", columns | numbers, len(columns)
    )
    if weather := _numbers(
        ("Relative wind\nm/s", runs.wind_speed, 1.0),
        ("Wind from\ndeg", runs.wind_direction, _DEGREE),
        ("Wave height\nm", runs.wave_height, 1.0),
        ("Wave period\ns", runs.wave_period, 1.0),
        ("Waves from\ndeg", runs.wave_direction, _DEGREE),
        ("Swell height\nm", runs.swell_height, 1.0),
        ("Swell period\ns", runs.swell_period, 1.0),
        ("Swell from\ndeg", runs.swell_direction, _DEGREE),
        ("Depth\nm", runs.water_depth, 1.0),
        ("Water\n°C", runs.water_temperature, 1.0),
        ("Density\nkg/m³", runs.water_density, 1.0),
    ):
        caption = (
            "Weather and water. Wind directions are from the bow, and wave directions from north."
        )
        yield table_of_columns(caption, {"Run": runs.label, **weather})


def _tank(tank: Tank, caption: str) -> Table:
    columns = _numbers(
        ("Speed\nkn", tank.speed, KNOT),
        (f"{tank.power_kind.capitalize()} power\nkW", tank.power, KILO),
        ("Shaft speed\nrpm", tank.shaft_speed, RPM),
        ("Propulsive efficiency", tank.efficiency, 1.0),
        ("Prediction uncertainty\n%", tank.uncertainty, 0.01),
    )
    return table_of_columns(caption, columns, 0)
