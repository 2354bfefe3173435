"""Nothing that was released is removed or changed. Slow jobs are held where their own tests run them."""

import json
import re
from pathlib import Path

import interface
import pytest
import typer.main
from interface import compare_json, compare_members, compare_parameters, describe_function
from typer.testing import CliRunner

import bayes_trials
from bayes_trials.cli.main import app

TESTS = Path(__file__).parents[1]
CASES = TESTS.parent / "case_studies"
DEMO, KAMIL = (
    CASES / f"{name}/trial.toml" for name in ("simulated_bulk_carrier", "kamil_training_ship")
)
#: No other test holds these results. Each has its case and its options.
RUN_HERE = {
    "adverse/minimum-power": (CASES / "minimum_power_car_carrier/ship.toml", {}),
    "adverse/return-to-port": (TESTS / "formats/1/adverse/ship.toml", {}),
    "analyse/mean-of-means": (DEMO, {"method": "mean-of-means"}),
    "analyse/rational": (DEMO, {"method": "rational"}),
    "analyse/witnessed": (TESTS / "formats/1/witnessed/trial.toml", {}),
    "budget": (TESTS / "formats/1/trial/equipment.toml", {}),
    "check/sound": (TESTS / "formats/1/trial/trial.toml", {}),
    "check/bad-input": ("nowhere.toml", {}),
    "compare/by-log": (KAMIL, {}),
    "progressive": (KAMIL, {}),
}
#: Their JSON is put together by the command, and is no result's summary.
PRINTED_HERE = {
    "analyse/bad-input": ["nowhere.toml"],
    "new": [],
    "simulate": ["--log", "--out", "o"],
}


@pytest.mark.parametrize("name", interface.COMMANDS)
def test_a_command_keeps_its_arguments_flags_and_defaults(name):
    program = typer.main.get_command(app)
    current = interface.describe_command(program.commands[name] if name else program)
    assert compare_parameters(interface.COMMANDS[name], current) == []


@pytest.mark.parametrize("name", interface.FUNCTIONS)
def test_a_function_keeps_its_signature(name):
    assert name in bayes_trials.__all__
    current = describe_function(getattr(bayes_trials, name))
    assert compare_parameters(interface.FUNCTIONS[name], current) == []


@pytest.mark.parametrize("name", RUN_HERE)
def test_a_result_keeps_its_members_and_keys(name, assert_released):
    path, options = RUN_HERE[name]
    assert_released(name, getattr(bayes_trials, name.partition("/")[0])(path, **options))


@pytest.mark.parametrize("name", PRINTED_HERE)
def test_a_command_keeps_its_keys(name, assert_released, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = CliRunner().invoke(app, [name.partition("/")[0], *PRINTED_HERE[name], "--json"])
    assert_released(name, json.loads(ran.stdout.splitlines()[-1]))


def test_the_other_objects_keep_their_members(assert_released):
    loaded = bayes_trials.load(TESTS / "formats/1/result")
    assert isinstance(loaded, bayes_trials.TrialResult)
    with pytest.raises(bayes_trials.InputError) as caught:
        bayes_trials.analyse("nowhere.toml")
    received = []

    def correction(conditions):
        received.append(conditions)
        return 0 * conditions.speed

    options = {"weather": "calm", "method": "mean-of-means", "trials": 1, "workers": 1}
    assert_released(
        "study/simulated", bayes_trials.study(correction=("waves", correction), **options)
    )
    for name, instance in {
        "analyse": loaded,
        "simulate": bayes_trials.simulate()[0],
        "Estimate": loaded.speed_kn,
        "InputError": caught.value,
        "Fault": caught.value.faults[0],
        "Conditions": received[0],
    }.items():
        assert compare_members(interface.MEMBERS[name], instance) == [], name


def test_no_job_is_left_out():
    code = "".join(path.read_text(encoding="utf-8") for path in TESTS.rglob("test_*.py"))
    elsewhere = re.findall(r'"([\w/-]+)"', " ".join(re.findall(r"assert_released\(([^,]*),", code)))
    assert set(interface.OUTPUTS) - {*elsewhere, *RUN_HERE, *PRINTED_HERE} == set()
    assert {name.partition("/")[0] for name in interface.OUTPUTS} == set(interface.COMMANDS) - {
        "",
        "serve",
    }


@pytest.mark.parametrize(
    ("function", "breaks"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1, d=3, *, e=4, c=2: 0, False),
        (lambda a, b=1: 0, True),
        (lambda z, b=1, *, c=2: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
    ],
)
def test_a_signature_may_only_grow(function, breaks):
    released = describe_function(lambda a, b=1, *, c=2: 0)
    assert bool(compare_parameters(released, describe_function(function))) == breaks


def test_keys_and_members_may_only_grow():
    released = interface.describe_json({"a": None, "rows": [{"x": {"mean": 1}}]})
    assert compare_json(released, {"a": {"b": 1}, "rows": [{}, {"x": {"mean": 2}}], "c": 3}) == []
    assert compare_json(released, {"a": 1, "rows": [{"x": 1}]}) == ["$.rows[].x.mean is gone"]
    assert compare_members({"real": None, "conjugate": None, "imag": {}, "other": None}, 1j) == [
        "conjugate has become a method",
        "imag is no longer a method",
        "other is gone",
    ]
