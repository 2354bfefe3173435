"""Expected values are closed forms."""

import math
from statistics import mean, stdev

import pytest
from pytest import approx

from bayes_trials.jobs.budget.api import budget
from bayes_trials.records.faults import InputError
from bayes_trials.records.sources import Source
from bayes_trials.ship.instruments.priors import derive_trial_uncertainties

TORQUE = "[torque]\nreading_knm = {value = 800}\n"
TWIN = 'shafts = ["port", "stbd"]\n' + TORQUE
PAIR = '[[correlation]]\nbetween = ["torque.{}", "torque.{}"]\nr = {}\n'.format
THREE = ("electronics_percent", "shunt_calibration_percent", "zero_drift_knm")


def priors(text):
    return derive_trial_uncertainties(Source("e.toml", f"format = 1\n{text}".encode()))


def test_torque_power_and_files(tmp_path):
    (tmp_path / "e.toml").write_text(
        "format = 1\n[shaft_speed]\nreading_rpm = {value = 100}\n[torque]\n"
        'shear_modulus_gpa = {value = 82.4, U_percent = 2, k = 2, origin = "=1+1"}\n'
        "outer_diameter_mm = {value = 500}\nstrain_um_per_m = {value = 200}"
    )
    found = budget(tmp_path / "e.toml", out=tmp_path).summary()["measurands"]
    assert found["torque"]["estimate"]["mean"] == approx(808.960)
    assert found["power"]["estimate"]["sd"] == approx(84.7141)
    assert found["power"]["monte_carlo"]["passed"]
    assert "Zero drift" in found["torque"]["not_counted"]
    assert "'=1+1" in (tmp_path / "budget.csv").read_text(encoding="utf-8")


def test_a_whole_budget_is_the_root_sum_square_of_its_relative_terms(root):
    """P = 2π n · π G ε D³/8, with each limit over its distribution's divisor (GUM 4.3 and 5.1.6)."""
    strains = [200.6, 199.5, 200.3, 200.8, 199.4, 200.0, 200.5, 199.7]
    torque = math.pi * 82.4 * mean(strains) * 0.47**3 / 8
    power = math.tau * 98.7 / 60 * torque
    normal = (0.0115, stdev(strains) / 8**0.5 / mean(strains), 0.002, 0.0005, 0.03 / 98.7)
    rectangular = math.hypot(3 * 0.3 / 470, 0.006, 0.004, 2.6 / torque) / 3**0.5
    u = math.hypot(*normal, rectangular, 0.1 / 98.7 / 6**0.5)
    found = budget(root / "case_studies/close_trial/equipment.toml").summary()["measurands"]
    assert found["power"]["estimate"]["mean"] == approx(power)
    # The gauges' alignment, which counts only in second order, is left out here.
    assert found["power"]["estimate"]["sd"] == approx(u * power, rel=3e-4)


@pytest.mark.parametrize(
    ("shared", "r", "u"), [("true", 0, 1), ("false", 0, 0.5**0.5), ("false", 0.5, 0.75**0.5)]
)
def test_two_shafts(shared, r, u):
    pair = PAIR("port.electronics_percent", "stbd.electronics_percent", r) if r else ""
    found, parts = priors(f"{TWIN}electronics_percent = {{u = 1, shared = {shared}}}\n{pair}")[
        "torque"
    ]
    assert (found, sum(part.share for part in parts)) == approx((u, 1))


def test_displacement_and_repeatability():
    found = priors(
        "[draught]\nreading_m = {value = 10, u = 0.03}\n[displacement]\n"
        "hydrostatics_t = {value = 60000}\nimmersion_t_per_cm = {value = 60}\n"
        "[wind_direction]\nreading_deg = {readings = [359, 1]}"
    )
    assert {name: u for name, (u, _) in found.items()} == approx({"displacement": 0.3})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "No instrument"),
        (TORQUE + "electronics_percent = {limit = 1}", "electronics_percent: A limit needs"),
        (TORQUE + "electronics_percent = {U = 1}", "coverage factor"),
        (TORQUE + "electronics_percent = 1", "table in braces"),
        (TORQUE + "outer_diameter_m = {value = 1}", "Did you mean .*outer_diameter_mm"),
        (TORQUE + "shear_modulus_gpa = {value = 82400}", "out of range"),
        (TORQUE + PAIR("a", "b", 0.5), "not an element"),
        (TWIN + "electronics_percent = {u = 1}", "share this error"),
        (
            TORQUE
            + "".join(f"{key} = {{u = 1}}\n" for key in THREE)
            + PAIR(*THREE[:2], 0.9)
            + PAIR(*THREE[1:], 0.9),
            "all these correlations",
        ),
    ],
)
def test_bad_input(text, words):
    with pytest.raises(InputError, match=words):
        priors(text)
