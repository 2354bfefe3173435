"""Saved results: an ArviZ-readable DataTree in netCDF, with its description as JSON attributes.

A saved result is data only. Opening one neither builds a model nor runs anything from the file.
"""

from __future__ import annotations

import hashlib
import io
import json
import math
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bayes_trials.inference.home import silence_libraries
from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.output import replace_atomically

if TYPE_CHECKING:
    import xarray as xr

    from bayes_trials.physics.arrays import Floats

#: The version of result.nc and of the JSON summaries.
FORMAT = 1
_LARGEST = 2e9  # bytes
#: HDF5's numbers for deflate, shuffle and Fletcher's checksum. ArviZ saves with the first.
_BUILT_IN_FILTERS = {1, 2, 3}
#: How a variable of draws is to be written.
PACKED = {"zlib": True, "complevel": 1, "shuffle": True}
#: Rounding to so fine a step adds less than a millionth to a variance.
_STEPS_IN_SPREAD = 1024
_PROGRAM = "bayes-trials"
_LIBRARIES = ("numpy", "scipy", "xarray", "pymc", "pytensor", "numba", "nutpie", "arviz-stats")


def list_versions() -> dict[str, str]:
    """Return the versions of this program, of Python and of the libraries that shape a result."""
    found = {name: metadata.version(name) for name in (_PROGRAM, *_LIBRARIES)}
    return found | {"python": platform.python_version()}


def describe_versions(used: Mapping[str, str] | None = None) -> str:
    """Return the sentence that names these versions, or the present ones."""
    return (
        "Made with "
        f"{', '.join(f'{name} {version}' for name, version in (used or list_versions()).items())}."
    )


def make_fingerprint(digests: Iterable[str]) -> str:
    """Return one SHA-256 digest of the digests of a job's input files."""
    return hash_content("".join(digests))


def write_colophon(seed: int | None, inputs: str, used: Mapping[str, str] | None = None) -> str:
    """Return what a report's reader needs to repeat it; ``inputs`` is their `make_fingerprint`."""
    drawn = "" if seed is None else f" Seed {seed}."
    return f"{describe_versions(used)}{drawn} Fingerprint of the inputs: {inputs}."


def build_tree(groups: Mapping[str, xr.Dataset], job: str, **attributes: str) -> xr.DataTree:
    """Return the groups as one tree, marked with its format and the job that made it."""
    import xarray as xr

    tree = xr.DataTree.from_dict(dict(groups))
    tree.attrs = {"program": _PROGRAM, "format": FORMAT, "job": job, **attributes}
    tree.attrs["digest"] = hash_tree(tree)
    return tree


def round_draws(rows: Floats) -> Floats:
    """Return rows of draws without the binary digits that are far below their spread.

    Those digits are noise, and would take three quarters of a packed file.
    """
    import numpy as np

    with np.errstate(all="ignore"):
        spread = np.median(np.abs(np.diff(rows[:200], axis=0)), axis=0)
        step = 2.0 ** np.floor(np.log2(spread / _STEPS_IN_SPREAD))
        return np.where(step > 0, np.round(rows / step) * step, rows)


def hash_tree(tree: xr.DataTree) -> str:
    """Return a SHA-256 digest of a tree's description and of every value in it."""
    found = hashlib.sha256(
        json.dumps(
            {k: str(v) for k, v in tree.attrs.items() if k != "digest"}, sort_keys=True
        ).encode()
    )
    for node in sorted(tree.subtree, key=lambda node: node.path):
        for name, variable in sorted(node.to_dataset(inherit=False).variables.items()):
            values = variable.values
            numeric = values.dtype.kind in "biuf"
            found.update(f"{node.path}/{name}{values.shape}".encode())
            found.update(
                values.astype("<f8").tobytes() if numeric else repr(values.tolist()).encode()
            )
    return found.hexdigest()


def locate_result(path: Path) -> Path:
    """Return a result's file, given that or its folder."""
    return path / "result.nc" if path.is_dir() else path


def _refuse_unless_plain(path: Path) -> None:
    """Refuse a file that points to other files, needs a plug-in, or would unpack to fill the memory."""
    import h5py

    size = 0
    with h5py.File(path, "r") as file:
        names: list[str] = []
        file.visit_links(names.append)
        for name in names:
            if not isinstance(file.get(name, getlink=True), h5py.HardLink):
                raise make_unreadable_error(path, "This file points to other files.")
            if isinstance(item := file[name], h5py.Dataset):
                plan = item.id.get_create_plist()
                filters = {plan.get_filter(i)[0] for i in range(plan.get_nfilters())}
                if item.is_virtual or item.external or filters - _BUILT_IN_FILTERS:
                    raise make_unreadable_error(
                        path, "This file is packed by a plug-in, or points to other files."
                    )
                # A chunk is unpacked whole, however little of it is used.
                size += max(item.nbytes, math.prod(item.chunks or ()) * item.dtype.itemsize)
    if size > _LARGEST:
        raise make_unreadable_error(
            path, f"This file holds more than the limit of {_LARGEST / 1e9:g} GB."
        )


def save_tree(tree: xr.DataTree | xr.Dataset, path: Path) -> None:
    """Write a tree atomically, by way of memory: HDF5 crashes if its disk is full.

    xarray lays the file out. The many `PACKED` variables are added by h5py, in a fifth of the time.
    """
    import h5py
    import xarray as xr

    tree = tree if isinstance(tree, xr.DataTree) else xr.DataTree(tree)
    groups = {node.path: node.to_dataset(inherit=False) for node in tree.subtree}
    packed = {where: _list_packed(group) for where, group in groups.items()}
    frame = {where: group.drop_vars(packed[where]) for where, group in groups.items()}
    xr.DataTree.from_dict(frame).to_netcdf(content := io.BytesIO(), engine="h5netcdf")
    with h5py.File(content, "r+") as file:
        for where, names in packed.items():
            for name in names:
                _add_packed(file[where], name, groups[where].variables[name])
    with replace_atomically(path) as scratch:
        scratch.write_bytes(content.getvalue())


def _list_packed(group: xr.Dataset) -> list[str]:
    return [
        str(name)
        for name, variable in group.variables.items()
        if name not in group.coords
        and PACKED.items() <= variable.encoding.items()
        and variable.dtype.kind == "f"
        and set(variable.dims) <= set(group.coords)
    ]


def _add_packed(group: Any, name: str, variable: xr.Variable) -> None:
    options = {"compression": "gzip", "compression_opts": PACKED["complevel"], "shuffle": True}
    added = group.create_dataset(name, data=variable.values, chunks=variable.shape, **options)
    added.attrs.update(variable.attrs)
    for axis, dimension in zip(added.dims, variable.dims, strict=True):
        axis.attach_scale(group[dimension])


def open_tree(path: Path) -> xr.DataTree:
    """Read a saved result into memory, leaving the file closed."""
    import xarray as xr

    if not path.is_file():
        raise make_unreadable_error(path, "There is no such file.")
    try:
        _refuse_unless_plain(path)
        with xr.open_datatree(path, engine="h5netcdf", decode_times=False) as opened:
            tree = opened.load()
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        raise make_unreadable_error(path, "This is not a netCDF file, or it is damaged.") from error
    if tree.attrs.get("program") != _PROGRAM:
        raise make_unreadable_error(path, f"This file was not written by {_PROGRAM}.")
    if str(tree.attrs.get("format")) != str(FORMAT):
        problem = (
            f"This result has format {tree.attrs.get('format')}, newer than this program knows."
        )
        raise InputError(Fault(str(path), "", problem, f"Install a newer {_PROGRAM}."))
    return tree


def make_unreadable_error(path: Path, problem: str) -> InputError:
    """Return the error for a file that is no usable result."""
    return InputError(Fault(str(path), "", problem, "Name a result.nc that an analysis wrote."))


def convert_for_arviz(tree: xr.DataTree, observed: str) -> Any:
    """Return a tree in the container of the installed ArviZ, with one of its ``observed`` variables.

    ArviZ pairs an observed variable with the log likelihood of the same name. Here that is of the
    whole row, since a row's readings are left out together.
    """
    import xarray as xr

    with silence_libraries():
        import arviz as az

    groups = {str(name): node.to_dataset() for name, node in tree.children.items()}
    groups["log_likelihood"] = groups["log_likelihood"].rename(readings=observed)
    for name in ("observed_data", "posterior_predictive"):
        groups[name] = groups[name][[observed]]
    return (
        az.InferenceData(**groups)
        if az.__version__.startswith("0.")
        else xr.DataTree.from_dict(groups)
    )
