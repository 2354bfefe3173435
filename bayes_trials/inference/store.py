"""Saved results: an ArviZ-readable DataTree in netCDF, with its description as JSON attributes.

A saved result is data only. Opening one neither builds a model nor runs anything from the file.
"""

from __future__ import annotations

import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.output import replacing

if TYPE_CHECKING:
    import xarray as xr

#: The version of result.nc and of the JSON summaries.
FORMAT = 1
_PROGRAM = "bayes-trials"
_LIBRARIES = ("numpy", "scipy", "xarray", "pymc", "pytensor", "numba", "nutpie", "arviz-stats")


def versions() -> dict[str, str]:
    """Return the versions of this program, of Python and of the libraries that shape a result."""
    found = {name: metadata.version(name) for name in (_PROGRAM, *_LIBRARIES)}
    return found | {"python": platform.python_version()}


def stamped(groups: Mapping[str, xr.Dataset], job: str, **attributes: str) -> xr.DataTree:
    """Return the groups as one tree, marked with its format and the job that made it."""
    import xarray as xr

    tree = xr.DataTree.from_dict(dict(groups))
    tree.attrs = {"program": _PROGRAM, "format": FORMAT, "job": job, **attributes}
    return tree


def save_tree(tree: xr.DataTree, path: Path) -> None:
    """Write a tree atomically."""
    with replacing(path) as scratch:
        tree.to_netcdf(scratch, engine="h5netcdf")


def open_tree(path: Path) -> xr.DataTree:
    """Read a saved result into memory, leaving the file closed."""
    import xarray as xr

    if not path.is_file():
        raise unreadable(path, "There is no such file.")
    try:
        with xr.open_datatree(path, engine="h5netcdf") as opened:
            tree = opened.load()
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise unreadable(path, "This is not a netCDF file, or it is damaged.") from error
    if tree.attrs.get("program") != _PROGRAM:
        raise unreadable(path, f"This file was not written by {_PROGRAM}.")
    if str(tree.attrs.get("format")) != str(FORMAT):
        problem = (
            f"This result has format {tree.attrs.get('format')}, newer than this program knows."
        )
        raise InputError(Fault(str(path), "", problem, f"Install a newer {_PROGRAM}."))
    return tree


def unreadable(path: Path, problem: str) -> InputError:
    """Return the error for a file that is no usable result."""
    return InputError(Fault(str(path), "", problem, "Name a result.nc that an analysis wrote."))
