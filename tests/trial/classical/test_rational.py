"""The rational method on runs made from Schmiechen's own equations, whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from bayes_trials.physics.constants import KNOT
from bayes_trials.uncertainty.regression import Regression

P0, P1, T0, T1 = 9.0e6, 8.0e5, 9.0e5, 7.0e4
CURRENT = [0.3, 0.2, -0.03, 0.004]  # kn, in hours from mid-trial
HOURS = np.arange(12) / 2


def write(case, noise=0.0, density=1026, extra=0.0):
    rng, sign = np.random.default_rng(3), (-1) ** np.arange(12)
    n = np.repeat([76, 82, 87], 4) / 60
    speed = 5.3 * n * rng.uniform(0.93, 1.03, 12)
    power = (P0 * n**3 - P1 * n**2 * speed) * (1 + noise * rng.normal(size=12) + extra * sign)
    columns = {
        "time [h]": HOURS,
        "direction": sign,
        "speed over ground [kn]": speed / KNOT + sign * np.polyval(CURRENT[::-1], HOURS - 2.75),
        "shaft speed [1/s]": n,
        "shaft power [W]": power * density / 1026,
        "thrust [N]": (T0 * n**2 - T1 * n * speed) * density / 1026,
    }
    case.write(
        [dict(zip(columns, row, strict=True)) for row in np.transpose([*columns.values()]).tolist()]
    )
    case.set("condition", thrust_deduction=0.2, water_density_kg_m3=density)
    case.set("contract", speed_kn=14, shaft_power_kw=11500, shaft_speed_rpm=82)
    return n, speed


@pytest.mark.parametrize("density", [1026, 1005])
def test_exact_runs_give_back_every_parameter(case, density):
    n, speed = write(case, density=density)
    found = case.analyse(method="rational").summary()
    keys = ["p0_kg_m2", "p1_kg_m", "t0_kg_m", "t1_kg", *(f"current_{j}_kn" for j in range(4))]
    assert [found["parameters"][key]["value"] for key in keys] == pytest.approx(
        [P0, P1, T0, T1, *CURRENT]
    )
    assert found["parameters"]["degrees_of_freedom"]["value"] == 6

    # His section 7.7, multiplied out.
    t_h = found["parameters"]["t_h"]["value"] / 8.1
    drag = T0 * n**2 - (T1 + T0 * t_h) * n * speed + T1 * t_h * speed**2
    assert t_h * np.mean(speed / n) == pytest.approx(0.2)
    resistances = [run["resistance_from_thrust_kilonewton"] for run in found["runs"]]
    assert resistances == pytest.approx(drag / 1e3 * density / 1026)


def test_the_three_differences_are_his_sections_7_2_to_7_4(case):
    write(case, noise=1e-6)
    found = case.analyse(method="rational").summary()["differences"]
    power, speed, n = 11500e3, 14 * KNOT, 82 / 60
    roots = np.roots([P0, -P1 * speed, 0, -power])
    expected = {
        "power_kw": (P0 * n**3 - P1 * n**2 * speed - power) / 1e3,
        "speed_kn": (P0 * n / P1 - power / (P1 * n**2) - speed) / KNOT,
        "shaft_speed_rpm": (roots.real.max() - n) * 60,
    }
    assert {key: found[key]["mean"] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert [found[key]["verdict"] for key in expected] == ["above", "above", "below"]
    # With exact runs, the torque meter (1 %), its zero and the counter are all that is uncertain.
    assert found["power_kw"]["sd"] / 12212 == pytest.approx(
        np.linalg.norm([0.01, 0.0028, 0.003]), rel=0.1
    )


def test_an_uncertain_contract_makes_a_difference_insignificant(case):
    write(case, noise=1e-6)
    found = case.set("contract", power_uncertainty_kw=600).analyse(method="rational").summary()
    assert found["differences"]["power_kw"]["verdict"] == "insignificant"


def test_the_bayesian_differences_agree_where_the_runs_calibrate_the_propeller(case):
    write(case, noise=0.001)
    rational, bayes = (
        case.analyse(method=m).summary()["differences"] for m in ("rational", "bayes")
    )
    for key, found in bayes.items():
        assert found["mean"] == pytest.approx(rational[key]["mean"], abs=found["sd"])


@pytest.mark.parametrize(("order", "status"), [(3, "passed"), (0, "warning")])
def test_a_current_of_too_low_an_order_leaves_residuals_that_are_not_random(case, order, status):
    write(case, noise=0.001)
    checks = case.set("current", order=order).analyse(method="rational").summary()["checks"]
    assert next(check["status"] for check in checks if check["name"] == "residuals") == status


def test_three_double_runs_leave_no_freedom_and_say_so(case):
    write(case, noise=0.001)
    result = case.write(case.rows()[2:8]).analyse(method="rational")
    assert result.summary()["parameters"]["p1_kg_m"]["lower"] is None
    assert any("One more double run" in warning for warning in result.warnings)


def test_confidence_ranges_and_left_out_residuals_agree_with_scipy():
    x, y = np.random.default_rng(4).normal(size=(2, 9))
    fit, line = Regression.of(np.vander(x, 2), y), stats.linregress(x, y)
    half = stats.t.ppf(0.975, 7) * line.stderr
    assert fit.range_of(np.array([1.0, 0])) == pytest.approx(
        (line.slope, line.slope - half, line.slope + half)
    )
    assert fit.left_out_residuals[0] == pytest.approx(
        y[0] - np.polyval(np.polyfit(x[1:], y[1:], 1), x[0])
    )


def test_the_randomness_test_rejects_random_residuals_one_time_in_twenty():
    rng = np.random.default_rng(5)
    design = rng.normal(size=(12, 4))
    chances = [
        Regression.of(design, rng.normal(size=12)).chance_of_serial_pattern() for _ in range(400)
    ]
    assert 0.02 < np.mean(np.array(chances) < 0.05) < 0.09
