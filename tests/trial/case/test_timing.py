"""Other ways to give a run's time and speed."""

from datetime import datetime, timedelta

import pytest
from numpy.testing import assert_allclose

SPEED = "speed over ground [kn]"


def shifted(minutes, form="%Y-%m-%d %H:%M"):
    return lambda row: f"{datetime.fromisoformat(row['time']) + timedelta(minutes=minutes):{form}}"


def add(case, columns):
    return case.write([row | {k: f(row) for k, f in columns.items()} for row in case.rows()])


@pytest.mark.parametrize(
    ("columns", "dropped"),
    [
        ({"Start": shifted(-5), "Duration [min]": lambda row: 10}, "time"),
        ({"Start": shifted(-5), "End": shifted(5)}, "time"),
        ({"Start": shifted(715, "%H:%M"), "End": shifted(725, "%H:%M")}, "time"),
        (
            {"distance [nm]": lambda row: 1, "mile time [s]": lambda row: 3600 / float(row[SPEED])},
            SPEED,
        ),
    ],
)
def test_the_same_runs(case, columns, dropped):
    before = case.read().runs
    after = add(case, columns).drop(dropped).read().runs
    assert_allclose([after.time, after.speed], [before.time, before.speed])
    assert not after.by_log
    assert after.clock[0].startswith(("2026-05-12 06:00", "18:00"))


def test_uncertainties_are_taken_without_remark(case):
    names = ["speed over ground uncertainty [m/s]", "shaft power uncertainty [kW]"]
    names += ["heading uncertainty [deg]", "duration [min]"]
    trial = add(case, dict.fromkeys(names, lambda row: 2)).read()
    assert (trial.runs.speed_sd[0], trial.runs.power_sd[0], trial.notes) == (2, 2000, ())


@pytest.mark.parametrize(
    ("columns", "dropped", "words"),
    [
        ({"start": shifted(0)}, "time", "middle of each run"),
        ({"start": shifted(0), "end": shifted(-5)}, "time", "does not end within"),
        ({"distance [nm]": lambda row: 1, "duration": lambda row: "04:12:00"}, SPEED, "0:04:12"),
        ({"Wind speed": lambda row: 10}, "relative", "true wind or the wind on board"),
    ],
)
def test_faults(case, columns, dropped, words):
    assert words in add(case, columns).drop(dropped).faults()


def test_a_trial_before_1970_keeps_its_dates(case):
    """Windows has no negative time stamps."""
    start = {"Start": shifted(-5, "1958-%m-%d %H:%M"), "Duration [min]": lambda row: 10}
    assert add(case, start).drop("time").read().runs.clock[0] == "1958-05-12 06:00:00"
