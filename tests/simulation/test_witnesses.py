"""The simulator's further instruments, against its own truth and closed forms."""

import io
import tomllib

import numpy as np
import pandas as pd
import pytest

from bayes_trials import InputError, check, simulate
from bayes_trials.simulation.witnesses import WITNESSES

ALL = list(WITNESSES)


def read(trial, name="runs.csv"):
    return pd.read_csv(io.StringIO(trial.files[name]))


def true(trial, name):
    return np.array([run[name] for run in trial.truth["runs"]])


def compute_fuel_error(trial):
    """Find the power from the files alone, as an engineer would."""
    shop, engine = read(trial, "sfoc.csv"), tomllib.loads(trial.files["trial.toml"])["engine"]
    power = true(trial, "shaft_power_kw")
    sfoc = np.interp(power, shop["brake power [kW]"], shop["sfoc [g/kWh]"])
    found = 1000 * read(trial)["fuel flow [kg/h]"] * engine["fuel_lcv_mj_kg"] / 42.7 / sfoc
    return 100 * np.mean(found / power - 1)


def test_witnesses_leave_the_trial_and_each_other_as_they_were():
    [plain], [one] = simulate(), simulate(witnesses="electric")
    [four] = simulate(witnesses=ALL[:4])
    for fewer in (plain, one):
        assert read(four)[read(fewer).columns].equals(read(fewer))
    assert four.truth["runs"] == plain.truth["runs"]
    assert "witnesses" not in plain.truth | plain.truth["options"]


def test_the_fuel_errs_as_the_case_states_and_as_the_truth_says():
    trials = simulate(trials=100, witnesses=["fuel"], double_runs=3)
    errors = [compute_fuel_error(trial) for trial in trials]
    stated = tomllib.loads(trials[0].files["trial.toml"])["uncertainty"]["fuel_power_percent"]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(stated, rel=0.2)  # 3 errors of 7 %
    recorded = [trial.truth["witnesses"]["fuel"]["error_percent"] for trial in trials]
    assert errors == pytest.approx(recorded, abs=0.05)


@pytest.mark.parametrize(("kind", "key"), [("indicated", "mechanical"), ("electric", "drive")])
def test_the_stated_efficiency_gives_the_shaft_power(kind, key):
    for trial in simulate(trials=5, witnesses=[kind]):
        efficiency = tomllib.loads(trial.files["trial.toml"])["engine"][f"{key}_efficiency"]
        ratio = efficiency * read(trial)[f"{kind} power [kW]"] / true(trial, "shaft_power_kw")
        error = trial.truth["witnesses"][kind]["error_percent"]
        assert 100 * (ratio.mean() - 1) == pytest.approx(error, abs=0.01)
        assert abs(error) < 7


@pytest.mark.parametrize("witness", ["fuel", "indicated", "electric"])
def test_a_ship_without_a_gear_gets_no_caution_about_one(witness, tmp_path):
    [trial] = simulate(tmp_path, witnesses=witness)
    found = check(trial.path)
    assert not found.faults and not found.doubts
    assert "gear" not in " ".join(found.warnings)


def test_liars_bring_their_witness_and_lie_by_the_stated_amount():
    [honest] = simulate(weather="rough", witnesses=["log", "fuel"])
    [lying] = simulate(weather="rough", troubles=["lying-log", "lying-fuel"])
    ratio = read(lying).select_dtypes("number") / read(honest).select_dtypes("number")
    assert np.abs(ratio["fuel flow [kg/h]"] - 1).to_numpy() == pytest.approx(0.08, abs=0.002)
    usual = honest.truth["witnesses"]["log"]["head_seas_percent"] / 100
    speeds = ratio["speed through water [kn]"]
    assert [speeds.min(), speeds.max()] == pytest.approx([0.97 - usual, 1], abs=0.003)


def test_the_zero_readings_follow_a_drifting_zero():
    [steady], [drifting] = simulate(), simulate(troubles="torque-drift", witnesses="zero-readings")
    case, runs = tomllib.loads(drifting.files["trial.toml"])["condition"], read(drifting)
    before, after = (case[f"torque_zero_{when}_knm"] for when in ("before", "after"))
    added = runs["shaft power [kW]"] - read(steady)["shaft power [kW]"]
    done = added / (runs["shaft speed [rpm]"] * np.pi / 30) / (after - before)
    assert done.to_numpy() == pytest.approx(np.linspace(0.08, 0.92, 12), abs=0.3)
    assert 2.4 < abs(drifting.truth["torque_zero_drift_percent"][-1]) < 6.5


def test_the_raw_log_passes_through_the_witnesses_readings():
    [trial] = simulate(witnesses=ALL, log=True, double_runs=3)
    runs, log = read(trial), read(trial, "log.csv").set_index("time")
    means = log.rolling(400, center=True).mean().loc[runs["time"] + ":00"]
    for header in runs.columns[-4:]:
        assert means[header].to_numpy() == pytest.approx(runs[header], rel=0.006)


def test_a_shop_test_is_not_left_behind(tmp_path):
    simulate(tmp_path, witnesses="fuel")
    assert (tmp_path / "sfoc.csv").exists()
    simulate(tmp_path)
    assert not (tmp_path / "sfoc.csv").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"witnesses": ["fule"]}, "Did you mean 'fuel'"),
        ({"troubles": ["lying-log"], "slip": "ground-speed-as-log"}, "Leave out that witness"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        simulate(**options)
