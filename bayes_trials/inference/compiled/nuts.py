"""nutpie's NUTS on a compiled density; the only place that knows nutpie's interface.

nutpie's public way to a density of one's own calls Python at every step, and importing it brings in
ArviZ, pandas and Matplotlib. So its Rust library is called directly, which is private. If that has
changed, the public way is taken: it gives the same draws, some times slower.
"""

from __future__ import annotations

import inspect
import logging
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib import machinery, util
from typing import Any

import numpy as np

from bayes_trials.inference.compiled.density import Density
from bayes_trials.inference.home import silence_libraries
from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.physics.arrays import Floats

_STATISTICS = ("diverging", "energy", "logp", "n_steps", "step_size")
#: Each of the `_STATISTICS` and the "point", with the chain first and the draw next.
_Trace = dict[str, np.ndarray]


@dataclass(frozen=True)
class SamplerSettings:
    """The sampler's settings for one attempt; ``tune`` and ``draws`` are for each chain."""

    tune: int
    draws: int
    target_accept: float
    maxdepth: int


@dataclass(frozen=True)
class _Request:
    density: Density
    start: LaplaceApproximation
    settings: SamplerSettings
    seed: int
    chains: int
    low_rank: bool

    @property
    def size(self) -> int:
        return len(self.start.centre)

    def draw_first_point(self, chain_seed: int) -> Floats:
        return np.random.default_rng(chain_seed).normal(size=self.size)


def run_chains(
    density: Density,
    start: LaplaceApproximation,
    settings: SamplerSettings,
    seed: int,
    *,
    chains: int,
    low_rank: bool,
) -> tuple[Floats, dict[str, np.ndarray]]:
    """Return the points as (chain, draw, coordinate), and the sampler's own record."""
    request = _Request(density, start, settings, seed, chains, low_rank)
    try:
        trace = _sample_directly(request)
    except (AttributeError, ImportError, LookupError, RuntimeError, TypeError, ValueError):
        logging.getLogger(__name__).info("Using nutpie's slower, public interface.", exc_info=True)
        trace = _sample_publicly(request)
    return trace.pop("point"), trace


def _wait(wait: Callable[[], Any], stop: Callable[[], None]) -> Any:
    """Wait for the sampler. nutpie by itself would answer Ctrl-C with a shortened trace."""
    try:
        return wait()
    except KeyboardInterrupt:
        stop()
        raise


def _sample_publicly(request: _Request) -> _Trace:
    with silence_libraries():
        import nutpie
        from nutpie.compiled_pyfunc import from_pyfunc

        evaluate = request.density.bind(request.start)
        model = from_pyfunc(
            request.size,
            lambda: evaluate,
            lambda *seeds: lambda point: {"point": np.array(point)},
            [np.dtype(float)],
            [(request.size,)],
            ["point"],
            make_initial_point_fn=request.draw_first_point,
        )
        adaptation: dict[str, Any] = (
            {"adaptation": "low_rank"}
            if "adaptation" in inspect.signature(nutpie.sample).parameters
            else {"low_rank_modified_mass_matrix": True}
        )
        sampler = nutpie.sample(
            model,
            chains=request.chains,
            cores=1,  # More would only wait for Python's lock.
            seed=request.seed,
            save_warmup=False,
            progress_bar=False,
            blocking=False,
            **vars(request.settings),
            **(adaptation if request.low_rank else {}),
        )
        trace = _wait(sampler.wait, sampler.cancel)
    found = {name: trace["sample_stats"][name].values for name in _STATISTICS}
    return found | {"point": trace["posterior"]["point"].values}


def _load_library() -> Any:
    """Return nutpie's Rust library, without running the package that holds it."""
    if "nutpie._lib" not in sys.modules:
        package: Any = util.find_spec("nutpie")
        spec: Any = machinery.PathFinder.find_spec(
            "nutpie._lib", package.submodule_search_locations
        )
        spec.loader.exec_module(library := util.module_from_spec(spec))
        sys.modules[spec.name] = library
    return sys.modules["nutpie._lib"]


def _sample_directly(request: _Request) -> _Trace:
    library, size, settings = _load_library(), request.size, request.settings
    code, packed = request.density.code, request.density.pack(request.start)
    data = packed.ctypes.data, (code, packed)  # nutpie keeps the second alive.
    dimensions: dict[str, int] = {}  # The variables fill it.
    model = library.PyMcModel(
        library.LogpFunc(code.locate("density"), *data),
        library.ExpandFunc(size, size, code.locate("record"), *data),
        library.PyVariable.new_variables(["point"], ["float64"], [(size,)], dimensions, {}),
        size,
        dimensions,
        {},
        request.draw_first_point,
        None,
    )
    kinds = library.PyNutsSettings
    options = (kinds.LowRank if request.low_rank else kinds.Diag)(request.seed)
    options.num_tune, options.num_draws = settings.tune, settings.draws
    options.num_chains, options.maxdepth = request.chains, settings.maxdepth
    options.target_accept = settings.target_accept
    arguments = {
        "settings": options,
        "cores": min(request.chains, os.cpu_count() or 1),
        "model": model,
        "progress_type": library.ProgressType.none(),
        "extra_callback": None,
        "extra_callback_rate": 1000,
        "store": library.PyStorage.arrow(),
    }
    launch = library.PySampler.from_pymc
    sampler = launch(**{name: arguments[name] for name in inspect.signature(launch).parameters})
    _wait(lambda: sampler.wait(None), sampler.abort)
    points, statistics = sampler.take_results().get_arrow_trace()

    def read(batches: list[Any], name: str, *shape: int) -> np.ndarray:
        from arro3.core import list_flatten

        columns = [batch.column(name) for batch in batches]
        values = np.array([(list_flatten(c) if shape else c).to_numpy() for c in columns])
        every = values.reshape(request.chains, settings.tune + settings.draws, *shape)
        return every[:, settings.tune :]

    found = {name: read(statistics, name) for name in _STATISTICS}
    return found | {"point": read(points, "point", size)}
