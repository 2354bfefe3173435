"""A PyMC model's log density, compiled once and then used for any data of the same kinds."""

from __future__ import annotations

import contextlib
import logging
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_trials.physics.arrays import Floats

#: Takes the unknowns; returns the log density and its gradient.
Density = Callable[[Floats], tuple[Any, Floats]]


@contextlib.contextmanager
def quiet_libraries() -> Iterator[None]:
    """Hide the libraries' advice on compilers and future releases, which users cannot act on."""
    logger = logging.getLogger("pytensor.configdefaults")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logger.setLevel(level)


@dataclass(frozen=True)
class CompiledModel:
    """Machine code for a model whose data are arguments."""

    function: Callable[..., tuple[Any, Floats]]
    data_names: tuple[str, ...]

    def given(self, data: Mapping[str, Any]) -> Density:
        """Return the density for these data."""
        function = self.function
        arguments = [np.array(data[name], dtype=float, order="C") for name in self.data_names]
        return lambda unknowns: function(unknowns, *arguments)


def compile_model(model: Any) -> CompiledModel:
    """Compile a PyMC model that has one vector of unknowns and keeps its data in ``pm.Data``.

    Numba does the compiling, so no C compiler is needed; PyTensor keeps the code in its disk cache.
    """
    import pytensor
    from pymc.pytensorf import rewrite_pregrad
    from pytensor.graph.replace import graph_replace

    (unknowns,) = model.value_vars
    data = {shared: shared.type(name=shared.name) for shared in model.data_vars}
    with quiet_libraries(), pytensor.config.change_flags(cxx=""):
        logp = graph_replace(model.logp(), data, strict=False)
        logp = rewrite_pregrad(logp)
        function = pytensor.function(
            [unknowns, *data.values()],
            [logp, pytensor.grad(logp, unknowns)],
            mode=pytensor.compile.get_mode("NUMBA").including("local_check_parameter_to_ninf_switch"),
            on_unused_input="ignore",
        )
    if function.get_shared():
        raise ValueError(f"The density depends on more than its data: {function.get_shared()}")
    return CompiledModel(function.vm.jit_fn, tuple(shared.name for shared in data))
