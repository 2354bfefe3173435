"""Reading noon reports. Every expected value is worked out by hand from the figures that are put in."""

import numpy as np
import pandas as pd
import pytest

import bayes_trials
from bayes_trials.jobs.service.case.record import read_record
from bayes_trials.jobs.service.compute.changes import find_gaps
from bayes_trials.jobs.service.report.cautions import list_cautions
from bayes_trials.jobs.service.result import Analysis
from bayes_trials.physics.constants import DAY, HOUR, KNOT

DAYS = 60
RNG = np.random.default_rng(0)
SPEED = RNG.uniform(11, 14, DAYS)
POWER = 3.0 * SPEED**3  # kW
HOURS = np.where(np.arange(DAYS) % 5, 24.0, 12.0)
#: Tonnes an hour of a fuel of 42.7 MJ/kg, at 170 g/kWh.
FLOW = POWER * 170e-6
ENGINE = "[engine]\nsfoc_g_kwh = 170\n"
EVEN = np.arange(DAYS) % 2 == 0


def noon(columns, speed=True):
    table = pd.DataFrame({"date": pd.date_range("2025-01-01", periods=DAYS), **columns})
    return table.assign(**{"sog [kn]": SPEED}) if speed else table


def say(record):
    return " ".join(list_cautions(Analysis(record, 1)))


@pytest.mark.parametrize(
    ("columns", "case"),
    [
        ({"main engine fuel [t]": FLOW * HOURS, "steaming time [h]": HOURS}, ""),
        ({"ME FOC (MT)": FLOW * HOURS, "Hours steamed": HOURS}, ""),
        ({"fuel [kg]": 1000 * FLOW * HOURS, "duration [h]": [f"{h:.0f}:00" for h in HOURS]}, ""),
        ({"fuel [t]": FLOW * HOURS, "distance [nmi]": SPEED * HOURS}, ""),
        ({"ME fuel consumption [t/day]": FLOW * 24, "hours steamed": HOURS}, ""),
        ({"ME fuel consumption [t/day]": FLOW * HOURS, "hours steamed": HOURS}, ""),
        ({"fuel flow [kg/h]": 1000 * FLOW}, ""),
        ({"fuel flow [l/h]": 1000 * FLOW / 0.86}, "fuel_density_kg_m3 = 860"),
        ({"fuel [m3]": FLOW * 24 / 0.9, "fuel density [kg/m3]": 900}, ""),
        ({"fuel port [t]": FLOW * 12, "fuel stbd [t]": FLOW * 12}, ""),
        ({"fuel [t]": FLOW * 24 * 42.7 / 40.2}, 'fuel = "HFO"'),
        ({"fuel [t]": FLOW * 24 * 42.7 / 41}, "fuel_lcv_mj_kg = 41"),
        ({"fuel [t]": FLOW * 24 * 42.7 / (40 + EVEN), "LCV [MJ/kg]": 40 + EVEN}, ""),
        (
            {
                "ME HFO [t]": np.where(EVEN, FLOW * 24 * 42.7 / 40.2, np.nan),
                "ME MGO [t]": np.where(EVEN, 0, FLOW * 24),
            },
            "",
        ),
        ({"LNG consumption [t]": FLOW * 22 * 42.7 / 48, "MGO [t]": FLOW * 2}, ""),
        (
            {"HFO [t]": FLOW * 24 * 42.7 / 39, "fuel [t]": FLOW * 24 * 42.7 / 39},
            "[fuel.hfo]\nlcv_mj_kg = 39",
        ),
        (
            {
                "ME fuel [t]": FLOW * 24,
                "fuel [kg/h]": np.where(np.arange(DAYS) > 50, 1000 * FLOW, np.nan),
            },
            "",
        ),
        ({"ME gas oil [t]": FLOW * HOURS, "hours steamed": HOURS, "ME running hours": 24}, ""),
        ({"fuel [t/h]": FLOW, "power [kW]": np.where(np.arange(DAYS) > 30, POWER, np.nan)}, ""),
        (
            {
                "fuel [t]": FLOW * 24,
                "distance [nmi]": np.cumsum(24 * SPEED.reshape(-1, 3), 1).ravel(),
            },
            "",
        ),
        ({"power [kW]": POWER, "hours steamed": 0}, ""),
        ({"ME fuel [t]": FLOW * 24, "MGO [t]": 2.0 + EVEN}, ""),
        ({"B30 [t]": FLOW * 24 * 42.7 / 38}, "[fuel.b30]\nlcv_mj_kg = 38\nco2_factor = 2.2"),
    ],
)
def test_fuel_in_any_form_gives_the_power(record, columns, case):
    found = record(noon(columns), ENGINE + case)
    assert found.periods["power"].to_numpy() == pytest.approx(1000 * POWER, rel=1e-6)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"fuel [t]": np.cumsum(FLOW * 24)}, "running total"),
        ({"HFO [t]": 2000 - np.cumsum(FLOW * 24)}, "or what remains"),
        ({"fuel [m3]": FLOW * 24}, "needs a density"),
        ({"fuel port [t]": FLOW * 12}, "one engine only"),
        ({"fuel": FLOW * 24}, "gives no unit"),
    ],
)
def test_fuel_that_cannot_be_read_is_refused_by_name_unless_there_is_power(record, columns, words):
    with pytest.raises(bayes_trials.InputError, match=words):
        record(noon(columns))
    assert words in say(record(noon(columns | {"shaft power [kW]": POWER})))


@pytest.mark.parametrize(
    ("factor", "words"),
    [(1.0, "calculated from the other"), (RNG.normal(2.2, 0.1, DAYS), "2.1 times the power")],
)
def test_fuel_that_is_no_witness_is_not_heard(record, factor, words):
    found = record(noon({"shaft power [kW]": POWER, "fuel [t/d]": FLOW * 24 * factor}))
    assert "fuel" not in found.readings and words in say(found)


def test_distances_give_the_speeds_and_a_short_day_weighs_less(record):
    hours = np.where(np.arange(DAYS) == 7, 2, HOURS)
    columns = {"observed distance [nm]": SPEED * hours, "log distance [nm]": 1.01 * SPEED * hours}
    found = record(noon(columns | {"hours steamed": hours, "power [kW]": POWER}, speed=False))
    kept = hours > 2
    assert found.periods["ground"].to_numpy() == pytest.approx(SPEED[kept] * KNOT)
    assert found.periods["water"].to_numpy() == pytest.approx(1.01 * SPEED[kept] * KNOT)
    assert found.days["steady"].to_numpy() == pytest.approx(hours[kept] * HOUR)
    size = found.build_noise(found.days, found.priors["scatter"]).size
    assert size**2 == pytest.approx(24 / hours[kept])


def test_a_column_that_may_be_a_further_fuel_is_a_caution(record):
    said = say(record(noon({"ME HFO [t]": FLOW * 24, "ME tallow [t]": FLOW, "Boiler fuel [t]": 1})))
    assert "summed without ME tallow [t]. If" in said


def test_two_reports_of_one_date_are_summed(record):
    first, second = (noon({f"{k} [t]": FLOW * 12, "hours steamed": 12}) for k in ("MGO", "MDO"))
    found = record(pd.concat([first, second]).sort_values("date"), ENGINE)
    assert found.periods["power"].to_numpy() == pytest.approx(1000 * POWER)
    assert found.periods["duration"].tolist() == [DAY] * DAYS


def test_reports_that_give_way_to_sensors_keep_their_hours(record):
    later = pd.date_range("2025-03-01 01:00", periods=24 * 30, freq="h")
    hourly = pd.DataFrame({"date": later, "sog [kn]": 12.0, "power [kW]": 5200.0})
    found = record(pd.concat([noon({"power [kW]": POWER, "hours steamed": HOURS}), hourly]))
    assert found.periods["duration"].sum() == pytest.approx((HOURS.sum() + 720) * HOUR, abs=DAY)


def test_daily_fuel_joins_an_hourly_log(quarter, tmp_path):
    hourly = quarter.set_index("time")
    daily = hourly["shaft power [kW]"].clip(upper=9000).resample("24h", offset="12h", label="right")
    (daily.sum() * 180e-6).rename("ME fuel [t]").to_csv(tmp_path / "noon.csv")
    hourly.assign(**{"log distance [nmi]": hourly["speed through water [kn]"]}).to_csv(
        tmp_path / "log.csv"
    )
    found = read_record([tmp_path / "log.csv", tmp_path / "noon.csv"], None)
    assert found.figures["ln_fuel_ratio"].median() == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("stw [kn]", "the speed over ground"),
        ("shaft power [kW]", "the fuel"),
        ("wave height [m]", "the wind"),
        ("beaufort", "her usual wind"),
        ("draught [m]", "her usual loading"),
        ("rpm", ""),
        ("true wind direction [deg]", ""),
    ],
)
@pytest.mark.parametrize("lacking", [slice(0, 39), slice(20, 45)])
def test_a_signal_with_a_gap_loses_no_rows(record, column, words, lacking):
    rng = np.random.default_rng(1)
    force = rng.integers(2, 7, DAYS)
    table = noon(
        {
            "stw [kn]": SPEED,
            "shaft power [kW]": POWER,
            "fuel [t/d]": FLOW * rng.normal(24, 0.5, DAYS),
            "wave height [m]": 0.08 * force**2,
            "beaufort": 1.0 * force,
            "draught [m]": 10.0,
            "rpm": 6 * SPEED,
            "heading [deg]": 10,
            "true wind direction [deg]": rng.uniform(0, 360, DAYS),
        }
    )
    table.loc[lacking, column] = np.nan
    found = record(table)
    assert len(found.periods) == DAYS and found.days.filter(like="_ahead").notna().all(axis=None)
    assert not words or f"with {words} in its place" in say(found)
    assert found.periods["wave"].mean() == pytest.approx(0.08 * np.mean(force**2), rel=0.1)


def test_events_a_spell_and_a_gap(record):
    table = noon({"power [kW]": POWER}).drop(index=range(15, 35))
    assert find_gaps(record(table)) == [(14 * DAY, 35 * DAY)]
    assert "21 days from 2025-01-15 to 2025-02-05" in say(record(table))
    case = '[[event]]\ndate = 2025-01-25\nkind = "inspection"\n'
    case += '[[spell]]\nstart = 2025-01-02\nend = 2025-01-04\nreason = "A typhoon"'
    found = record(table, case)
    assert not find_gaps(found) and not found.maintenance and len(found.periods) == len(table) - 3


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("[fuel.b30]\nlcv_mj_kg = 38", "co2_factor"),
        ('[engine]\nfuel = "coal"', "hfo"),
        ('[[spell]]\nstart = 2025-01-04\nend = 2025-01-02\nreason = "x"', "ends before"),
    ],
)
def test_a_bad_case_is_refused(record, case, words):
    with pytest.raises(bayes_trials.InputError, match=words):
        record(noon({"power [kW]": POWER}), case)


def test_the_caution_on_rows_of_one_time_tells_what_is_summed(record):
    def repeat_a_day(columns):
        table = noon(columns)
        return record(pd.concat([table, table.iloc[-1:].assign(**{"sog [kn]": 12.0})]), ENGINE)

    summed = repeat_a_day({"fuel [t]": FLOW * HOURS / 2, "hours steamed [h]": HOURS / 2})
    assert summed.readings.blocks.log.signals["hours steamed"].values[-1] == HOURS[-1] * HOUR
    assert "amounts of fuel are summed." in say(summed)
    assert "Those of one time are averaged." in say(repeat_a_day({"shaft power [kW]": POWER}))


def test_a_report_that_is_pasted_twice_is_not_summed_in_silence(record):
    table = noon({"fuel [t]": FLOW * HOURS / 2})
    assert "Delete any copy." not in say(record(table, ENGINE))
    assert "Delete any copy." in say(record(pd.concat([table, table.iloc[-1:]]), ENGINE))


def test_assumed_units_and_an_idle_calibration_are_cautions(record, tmp_path):
    loads = "load indicator,rpm,shaft power [kW]\n40,60,2400\n60,70,4200\n80,80,6400"
    (tmp_path / "loads.csv").write_text(loads)
    table = noon({"SPEED_VG": SPEED, "SPEED_LW": SPEED, "ME1_SHAFT_POWER": POWER}, speed=False)
    said = say(record(table, '[ship]\nload_calibration = "loads.csv"'))
    assert "degrees are assumed" in said and "load_calibration is not used" in said
