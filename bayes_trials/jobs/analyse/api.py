"""``analyse``, ``load`` and ``trial_model``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from bayes_trials.inference import store
from bayes_trials.inference.progress import Progress
from bayes_trials.inference.seeds import DEFAULT_SEED
from bayes_trials.jobs import PathLike, run_job
from bayes_trials.jobs.analyse.report import TrialResult
from bayes_trials.trial.analysis.run import analyse_trial
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.model.inputs import ModelInputs


def analyse(
    trial: PathLike,
    *,
    method: Method = "bayes",
    out: PathLike | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    overwrite: bool = False,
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
    overwrite
        Whether to replace files there that were edited, or that this job did not write.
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
    return analyse_case(
        read_trial(trial), method=method, out=out, seed=seed, progress=progress, overwrite=overwrite
    )


def analyse_case(
    trial: Trial,
    *,
    method: Method,
    out: PathLike | None,
    seed: int,
    progress: Progress | None,
    overwrite: bool = False,
) -> TrialResult:
    """Do as `analyse`, for a trial that has been read already."""

    def work(progress: Progress) -> TrialResult:
        return TrialResult(analyse_trial(trial, method=method, seed=seed, progress=progress))

    return run_job(work, out=out, seed=seed, progress=progress, overwrite=overwrite)


def trial_model(trial: PathLike, *, named: bool = False) -> Any:
    """Return a trial's ``pymc.Model``, for sampling or extending it yourself.

    Parameters
    ----------
    trial
        The case file. If it names several wind or wave methods, the model has the first of each.
    named
        If true, each input is a free variable with its own name and distribution, in SI units
        (``variable.tag.units``), and ``speed_kn`` is a deterministic. ``pm.sample()`` then starts
        near the posterior's mode. If false, one free variable ``z`` holds every unknown as a
        standard normal, and the inputs are deterministic.
    """
    from bayes_trials.trial.bayes.model import build_named_model, build_row_model
    from bayes_trials.trial.bayes.start import relinearise

    problem = relinearise(ModelInputs.of(read_trial(trial)))
    return build_named_model(problem) if named else build_row_model(problem).pymc()


def load(path: PathLike) -> TrialResult:
    """Open a result.nc, or the folder that holds one. No model is built and nothing is sampled."""
    file = store.locate_result(Path(path))
    tree = store.open_tree(file)
    if tree.attrs.get("job") != "trial":
        problem = (
            f"This is the result of a {tree.attrs.get('job')}, which xarray.open_datatree opens."
        )
        raise store.make_unreadable_error(file, problem)
    try:
        return TrialResult(StoredResult.from_tree(tree))
    except (KeyError, ValueError) as error:
        raise store.make_unreadable_error(
            file, "This result is damaged, or from a newer release."
        ) from error
