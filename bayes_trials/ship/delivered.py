"""What a saved trial or fleet has found of a ship, as draws that later jobs can build on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bayes_trials.inference import store
from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.curves import LogCurve, interpolation_weights
from bayes_trials.records.digests import hash_file
from bayes_trials.records.files import CaseFiles

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class CalmCurve:
    """Delivered power in ideal conditions, with a row for each draw and a column for each speed."""

    speed: Floats
    power: Floats
    draught: float | None

    def mean_power(self, speed: Floats) -> Floats:
        """Return the power of the mean curve."""
        curve = LogCurve.through(self.speed, np.exp(np.log(self.power).mean(axis=0)))
        return np.exp(curve.at(np.log(speed))[0])

    def log_power(self, speed: float) -> Floats:
        """Return draws of ln of the power at one speed."""
        departures = np.log(self.power / self.mean_power(self.speed))
        weights = interpolation_weights(speed, self.speed)
        return np.log(self.mean_power(np.array([speed]))) + departures @ weights


@dataclass(frozen=True)
class SavedPosterior:
    """The draws of a saved result."""

    job: str
    posterior: xr.Dataset

    @classmethod
    def read(cls, files: CaseFiles, key: str, name: str) -> SavedPosterior:
        """Open the result that a key names."""
        path = store.locate_result(files.beside(name))
        tree = store.open_tree(path)
        files.digests[name] = hash_file(path)
        if "posterior" not in tree.children:
            cure = "Analyse the trial by the Bayesian method."
            files.refuse([(key, "This result has no posterior.", cure)])
        return cls(str(tree.attrs.get("job")), tree.children["posterior"].to_dataset())

    def draws(self, name: str) -> Floats | None:
        """Return a quantity with a row for each draw, if the result has it."""
        if name not in self.posterior:
            return None
        values = self.posterior[name].values
        return values.reshape(-1, *values.shape[2:])

    def curves(self) -> list[CalmCurve]:
        """Return a trial's curve at her draught then, and any at the contract's."""
        return [
            CalmCurve(
                np.array(self.posterior["speed"]), power, self.posterior[name].attrs.get("draught")
            )
            for name in ("calm_power", "calm_power_at_contract_draught")
            if (power := self.draws(name)) is not None
        ]
