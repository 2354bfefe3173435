"""Running a study's fits here, in worker processes or on a Dask cluster, and resuming them."""

from __future__ import annotations

import contextlib
import importlib
import json
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Generator, Mapping, Sequence
from concurrent import futures
from importlib.util import find_spec
from pathlib import Path

from threadpoolctl import threadpool_limits

from bayes_trials.inference.progress import Progress
from bayes_trials.inference.store import list_versions
from bayes_trials.jobs.study.compute.tasks import Task
from bayes_trials.jobs.study.result import Row
from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.output import make_folder, write_text

_Finished = Generator[tuple[int, Row], None, None]
_MOST_WORKERS = 61  # Windows allows no more
_CONNECT_SECONDS = 10
_UNSENDABLE = Fault(
    "",
    "correction",
    "The function cannot be sent to the workers.",
    'Put it in a file and give it as "waves=file.py:function" or "wind=file.py:function", or use '
    "workers=1.",
)


class Checkpoints:
    """The fits under a study's folder; with no folder, none are kept.

    A file is used only if its digest fits its content, the task's settings and the versions.
    """

    def __init__(self, out: Path | None) -> None:
        self._folder = out and out / "checkpoints"
        self._versions = list_versions()
        if self._folder:
            make_folder(self._folder)

    def load(self, task: Task) -> Row | None:
        """Return the task's result, if it is kept and sound."""
        if self._folder is None:
            return None
        try:
            kept = json.loads((self._folder / self._name_file(task)).read_bytes())
            return kept["row"] if kept["digest"] == self._hash(task, kept["row"]) else None
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return None

    def keep(self, task: Task, row: Row) -> None:
        """Write the task's result."""
        if self._folder:
            content = {"row": row, "digest": self._hash(task, row)}
            write_text(self._folder / self._name_file(task), json.dumps(content))

    def _name_file(self, task: Task) -> str:
        return f"{self._hash(task, None)[:32]}.json"

    def _hash(self, task: Task, row: Row | None) -> str:
        text = json.dumps([self._versions, task.settings, row], sort_keys=True)
        return hash_content(text)


def run_all(
    tasks: Sequence[Task],
    *,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> list[Row]:
    """Return each task's result in order, running those that are not kept under ``out``."""
    checkpoints = Checkpoints(out)
    rows = {i: row for i, task in enumerate(tasks) if (row := checkpoints.load(task)) is not None}
    left = {i: task for i, task in enumerate(tasks) if i not in rows}
    progress(f"{len(left)} fits to do" + (f", {len(rows)} kept from before" if rows else ""))
    # One Bayesian fit goes ahead alone, so that the others find the model compiled.
    ahead = [i for i, task in left.items() if task.method == "bayes"][:1]
    first = {i: left.pop(i) for i in ahead}
    if first:
        progress("Preparing the model, which takes up to a minute or two the first time")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(workers or cores or 1, len(left), _MOST_WORKERS)
    if scheduler:
        finished = _run_on_cluster([first, left], scheduler, progress)
    else:
        finished = _run_in_processes([first, left], count) if count > 1 else _run_here(first | left)
    with contextlib.closing(finished):
        for i, row in finished:
            checkpoints.keep(tasks[i], row)
            rows[i] = row
            if len(rows) % max(len(tasks) // 100, 1) == 0:
                progress(f"{len(rows)} of {len(tasks)} fits done")
    return [rows[i] for i in range(len(tasks))]


def _run(task: Task) -> Row:
    # Sums split over threads round differently, and would make results depend on the worker.
    with threadpool_limits(1):
        return task()


def _pack(task: Task) -> bytes:
    """Pickle a task; cloudpickle, where there is one, also carries a notebook's functions."""
    pickler = importlib.import_module("cloudpickle") if find_spec("cloudpickle") else pickle
    try:
        return pickler.dumps(task)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(_UNSENDABLE) from error


def _run_packed(packed: bytes) -> Row:
    try:
        task = pickle.loads(packed)
    except (ImportError, AttributeError) as error:
        raise InputError(_UNSENDABLE) from error
    return _run(task)


def _run_here(tasks: Mapping[int, Task]) -> _Finished:
    for i, task in tasks.items():
        yield i, _run(task)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def _run_in_processes(batches: Sequence[Mapping[int, Task]], count: int) -> _Finished:
    others = set(multiprocessing.active_children())
    pool = futures.ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)
    try:
        for tasks in batches:
            pending = {pool.submit(_run_packed, _pack(task)): i for i, task in tasks.items()}
            for future in futures.as_completed(pending):
                yield pending[future], future.result()
    except futures.BrokenExecutor as error:
        cure = (
            'In a script, call study under if __name__ == "__main__". If memory is short, use '
            "fewer workers."
        )
        raise InputError(Fault("", "workers", "A worker process died.", cure)) from error
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown()


def _run_on_cluster(
    batches: Sequence[Mapping[int, Task]], address: str, progress: Progress
) -> _Finished:
    def make_error(problem: str, cure: str) -> InputError:
        return InputError(Fault("", "scheduler", problem, cure))

    try:
        import distributed
    except ImportError as error:
        raise make_error("Dask is not installed.", 'Run pip install ".[dask]".') from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cure = "Start one with dask scheduler, and give the address that it prints."
        raise make_error(f"No Dask scheduler answers at {address}.", cure) from error
    with client:
        if not client.nthreads():
            progress("Waiting for the cluster to have a worker")
        try:
            for tasks in batches:
                sent = client.map(_run_packed, list(map(_pack, tasks.values())), pure=False)
                pending = dict(zip(sent, tasks, strict=True))
                for future in distributed.as_completed(sent, loop=client.loop):
                    yield pending[future], future.result()
        except InputError:
            raise
        except Exception as error:
            cure = "Install the same bayes-trials on the scheduler and each worker, and run again."
            raise make_error(f"The cluster failed ({error!r}).", cure) from error
