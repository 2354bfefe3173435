"""Bayesian analysis of ships' speed and power trials.

The names in ``__all__`` are the public interface; everything else may change. They are imported on
first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bayes_trials.equipment.api import budget
    from bayes_trials.records.faults import InputError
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
    "analyse",
    "budget",
    "check",
    "compare",
    "dispute",
    "load",
    "new",
    "plan",
    "progressive",
    "runs",
    "simulate",
    "trial_model",
    "verify",
]

_HOMES = {
    "Estimate": "uncertainty.estimate",
    "InputError": "records.faults",
    "TrialResult": "trial.result",
    "analyse": "trial.analysis",
    "check": "trial.checking",
    "new": "trial.starting",
    "runs": "trial.logged.api",
    "dispute": "trial.dispute.api",
    "plan": "trial.planning",
    "verify": "trial.verification",
    "budget": "equipment.api",
    "compare": "trial.comparison",
    "load": "trial.result",
    "progressive": "trial.progression",
    "simulate": "trial.simulation.api",
    "trial_model": "trial.analysis",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("bayes-trials")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
