import numpy as np
import pytest
from pytest import approx

import bayes_trials
from bayes_trials.physics.constants import KNOT
from bayes_trials.trial.bayes.correlation import predict_correlation


@pytest.fixture
def tanker(copy_case, root):
    return copy_case(root / "case_studies" / "odogherty_tanker")


def test_a_closed_form_ship_is_recovered(tanker):
    # K_Q = 0.035 − 0.035 J; the wake is 0.35 against the model's 0.45, and J is 0.4 at every speed.
    def row(knots, power=1.0, rpm=1.0):
        n = 0.65 * knots * KNOT / (0.4 * 9)
        kw = 2 * np.pi * 1026 * 9**5 * n**3 * 0.021 / 1.02 / 1000
        return {"delivered power [kW]": kw / power, "shaft speed [rpm]": 60 * n / rpm}

    tanker.write([{"speed through water [kn]": v} | row(v) for v in (14, 14, 15, 15, 16, 16)])
    tank = [{"speed [kn]": v} | row(v, 1.05, 1.02) for v in (13, 15, 17)]
    tanker.write(tank, "tank.csv")
    curves = [{"J": j, "KT": 0.3 - 0.35 * j, "KQ": 0.035 * (1 - j)} for j in np.arange(9) / 10]
    tanker.write([{k: round(v, 6) for k, v in point.items()} for point in curves], "p.csv")
    tanker.set("condition", wetted_surface_m2=20000, propulsive_efficiency=0.7)
    tanker.set("model_test", open_water='"p.csv"', wake=0.45, correlation_allowance=1e-4)
    tanker.set("model_test", relative_rotative_efficiency=1.02)
    found = tanker.set("uncertainty", wake_scale_effect=1).analyse().summary()["correlation"]

    total = 0.7e3 * tank[1]["delivered power [kW]"] / (0.5 * 1026 * 20000 * (15 * KNOT) ** 3)
    k2 = np.roots([0.021, 0, 0.035 * 0.4 * 0.55 / 0.65, -0.035]).real.max()
    truth = {
        "power_factor": 1.05,
        "rpm_factor": 1.02,
        "correlation_allowance": 1e-4 + 0.05 * total,
        "wake": 0.35,
        "wake_scale_effect": 0.1,
        "k2": k2,
    }
    for name, value in truth.items():
        assert abs(found[name]["mean"] - value) < 0.25 * found[name]["sd"], name
    # Torque, curve and η_R are 3.07 % together with the meter's heavy tails; 1 % in K_Q is 1.5 % in J.
    assert found["wake"]["sd"] == approx(0.65 * 1.5 * 0.0307, rel=0.15)

    # A prior as sure as the runs are meets them half way, as for two normal estimates.
    tanker.set("uncertainty", wake_scale_effect=found["wake_scale_effect"]["sd"])
    tanker.set("expected", wake_scale_effect=0.12)
    assert tanker.analyse().summary()["correlation"]["wake_scale_effect"]["mean"] == approx(
        0.11, abs=0.004
    )


def test_odoghertys_tanker(root, tmp_path, assert_released):
    path = root / "case_studies" / "odogherty_tanker" / "trial.toml"
    found = assert_released(
        "analyse/model-test", bayes_trials.analyse(path, out=tmp_path)
    ).summary()["correlation"]
    for name, published in (("wake", 0.45), ("wake_scale_effect", 0.15), ("k2", 1.052)):
        assert abs(found[name]["mean"] - published) < found[name]["sd"]
    assert "Ship and model test" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_formulas_beside_them(tanker):
    assert predict_correlation(tanker.read()) == approx(
        {"correlation_allowance": 8.99e-5}, abs=1e-7
    )
    tanker.set("condition", thrust_deduction=0.2).set("model_test", form_factor=0.25)
    # By hand: 0.36 (1 − (1.25 · 1.383 + 0.135)/(1.25 · 3.135)).
    assert predict_correlation(tanker.read())["wake_scale_effect"] == approx(0.189, abs=0.002)


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("ship", {"shafts": None}, "ship.shafts"),
        ("ship", {"propeller_diameter_m": 6}, "off these curves"),
        ("ship", {"propeller": '"controllable-pitch"'}, "fixed pitch"),
        ("model_test", {"pitch_ratio": None}, "model_test.pitch_ratio"),
        ("model_test", {"relative_rotative_efficiency": None}, "torque identity"),
        ("model_test", {"correlation_allowance": 0.0002}, "wetted_surface_m2"),
    ],
)
def test_what_the_model_test_lacks(tanker, section, keys, words):
    assert words in tanker.set(section, **keys).faults()
