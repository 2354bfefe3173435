"""Toki's and Kayano's chains on one steady state of a propeller with straight curves.

Expected values are their papers' equations, worked in closed form.
"""

import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from bayes_trials.jobs.service.compute import factors
from bayes_trials.jobs.service.compute.propulsor import select_covered_days
from bayes_trials.jobs.service.compute.toki import fit_toki

DENSITY, DIAMETER, WAKE, DEDUCTION, ROTATIVE, SHAFTING = 1026, 6.8, 0.33, 0.2, 1.02, 0.99
SPEED, DRAUGHT, TRIAL_DRAUGHT = 6.7, 10.0, 11.5
CASE = f"""[ship]
lpp_m = 200
breadth_m = 32
block_coefficient = 0.8
[propeller]
diameter_m = {DIAMETER}
open_water = "curves.csv"
wake = {WAKE}
thrust_deduction = {DEDUCTION}
relative_rotative_efficiency = {ROTATIVE}
[trial]
curve = "trial.csv"
draught_m = {TRIAL_DRAUGHT}
"""


def work_at(advance):
    """Return the shaft speed, the thrust and the shaft power at her speed."""
    n = SPEED * (1 - WAKE) / (advance * DIAMETER)
    thrust = (0.36 - 0.4 * advance) * DENSITY * n**2 * DIAMETER**4
    torque = (0.045 - 0.04 * advance) * DENSITY * n**2 * DIAMETER**5 / ROTATIVE
    return n, thrust, math.tau * n * torque / SHAFTING


@pytest.fixture
def steady(record, tmp_path):
    """She works at J = 0.5, and did at 0.55 on trial."""
    j, speeds = np.linspace(0, 0.9, 10), np.linspace(5, 8, 7)
    curves = {"J": j, "KT": 0.36 - 0.4 * j, "KQ": 0.045 - 0.04 * j}
    trial = {"speed [m/s]": speeds, "shaft power [W]": work_at(0.55)[2] * (speeds / SPEED) ** 3}
    for name, table in {"curves": curves, "trial": trial}.items():
        pd.DataFrame(table).round(9).to_csv(tmp_path / f"{name}.csv", index=False)
    n, thrust, power = work_at(0.5)
    log = {
        "time [h]": range(24),
        "sog [m/s]": SPEED + 0.3,
        "rpm": 60 * n,
        "shaft power [W]": power,
        "thrust [kN]": thrust / 1000,
        "draught [m]": DRAUGHT,
    }
    found = record(pd.DataFrame(log), CASE)
    return found, select_covered_days(found)[0]


def test_tokis_chain_against_her_trial(steady):
    def total_coefficient(advance, draught):
        area = (0.8 * 200 * 32 * draught) ** (2 / 3)
        return (1 - DEDUCTION) * work_at(advance)[1] / (DENSITY / 2 * SPEED**2 * area)

    daily = fit_toki(*steady, np.random.default_rng(1)).daily
    added = total_coefficient(0.5, DRAUGHT) - total_coefficient(0.55, TRIAL_DRAUGHT)
    assert daily["speed"] == pytest.approx(SPEED, rel=1e-4)
    assert daily["current_kn"] == pytest.approx(0.3, abs=1e-3)
    assert daily["delta_cr_measured_per_mille"] == pytest.approx(added, rel=1e-3)
    over = work_at(0.5)[2] / work_at(0.55)[2] - 1
    assert daily["power_over_trial_percent"] == pytest.approx(over, rel=1e-3)


def test_kayanos_factors(steady):
    (record, days), (_, thrust, power) = steady, work_at(0.5)
    errors = SimpleNamespace(**{name: p.centre for name, p in record.meter_priors.items()})
    daily = factors._compute_daily(record, days, np.full(len(days), SPEED), errors)
    by_torque = (0.045 - 0.025 / ROTATIVE) / 0.04
    disc = math.pi / 4 * DIAMETER**2
    expected = {
        "wake_by_thrust": WAKE,
        "wake_by_torque": 1 - (1 - WAKE) * by_torque / 0.5,
        "relative_rotative_efficiency": ROTATIVE,
        "thrust_efficiency": thrust * SPEED / (power * SHAFTING),
        "propulsive_efficiency": (1 - DEDUCTION) * thrust * SPEED / (power * SHAFTING),
        "loading": thrust / (DENSITY / 2 * (SPEED * (1 - WAKE)) ** 2 * disc),
    }
    assert {key: x.mean() for key, x in daily.items()} == pytest.approx(expected, rel=1e-4)
