"""Ctrl-C stops a real process, without a traceback, and leaves no half-written file."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")


@pytest.mark.parametrize("step", ["Sampling", "Writing the report"])
def test_ctrl_c_leaves_nothing_half_written(case, demo_result, tmp_path, step):
    out = tmp_path / "out"
    command = [sys.executable, "-m", "bayes_trials", "analyse", case.path, "--out", out]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test runner in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert any(step in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate()
    assert process.returncode == 130
    assert "Traceback" not in errors and "guarantee" not in printed
    assert not list(out.glob("*.part")) and not (out / "report.pdf").exists()
