"""Reading a model test's file and the tables that it names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from bayes_trials.prediction import open_water
from bayes_trials.prediction.consistency import Complaint, complaints
from bayes_trials.prediction.record import PROHASKA_RANGE, ModelTest
from bayes_trials.prediction.schema import FACTORS, LARGEST_FORM_FACTOR, Case
from bayes_trials.records import units
from bayes_trials.records.casefile import read_case_file
from bayes_trials.records.faults import Fault, InputError, refuse
from bayes_trials.records.sources import read_source, resolve
from bayes_trials.records.tables import Column, Table, read_table

_NAMES = {key: key.replace("_", " ") for key in FACTORS}
_COLUMNS = (
    Column("model speed", units.SPEED, aliases=("vm",), required=True, low=0.1, high=15),
    Column(
        "resistance", units.FORCE, aliases=("model resistance",), required=True, low=0.01, high=1e4
    ),
    *(Column(_NAMES[key], units.RATIO, low=low, high=high) for key, (low, high) in FACTORS.items()),
)
_FEWEST_SPEEDS = 3
_FEWEST_FOR_PROHASKA = 4
#: A displacement hull's resistance, over a flat plate's friction.
_OVER_FRICTION = (0.95, 8.0)


def refuse_keys(path: Path, found: Iterable[Complaint]) -> None:
    """Raise `InputError` for these complaints about a file's keys, if there are any."""
    refuse(Fault(str(path), f"key {key}", problem, cure) for key, problem, cure in found)


def read_model_test(path: Path) -> ModelTest:
    """Return the test that a file describes, or raise `InputError` with its faults."""
    source = read_source(path)
    case = read_case_file(source, Case)
    refuse_keys(path, complaints(case))
    files, notes = {path.name: source.sha256}, [*source.notes, *case.propeller.beyond_series()]

    def table(key: str, name: str, columns: Sequence[Column]) -> Table:
        named = read_source(
            resolve(path.parent, name), named_by=(str(path), key), encoding=case.tables.encoding
        )
        found = read_table(named, columns, settings=case.tables)
        files[name] = named.sha256
        notes.extend(note.replace(found.source.name, name) for note in found.notes)
        notes.extend(f'{name}: the column "{header}" is not used.' for header in found.unused)
        return found

    points, propeller = table("resistance", case.resistance, _COLUMNS), case.propeller
    if len(set(points["model speed"])) < max(len(points), _FEWEST_SPEEDS):
        cure = f"Give {_FEWEST_SPEEDS} or more speeds, each once; average any repeated runs."
        raise InputError(
            points.fault("model speed", None, "The speeds are too few, or repeat.", cure)
        )
    refuse_keys(path, _factor_faults(case, points))
    curves = (
        propeller.series()
        if propeller.is_series
        else open_water.read_open_water(
            table("propeller.open_water", propeller.open_water, open_water.COLUMNS)
        )
    )
    order = np.argsort(points["model speed"])
    factors = {
        key: points[name][order]
        if name in points
        else np.full(len(order), getattr(case.model, key))
        for key, name in _NAMES.items()
    }
    speed, resistance = points["model speed"][order], points["resistance"][order]
    test = ModelTest(case, speed, resistance, factors, curves, files, tuple(notes))
    ratio = test.total / test.friction
    if (odd := (ratio < _OVER_FRICTION[0]) | (ratio > _OVER_FRICTION[1])).any():
        problem = f"This is {ratio[odd][0]:.2g} times the friction of a flat plate of that surface."
        cure = "Check the units, the scale, and the ship's wetted surface and length."
        raise InputError(points.fault("resistance", int(order[odd][0]), problem, cure))
    refuse_keys(path, _prohaska_faults(test) if test.fits_form_factor else ())
    return test


def _factor_faults(case: Case, points: Table) -> Iterator[Complaint]:
    for key, name in _NAMES.items():
        if (name in points) == (getattr(case.model, key) is not None):
            problem = "This is given twice." if name in points else "This is missing."
            yield f"model.{key}", problem, f'Give it here or as a column "{name}" of the table.'


def _prohaska_faults(test: ModelTest) -> Iterator[Complaint]:
    if test.slow.sum() < _FEWEST_FOR_PROHASKA:
        problem = (
            f"Prohaska's method needs {_FEWEST_FOR_PROHASKA} points at Froude numbers of "
            f"{PROHASKA_RANGE[0]} to {PROHASKA_RANGE[1]}, and there are {test.slow.sum()}."
        )
        yield "model.form_factor", problem, "Add slow runs, or give k."
    elif not 0 <= (k := test.form_factor()[0]) <= LARGEST_FORM_FACTOR:
        yield "model.form_factor", f"The fit gives k = {k:.2f}.", "Check the slow runs, or give k."
