"""Reading a case, as a case file or a workbook, and the tables and logs that it names."""

from __future__ import annotations

import contextlib
import copy
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from bayes_trials.physics.propeller import OpenWater
from bayes_trials.records.casefile import question_fractions, read_case_file, validate_case
from bayes_trials.records.faults import Fault, InputError, collect_faults, refuse
from bayes_trials.records.headers import Column
from bayes_trials.records.pictures import read_picture
from bayes_trials.records.sources import Source, read_source, resolve_path
from bayes_trials.records.syntax import parse_toml
from bayes_trials.records.table import Table
from bayes_trials.records.tables import read_table
from bayes_trials.records.vocabulary import WITNESSES
from bayes_trials.ship import open_water
from bayes_trials.ship.curves import Tank
from bayes_trials.ship.device import THRUST, read_thrust_table
from bayes_trials.ship.engine import (
    SHOP_TEST,
    Engine,
    choose_shop_test,
    read_shop_test,
)
from bayes_trials.ship.tables import (
    FIRST_TRANSFER,
    TANK,
    TRANSFER,
    WIND,
    read_tank,
    read_wave_transfer,
    read_wind_table,
)
from bayes_trials.trial.case import columns
from bayes_trials.trial.case.consistency import check_exclusions, check_priors, find_inconsistencies
from bayes_trials.trial.case.conversions import convert_readings, find_groupings
from bayes_trials.trial.case.fleet_prior import FleetPrior
from bayes_trials.trial.case.misreadings import question_runs
from bayes_trials.trial.case.planned import tabulate_planned_runs
from bayes_trials.trial.case.plausibility import find_implausibilities
from bayes_trials.trial.case.record import (
    MODEL_VERSION,
    EediPoint,
    InputFile,
    Runs,
    Trial,
)
from bayes_trials.trial.case.runs import add_details, choose_speed_column, read_runs
from bayes_trials.trial.case.schema import Case, Point
from bayes_trials.trial.case.terms import (
    build_guarantee,
    complete_terms,
    name_contracts,
    read_power,
)
from bayes_trials.trial.case.witnesses import add_witnesses
from bayes_trials.trial.case.workbook import read_workbook_case

T = TypeVar("T")


def read_trial(path: str | os.PathLike[str]) -> Trial:
    """Return the trial that a case describes, or raise `InputError` with its faults."""
    return CaseReader(Path(path)).require_trial()


class CaseReader:
    """One case, read as far as it can be, so that the user sees every fault at once.

    The files come from ``stored`` if that is given, and never then from the disk. For ``planning``,
    a case without runs is given those of its plan. ``version`` is that of the model to be used.

    Attributes
    ----------
    trial
        None if there is any fault.
    tables
        Each table that could be read, by the name that the case gives it.
    """

    def __init__(
        self,
        path: Path,
        *,
        stored: Sequence[InputFile] = (),
        planning: bool = False,
        version: int = MODEL_VERSION,
    ) -> None:
        self.path, self._stored, self._planning = path, stored, planning
        self._version, self._reads_more = version, False
        self.trial: Trial | None = None
        self.faults: list[Fault] = []
        self.tables: dict[str, Table] = {}
        self.notes: list[str] = []
        self.files: list[InputFile] = []
        with collect_faults(self.faults):
            self.case = self._read_case()
            self.trial = self._build_trial()
        if self.faults and self._reads_more:
            self._read_as_first_released()

    def _read_as_first_released(self) -> None:
        """Leave the newer columns unread, if the case asks for none and is sound without them."""
        case = self.case
        newer = (
            case.contract.indicated_power_kw,
            case.contract.electric_power_kw,
            case.condition.depth_under_keel_m,
        )
        if case.engine or case.device or case.guarantee or any(newer):
            return
        plain = CaseReader(self.path, stored=self._stored, planning=self._planning, version=1)
        if plain.trial:
            why = (
                "Some columns of the runs are not used, for this reason. "
                f"{self.faults[0].problem} {self.faults[0].cure}"
            )
            self.faults, self.tables, self.notes = [], plain.tables, [why, *plain.notes]
            changes = {"notes": tuple(self.notes), "model_version": self._version}
            self.trial = plain.trial.model_copy(update=changes)

    def require_trial(self) -> Trial:
        """Return the trial, or raise `InputError` with the faults."""
        refuse(self.faults)
        assert self.trial
        return self.trial

    def _open_source(self, name: str, key: str, *, binary: bool = False) -> Source:
        encoding = self.case.tables.encoding
        if not self._stored:
            return read_source(
                resolve_path(self.path.parent, name),
                named_by=(str(self.path), key),
                encoding=encoding,
                binary=binary,
            )
        book, _, sheet = name.partition("#")
        # A workbook is stored once, under the name by which it was first read.
        named = [
            f
            for f in self._stored
            if f.name == name or (f.base64 and f.name.partition("#")[0] == book)
        ]
        source = Source(name, named[0].content if named else b"", encoding=encoding)
        return source.on_sheet(sheet) if sheet and source.is_workbook else source

    def _read_case(self) -> Case:
        source = (
            Source(str(self.path), self._stored[0].content)
            if self._stored
            else read_source(self.path)
        )
        data, notes = read_workbook_case(source) if source.is_workbook else (parse_toml(source), [])
        data = name_contracts(
            {k: v for k, v in data.items() if v != {} or k not in ("engine", "device")}
        )
        notes += question_fractions(source.name, data)
        self._keep(self.path.name, source, [*source.notes, *notes])
        try:
            case = validate_case(str(self.path), data, Case)
        except InputError as error:
            # Without its faulty keys, the case may still lead to its tables and their faults.
            self.faults += error.faults
            try:
                case = validate_case(str(self.path), _drop_faulty_keys(data, error.faults), Case)
            except InputError:
                raise InputError from None
        self.faults += check_priors(case, str(self.path))
        with collect_faults(self.faults):
            case, notes = complete_terms(case, str(self.path))
            self.notes += notes
        return case

    def _build_trial(self) -> Trial | None:
        case = self.case
        planned = self._planning and not (case.runs or case.log)
        self._shop_test = choose_shop_test(
            case.engine or Engine(),
            lambda name: self._read_table("engine.sfoc", name, SHOP_TEST, read_shop_test),
        )
        found = None if planned else self._read_runs_or_log()
        parts = self._read_parts(effective=found is not None and found[1].power_kind == "effective")
        self._read_logo()
        if planned and not self.faults:
            text = tabulate_planned_runs(
                case, parts["tank"], build_guarantee(case.contract).calm_power, str(self.path)
            )
            found = self._read_runs(
                read_table(Source(f"The plan in {self.path}", text.encode()), columns.RUNS)
            )
        self.notes += parts["wind_table"].notes if parts["wind_table"] else []
        self.notes = list(dict.fromkeys(self.notes))
        if found is None or self.faults:
            return None
        table, runs, rows = found
        refuse(check_exclusions(runs, case.exclude, str(self.path)))
        rows = [
            row for row, label in zip(rows, runs.label, strict=True) if label not in case.exclude
        ]
        trial = Trial(
            case=case,
            runs=runs.without(case.exclude),
            guarantee=build_guarantee(case.contract),
            path=str(self.path),
            files=tuple(self.files),
            notes=tuple(self.notes),
            model_version=self._version,
            **parts,
        )
        _check_trial(trial, table, rows)
        return trial

    def _read_parts(self, *, effective: bool) -> dict[str, Any]:
        """Return the fields of `Trial` that come from files other than the runs."""
        case, condition = self.case, self.case.condition
        return {
            "tank": self._read_tank("condition.tank", condition.tank, effective),
            "contract_tank": self._read_tank("contract.tank", case.contract.tank, effective),
            "wind_table": self._read_table(
                "condition.wind_coefficients", condition.wind_coefficients, WIND, read_wind_table
            ),
            "wave_transfer": self._read_table(
                "condition.wave_transfer",
                condition.wave_transfer,
                TRANSFER if self._version > 1 else FIRST_TRANSFER,
                lambda t: read_wave_transfer(t, case.ship.lpp_m, case.ship.breadth_m),
            ),
            "open_water": self._read_open_water(),
            "shop_test": self._shop_test,
            "instruments": self._read_file("equipment", case.equipment, _read_instruments) or {},
            "fleet_prior": self._read_file(
                "prior.file",
                case.prior.file if case.prior else None,
                lambda s: read_case_file(s, FleetPrior),
            ),
            "eedi": self._read_point("eedi", case.eedi, effective),
            "eexi": self._read_point("eexi", case.eexi, effective),
            "thrust_table": self._read_table(
                "device.thrust",
                case.device.thrust if case.device else None,
                THRUST,
                read_thrust_table,
            ),
            "guarantees": tuple(
                (
                    build_guarantee(named),
                    self._read_tank(f"guarantee.{number}.tank", named.tank, effective),
                )
                for number, named in enumerate(case.guarantee, start=1)
            ),
        }

    def _read_runs(self, table: Table) -> tuple[Table, Runs, list[int]]:
        runs, rows, remarks = read_runs(table, self.case)
        if wanted := self._version > 1:
            remarks += question_runs(table, self.case, runs)
        runs = add_details(runs, table, rows) if wanted else runs
        runs, more = add_witnesses(runs, table, rows, self.case, self._shop_test, wanted=wanted)
        self.notes += remarks + more
        if wanted:
            more_columns = {
                c.name for c in columns.WITNESSED_RUNS[len(columns.RUNS) :] if c.name in table
            }
            # With a generator or states unread, a case was not read rightly.
            harmless = not more_columns & {columns.GENERATOR, columns.MOTOR, "state"}
            self._reads_more = bool(more_columns) and harmless
            runs, remarks = convert_readings(runs, table, rows, self.case)
            unused = {
                h: [cells[row] for row in rows] for h, cells in table.get_unused_cells().items()
            }
            runs = runs.model_copy(update={"groupings": find_groupings(runs, unused)})
            self.notes += remarks
        return table, runs, rows

    def _read_run_table(self, source: Source) -> Table:
        """Let a fault in a further measure cost only that measure."""
        settings = self.case.tables
        if self._version == 1:
            return read_table(source, columns.RUNS, settings=settings)
        try:
            return read_table(source, columns.WITNESSED_RUNS, settings=settings)
        except InputError as strictly:
            with contextlib.suppress(InputError):
                table = read_table(source, columns.LENIENT_RUNS, settings=settings)
                metered = "shaft power" in table or "shaft torque" in table
                if metered and choose_speed_column(table) != "speed through water":
                    return table
            raise strictly from None

    def _read_runs_or_log(self) -> tuple[Table, Runs, list[int]] | None:
        if bool(self.case.runs) == bool(self.case.log):
            problem = "A case has runs or a log, not both." if self.case.log else "This is missing."
            cure = (
                'Name the table of runs at the top, as in runs = "runs.csv"; for a quasi-steady '
                "trial, name its log."
            )
            if not any(
                fault.place in ("key runs", "key log") or "runs?" in fault.cure
                for fault in self.faults
            ):
                self.faults.append(Fault(str(self.path), "key runs", problem, cure))
            return None
        if self.case.runs:
            return self._read_table("runs", self.case.runs, columns.RUNS, self._read_runs)
        with collect_faults(self.faults):
            return self._read_log()
        return None

    def _read_log(self) -> tuple[Table, Runs, list[int]]:
        from bayes_trials.records.logs.read import read_logs
        from bayes_trials.records.logs.repair import clean_log
        from bayes_trials.trial.case.blocks import cut_into_blocks

        names = [self.case.log] if isinstance(self.case.log, str) else self.case.log or []
        log = read_logs(
            [resolve_path(self.path.parent, name) for name in names],
            settings=self.case.tables,
            more=WITNESSES if self._version > 1 else (),
        )
        if self._version > 1:
            log = clean_log(log).log
        blocks = cut_into_blocks(log, str(self.path))
        # A log is too large to travel with a result, which keeps its digest and its blocks.
        self.files += [
            InputFile(name=name, sha256=source.sha256, text="")
            for name, source in zip(names, log.sources, strict=True)
        ]
        skipped = [
            f"{count} lines of the log were skipped: {reason}."
            for reason, count in log.skipped.items()
        ]
        folder = f"{self.path.parent}{os.sep}"
        self.notes += [note.replace(folder, "") for note in (*log.notes, *skipped, blocks.note)]
        table, runs, rows = self._read_runs(
            read_table(
                Source(f"The blocks of {names[0]}", blocks.table.encode()), columns.WITNESSED_RUNS
            )
        )
        unsteady = {"acceleration": blocks.acceleration, "clock": blocks.clock}
        return table, runs.model_copy(update=unsteady), rows

    def _read_table(
        self, key: str, name: str | None, known: Sequence[Column], read: Callable[[Table], T]
    ) -> T | None:
        if name is None:
            return None
        with collect_faults(self.faults):
            source = self._open_source(name, key)
            self.tables[name] = table = (
                self._read_run_table(source)
                if known is columns.RUNS
                else read_table(source, known, settings=self.case.tables)
            )
            unused = [
                f'{name}: the column "{header}" is not one that this program knows, and is not '
                "used."
                for header in table.unused
            ]
            self._keep(name, table.source, [*table.notes, *unused])
            return read(table)
        return None

    def _read_file(self, key: str, name: str | None, read: Callable[[Source], T]) -> T | None:
        if name is None:
            return None
        with collect_faults(self.faults):
            source = self._open_source(name, key)
            self._keep(name, source, source.notes)
            return read(source)
        return None

    def _read_logo(self) -> None:
        if name := self.case.report.logo:
            with collect_faults(self.faults):
                source = self._open_source(name, "report.logo", binary=True)
                read_picture(source.name, source.content)
                self.files.append(InputFile.of(name, source.content, ""))

    def _read_tank(self, key: str, name: str | None, effective: bool) -> Tank | None:
        found = self._read_table(key, name, TANK, lambda t: read_tank(t, effective=effective))
        if found is None:
            return None
        tank, unused = found
        self.notes += [f"{name}: {remark}" for remark in unused]
        return tank

    def _read_point(self, key: str, point: Point | None, effective: bool) -> EediPoint | None:
        power, kind = read_power(point or Point())
        tank = self._read_tank(f"{key}.tank", point.tank if point else None, effective)
        return EediPoint(power=power, power_kind=kind, tank=tank) if power else None

    def _read_open_water(self) -> OpenWater | None:
        test = self.case.model_test
        if test is None or test.missing():
            return None
        if test.is_series:
            self.notes += test.beyond_series()
            return test.series()
        return self._read_table(
            "model_test.open_water", test.open_water, open_water.COLUMNS, open_water.read_open_water
        )

    def _keep(self, name: str, source: Source, notes: Sequence[str]) -> None:
        # Results travel to the other party, so they name files as the case does, without folders.
        again = bool(self.files and self.case.guarantee)  # Several guarantees may name one curve.
        if not any(
            file.sha256 == source.sha256 and (source.is_workbook or (again and file.name == name))
            for file in self.files
        ):
            self.files.append(InputFile.of(name, source.content, source.text))
        self.notes += [note.replace(source.name, name) for note in notes]


def _check_trial(trial: Trial, table: Table, rows: list[int]) -> None:
    """Refuse a trial that is inconsistent or implausible, under its contract or any [[guarantee]]."""

    def find_faults(each: Trial) -> list[Fault]:
        file = trial.path
        return find_inconsistencies(each, file) or find_implausibilities(each, file, table, rows)

    refuse(find_faults(trial))
    for number, variant in enumerate(trial.split_guarantees().values(), start=1):
        keys = "contract.", f"guarantee.{number}."
        refuse(
            replace(f, place=f.place.replace(*keys), problem=f.problem.replace(*keys))
            for f in find_faults(variant)
        )


def _read_instruments(source: Source) -> dict[str, Any]:
    from bayes_trials.ship.instruments.priors import derive_trial_uncertainties

    return derive_trial_uncertainties(source)


def _drop_faulty_keys(data: dict[str, Any], faults: Sequence[Fault]) -> dict[str, Any]:
    """Return a case's keys less those at which there are faults."""
    kept = copy.deepcopy(data)
    for fault in faults:
        section, _, key = fault.place.partition(" ")[2].strip("[]").partition(".")
        within = kept.get(section) if key else None
        if isinstance(within, dict):
            within.pop(key.partition(".")[0], None)
        else:
            kept.pop(section, None)
    return kept | {"format": 1}
