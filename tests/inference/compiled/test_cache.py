"""The cache is tried with a compiler that only copies, since the real one takes seconds."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bayes_trials.inference.compiled import cache, machine
from bayes_trials.trial.bayes import likelihood


class Model:
    """Counts how often its source is written, and compiled."""

    def __init__(self, module):
        self.module, self.written, self.compiled, self.announced = module, 0, 0, 0

    def write(self):
        self.written += 1
        return self.module.read_text().partition("#")[0].strip()

    def compile(self, source):
        self.compiled += 1
        return f"code of {source}".encode()

    def announce(self):
        self.announced += 1

    def load(self):
        code = cache.load_or_compile("toy", self.write, [self.module], self.announce)
        return code, self.written, self.compiled


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BAYES_TRIALS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def model(folder, tmp_path, monkeypatch):
    made = Model(tmp_path / "formula.py")
    made.module.write_text("2 * x")
    monkeypatch.setattr(machine, "compile_source", made.compile)
    monkeypatch.setattr(machine, "MachineCode", bytes.decode)
    return made


def test_the_work_is_done_and_announced_once(model):
    assert model.load() == model.load() == ("code of 2 * x", 1, 1)
    assert model.announced == 1


def test_another_formula_is_compiled_and_another_wording_is_not(model):
    model.load()
    model.module.write_text("2 * x  # in other words")
    assert model.load() == ("code of 2 * x", 2, 1)
    model.module.write_text("3 * x")
    assert model.load() == ("code of 3 * x", 3, 2)


@pytest.mark.parametrize(
    ("library", "counts"), [("pytensor", (2, 1)), ("numba", (1, 2)), ("xarray", (1, 1))]
)
def test_a_new_library_repeats_only_its_own_step(model, monkeypatch, library, counts):
    model.load()
    newer = cache.list_versions() | {library: "99"}
    monkeypatch.setattr(cache, "list_versions", lambda: newer)
    assert model.load()[1:] == counts


def test_another_processor_has_code_of_its_own(model, monkeypatch):
    model.load()
    monkeypatch.setattr(machine, "describe_processor", lambda: ("older", ""))
    assert model.load()[1:] == (1, 2)


def test_the_trials_formula_depends_on_the_physics_and_on_no_reader_or_report():
    package = Path(likelihood.__file__).parents[2]
    found = {
        Path(file).relative_to(package).as_posix()
        for file in cache._follow_imports([likelihood.__file__])
    }
    assert {"trial/bayes/equations.py", "trial/model/powering.py", "physics/power.py"} <= found
    assert not [name for name in found if name.startswith(("records", "report", "trial/case"))]


@pytest.mark.parametrize(("pattern", "counts"), [("*.source", (2, 1)), ("*.machine", (1, 2))])
def test_a_damaged_file_is_made_again(model, folder, pattern, counts):
    model.load()
    (file,) = folder.glob(pattern)
    file.write_bytes(file.read_bytes().replace(b"2 *", b"3 *"))
    assert model.load() == model.load() == ("code of 2 * x", *counts)


def test_a_cache_that_cannot_be_written_costs_only_time(model, folder):
    folder.write_text("a file stands where the folder should be")
    assert model.load()[0] == "code of 2 * x"


def test_writers_at_the_same_time_leave_sound_files(model, folder):
    with ThreadPoolExecutor(3) as pool:
        assert {code for code, *_ in pool.map(lambda _: model.load(), range(3))} == {
            "code of 2 * x"
        }
    assert model.load() == model.load()
    assert sorted(file.suffix for file in folder.iterdir()) == [".machine", ".source"]


def test_the_oldest_files_make_room_and_no_others_are_touched(model, folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_FILES", 3)
    model.load()
    (folder / "notes.txt").write_text("not the cache's")
    for factor in range(5):
        model.module.write_text(f"{factor} * y")
        model.load()
    assert len(list(folder.glob("toy-*"))) == 3 and (folder / "notes.txt").exists()
