import re
import subprocess
import sys

from bayes_trials.cli.main import app


def test_help_lists_each_command_once_and_a_newcomers_three_first(run):
    status, out, _ = run("--help")
    sections = out.partition("Options:")[2].split("\n\n")[1:]
    groups = [re.findall(r"^  (\w+)  +[A-Z]", section, re.M) for section in sections]
    assert status == 0 and groups[0] == ["new", "check", "analyse"]
    listed = [name for group in groups for name in group]
    assert sorted(listed) == sorted(each.callback.__name__ for each in app.registered_commands)


def test_help_loads_no_slow_library():
    command = [sys.executable, "-X", "importtime", "-m", "bayes_trials", "--help"]
    timings = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    modules = {line.rpartition(" ")[2] for line in timings.splitlines()}
    assert "typer" in modules
    assert not {"scipy", "pandas", "xarray", "matplotlib", "pymc", "numba"} & modules
