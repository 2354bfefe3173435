"""Time and peak memory of reading a 1 Hz log: python benchmarks/reading.py [ROWS...]."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bayes_trials.records.sources import read_source
from bayes_trials.records.tables import read_table
from bayes_trials.records.vocabulary import LOG

HEADER = "time,lat,lon,HDG [deg],SOG [kn],STW [kn],RPM,SHP [kW],AWS [m/s],AWA [deg]\n"
MEANS = [54.5, 10.5, 180, 14, 14, 80, 9000, 12, 30]
BLOCK = 10_000


def write(path: Path, rows: int) -> None:
    """Write a log with ISO times, in which one speed in a thousand is unreadable."""
    values = np.random.default_rng(0).normal(MEANS, 0.5, (BLOCK, len(MEANS)))
    cells = [[f"{value:.3f}" for value in row] for row in values]
    for row in cells[::1000]:
        row[3] = "ERR"
    tails = [",".join(row) for row in cells]
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        for start in range(0, rows, BLOCK):
            times = np.datetime64("2026-05-12T00:00:00") + np.arange(
                start, min(start + BLOCK, rows)
            )
            file.writelines(map("{},{}\n".format, times.astype(str).tolist(), tails))


def measure(path: Path) -> None:
    """Read a log, and print the cost; run in a process of its own, so that the peak is its own."""
    start, cpu = time.perf_counter(), time.process_time()
    table = read_table(read_source(path, log=True), LOG, gaps=True)
    wall, cpu = time.perf_counter() - start, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"{len(table):,} rows, {path.stat().st_size / 1e6:.0f} MB: "
        f"{wall:.1f} s ({cpu:.1f} s of CPU), peak {peak_mb:.0f} MB"
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]))
    else:
        for count in map(int, sys.argv[1:] or [1_000_000, 10_000_000]):
            with tempfile.TemporaryDirectory() as folder:
                write(log := Path(folder, "log.csv"), count)
                subprocess.run([sys.executable, __file__, "--measure", log], check=True)
