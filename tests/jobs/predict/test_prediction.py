import shutil

import numpy as np
import pytest
from pytest import approx

from bayes_trials import InputError
from bayes_trials.inference.priors import read_card
from bayes_trials.jobs.predict.api import predict
from bayes_trials.physics import correlation, water
from bayes_trials.physics.constants import KNOT
from bayes_trials.physics.propeller import OpenWater
from bayes_trials.trial.case.expectation import predict_speed_before_trial


@pytest.mark.parametrize(
    ("blades", "area", "pitch", "j", "kt", "kq"),
    [  # Kuiper (1992)
        (6, 0.65, 1.4, 0.0, 0.603363, 0.1209494),
        (6, 0.65, 1.4, 0.3, 0.544592, 0.1094460),
        (6, 0.65, 1.4, 1.2, 0.161314, 0.0420257),
        (2, 0.30, 0.7, 0.4, 0.135360, None),
        (2, 0.30, 1.2, 0.3, None, 0.0540389),
    ],
)
def test_b_series(blades, area, pitch, j, kt, kq):
    curves = OpenWater.b_series(blades=blades, area_ratio=area, pitch_ratio=pitch)
    assert kt is None or curves.thrust(j) == approx(kt, abs=1e-6)
    assert kq is None or curves.torque(j) == approx(kq, abs=1e-6)


def test_odoghertys_tanker_by_his_formulas():
    # K2 as he prints it; C_A by hand from his eq. 1.7.
    assert correlation.k2_from_scale(46, "ballast") == approx(1.041, abs=5e-4)
    assert correlation.k2_from_wake(0.15) == approx(1.05)
    found = correlation.allowance(315, 55, np.array([20, 11]), 0.8355)
    assert found == approx([-10.35e-5, 8.99e-5], abs=1e-7)


def test_every_default_is_described_on_the_card(root):
    card = (root / "models" / "prediction.md").read_text(encoding="utf-8")
    assert all(name in card for name in read_card("prediction"))


@pytest.mark.parametrize(
    ("scheme", "keys"),
    [
        ("standard", ""),
        ("CP_CN", "power_factor = 1.02\nrpm_factor = 1.01"),
        ("dCFC_dwC", "resistance_correction = 5e-5\nwake_correction = 0.02"),
    ],
)
def test_the_reference_example(check_values, tmp_path, monkeypatch, scheme, keys):
    example = check_values("ittc78_example.json")
    x, sheet = example["inputs"], example["sheet"]
    # The example states its viscosities, which the package takes from temperature and density.
    monkeypatch.setattr(water, "viscosity", lambda **_: x["nu_M"])
    monkeypatch.setattr(water, "IDEAL_VISCOSITY", x["nu_S"])
    speeds = np.array([13.5, 14.5, 15.5]) * KNOT / 28**0.5
    force = x["C_TM"] * 0.5 * 999.1 * 9500 / 28**2 * speeds**2
    j = np.linspace(0, 0.8, 9)
    curves = [np.polyval(x[f"{k}_poly_ascending"][::-1], j) for k in ("KT", "KQ")]
    for name, header, columns in (
        ("r.csv", "model speed [m/s],resistance [N]", [speeds, force]),
        ("p.csv", "J,KT,KQ", [j, *curves]),
    ):
        np.savetxt(tmp_path / name, np.transpose(columns), "%.8f", ",", header=header, comments="")
    (tmp_path / "m.toml").write_text(
        'format = 1\nresistance = "r.csv"\n'
        "ship = {waterline_length_m=200, wetted_surface_m2=9500, frontal_area_m2=700, shafts=1}\n"
        "[model]\nscale=28\nwater_temperature_c=15\nwater_density_kg_m3=999.1\nform_factor=0.18\n"
        "wake=0.42\nthrust_deduction=0.19\nrelative_rotative_efficiency=1.01\n"
        '[propeller]\nopen_water="p.csv"\ndiameter_m=6.4\nblades=4\npitch_ratio=0.75\n'
        f"chord_m=1.7\nthickness_ratio=0.045\nreynolds=4e5\n[correlation]\n{keys}"
    )
    point = predict(tmp_path / "m.toml").points()[1]
    assert point["delivered_power_kw"] == approx(sheet[scheme]["P_D_W"] / 1000, rel=1e-6)
    assert point["shaft_speed_rpm"] == approx(sheet[scheme]["rpm"], rel=1e-6)


@pytest.fixture
def kvlcc2(copy_case, root):
    case = copy_case(root / "case_studies" / "kvlcc2", "kvlcc2")
    case.path = case.folder / "model.toml"
    return case


def test_kvlcc2_holds_the_published_figures_in_its_intervals(kvlcc2, assert_released):
    found = assert_released("predict", predict(kvlcc2.path))
    estimates = found.points()[6]["estimates"]
    for key, published in (("effective_power_kw", 18627 * 0.73549875), ("wake", 0.347)):
        assert estimates[key]["lower"] < published < estimates[key]["upper"]
    assert found._result.budget.explained == pytest.approx(1, abs=0.02)


def test_prohaskas_form_factor_gives_the_residuary_resistance(kvlcc2):
    """A straight line through C_TM/C_FM against Fr⁴/C_FM, with the ITTC's viscosity at 15 °C."""
    speed, force = np.loadtxt(kvlcc2.folder / "resistance.csv", delimiter=",", skiprows=1).T
    length, surface = 325.5 / 46.426, 27194 / 46.426**2
    total = force / (999.1 / 2 * surface * speed**2)
    friction = 0.075 / (np.log10(speed * length / 1.1386e-6) - 2) ** 2
    form = np.polyfit(speed**4 / (9.81 * length) ** 2 / friction, total / friction, 1)[1]
    found = [point["c_r"] for point in predict(kvlcc2.path).points()]
    assert found == approx(total - form * friction, abs=2e-6)


def test_odoghertys_method_keeps_the_models_wake(kvlcc2):
    kvlcc2.set("ship", lpp_m=320, breadth_m=58, draught_m=20.8, block_coefficient=0.8098)
    kvlcc2.set("model", form_factor=None)
    kvlcc2.set("correlation", allowance='"odogherty"', loading='"full-load"')
    found = predict(kvlcc2.path).summary()
    point = found["points"][6]
    assert (point["wake"], found["rpm_factor"]) == approx((0.428, 1 + 0.004 * 46.426**0.5))
    assert point["c_ts"] == approx(point["c_tm"] - point["c_fm"] + point["c_fs"] + point["c_a"])


def test_a_b_series_beyond_its_range_warns(kvlcc2):
    kvlcc2.set("propeller", open_water='"wageningen-b"', blades=4, area_ratio=0.25, pitch_ratio=0.7)
    assert "outside the B-series" in " ".join(predict(kvlcc2.path).warnings)


def test_a_trial_takes_the_curve_and_its_uncertainty(kvlcc2, case, tmp_path):
    result = predict(kvlcc2.path, out=tmp_path / "out")
    shutil.copy(tmp_path / "out" / "tank.csv", case.folder)
    trial = case.read()
    stated = [point["uncertainty_percent"] / 100 for point in result.points()]
    assert (trial.notes, list(trial.tank.uncertainty)) == ((), approx(stated, rel=1e-5))
    default = predict_speed_before_trial(
        case.change("prediction uncertainty [%]", lambda _: 5, file="tank.csv").read()
    )
    assert predict_speed_before_trial(trial)[1] / default[1] == approx(
        trial.tank.uncertainty[0] / 0.05, rel=0.02
    )


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("model", {"form_factor": 1.2}, "not 1 + k"),
        ("model", {"form_factor": '"hughes"'}, "model.form_factor"),
        ("model", {"wake": None}, "model.wake"),
        ("model", {"scale": 20}, "flat plate"),
        ("ship", {"wetted_surface_m2": 12.6}, "not the model"),
        ("propeller", {"scale_correction": None}, "propeller.chord_m"),
        ("propeller", {"open_water": '"wageningen-b"'}, "propeller.blades"),
        ("propeller", {"open_water": '"none.csv"'}, "none.csv"),
        ("correlation", {"allowance": 0.2}, "0.0002"),
        ("correlation", {"allowance": '"odogherty"'}, "correlation.loading"),
        ("correlation", {"power_factor": 1.02, "wake_correction": 0.02}, "twice"),
        ("uncertainty", {"resistance": 1}, "resistance_percent"),
    ],
)
def test_bad_keys(kvlcc2, section, keys, words):
    with pytest.raises(InputError) as caught:
        predict(kvlcc2.set(section, **keys).path)
    assert words in str(caught.value)


@pytest.mark.parametrize(("old", "new"), [("10KQ", "KQ"), ("0.2185", "0.2815"), ("KT", "x")])
def test_bad_open_water_tables(kvlcc2, old, new):
    with pytest.raises(InputError, match="open_water"):
        predict(kvlcc2.replace(old, new, "open_water.csv").path)
