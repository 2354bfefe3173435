"""One trial through one method of analysis, to its stored result."""

from __future__ import annotations

from typing import get_args

from bayes_trials.inference.progress import Progress, ignore_progress
from bayes_trials.inference.seeds import DEFAULT_SEED
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.trial.analysis.stored import StoredResult
from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.case.states import select_runs
from bayes_trials.trial.classical.fit import fit_classical
from bayes_trials.trial.decision.findings import Findings
from bayes_trials.trial.decision.verdict import build_findings
from bayes_trials.trial.doubts.examination import Examination, Examiner, examine
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.outputs import MethodFit
from bayes_trials.uncertainty.estimate import Estimate


def analyse_trial(
    trial: Trial,
    *,
    method: Method = "bayes",
    seed: int = DEFAULT_SEED,
    progress: Progress = ignore_progress,
    with_standard: bool = True,
    examiner: Examiner = examine,
) -> StoredResult:
    """Analyse a trial by one method; ``with_standard`` adds the standard method's result to Bayes'."""
    if method not in get_args(Method):
        cure = f"Choose from: {', '.join(get_args(Method))}."
        raise InputError(Fault("", "method", f'There is no method "{method}".', cure))
    trial = select_runs(trial, method)
    fit = fit_model(ModelInputs.of(trial, method), seed=seed, progress=progress)
    examination = examiner(trial, Estimate.robust(fit.draws.speed).mean if fit.draws else None)
    findings = build_findings(fit, examination)
    if with_standard and method == "bayes" and findings.speed:
        findings = findings.model_copy(
            update={"standard": apply_standard_method(trial, examination, seed=seed)}
        )
    return StoredResult.of(trial, fit.model.priors, findings, fit.groups, seed)


def fit_model(
    model: ModelInputs, *, seed: int, progress: Progress = ignore_progress, explain: bool = True
) -> MethodFit:
    """Apply the method for which the inputs were made ready; ``explain`` is as for `fit_bayes`."""
    if model.scope.method != "bayes":
        return fit_classical(model, seed=seed)
    from bayes_trials.trial.bayes.fit import fit_bayes

    return fit_bayes(model, seed=seed, progress=progress, explain=explain)


def apply_standard_method(trial: Trial, examination: Examination, *, seed: int) -> Findings | str:
    """Return the result of the iterative method or else of the mean of means, or why neither has one."""
    reasons = []
    for method in ("iterative", "mean-of-means"):
        try:
            fit = fit_classical(ModelInputs.of(select_runs(trial, method), method), seed=seed)
        except InputError as error:
            reasons.append(error.faults[0].problem)
            continue
        if fit.draws:
            return build_findings(fit, examination)
        reasons.append(fit.found.checks[0].answer)
    return " ".join(reasons)
