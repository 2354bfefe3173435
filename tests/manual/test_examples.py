"""The manual's commands and Python blocks, taken from its pages and run in a scratch folder.

- A command with a placeholder in capitals is a synopsis. Only its options are checked, as are those
  of a command in running text.
- A ``text`` block that follows a block of commands quotes their output, a paragraph at a time. "…"
  stands for words left out.
- ``serve`` is stopped as by Ctrl-C once it is ready, and opens no browser.
- A Python block whose first line is ``# name.py`` is also saved under that name.
"""

import contextlib
import io
import re
import shlex
import shutil
import sys
import tomllib
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
import typer.main

from bayes_trials.cli.main import app, main

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for pattern in ("README.md", "docs/*.md", "case_studies/README.md", "case_studies/*/README.md")
    for path in sorted(ROOT.glob(pattern))
}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
PLACEHOLDER = re.compile(r"(?<![\w/-])[A-Z]{3,}\b|\[--")
FIGURE = re.compile(r"(\d+(?:\.\d+)?)")
COMMANDS = typer.main.get_command(app).commands

#: These jobs take half a minute each on their case studies, which tests/jobs runs in full.
#: Here they get only so many lines of each file.
ABRIDGED = {
    "dispute": {"close_trial/runs.csv": 5, "close_trial/buyer.toml": 7},
    "fleet": {"tank_archive/archive.csv": 7},
    "service": {
        "service_bulk_carrier/log.csv": 60,
        "service_bulk_carrier/ship.toml": 11,
        "noon_reports/noon.csv": 40,
    },
}


@dataclass
class Block:
    page: str
    language: str
    text: str
    quotes: list[str] = field(default_factory=list)

    @property
    def lines(self):
        """Its calls of bayes-trials, each with its indented continuation and without its remark."""
        calls = re.findall(r"^bayes-trials\b.*(?:\n +\S.*)*", self.text, re.M)
        return [" ".join(call.partition("  #")[0].split()) for call in calls]

    @property
    def commands(self):
        return [line for line in self.lines if not PLACEHOLDER.search(line)]


def read_blocks():
    for page, text in PAGES.items():
        blocks = [Block(page, *found) for found in FENCE.findall(text)]
        for before, block in pairwise(blocks):
            if block.language == "text" and before.commands:
                before.quotes = block.text.split("\n\n")
        yield from blocks


BLOCKS = list(read_blocks())
#: Each command once, with the first page that gives it.
HOMES = {command: block.page for block in reversed(BLOCKS) for command in block.commands[::-1]}


def copy_case_studies(folder):
    shutil.copytree(ROOT / "case_studies", folder / "case_studies", copy_function=shutil.copyfile)
    return folder


def call(command, folder):
    """Return a command's exit status and all that it prints."""
    printed = io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        mock.patch.object(sys, "argv", shlex.split(command)),
        mock.patch("uvicorn.Server.run", side_effect=KeyboardInterrupt),
        mock.patch("bayes_trials.cli.serve.threading"),
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return stop.value.code or 0, printed.getvalue()


class Reader:
    """Someone who follows the manual, and remembers what each command printed."""

    def __init__(self, folders):
        self.folders, self.printed = folders, {}
        self.folder = copy_case_studies(folders.mktemp("manual"))
        for block in BLOCKS:
            if block.language == "python" and (name := re.match(r"# (\w+\.py)\n", block.text)):
                (self.folder / name[1]).write_text(block.text, encoding="utf-8")

    def run(self, command):
        if command not in self.printed:
            self._prepare(command)
            status, printed = call(command, self._folder_for(command))
            assert status == 0, f"{HOMES[command]}: {command}\n{printed}"
            self.printed[command] = printed
        return self.printed[command]

    def _prepare(self, command):
        """Run the earlier commands of its page, until the files that it names are there."""
        files = [word for word in shlex.split(command) if re.fullmatch(r"[\w/-]+\.[a-z]+", word)]
        page = [c for block in BLOCKS if block.page == HOMES[command] for c in block.commands]
        for earlier in page[: page.index(command)]:
            wanted = not all((self.folder / file).exists() for file in files)
            if wanted and earlier.split()[1] not in ABRIDGED:
                self.run(earlier)

    def _folder_for(self, command):
        if not (lengths := ABRIDGED.get(command.split()[1])):
            return self.folder
        folder = copy_case_studies(self.folders.mktemp("abridged"))
        for name, length in lengths.items():
            path = folder / "case_studies" / name
            path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:length]))
        return folder


@pytest.fixture(scope="session")
def reader(tmp_path_factory):
    return Reader(tmp_path_factory)


def alike(quoted, printed):
    """Allow for other draws: 0.3 % or 1.5 in the last decimal, and 2 % of a whole number."""
    if decimals := len(quoted.partition(".")[2]):
        allowed = max(0.003 * float(quoted), 1.5 * 10**-decimals)
    else:
        allowed = 0.02 * float(quoted)
    return abs(float(quoted) - float(printed)) <= allowed


def is_quoted_from(quote, printed):
    parts = FIGURE.split(" ".join(quote.strip("… \n").split()))
    pattern = FIGURE.pattern.join(re.escape(words).replace("…", ".*?") for words in parts[::2])
    return any(
        all(map(alike, parts[1::2], found.groups()))
        for found in re.finditer(pattern, " ".join(printed.split()))
    )


def test_a_quotation_may_differ_only_a_little_and_only_in_its_figures():
    printed = "She falls short:\n14.60 kn (95 % interval 14.45 to 14.78 kn)."
    assert is_quoted_from("… falls short: 14.62 kn (95 % … to 14.76 kn).", printed)
    assert not is_quoted_from("She falls short: 14.66 kn", printed)
    assert not is_quoted_from("She exceeds: 14.60 kn", printed)


@pytest.mark.parametrize("command", list(HOMES)[::-1], ids=lambda line: line.partition(" ")[2][:70])
def test_a_command_succeeds_and_prints_what_is_quoted(reader, command):
    assert reader.run(command).strip()
    for block in BLOCKS:
        if block.quotes and block.commands[-1] == command:
            printed = "\n".join(map(reader.run, block.commands))
            for quote in block.quotes:
                assert is_quoted_from(quote, printed), f"{block.page}: {quote}\n\n{printed}"


@pytest.mark.parametrize(
    "block", [b for b in BLOCKS if b.language == "python"], ids=lambda block: block.page
)
def test_a_python_block_runs(reader, block, capsys):
    names = {"__name__": "__main__"}
    with contextlib.chdir(reader.folder):
        exec(compile(block.text, block.page, "exec"), names)
    assert capsys.readouterr().out or set(names) > {"__name__", "__builtins__"}


def test_the_toml_blocks_are_toml():
    blocks = [block for block in BLOCKS if block.language == "toml"]
    assert blocks and all(tomllib.loads(block.text) for block in blocks)


def test_the_first_trials_fault_is_the_one_reported(tmp_path):
    (quote,) = re.findall(r"^> (Error: .*)", PAGES["docs/first-trial.md"], re.M)
    call("bayes-trials new", tmp_path)
    book = openpyxl.load_workbook(path := tmp_path / "trial" / "trial.xlsx")
    book["Runs"]["E4"] = None
    book.save(path)
    status, printed = call("bayes-trials check trial/trial.xlsx", tmp_path)
    assert status == 2 and quote in printed.replace("\\", "/")


def options_of(name):
    return {flag for option in COMMANDS[name].params for flag in option.opts if flag[:2] == "--"}


def test_synopses_and_running_text_name_only_commands_and_options_that_exist():
    lines = [line for block in BLOCKS for line in block.lines]
    lines += [
        line for text in PAGES.values() for line in re.findall(r"`(bayes-trials [^`]+)`", text)
    ]
    assert any(PLACEHOLDER.search(line) for line in lines)
    for line in lines:
        assert line.split()[1] in COMMANDS, line
        assert set(re.findall(r"--[a-z-]+", line)) <= options_of(line.split()[1]), line


def test_every_command_is_run_and_every_option_is_named():
    assert {command.split()[1] for command in HOMES} == set(COMMANDS)
    named = set(re.findall(r"--[a-z-]+", " ".join(PAGES.values())))
    assert {flag for name in COMMANDS for flag in options_of(name)} <= named


def test_no_command_escapes_by_its_layout():
    """Nor may one be continued by a backslash, which Windows does not understand."""
    for page, text in PAGES.items():
        assert not re.search(r"^(\s+|\$ )bayes-trials |^bayes-trials .*\\$", text, re.M), page


@pytest.mark.parametrize("name", sorted(p.name for p in ROOT.glob("case_studies/*/") if p.is_dir()))
def test_a_case_study_has_a_command_on_its_page_and_in_the_index(name):
    for page in (f"case_studies/{name}/README.md", "case_studies/README.md"):
        commands = [c for block in BLOCKS if block.page == page for c in block.commands]
        assert any(f"case_studies/{name}/" in command for command in commands), page
