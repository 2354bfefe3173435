"""A row model's log posterior density as machine code, bound to the data of one case."""

from __future__ import annotations

import ctypes
import inspect
import threading
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bayes_trials.inference.compiled import cache, layout, transcription
from bayes_trials.inference.compiled.machine import MachineCode
from bayes_trials.inference.joint import JointPrior
from bayes_trials.inference.laplace import LaplaceApproximation
from bayes_trials.inference.progress import Progress, ignore_progress
from bayes_trials.inference.rowmodel import RowModel
from bayes_trials.physics.arrays import Floats

_DENSITY = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_uint64, *[ctypes.c_void_p] * 4)
_loaded: dict[str, MachineCode] = {}
_loading = threading.Lock()


@dataclass(frozen=True)
class Density:
    """The log density, less a constant, and its gradient.

    The ``code`` holds C functions, so the sampler's threads never wait for Python.
    """

    code: MachineCode
    model: RowModel

    def pack(self, start: LaplaceApproximation) -> np.ndarray:
        """Return the code's data, for points that ``start`` maps to the unknowns."""
        prior = self.model.prior or JointPrior.of(self.model.terms.unknowns)
        return layout.pack(self.model, prior, start)

    def bind(self, start: LaplaceApproximation) -> Callable[[Floats], tuple[float, Floats]]:
        """Return the log density and its gradient as a function of a point that ``start`` maps."""
        function, packed = _DENSITY(self.code.locate("density")), self.pack(start)

        def evaluate(point: Floats) -> tuple[float, Floats]:
            assert len(point) == len(start.centre)
            arrays = np.array(point, dtype=float), np.empty(len(point)), np.empty(1), packed
            function(len(point), *(array.ctypes.data for array in arrays))
            return float(arrays[2][0]), arrays[1]

        return evaluate

    def __call__(
        self, point: Floats, start: LaplaceApproximation | None = None
    ) -> tuple[float, Floats]:
        """Return the log density and its gradient at the unknowns, or at a point that is mapped."""
        return self.bind(start or LaplaceApproximation.at(np.zeros(len(point))))(point)

    def over(self, points: Floats, start: LaplaceApproximation) -> Floats:
        """Return the log density at rows of points."""
        return np.array([value for value, _ in map(self.bind(start), points)])


def compile_density(model: RowModel, progress: Progress = ignore_progress) -> Density:
    """Return the model's density, compiling its kind if no earlier run has."""
    # The code reads its terms and data by their places, so another order needs other code.
    order = " ".join((*model.terms, *model.data, *model.tables))
    kind = f"{model.name}_{zlib.crc32(order.encode()):08x}"
    with _loading:
        if kind not in _loaded:
            formula = getattr(model.observe, "func", model.observe)  # It may be a partial.
            _loaded[kind] = cache.load_or_compile(
                kind,
                lambda: transcription.transcribe(model),
                [Path(inspect.getfile(part)) for part in (formula, transcription)],
                lambda: progress(
                    "Compiling the model, which happens once and takes up to a minute"
                ),
            )
    return Density(_loaded[kind], model)
