"""The main job: a trial's files in, its result out."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

from bayes_trials.inference.seeds import DEFAULT_SEED, check_seed
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.records.output import make_folder
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.classical import fit as classical
from bayes_trials.trial.methods import Method
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.problem import Problem
from bayes_trials.trial.result import TrialResult


def analyse(
    trial: str | os.PathLike[str],
    *,
    method: Method = "bayes",
    out: str | os.PathLike[str] | None = None,
    seed: int = DEFAULT_SEED,
    progress: Callable[[str], None] | None = None,
) -> TrialResult:
    """Find a ship's speed at contract power, the verdict on her guarantee, and the budget.

    Parameters
    ----------
    trial
        The case file.
    method
        "bayes"; the standard method by "iterative" or "mean-of-means"; or Schmiechen's "rational".
    out
        A folder to receive report.html, result.nc and summary.json. Without it nothing is written.
    seed
        The same seed and files give the same result.
    progress
        Called with a few words as each step begins.

    Raises
    ------
    InputError
        If the input is at fault, or has too few runs for the method. A fit that does not converge
        is no error: its result has ``converged`` false, and neither speed nor verdict.
    """
    checked = read_trial(trial)
    return TrialResult(analyse_trial(checked, method=method, out=out, seed=seed, progress=progress))


def analyse_trial(
    trial: Trial,
    *,
    method: Method = "bayes",
    out: str | os.PathLike[str] | None = None,
    seed: int = DEFAULT_SEED,
    progress: Callable[[str], None] | None = None,
    with_standard: bool = True,
) -> Outcome:
    """Do as `analyse`, for a trial that has been read already."""
    check_seed(seed)
    if method not in get_args(Method):
        cure = f"Choose from: {', '.join(get_args(Method))}."
        raise InputError(Fault("", "method", f'There is no method "{method}".', cure))
    if out is not None:
        make_folder(Path(out))  # before the wait, not after it
    progress = progress or (lambda step: None)

    problem = Problem.of(trial, method)
    if method == "bayes":
        from bayes_trials.trial.bayes.fit import fit

        findings, groups = fit(problem, seed=seed, progress=progress)
        if with_standard and findings.speed:
            standard = classical.standard_findings(trial, seed=seed)
            findings = findings.model_copy(update={"standard": standard})
    else:
        findings, groups = classical.fit(problem, seed=seed)
    outcome = Outcome.of(trial, problem.priors, findings, groups, seed)
    if out is not None:
        progress("Writing the report")
        TrialResult(outcome).save(out)
    return outcome


def trial_model(trial: str | os.PathLike[str]) -> Any:
    """Return a trial's ``pymc.Model``, for sampling or extending it yourself.

    Its one free variable, ``z``, holds every unknown as a standard normal. Each input, the current
    and the speeds through the water are deterministic variables in SI units.
    """
    from bayes_trials.trial.bayes.model import row_model
    from bayes_trials.trial.bayes.start import settled

    return row_model(settled(Problem.of(read_trial(trial)))).pymc()
