"""Reading a case file and the tables that it names."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from bayes_trials.physics.constants import KILO, KNOT, RPM
from bayes_trials.records.casefile import read_case_file
from bayes_trials.records.faults import Fault, InputError, refuse
from bayes_trials.records.sources import Source, read_source, resolve
from bayes_trials.records.tables import Column, Table, read_table
from bayes_trials.trial.case import columns
from bayes_trials.trial.case.consistency import inconsistencies, prior_faults
from bayes_trials.trial.case.plausibility import implausibilities
from bayes_trials.trial.case.predictions import read_tank, read_wave_transfer, read_wind_table
from bayes_trials.trial.case.record import (
    POWER_KINDS,
    EediPoint,
    Guarantee,
    InputFile,
    PowerKind,
    Tank,
    Trial,
)
from bayes_trials.trial.case.runs import read_runs
from bayes_trials.trial.case.schema import Case, Contract, Point

T = TypeVar("T")


def read_trial(path: str | os.PathLike[str]) -> Trial:
    """Return the trial that a case file describes, or raise `InputError` with its faults."""
    folder = _Folder(Path(path))
    case = read_case_file(folder.case_source, Case)
    folder.faults += prior_faults(case, str(path))

    found = folder.table("runs", case.runs, columns.RUNS, lambda t: (t, *read_runs(t, case)))
    effective = found is not None and found[1].power_kind == "effective"
    tank = folder.tank("condition.tank", case.condition.tank, effective=effective)
    contract_tank = folder.tank("contract.tank", case.contract.tank, effective=effective)
    wind_table = folder.table(
        "condition.wind_coefficients",
        case.condition.wind_coefficients,
        columns.WIND,
        read_wind_table,
    )
    transfer = folder.table(
        "condition.wave_transfer",
        case.condition.wave_transfer,
        columns.TRANSFER,
        lambda table: read_wave_transfer(table, case.ship),
    )
    eedi_tank = folder.tank("eedi.tank", case.eedi.tank if case.eedi else None, effective=effective)
    eedi_power, eedi_kind = _power(case.eedi or Point())
    if found is None or folder.faults:
        raise InputError(*folder.faults)

    table, runs, rows, remarks = found
    trial = Trial(
        case=case,
        runs=runs,
        guarantee=_guarantee(case.contract),
        tank=tank,
        contract_tank=contract_tank,
        wind_table=wind_table,
        wave_transfer=transfer,
        eedi=EediPoint(power=eedi_power, power_kind=eedi_kind, tank=eedi_tank)
        if eedi_power
        else None,
        path=str(path),
        files=tuple(folder.files),
        notes=tuple(dict.fromkeys([*folder.notes, *remarks])),
    )
    refuse(inconsistencies(trial, str(path)))
    refuse(implausibilities(trial, str(path), table, rows))
    return trial


class _Folder:
    """The files of one case. Faults are gathered, so that the user sees those of every file."""

    def __init__(self, case_path: Path) -> None:
        self.case_path = case_path
        self.faults: list[Fault] = []
        self.files: list[InputFile] = []
        self.notes: list[str] = []
        self.case_source = read_source(case_path)
        self._keep(case_path.name, self.case_source, self.case_source.notes)

    def table(
        self, key: str, name: str | None, known: Sequence[Column], read: Callable[[Table], T]
    ) -> T | None:
        if name is None:
            return None
        try:
            source = read_source(
                resolve(self.case_path.parent, name), named_by=(str(self.case_path), key)
            )
            table = read_table(source, known)
            unused = [
                f'{name}: the column "{header}" is not one that this program knows, and is not '
                "used."
                for header in table.unused
            ]
            self._keep(name, source, [*source.notes, *table.notes, *unused])
            return read(table)
        except InputError as error:
            self.faults += error.faults
            return None

    def tank(self, key: str, name: str | None, *, effective: bool) -> Tank | None:
        found = self.table(key, name, columns.TANK, lambda t: read_tank(t, effective=effective))
        if found is None:
            return None
        tank, unused = found
        self.notes += [f"{name}: {remark}" for remark in unused]
        return tank

    def _keep(self, name: str, source: Source, notes: Sequence[str]) -> None:
        # Results travel to the other party, so they name files as the case does, without folders.
        self.files.append(InputFile(name=name, sha256=source.sha256, text=source.text))
        self.notes += [note.replace(source.name, name) for note in notes]


def _power(point: Point) -> tuple[float | None, PowerKind]:
    for kind in POWER_KINDS:
        if power := getattr(point, f"{kind}_power_kw"):
            return power * KILO, kind
    return None, "shaft"


def _guarantee(contract: Contract) -> Guarantee:
    power, kind = _power(contract)
    return Guarantee(
        speed=contract.speed_kn and contract.speed_kn * KNOT,
        speed_sd=contract.speed_uncertainty_kn * KNOT,
        largest_half_width=contract.max_uncertainty_kn and contract.max_uncertainty_kn * KNOT,
        power=power,
        power_kind=kind,
        sea_margin=contract.sea_margin_percent / 100,
        power_sd=contract.power_uncertainty_kw * KILO,
        shaft_speed=contract.shaft_speed_rpm and contract.shaft_speed_rpm * RPM,
        shaft_speed_sd=contract.shaft_speed_uncertainty_rpm * RPM,
    )
