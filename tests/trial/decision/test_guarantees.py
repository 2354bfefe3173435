"""States and several guarantees. Expected values are the simulator's truth, or separate analyses."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

import bayes_trials
from bayes_trials.physics.power import loaded_power
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start, relinearise
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.model.inputs import ModelInputs

TWO = """
[[guarantee]]
name = "service"
speed_kn = 13.4
sea_margin_percent = 15

[[guarantee]]
name = "full power"
speed_kn = 15.2
brake_power_kw = 15000
"""


@pytest.fixture
def device_trial(copy_case, tmp_path):
    def make(device, seed=5):
        (made,) = bayes_trials.simulate(tmp_path / device, device=device, seed=seed)
        case = copy_case(tmp_path / device)
        case.truth = made.truth
        return case

    return make


def append(case, text):
    case.path.write_text(case.path.read_text(encoding="utf-8") + text, encoding="utf-8")
    return case


def holds(figure, truth):
    return abs(figure["mean"] - truth) < 3 * figure["sd"]


@pytest.mark.parametrize("device", ["air", "rotors"])
def test_a_devices_gain_and_saving_are_recovered(device_trial, device, tmp_path):
    case = device_trial(device)
    truth = case.truth["device"]
    result = case.set("device", guaranteed_saving_percent=0.5).analyse(out=tmp_path / "out")
    summary = result.summary()
    off, on = summary["states"]
    assert (off["state"], off["gain_kn"]["sd"], off["speed_kn"]) == ("off", 0, summary["speed_kn"])
    assert holds(off["speed_kn"], case.truth["true_speed_kn"])
    assert holds(on["gain_kn"], truth["gain_kn"])
    assert holds(on["power_saving_percent"], truth["power_saving_percent"])
    assert on["power_saving_percent"]["sd"] < 1.3
    assert on["gain_kn"]["sd"] < off["speed_kn"]["sd"]
    assert (summary["device"]["verdict"], summary["doubts"]) == ("exceeds", [])
    assert ("wind that was met" in str(result.facts())) == (device == "rotors")
    assert 0.85 < summary["budget_explained"] < 1.15


def test_the_other_state_may_be_the_guaranteed_one(device_trial):
    case = device_trial("rotors").set("contract", state='"On"')
    summary = case.analyse().summary()
    truth = case.truth["device"]
    assert holds(summary["speed_kn"], case.truth["true_speed_kn"] + truth["gain_kn"])
    assert holds(summary["states"][0]["gain_kn"], -truth["gain_kn"])
    assert holds(summary["device"]["power_saving_percent"], truth["power_saving_percent"])


def test_a_classical_method_takes_the_guaranteed_states_runs_alone(device_trial, tmp_path):
    case = device_trial("air")
    result = case.analyse(method="mean-of-means", out=tmp_path / "out")
    assert [row["run"] for row in result.summary()["runs"]] == ["1", "2", "5", "6", "9", "10"]
    assert "knows one state only" in " ".join(result.warnings)
    assert bayes_trials.verify(tmp_path / "out", trial=case.path).verified


def test_states_under_another_header_withhold_the_verdict(device_trial):
    case = device_trial("air", seed=6).replace(",state", ",bubbles", "runs.csv")
    (doubt,) = bayes_trials.check(case.set("contract", state=None).path).summary()["doubts"]
    assert (doubt["name"], doubt["grade"]) == ("unnamed_state", "contradiction")
    assert doubt["causes"][0]["speed_kn"] == approx(case.truth["true_speed_kn"], abs=0.2)


def test_a_column_that_the_runs_do_not_follow_raises_no_doubt(case):
    case.write([row | {"pump": ("on", "off")[n // 2 % 2]} for n, row in enumerate(case.rows())])
    assert bayes_trials.check(case.path).summary()["doubts"] == []


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("contract", {"state": '"idle"'}, 'No run is in the state "idle"'),
        ("device", {"state": '"on"', "against": '"on"'}, "against which it is judged"),
    ],
)
def test_a_state_must_be_one_of_the_runs(device_trial, section, keys, words):
    assert words in device_trial("duct").set(section, **keys).faults()


def test_one_fit_judges_each_guarantee_as_its_own_case_would(
    case, copy_case, demo_result, tmp_path
):
    summary = append(case, TWO).analyse(out=tmp_path / "out").summary()
    service, full = summary["guarantees"]
    assert summary["speed_kn"]["mean"] == approx(demo_result.speed_kn.mean, abs=0.01)
    alone = copy_case(name="alone").set("contract", speed_kn=13.4, sea_margin_percent=15).analyse()
    assert service["speed_kn"]["mean"] == approx(alone.speed_kn.mean, abs=0.01)
    assert (service["verdict"], full["verdict"], full["guarantee_kn"]) == (
        "exceeds",
        "falls_short",
        15.2,
    )
    assert summary["probability_meets_all_guarantees"] <= full["probability_meets_guarantee"]
    assert "full power" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert bayes_trials.verify(tmp_path / "out", trial=case.path).verified


def test_the_first_guarantee_stands_for_a_contract_without_a_speed(case):
    append(case.set("contract", speed_kn=None), TWO)
    summary = case.analyse(method="iterative").summary()
    assert (summary["guarantee_kn"], summary["speed_kn"]) == (
        13.4,
        summary["guarantees"][0]["speed_kn"],
    )
    chances = [row["probability_meets_guarantee"] for row in summary["guarantees"]]
    assert sum(chances) - 1 <= summary["probability_meets_all_guarantees"] <= min(chances)


def test_a_guarantees_own_fault_and_doubt_name_it(case):
    append(case, TWO).replace("speed_kn = 15.2", "speed_kn = 16.2")
    names = [doubt["name"] for doubt in bayes_trials.check(case.path).summary()["doubts"]]
    assert "guarantee_2_guarantee_against_tank" in names
    assert "guarantee.2.tank" in append(case, "draught_m = 18.0\n").faults()


def test_a_plan_says_how_many_runs_a_saving_needs(root):
    saving = bayes_trials.plan(root / "tests" / "formats" / "1" / "trial" / "plan.toml").summary()[
        "saving"
    ]
    assert saving["runs"] in np.arange(4, 41, 4)
    assert saving["sd_percent"] * (1.96 + 1.645) <= saving["percent"] == 3


def test_a_workbook_gives_its_guarantees_in_columns(tmp_path):
    path = bayes_trials.new(tmp_path)[0]
    book = openpyxl.load_workbook(path)
    book.copy_worksheet(book["Tank"]).title = "Deep"
    sheet = book.create_sheet("Guarantees")
    for row in (["Name", "design", "deep"], ["Speed [kn]", 14.3, 14.2], ["tank", None, "Deep"]):
        sheet.append(row)
    book.save(path)
    result = bayes_trials.analyse(path, method="iterative")
    rows = result.summary()["guarantees"]
    assert [(row["name"], row["guarantee_kn"]) for row in rows] == [
        ("design", 14.3),
        ("deep", 14.2),
    ]
    assert "sheet" not in " ".join(result.warnings)


def test_a_thrust_is_set_against_the_resistance_without_the_device(root):
    """The card's ln(1 - T/R), with R from the ship's own curve, which is that with the rotors off."""
    model = relinearise(ModelInputs.of(read_trial(root / "case_studies/rotor_trial/trial.toml")))
    fit = Posterior.at(model, find_start(model).centre[None])
    calm = np.exp(
        fit.curve.log_power(np.log(model.speed), model.target._replace(kind="delivered"))
    )[0]
    share = model.states.thrust * model.speed / (model.data.efficiency * calm)
    saved = np.log(loaded_power(ideal=1.0, added=-share, xi_power=model.priors["xi_power"].centre))
    term = model.states.by_thrust
    used = term.slopes[term.unknowns.index("thrust_factor")] / model.priors["thrust_factor"].width
    assert used.sum() == pytest.approx(saved.sum(), rel=0.02)
