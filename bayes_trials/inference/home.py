"""Importing the large libraries quietly, even where the home folder cannot be written."""

from __future__ import annotations

import atexit
import contextlib
import functools
import logging
import os
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import platformdirs


def _is_writable(folder: Path) -> bool:
    try:
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        with tempfile.TemporaryFile(dir=nearest):
            return True
    except (OSError, StopIteration):
        return False


@functools.cache
def redirect_caches() -> None:
    """Send the libraries, which write to the home as they are imported, to a temporary folder."""
    flags, home = os.environ.get("PYTENSOR_FLAGS", ""), Path(os.path.expanduser("~"))  # noqa: PTH111
    lacking = {
        "XDG_CACHE_HOME": not _is_writable(platformdirs.user_cache_path()),
        "MPLCONFIGDIR": "MPLCONFIGDIR" not in os.environ and not _is_writable(home / ".config"),
        "PYTENSOR_FLAGS": "compiledir" not in flags and not _is_writable(home / ".pytensor"),
    }
    with contextlib.suppress(OSError):
        for variable in filter(lacking.get, lacking):
            scratch = tempfile.mkdtemp(prefix="bayes-trials-")
            atexit.register(shutil.rmtree, scratch, ignore_errors=True)
            if variable == "PYTENSOR_FLAGS":
                scratch = f"{flags},base_compiledir={Path(scratch).as_posix()}".lstrip(",")
            os.environ[variable] = scratch


@contextlib.contextmanager
def silence_libraries() -> Iterator[None]:
    """Hide the libraries' advice on compilers and future releases, which users cannot act on."""
    redirect_caches()
    logger = logging.getLogger("pytensor.configdefaults")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logger.setLevel(level)
