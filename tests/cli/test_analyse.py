import json
import subprocess
import sys
from pathlib import Path

from bayes_trials.inference import sampling


def test_with_no_flags_it_prints_the_verdict_and_where_the_report_is(run, case, demo_result):
    status, out, _ = run("analyse", case.path)
    assert status == 0 and str(demo_result) in out
    assert str(Path("results", "case", "report.html")) in out
    written = {file.name for file in Path("results", "case").glob("[!.]*")}
    assert written == {"report.html", "report.pdf", "result.nc", "summary.json"}


def test_json_is_one_line_and_writes_nothing(run, case, demo_result):
    status, out, _ = run("analyse", case.path, "--json")
    assert (status, json.loads(out)) == (0, demo_result.summary())
    assert out.count("\n") == 1 and not list(Path().iterdir())
    assert list(json.loads(out)["speed_kn"]) == ["mean", "sd", "lower", "upper"]


def test_a_bad_trial_does_not_cost_the_others(run, copy_case):
    bad, good = copy_case(name="bad").replace("13.209", "fast", "runs.csv"), copy_case(name="good")
    status, out, err = run("analyse", bad.path, "nowhere.toml", good.path, "--json", "--out", "o")
    lines = [json.loads(line) for line in out.splitlines()]
    assert status == 2 and ["error" in line for line in lines] == [True, True, False]
    assert "line 2" in err and "nowhere.toml" in err
    assert [folder.name for folder in Path("o").iterdir()] == ["good"]


def test_no_convergence_exits_3(run, case, monkeypatch):
    monkeypatch.setattr(sampling, "ATTEMPTS", (sampling.SamplerSettings(30, 30, 0.8, 5),))
    status, out, _ = run("analyse", case.path, "--json")
    assert (status, json.loads(out)["converged"], json.loads(out)["verdict"]) == (3, False, None)


def test_a_folder_that_cannot_be_made_is_bad_input(run, case):
    status, _, err = run("analyse", case.path, "--out", case.path)
    assert status == 2 and "cannot be written" in err


def test_bad_input_is_refused_before_any_slow_library_is_loaded(case):
    case.replace("speed over ground [kn]", "speed over ground [m/s]", "runs.csv")
    command = [sys.executable, "-X", "importtime", "-m", "bayes_trials", "analyse", case.path]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=case.folder)
    assert ran.returncode == 2 and "1.94" in ran.stderr and "Traceback" not in ran.stderr
    loaded = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "numpy" in loaded and not {"pymc", "numba", "xarray", "matplotlib"} & loaded


def test_simulate_writes_what_analyse_reads(run):
    status, out, _ = run("simulate", "--out", "sim", "--json", "--weather", "calm")
    truth = json.loads(out)
    speed = json.loads(run("analyse", truth["path"], "--json").out)["speed_kn"]
    assert status == 0 and abs(speed["mean"] - truth["true_speed_kn"]) < 3 * speed["sd"]


def test_a_process_of_its_own_writes_the_draws_and_both_reports(case):
    command = [sys.executable, "-m", "bayes_trials", "analyse", case.path, "--out", "o"]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=case.folder)
    assert ran.returncode == 0, ran.stderr
    written = {path.name for path in (case.folder / "o").iterdir()}
    assert {"report.html", "report.pdf", "result.nc"} <= written
