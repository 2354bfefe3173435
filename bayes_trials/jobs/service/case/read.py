"""A service case and the files that it names, checked and in SI units."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bayes_trials.inference.priors import check_overrides, read_card
from bayes_trials.jobs.service.case.fuels import check_fuels
from bayes_trials.jobs.service.case.schema import Case
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.propeller import B_SERIES_RANGE, OpenWater, PitchedOpenWater
from bayes_trials.records import units
from bayes_trials.records.faults import Complaint
from bayes_trials.records.files import CaseFiles
from bayes_trials.records.headers import Column
from bayes_trials.records.vocabulary import get_column
from bayes_trials.ship import open_water, tables
from bayes_trials.ship.curves import WindTable
from bayes_trials.ship.delivered import CalmCurve, SavedPosterior
from bayes_trials.ship.engine import (
    SHOP_TEST,
    ShopTest,
    choose_shop_test,
    read_shop_test,
)

_CALIBRATION = tuple(
    get_column(name, required=True, per_shaft=False, low=1e-3)
    for name in ("load indicator", "shaft speed", "shaft power")
)
_RESIDUAL = (
    get_column("speed", required=True),
    Column(
        "residual resistance coefficient",
        units.RATIO,
        aliases=("cr",),
        required=True,
        low=-0.01,
        high=0.2,
    ),
)
#: Of a trial curve's power, in per cent, where the case does not say: a torque meter and the
#: corrections.
_CURVE_UNCERTAINTY = 2.0
_CURVE_DRAWS = 2000


@dataclass(frozen=True)
class Calibration:
    """One shaft's power over its shaft speed, as a line in the load indicator's reading."""

    line: Floats
    span: tuple[float, float]
    misfit: float


@dataclass(frozen=True)
class ShipInputs:
    """What is known of the ship apart from her log."""

    case: Case
    files: CaseFiles
    propeller: PitchedOpenWater | None = None
    wind: WindTable | None = None
    residual: tuple[Floats, Floats] | None = None
    calibration: Calibration | None = None
    trial: tuple[CalmCurve, ...] = ()
    shop_test: ShopTest | None = None

    @property
    def shaft_efficiency(self) -> float:
        """Delivered over shaft power."""
        return self.case.ship.transmission("shaft")


def read_case(path: Path | None) -> ShipInputs:
    """Return what a case file says, if there is one."""
    if path is None:
        return ShipInputs(Case(format=1), CaseFiles(Path()))
    files = CaseFiles(path)
    case = files.case(Case)
    files.refuse(_check_case(case))
    ship = case.ship
    return ShipInputs(
        case,
        files,
        _read_propeller(case, files),
        tables.load_wind_table(files, "ship", ship.wind_coefficients, ship.wind_ship_type),
        _read_residual(ship.residual_resistance, files) if ship.residual_resistance else None,
        _read_calibration(ship.load_calibration, files) if ship.load_calibration else None,
        _read_trial(case, files),
        choose_shop_test(
            case.engine, lambda name: read_shop_test(files.table("engine.sfoc", name, SHOP_TEST))
        ),
    )


def _check_case(case: Case) -> Iterator[Complaint]:
    yield from check_overrides(
        read_card("service"), expected=case.expected, uncertainty=case.uncertainty
    )
    yield from check_fuels(case)
    ship, trial = case.ship, case.trial
    if trial and bool(trial.result) == bool(trial.curve):
        yield "trial.result", "Exactly one of result and curve is needed.", "Give one."
    if trial and trial.result and trial.uncertainty_percent is not None:
        yield "trial.uncertainty_percent", "A result has its own uncertainty.", "Delete this key."
    if (ship.wind_coefficients or ship.wind_ship_type) and not ship.frontal_area_m2:
        yield "ship.frontal_area_m2", "The wind coefficients need this.", "Add it."
    for key in case.propeller.missing() if case.propeller else ():
        if key != "pitch_ratio":
            yield f"propeller.{key}", "The B-series needs this.", "Add it."
    if case.area and case.area.south_deg >= case.area.north_deg:
        yield (
            "area.south_deg",
            "This is not south of north_deg.",
            "Count southern latitudes as negative.",
        )
    if any(spell.end < spell.start for spell in case.spell):
        yield "spell", "A spell ends before it starts.", "Correct its dates."
    if len({(event.date, event.kind) for event in case.event}) < len(case.event):
        yield "event", "An event is given twice.", "Give each once."
    elif len({(event.date, event.name or event.kind) for event in case.event}) < len(case.event):
        yield "event", "Two events have the same date and name.", "Name them apart."


def _read_propeller(case: Case, files: CaseFiles) -> PitchedOpenWater | None:
    stated = case.propeller
    if stated is None:
        return None
    if not stated.is_series:
        columns = (*open_water.COLUMNS, open_water.PITCH)
        return open_water.read_pitched(
            files.table("propeller.open_water", stated.open_water, columns)
        )
    assert stated.blades and stated.area_ratio
    files.notes += stated.beyond_series()
    pitches = (
        [stated.pitch_ratio]
        if stated.pitch_ratio
        else np.linspace(*B_SERIES_RANGE["pitch_ratio"], 6).tolist()
    )
    series = (
        OpenWater.b_series(blades=stated.blades, area_ratio=stated.area_ratio, pitch_ratio=p)
        for p in pitches
    )
    return PitchedOpenWater(tuple(pitches), tuple(series))


def _read_residual(name: str, files: CaseFiles) -> tuple[Floats, Floats]:
    table = files.table("ship.residual_resistance", name, _RESIDUAL)
    order = tables.sort_rows(table, "speed")
    return table["speed"][order], table["residual resistance coefficient"][order]


def _read_calibration(name: str, files: CaseFiles) -> Calibration:
    table = files.table("ship.load_calibration", name, _CALIBRATION)
    reading, per_turn = table["load indicator"], table["shaft power"] / table["shaft speed"]
    if len(set(reading)) < 3:
        problem = "The readings are too few."
        raise table.make_error("load indicator", None, problem, "Give three or more loads.")
    line = np.polyfit(reading, per_turn, 1)
    misfit = float(
        np.sqrt(np.sum((np.polyval(line, reading) / per_turn - 1) ** 2) / (len(table) - 2))
    )
    if line[0] <= 0 or misfit > 0.1:
        problem = "The torque does not rise along a line with these readings."
        raise table.make_error("load indicator", None, problem, "Check the table and its units.")
    return Calibration(line, (reading.min(), reading.max()), misfit)


def _read_trial(case: Case, files: CaseFiles) -> tuple[CalmCurve, ...]:
    from scipy.special import ndtri

    trial = case.trial
    if trial is None:
        return ()
    if trial.result:
        curves = SavedPosterior.read(files, "trial.result", trial.result).curves()
        if not curves:
            problem = "This result holds no curve of shaft power."
            files.refuse([("trial.result", problem, "Name that of a trial with power.")])
        first = curves[0]
        return CalmCurve(first.speed, first.power, trial.draught_m or first.draught), *(
            c for c in curves[1:] if c.draught
        )
    table = files.table("trial.curve", str(trial.curve), tables.TANK)
    tank, remarks = tables.read_tank(table)
    if tank.power_kind == "effective":
        problem = "A log does not measure effective power."
        raise table.make_error("effective power", None, problem, "Give shaft power.")
    files.notes += [f"{trial.curve}: {remark}" for remark in remarks]
    percent = trial.uncertainty_percent
    if percent is None:
        percent = _CURVE_UNCERTAINTY
        files.notes.append(
            f"The trial curve's power is taken to be uncertain by {percent:g} % "
            "(trial.uncertainty_percent)."
        )
    errors = np.exp(percent / 100 * ndtri((np.arange(_CURVE_DRAWS) + 0.5) / _CURVE_DRAWS))
    power = np.outer(errors, tank.power * case.ship.transmission(tank.power_kind))
    return (CalmCurve(tank.speed, power, trial.draught_m),)
