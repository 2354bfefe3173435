"""Bayesian analysis of ships' speed and power trials.

The names in ``__all__`` are the public interface; everything else may change. They are imported on
first use, so that the command line starts at once.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bayes_trials.adverse.api import adverse
    from bayes_trials.equipment.api import budget
    from bayes_trials.fleet.api import fleet, fleet_model
    from bayes_trials.fleet.study.api import study
    from bayes_trials.prediction.api import predict
    from bayes_trials.records.faults import InputError
    from bayes_trials.service.api import service
    from bayes_trials.trial.analysis import analyse, trial_model
    from bayes_trials.trial.checking import check
    from bayes_trials.trial.comparison import compare
    from bayes_trials.trial.dispute.api import dispute
    from bayes_trials.trial.logged.api import runs
    from bayes_trials.trial.planning import plan
    from bayes_trials.trial.progression import progressive
    from bayes_trials.trial.result import TrialResult, load
    from bayes_trials.trial.simulation.api import simulate
    from bayes_trials.trial.starting import new
    from bayes_trials.trial.verification import verify
    from bayes_trials.uncertainty.estimate import Estimate

__all__ = [
    "Estimate",
    "InputError",
    "TrialResult",
    "adverse",
    "analyse",
    "budget",
    "check",
    "compare",
    "dispute",
    "fleet",
    "fleet_model",
    "load",
    "new",
    "plan",
    "predict",
    "progressive",
    "runs",
    "service",
    "simulate",
    "study",
    "trial_model",
    "verify",
]

_HOMES = {
    "Estimate": "uncertainty.estimate",
    "InputError": "records.faults",
    "TrialResult": "trial.result",
    "adverse": "adverse.api",
    "analyse": "trial.analysis",
    "budget": "equipment.api",
    "check": "trial.checking",
    "compare": "trial.comparison",
    "dispute": "trial.dispute.api",
    "fleet": "fleet.api",
    "fleet_model": "fleet.api",
    "load": "trial.result",
    "new": "trial.starting",
    "plan": "trial.planning",
    "predict": "prediction.api",
    "progressive": "trial.progression",
    "runs": "trial.logged.api",
    "service": "service.api",
    "simulate": "trial.simulation.api",
    "study": "fleet.study.api",
    "trial_model": "trial.analysis",
    "verify": "trial.verification",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("bayes-trials")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _Package(ModuleType):
    """Keeps a function such as ``fleet`` from being replaced by the folder of its name."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
