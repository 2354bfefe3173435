"""The standard method against the formula sheet's two trials, a plain iteration, and hand sums."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import least_squares

import bayes_trials
from bayes_trials.trial.classical.means import compute_binomial_weights, compute_timed_weights


def column(summary, key):
    return np.array([run[key] for run in summary["runs"]])


def figure(summary, key):
    return summary["parameters"][key]["value"]


@pytest.mark.parametrize("letter", "ab")
def test_the_check_trials_give_their_true_speed(check_trial, letter, assert_released):
    result = check_trial(letter).analyse(method="iterative")
    assert_released("analyse/iterative-a" if letter == "a" else "analyse/iterative-b", result)
    assert result.speed_kn.mean == pytest.approx(14.4519, abs=0.001)
    assert result.eedi_speed_kn.mean == pytest.approx(14.4519 * (66 / 70) ** (1 / 3.2), abs=0.001)
    # The free exponent makes this method far from linear, so up to a fifth is left over.
    assert 0.8 < result.summary()["budget_explained"] < 1.05
    assert {limit["status"] for limit in result.summary()["limits"]} <= {"passed", "skipped"}


@pytest.mark.parametrize("letter", "ab")
def test_every_intermediate_value_is_the_sheets(check_trial, check_values, letter):
    sheet, case = check_values(f"trial_{letter}.json"), check_trial(letter)
    found = case.analyse(method="iterative").summary()
    for key, theirs, unit, tolerance in (
        ("true_wind_speed_m_s", "true_wind_anemometer_ms", 1, 1e-7),
        ("reference_wind_speed_m_s", "true_wind_ref_ms", 1, 1e-7),
        ("relative_wind_speed_m_s", "rel_wind_ref_ms", 1, 1e-7),
        ("relative_wind_direction_deg", "rel_wind_ref_deg", 1, 1e-7),
        ("wind_resistance_kilonewton", "R_wind_N", 1e3, 1e-7),
        ("sea_resistance_kilonewton", "R_windsea_N", 1e3, 0.005),
        ("swell_resistance_kilonewton", "R_swell_N", 1e3, 0.005),
        ("ideal_delivered_power_kw", "P_id_delivered_W", 1e3, 2e-4),
        ("speed_through_water_kn", "stw_kn", 1, 6e-5),
        ("corrected_power_kw", "P_final_shaft_W", 1e3, 2e-4),
        *[("water_resistance_kilonewton", "R_water_N", 1e3, 1e-3)] * (letter == "b"),
    ):
        assert column(found, key) * unit == pytest.approx(sheet[theirs], rel=tolerance), key
    tide = [
        figure(found, f"current_{key}")
        for key in ("cos_kn", "sin_kn", "drift_kn_per_h", "steady_kn")
    ]
    assert tide == pytest.approx(sheet["current_coefficients_kn"], abs=0.001)
    assert figure(found, "q") == pytest.approx(sheet["q"], abs=0.002)
    assert figure(found, "speed_at_trial_draught_kn") == pytest.approx(
        sheet["speed_trial_draught_kn"], abs=0.001
    )
    means = case.analyse(method="mean-of-means").summary()
    assert figure(means, "mean_of_means_2_kn") == pytest.approx(
        sheet["mean_of_means_runs_3_to_6_kn"]
    )


def test_on_noisy_runs_one_more_pass_of_the_procedure_changes_nothing(case):
    found = case.analyse(method="iterative").summary()
    keys = (
        "time_h",
        "direction",
        "measured_speed_kn",
        "speed_through_water_kn",
        "ideal_delivered_power_kw",
    )
    time, sign, ground, speed, power = (column(found, key) for key in keys)
    fit = least_squares(
        lambda p: p[0] + p[1] * (speed / 14) ** p[2] - power,
        [0, 1e4, 3],
        x_scale="jac",
        xtol=1e-14,
        ftol=1e-14,
    )
    a, b, q = fit.x
    phase = 2 * np.pi * time / 12.42
    tide = np.column_stack([np.cos(phase), np.sin(phase), time, np.ones(12)])
    apparent = sign * (ground - 14 * ((power - a) / b) ** (1 / q))
    assert ground - sign * (tide @ np.linalg.lstsq(tide, apparent)[0]) == pytest.approx(
        speed, abs=1e-5
    )
    assert figure(found, "a_kw") + figure(found, "b") * 14 ** figure(found, "q") == pytest.approx(
        a + b, rel=1e-5
    )


def test_mean_of_means_by_hand():
    assert compute_binomial_weights(4) @ [15.5, 14.25, 15.9, 14.05] == pytest.approx(15)


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_timed_weights_cancel_a_polynomial_at_any_spacing(count):
    rng = np.random.default_rng(count)
    time = np.cumsum(rng.uniform(0.5, 2, count))
    current = np.polyval(rng.normal(size=count - 1), time) * (-1) ** np.arange(count)
    assert compute_timed_weights(time) @ (15 + current) == pytest.approx(15)
    assert compute_timed_weights(np.arange(count * 1.0)) == pytest.approx(
        compute_binomial_weights(count)
    )


def test_yarrows_printed_means(root):
    found = bayes_trials.analyse(
        root / "case_studies/yarrow_1887/trial.toml", method="mean-of-means"
    )
    assert found.speed_kn.mean == pytest.approx(25.092, abs=5e-4)
    assert figure(found.summary(), "mean_of_second_means_1_kn") == pytest.approx(
        25.101, abs=0.001
    )  # printed truncated


@pytest.mark.parametrize(
    ("name", "quoted"),
    [("bulk-carrier", 14.24), ("tanker-ballast", 15.61), ("container-short", 21.40)],
)
def test_mean_of_means_on_the_reference_trials(root, name, quoted):
    result = bayes_trials.analyse(
        root / "tests/data/trials" / name / "trial.toml", method="mean-of-means"
    )
    assert result.speed_kn.mean == pytest.approx(quoted, abs=0.005)


def test_the_torque_meters_row_is_its_closed_form(check_trial):
    case = check_trial("a").set("corrections", wind='"none"', waves='"none"')
    rest = {"unrecorded_weather_percent": 0, "unrecorded_weather_by_heading_percent": 0}
    result = case.set("uncertainty", **rest).analyse(method="mean-of-means")
    row = next(row for row in result.budget if row["source"] == "torque")
    assert row["contribution_kn"] == pytest.approx(result.speed_kn.mean * 0.0125 / 3.2, rel=0.03)


def test_an_offset_and_a_power_law_read_nearly_the_same_amid_the_runs(case):
    ratio = case.analyse(method="iterative").speed_kn.mean
    offset = case.set("corrections", tank_fit='"offset"').analyse(method="iterative").speed_kn.mean
    law = (
        case.set("condition", tank=None, propulsive_efficiency=0.66)
        .analyse(method="iterative")
        .speed_kn.mean
    )
    assert 0 < abs(offset - ratio) < 0.02 and 0 < abs(law - ratio) < 0.05


def test_a_spoiled_run_is_named(case):
    after = case.change("shaft power [kW]", lambda power: 1.25 * power, only=5).analyse(
        method="iterative"
    )
    assert any("run 6" in warning for warning in after.warnings)


@pytest.mark.parametrize(
    ("method", "kept", "message"),
    [
        ("iterative", [0, 1, 4, 5, 8, 9], "at least 1 more run,"),
        ("iterative", range(8), "2 more runs, as double runs at other powers"),
        ("iterative", range(0, 12, 2), "on one heading"),
        ("mean-of-means", range(9), "fails at run 9. It needs 1 more run,"),
        ("rational", [0, 1, 4, 5], "at least 2 more runs"),
    ],
)
def test_a_design_that_is_too_small_says_how_many_runs_it_needs(case, method, kept, message):
    rows = case.rows()
    with pytest.raises(bayes_trials.InputError, match=message):
        case.write([rows[run] for run in kept]).analyse(method=method)


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("wind", lambda c: c.change("relative wind speed [m/s]", lambda v: 24, only=0)),
        ("waves", lambda c: c.change("swell height [m]", lambda h: 1.9)),
        ("depth", lambda c: c.set("condition", water_depth_m=15)),
        ("displacement", lambda c: c.set("condition", displacement_t=33500)),
        ("trim", lambda c: c.set("condition", tank_draught_fore_m=5.8)),
        ("current", lambda c: c.change("time [h]", lambda t: t / 2)),
        ("runs", lambda c: c),
    ],
)
def test_each_limit_speaks_when_it_is_passed(check_trial, name, edit):
    case = edit(check_trial("b").set("corrections", wind_averaging="false"))
    result = case.analyse(method="mean-of-means" if name == "runs" else "iterative")
    assert name in {
        limit["name"] for limit in result.summary()["limits"] if limit["status"] == "warning"
    }
    assert any("outside the procedures' limits" in warning for warning in result.warnings)


def test_the_classical_methods_report_and_reload_without_pymc(case, tmp_path):
    code = f"""
import sys, bayes_trials
for method in ("iterative", "mean-of-means", "rational"):
    result = bayes_trials.analyse({str(case.path)!r}, method=method, out={str(tmp_path)!r})
    assert bayes_trials.load({str(tmp_path)!r}).summary() == result.summary()
print(*sys.modules)"""
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "matplotlib" in modules and not {"pymc", "pytensor", "nutpie", "numba"} & modules


def test_one_setting_without_a_tank_curve_does_not_fit_an_exponent(case):
    rows = [
        row for row in case.drop("relative", "wave", "speed over").rows() if row["setting"] == "2"
    ]
    speeds = 14.3, 13.55, 14.3, 13.56
    case.write([row | {"speed through water [kn]": v} for row, v in zip(rows, speeds, strict=True)])
    result = case.set("condition", tank=None).analyse(method="iterative")
    assert result.speed_kn.mean == pytest.approx(13.92 * (13500 / 12850) ** (1 / 3.6), abs=0.02)
