"""The run table, in the headers and units that the analysis reads."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from bayes_trials.jobs.runs.result import Run
from bayes_trials.records.logs.log import Log
from bayes_trials.records.units import UNITS, Unit

_DEGREES, _KNOTS = UNITS["deg"], UNITS["kn"]
_KILOWATTS, _METRES, _SECONDS = UNITS["kW"], UNITS["m"], UNITS["s"]._replace(decimals=1)
_RPM, _DENSITY = UNITS["rpm"], UNITS["kg/m³"]._replace(symbol="kg/m3")
_COLUMNS = {
    "heading": _DEGREES,
    "speed over ground": _KNOTS,
    "speed through water": _KNOTS,
    "shaft speed": _RPM,
    "shaft power": _KILOWATTS,
    "brake power": _KILOWATTS,
    "delivered power": _KILOWATTS,
    "indicated power": _KILOWATTS,
    "electric power": _KILOWATTS,
    "fuel flow": UNITS["kg/h"],
    "fuel volume flow": UNITS["l/h"],
    "fuel density": _DENSITY,
    "thrust": UNITS["kN"]._replace(decimals=1),
    "relative wind speed": UNITS["m/s"],
    "relative wind direction": _DEGREES,
    "wave height": _METRES,
    "wave period": _SECONDS,
    "wave direction": _DEGREES,
    "swell height": _METRES,
    "swell period": _SECONDS,
    "swell direction": _DEGREES,
    "water depth": _METRES,
    "water temperature": UNITS["°C"]._replace(symbol="degC"),
    "water density": _DENSITY,
}
_WATCHED = {"magnetic heading": _DEGREES, "course over ground": _DEGREES, "engine speed": _RPM}


def get_unit(name: str) -> Unit:
    """Return the unit of a column, or of a signal by which runs are found."""
    return next(unit for known, unit in (_COLUMNS | _WATCHED).items() if name.startswith(known))


def select_columns(names: Iterable[str]) -> list[str]:
    """Return those of these signals that belong in a run table, in its order."""
    present = sorted(set(names))
    return [name for column in _COLUMNS for name in present if name.startswith(column)]


def is_witness(name: str, columns: Sequence[str]) -> bool:
    """Tell whether a column only bears out another of these, so that it may have blank cells."""
    if "power" in name:
        first = next(column for column in columns if "power" in column)
        return name.split()[0] != first.split()[0]
    if name == "speed through water":
        return "speed over ground" in columns
    return name.startswith("fuel")


def format_mean(run: Run, name: str) -> tuple[str, str]:
    """Return a mean and its uncertainty in the table's unit, each blank if it is not known."""
    if name not in run.means:
        return "", ""
    (value, uncertainty), unit = run.means[name], get_unit(name)
    shown = round(value / unit.size, unit.decimals)
    return (
        f"{shown % 360 if unit is _DEGREES else shown:z.{unit.decimals}f}",
        "" if uncertainty is None else f"{uncertainty / unit.size:.{unit.decimals + 1}f}",
    )


def format_csv(log: Log, runs: Sequence[Run], names: Sequence[str]) -> str:
    """Return a table of these runs, timed at their middles."""
    middles = [(run.start + run.end) / 2 for run in runs]
    columns = {"run": [str(run.number) for run in runs]}
    if log.basis == "elapsed":
        columns["time [min]"] = [f"{middle / 60:.2f}" for middle in middles]
    else:
        zone = log.unknown_zone.replace(",", " ")
        columns[f"time [{zone}]" if zone else "time"] = [log.clock(middle) for middle in middles]
    columns["duration [min]"] = [f"{(run.end - run.start) / 60:.2f}" for run in runs]
    columns["setting"] = [str(run.setting or "") for run in runs]
    for part, word in enumerate(("", " uncertainty")):
        for name in names:
            columns[f"{name}{word} [{get_unit(name).symbol}]"] = [
                format_mean(r, name)[part] for r in runs
            ]
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)
