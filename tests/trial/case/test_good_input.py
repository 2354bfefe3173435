"""Every way of writing a trial gives the same record, and nothing is left out in silence."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bayes_trials
from bayes_trials.trial.case.read import read_trial

POWER, RPM, SPEED = "shaft power [kW]", "shaft speed [rpm]", "speed over ground [kn]"
KNOT = 1852 / 3600


def torque(row):
    return float(row[POWER]) / (float(row[RPM]) * math.pi / 30)


def scaled(column, factor):
    return lambda row: float(row[column]) * factor


def add(case, columns, file="runs.csv"):
    rows = case.rows(file)
    return case.write([row | {k: f(row) for k, f in columns.items()} for row in rows], file)


def test_the_record_is_in_si_units(case):
    trial = case.read()
    runs = trial.runs
    assert (runs.time[1], runs.power[0], trial.guarantee.power) == (3660, 9853e3, 13500e3)
    assert_allclose([runs.speed[0], runs.shaft_speed[0]], [13.209 * KNOT, 75.18 / 60])
    assert runs.direction.tolist() == [1, -1] * 6
    assert [f.name for f in trial.files] == ["trial.toml", "runs.csv", "tank.csv", "wind.csv"]
    assert trial.notes == ()


@pytest.mark.parametrize(
    ("columns", "dropped"),
    [
        ({"torque [kN m]": torque}, [POWER]),
        ({"torque [kN m]": torque}, []),
        ({"sog [m/s]": scaled(SPEED, KNOT)}, [SPEED]),
        ({"shaft power [MW]": scaled(POWER, 1e-3)}, [POWER]),
        (
            {"shaft power ps [kW]": scaled(POWER, 0.4), "shaft power sb [kW]": scaled(POWER, 0.6)},
            [POWER],
        ),
        (
            {f"torque {n} [kN m]": lambda row: torque(row) / 2 for n in "12"}
            | {f"shaft speed {n} [rpm]": scaled(RPM, 1) for n in "12"},
            [POWER, RPM],
        ),
    ],
)
def test_other_columns_and_units_give_the_same_runs(case, columns, dropped):
    before = case.read().runs
    after = add(case, columns).drop(*dropped).read().runs
    for name in ("speed", "power", "shaft_speed"):
        assert_allclose(getattr(after, name), getattr(before, name))


@pytest.mark.parametrize("dropped", [[], ["time"]])
def test_rows_may_come_in_any_order(case, dropped):
    before = case.drop(*dropped).read()
    for file in ("runs.csv", "tank.csv", "wind.csv"):
        rows = case.rows(file)
        case.write(rows[1::2] + rows[::2], file)
    after = case.read()
    assert after.runs.label == before.runs.label
    assert_allclose(after.runs.speed, before.runs.speed)
    assert_allclose(after.tank.power, before.tank.power)
    assert_allclose(after.wind_table.coefficient, before.wind_table.coefficient)


@pytest.mark.parametrize(
    ("kind", "share"), [("brake", 0.97 * 0.99), ("shaft", 0.99), ("delivered", 1)]
)
def test_contract_power_of_each_kind_with_a_sea_margin(case, kind, share):
    case.set("ship", gear_efficiency=0.97).set("contract", shaft_power_kw=None)
    trial = case.set("contract", sea_margin_percent=15, **{f"{kind}_power_kw": 13800}).read()
    assert trial.guarantee.calm_power == pytest.approx(12e6)
    assert trial.transmission(trial.guarantee.power_kind) == pytest.approx(share)


def test_runs_without_times_are_evenly_spaced(case):
    runs = case.drop("time").set("current", run_interval_min=45).read().runs
    assert (set(np.diff(runs.time)), runs.clock) == ({2700}, None)


def test_a_direction_column_stands_in_for_headings(case):
    add(case, {"direction": lambda row: -1 if row["heading [deg]"] == "23" else "+1"})
    assert case.drop("heading", "relative", "wave").read().runs.direction.tolist() == [-1, 1] * 6


@pytest.mark.parametrize(("word", "pair"), [("alternating", [1, -1]), ("same", [1, 1])])
def test_a_key_stands_in_for_headings(case, word, pair):
    case.drop("heading", "relative", "wave").set("current", directions=f'"{word}"')
    assert case.read().runs.direction.tolist() == pair * 6


def test_a_second_track_is_told_apart(case):
    trial = (
        case.change("heading [deg]", lambda x: x + 90, 10)
        .change("heading [deg]", lambda x: x + 90, 11)
        .read()
    )
    assert trial.runs.track.tolist() == [0] * 10 + [1] * 2
    assert "2 different tracks" in trial.notes[0]


@pytest.mark.parametrize(
    ("file", "header", "value"),
    [
        ("runs.csv", "remarks", "fine"),
        ("runs.csv", "direction", 1),
        ("runs.csv", "speed through water [kn]", 14),
        ("runs.csv", "brake power [kW]", 14000),
        ("tank.csv", "brake power [kW]", 14000),
    ],
)
def test_a_column_that_is_not_used_is_named(case, file, header, value):
    (note,) = add(case, {header: lambda row: value}, file).read().notes
    assert f'"{header}"' in note
    assert "not used" in note


@pytest.mark.parametrize(("key", "value"), [("directions", '"same"'), ("run_interval_min", 30)])
def test_a_key_that_is_not_used_is_named(case, key, value):
    (note,) = case.set("current", **{key: value}).read().notes
    assert f"current.{key} is not used" in note


def test_effective_power_in_the_tank_takes_the_stated_efficiency(case):
    add(case, {"effective power [kW]": scaled(POWER, 0.66)}, "tank.csv")
    case.drop(POWER, "propulsive", file="tank.csv").set("condition", propulsive_efficiency=0.66)
    trial = case.read()
    assert trial.tank_power(trial.tank)[0] == pytest.approx(3105.3e3)


def test_runs_of_effective_power_use_the_tanks_effective_power(case):
    for file in ("runs.csv", "tank.csv"):
        add(case, {"effective power [kW]": scaled(POWER, 0.66)}, file)
    case.drop(POWER).drop("propulsive", file="tank.csv")
    trial = case.set("contract", shaft_power_kw=None, effective_power_kw=8900).read()
    assert trial.tank_power(trial.tank)[0] == pytest.approx(0.66 * 3105.3e3)


def test_the_case_studies_are_read(root):
    paths = list(root.glob("case_studies/*/trial.toml"))
    assert paths
    assert all(len(read_trial(path).runs) >= 2 for path in paths)


@pytest.mark.parametrize("weather", ["calm", "moderate", "rough"])
def test_simulated_trials_are_read(tmp_path, weather):
    bayes_trials.simulate(tmp_path, trials=4, weather=weather, ballast=weather == "rough")
    assert [len(read_trial(path).runs) for path in tmp_path.glob("*/trial.toml")] == [12] * 4


def test_run_numbers_written_with_a_point_still_give_the_order(case):
    case.drop("time").change("run", float).change("setting", float, only=0)
    runs = case.write(case.rows()[::-1]).read().runs
    assert (runs.label[:2], runs.setting[:2]) == (("1", "2"), ("1", "1"))


def test_a_guessed_encoding_is_remarked_on(case):
    text = case.path.read_text(encoding="utf-8").replace("Simulated", "Søren's")
    case.path.write_text(text, encoding="cp1252")
    trial = case.read()
    assert trial.case.ship.name == "Søren's bulk carrier"
    assert "UTF-8" in trial.notes[0]
