"""Whole assessments: the reference sheet's KVLCC2, closed forms, and the two domains against each other."""

import json

import numpy as np
import pytest
from scipy import stats

import bayes_trials
from bayes_trials.jobs.adverse.case.criteria import Criterion
from bayes_trials.jobs.adverse.case.read import read_ship
from bayes_trials.jobs.adverse.compute.propagation import draw_correlation_errors
from bayes_trials.jobs.adverse.compute.seaway import Seaway
from bayes_trials.jobs.adverse.compute.surge import IrregularSea

KVLCC2 = """format = 1
[ship]
type = "tanker"
deadweight_t = 280000
lpp_m = 320
breadth_m = 58
draught_m = 20.8
block_coefficient = 0.8098
wetted_surface_m2 = 27194
rudder_area_m2 = 136.7
frontal_area_m2 = 1200
side_area_m2 = 3600
[propeller]
open_water = "wageningen-b"
blades = 4
area_ratio = 0.43
pitch_ratio = 0.72
diameter_m = 9.86
[engine]
mcr_kw = 24000
shaft_speed_rpm = 76
[waves]
measured_resistance_kilonewton = 700
measured_height_m = 5.5
measured_speed_kn = 4
[simulation]
hours = 0
"""
CERTAIN = (
    "wave_method wind_coefficient calm_resistance wake thrust_deduction propeller_rate "
    "propeller_power engine_limit"
)


@pytest.fixture
def ship(copy_case, root):
    def copy(name=None):
        case = copy_case(root / "case_studies" / (name or "minimum_power_bulk_carrier"))
        case.path = case.folder / "ship.toml"
        if name is None:
            case.path.write_text(KVLCC2)
        return case.set("simulation", hours=0)

    return copy


def assess(case, **options):
    return bayes_trials.adverse(case.path, **options).summary()


@pytest.mark.parametrize(
    ("name", "forces", "thrust", "advance", "rpm", "torque", "power"),
    [
        ("rule_2013", [127.78, 0, 319.27, 700], 1519.27, 0.17091, 47.623, 1659.4, 8444.2),
        ("rule_2021", [35.00, 0, 442.19, 823.55, 43.36], 1493.45, 0.11607, 45.852, 1604.6, 7861.8),
    ],
)
def test_the_sheets_example(ship, name, forces, thrust, advance, rpm, torque, power):
    found = assess(ship())[name]
    assert list(found["resistance_kilonewton"].values()) == pytest.approx(forces, abs=0.02)
    keys = (
        "thrust_kilonewton",
        "advance_ratio",
        "shaft_speed_rpm",
        "torque_kilonewton_m",
        "brake_power_kw",
    )
    assert [found[key] for key in keys] == pytest.approx(
        [thrust, advance, rpm, torque, power], rel=5e-5
    )
    assert found["limit_kw"] == pytest.approx(24000 * (rpm / 76) ** 2 / 0.967, rel=1e-4)
    assert "Fr is" in found["by_method"]["snnm"]["outside_range"][0] and not found["outside_range"]


def test_the_rules_waves_are_its_head_sea_formulas_over_jonswap(ship):
    """The reference sheet's formulas for KVLCC2 at 4 kn, with the spectrum in its usual form."""
    length, breadth, draught, block, speed, g = 320, 58, 20.8, 0.8098, 4 * 1852 / 3600, 9.81
    froude, omega = speed / (g * length) ** 0.5, np.linspace(0.15, 30, 30_000)
    wave_length, width = 2 * np.pi * g / omega**2, 566 * (length / breadth) ** -2.66
    w = 2.142 * 0.25 ** (1 / 3) * (length / wave_length) ** 0.5 * (froude + 0.62)
    w *= 1 - 0.111 / block * np.log(breadth / draught / 2.75)
    b, d = np.where(w < 1, 11, -8.5), np.where(w < 1, width, -6 * width)
    a1 = 60.3 * block**1.34 * (0.87 / block) ** (1 + froude) / np.log(breadth / draught)
    motion = 4 * breadth / length * a1 * (0.0072 + 0.1676 * froude) * w**b
    motion *= np.exp(b / d * (1 - w**d))
    reflection = 1 - np.exp(-4 * np.pi * draught * (1 / wave_length - 0.4 / length).clip(0))
    reflection *= 2.25 / 2 * np.sin(np.arctan(0.495 * breadth / 66.3)) ** 2
    reflection *= (1 + 2 * omega * speed / g) * (0.87 / block) ** (1 + 4 * froude**0.5)
    x = omega * np.arange(7, 15.1, 0.25)[:, None] / (2 * np.pi)
    peak = 3.3 ** np.exp(-0.5 * ((x - 1) / np.where(x < 1, 0.07, 0.09)) ** 2)
    shape = x**-5 * np.exp(-1.25 / x**4) * peak
    mean = np.max(shape @ (motion + reflection) / shape.sum(axis=1))
    found = assess(ship().set("ship", entrance_length_m=66.3))["rule_2013"]["by_method"]
    assert found["rule-spectral"]["resistance_kilonewton"]["waves"] == pytest.approx(
        1.025 * g * breadth * mean * 5.5**2 / 8, rel=2e-3
    )


def test_with_only_the_limit_uncertain_the_probability_is_a_normal_tail(ship):
    case = ship().set(
        "uncertainty",
        **{f"{name}_percent": 0.001 for name in CERTAIN.split()} | {"engine_limit_percent": 10},
    )
    result = bayes_trials.adverse(case.path)
    found = result.summary()["rule_2013"]
    expected = stats.norm.cdf(np.log(found["limit_kw"] / found["brake_power_kw"]) / 0.1)
    assert found["uncertain"]["probability_of_passing"] == pytest.approx(expected, abs=0.006)
    gale = found["beaufort_8"]
    budget = result._result.assessments[0].propagation.range_budget
    assert budget.explained == pytest.approx(1, abs=0.05)
    assert {row["source"] for row in gale["budget"][:3]} == {
        "wave_height",
        "peak_period",
        "wind_speed",
    }


def test_the_makers_curve_and_a_barred_range(ship):
    case = ship().set("engine", limit='"limit.csv"', barred_from_rpm=44, barred_to_rpm=47)
    (case.folder / "limit.csv").write_text("rpm,brake power [MW]\n40,5\n50,8\n76,24")
    found = assess(case)
    assert found["rule_2013"]["limit_kw"] == pytest.approx(5000 + 300 * 7.623, rel=1e-4)
    assert (
        not found["rule_2013"]["passes"]
        and sum("barred" in warning for warning in found["warnings"]) == 1
    )


def test_a_flat_transfer_function_gives_an_eighth_of_h_squared(ship):
    case = ship().set("waves", transfer='"k.csv"', method='"transfer-function"')
    (case.folder / "k.csv").write_text(
        "wave frequency [rad/s],added resistance [kN/m2],speed [kn]\n0.1,160,4\n1,160,4\n2,160,4"
    )
    found = assess(case)
    assert found["rule_2013"]["resistance_kilonewton"]["waves"] == pytest.approx(20 * 5.5**2)
    assert found["rule_2021"]["resistance_kilonewton"]["waves"] == pytest.approx(1.3 * 20 * 6**2)
    assert found["rule_2021"]["outside_range"] == ["its table is for 4 kn"]


@pytest.mark.parametrize("method", ["rule-spectral", "stawave2"])
def test_the_simulations_mean_at_a_fixed_speed_is_the_frequency_domains(ship, method):
    design = read_ship(ship().path)[1]
    seaway, count = Seaway(design, criterion := Criterion.of(design, "rule_2013"), method), 100
    sea, speed = (
        IrregularSea(seaway, seaway.worst[0], count, np.random.default_rng(1)),
        np.full(count, criterion.speed),
    )
    forces = np.array([sea.at(time, speed * time, speed)[0] for time in np.arange(0, 3000, 10.0)])
    error = forces.mean(axis=0).std() / count**0.5
    assert (
        forces.mean() == pytest.approx(seaway.worst[1], abs=3 * error)
        and error < 0.015 * forces.mean()
    )
    assert forces.std() == pytest.approx(forces.mean(), rel=0.05)


def test_the_cruise_ship_has_alterskjaers_shares_and_windmills_more_easily(ship):
    case = ship("return_to_port_cruise_ship")
    locked = assess(case)
    forces = locked["return_to_port"]["resistance_kilonewton"]
    shares = [forces[name] / sum(forces.values()) for name in ("waves", "wind", "dead_propeller")]
    assert shares == pytest.approx([0.6, 0.2, 0.05], rel=0.25) and locked["rule_2021"] is None
    shaft_speed = assess(case.set("return_to_port", dead_propeller='"windmilling"'))[
        "return_to_port"
    ]
    assert (
        forces["dead_propeller"] / 8
        < shaft_speed["resistance_kilonewton"]["dead_propeller"]
        < forces["dead_propeller"]
    )


def test_a_governed_ship_holds_the_steady_speed_and_an_overloaded_one_cannot(ship, tmp_path):
    case = ship("return_to_port_cruise_ship").set("simulation", hours=8)
    weak = assess(case)["return_to_port"]["time_domain"]
    assert weak["mean_speed_kn"]["upper"] < 4 and weak["time_at_limit_percent"]["mean"] > 95
    found = assess(case.set("engine", mcr_kw=16000), out=tmp_path / "out")["return_to_port"]
    simulated = found["time_domain"]
    for key, steady in (("mean_speed_kn", 6), ("mean_brake_power_kw", found["brake_power_kw"])):
        assert simulated[key]["mean"] == pytest.approx(
            steady, abs=3 * simulated[key]["sd"] + 0.01 * steady
        )
    assert simulated["peak_torque_kilonewton_m"]["lower"] > found["torque_kilonewton_m"]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (
        page.index("not been checked against the circular") < page.index("<table")
        and "130.0 (assumed)" in page
    )


def test_a_saved_trial_supplies_the_ship_draw_by_draw(ship, demo_result, tmp_path):
    demo_result.save(tmp_path / "trial")
    case = ship().replace(
        "[ship]", f"result = {json.dumps(str(tmp_path / 'trial'))}\n[ship]", file="ship.toml"
    )
    errors = draw_correlation_errors(read_ship(case.path)[1], np.random.default_rng(1), 20_000)
    power, rpm = (
        np.log(demo_result.tree["posterior"][name].values.ravel())
        for name in ("power_factor", "rpm_factor")
    )
    expected = np.corrcoef(power, rpm - 0.24 * power)[0, 1]
    assert (
        np.corrcoef(np.log(list(errors.values())))[0, 1] == pytest.approx(expected, abs=0.03)
        and abs(expected) > 0.1
    )
    assert "saved_result" in [
        row["source"] for row in assess(case)["rule_2013"]["uncertain"]["budget"]
    ]


def test_scope(ship):
    case = ship("minimum_power_car_carrier")
    found = assess(case)
    assert (found["in_scope"], found["level1_power_kw"]) == (
        False,
        None,
    ) and "do not apply" in found["statement"]
    case.path.write_text(
        'format = 1\n[ship]\ntype = "tanker"\ndeadweight_t = 15000\n[engine]\nmcr_kw = 5000'
    )
    found = assess(case)
    assert (found["in_scope"], found["passes_level1"], found["rule_2021"]) == (False, None, None)


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("ship", {"draught_m": None}, "ship.draught_m: The balance of forces needs"),
        ("ship", {"side_area_m2": None}, "course-keeping"),
        ("ship", {"wetted_surface_m2": 2719}, "suggest about"),
        ("return_to_port", {"speed_kn": 6}, "her only shaft"),
        ("waves", {"measured_height_m": None}, "A measured mean needs"),
        ("beaufort_8", {"peak_period_s": "[15, 7]"}, "runs backwards"),
    ],
)
def test_a_bad_file_is_refused(ship, section, keys, words):
    with pytest.raises(bayes_trials.InputError, match=words):
        assess(ship().set(section, **keys))


def test_a_stated_period_is_never_passed(ship):
    case = ship().set("rule_2013", shortest_period_s=16)
    assert Criterion.of(read_ship(case.path)[1], "rule_2013").periods.tolist() == [16]
    with pytest.raises(bayes_trials.InputError, match="below the shortest"):
        read_ship(case.set("rule_2013", longest_period_s=9).path)
