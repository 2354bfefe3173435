"""Measure every table of docs/validation.md and benchmarks/README.md again, and write it there.

A table stands between ``<!-- NAME 1 2 -->``, which asks for the first and second table that the run
of that name prints, and ``<!-- end -->``. Give some names to make only those runs.
"""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

from bayes_trials.records.output import write_text

HERE = Path(__file__).resolve().parent
PAGES = (HERE.parent / "docs" / "validation.md", HERE / "README.md")
BLOCK = re.compile(r"(<!-- ([a-z_]+) ([\d ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
#: No seed that is named here was used in developing the models. Change them when a model changes.
RUNS = {
    "accuracy": "accuracy.py --share 0.75 --seed 7100",
    "wave_methods": "wave_methods.py --trials 150 --seed 7150",
    "versions": "versions.py --trials 150 --seed 7200",
    "calibration": "calibration.py --fits 400 --seed 7300",
    "devices": "devices.py --trials 100 --seed 7800",
    "slips": "slips.py --trials 9 --sound 360 --seed 79",
    "small_fleet": "fleet.py --trials 50 --sisters 6 --seed 8000",
    "large_fleet": "fleet.py --trials 500 --sisters 0 --seed 8100",
    "planning": "planning.py --trials 120 --seed 8200",
    "quasi_steady": "quasi_steady.py --trials 80 --seed 8300",
    "service": "service.py --logs 40 --seed 8400",
    "widths": "service.py --widths --logs 3",
    "measured_log": "service.py --measured",
    "snnm": "snnm.py",
    "seakeeping": "seakeeping.py",
    "named_model": "named_model.py",
    "service_times": "service.py --times",
    "speed": "speed.py",
}


def measure(name: str) -> str:
    """Make one run, and return what it prints."""
    print(f"{time.strftime('%H:%M')} Running {RUNS[name]}", flush=True)
    script, *arguments = RUNS[name].split()
    # The scripts keep every core busy with processes, except the one that measures time.
    threads = {} if name == "speed" else {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-X", "utf8", HERE / script, *arguments]
    return subprocess.check_output(command, encoding="utf-8", env=os.environ | threads)


def publish(name: str, printed: str) -> None:
    """Put a run's tables into the blocks that ask for them; one that was skipped changes nothing."""
    tables = [part.strip() for part in printed.split("\n\n") if part.strip()]

    def fill(block: re.Match[str]) -> str:
        if block[2] != name or not tables:
            return block[0]
        chosen = "\n\n".join(tables[int(number) - 1] for number in block[3].split())
        return f"{block[1]}\n{chosen}\n\n{block[4]}"

    for page in PAGES:
        write_text(page, BLOCK.sub(fill, page.read_text(encoding="utf-8")))


if __name__ == "__main__":
    if unknown := [name for name in sys.argv[1:] if name not in RUNS]:
        sys.exit(f"There is no run {unknown[0]}. Choose from: {', '.join(RUNS)}.")
    for name in sys.argv[1:] or RUNS:
        print(printed := measure(name), flush=True)
        publish(name, printed)
