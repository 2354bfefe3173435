"""Measure every table of docs/validation.md again, and write it into the page.

Each stands between a comment that holds its command and ``<!-- end -->``. Give words of some
commands, such as ``accuracy``, to run only those.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from bayes_trials.records.output import write_text

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "validation.md"
BLOCK = re.compile(r"(<!-- run: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def refresh(command: str) -> None:
    """Run one command, and put what it prints into its block."""
    print(f"Running {command}", flush=True)
    script, *arguments = shlex.split(command)
    run = [sys.executable, "-X", "utf8", HERE / script, *arguments]
    tables = subprocess.run(run, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout

    def filled(block: re.Match[str]) -> str:
        return f"{block[1]}\n{tables}{block[3]}" if tables and block[2] == command else block[0]

    write_text(PAGE, BLOCK.sub(filled, PAGE.read_text(encoding="utf-8")))


if __name__ == "__main__":
    for _, command, _ in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if any(word in command for word in sys.argv[1:] or [""]):
            refresh(command)
