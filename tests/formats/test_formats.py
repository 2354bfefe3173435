"""What users stored with an earlier release still opens. Expected values are those in the files."""

import html
import json
import shutil
from pathlib import Path

import pytest

import bayes_trials
from bayes_trials.jobs.adverse.case.read import read_ship
from bayes_trials.jobs.dispute.case import read_party
from bayes_trials.jobs.predict.case.read import read_model_test
from bayes_trials.jobs.seakeeping.case.read import read_hull
from bayes_trials.jobs.service.case.read import read_case
from bayes_trials.physics.constants import KNOT
from bayes_trials.records.files import CaseFiles
from bayes_trials.records.ownership import Ledger
from bayes_trials.ship.delivered import SavedPosterior
from bayes_trials.trial.case.read import CaseReader, read_trial
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.workspace.history import History

ONE = Path(__file__).parent / "1"


@pytest.mark.parametrize("name", ["result", "witnessed"])
def test_a_result_opens_with_every_figure(tmp_path, name):
    result = bayes_trials.load(ONE / name)
    stored = json.loads((ONE / name / "summary.json").read_text(encoding="utf-8"))
    assert stored.items() <= result.summary().items()
    result.save(tmp_path)
    assert str(result) in html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("name", "guarantee"), [("trial.toml", 14.85), ("trial.xlsx", 14.3)])
def test_a_case_opens(name, guarantee):
    trial = read_trial(ONE / "trial" / name)
    assert (len(trial.runs), trial.guarantee.speed) == (12, pytest.approx(guarantee * KNOT))


def test_a_plan_its_equipment_and_the_parties_files_open():
    trial = read_trial(ONE / "trial" / "trial.toml")
    assert "torque" in trial.instruments
    assert (
        CaseReader(ONE / "trial" / "plan.toml", planning=True)
        .require_trial()
        .case.plan.wave_height_m
    )
    for side in ("builder", "buyer"):
        path = ONE / "trial" / f"{side}.toml"
        assert len(read_party(path, trial)[0].point) == path.read_text().count("[[point]]") > 0


def test_a_fleets_prior_and_result_open(case):
    prior = json.dumps(str(ONE / "fleet" / "fleet_prior.toml"))
    trial = case.set("prior", file=prior, performance="true").read()
    assert ModelInputs.of(trial).priors["curve_level"].uncertainty < 10
    fleet = SavedPosterior.read(CaseFiles(ONE / "ship.toml"), "result", "fleet/result.nc")
    assert (fleet.job, len(fleet.draws("power_factor"))) == ("fleet", 40)


def test_the_other_jobs_cases_open():
    assert read_model_test(ONE / "prediction" / "model.toml").case.model.scale == 46.426
    assert read_case(ONE / "service" / "ship.toml").case.warranty.speed_kn == 13.5
    assert read_ship(ONE / "adverse" / "ship.toml")[0].return_to_port is not None
    assert [e.kind for e in read_case(ONE / "noon" / "ship.toml").case.event][1] == "inspection"
    assert read_hull(ONE / "seakeeping" / "hull.toml").case.condition.lcb_m == 171.14


def test_a_case_with_witnesses_and_a_device_is_read_as_its_result_has_it():
    saved = bayes_trials.load(ONE / "witnessed")._result.trial
    trial = CaseReader(
        ONE / "witnessed" / "trial.toml", version=saved.model_version
    ).require_trial()
    assert trial.says_the_same(saved) and len(trial.runs.witnesses) == 2
    assert trial.case.report.number == "Simulated 1" and "power_against_rpm" in trial.case.confirmed


def test_a_transfer_function_from_the_lines_opens_with_its_uncertainty(case):
    shutil.copy(ONE / "seakeeping" / "transfer.csv", case.folder)
    case.set("condition", wave_transfer='"transfer.csv"').set(
        "corrections", waves='"transfer-function"'
    )
    assert ModelInputs.of(case.read()).priors["wave_method"].uncertainty == pytest.approx(35)


def test_a_folder_is_still_known_as_its_jobs():
    assert Ledger(ONE / "witnessed", "analyse").entries["summary.json"]["job"] == "analyse"


def test_the_pages_history_opens_and_can_be_undone(tmp_path):
    history = History(Path(shutil.copytree(ONE / "page", tmp_path.resolve() / "page")))
    assert not history.list_foreign_files()
    assert history.draft.get(("contract", "speed_kn")) == 14.1
    history.undo()
    assert read_trial(history.folder / "trial.toml").case.contract.speed_kn != 14.1
