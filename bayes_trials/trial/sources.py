"""The type B rows of a trial's budget."""

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.problem import Problem
from bayes_trials.uncertainty import budget


def standard_variables(problem: Problem, unknowns: Floats, name: str) -> Floats:
    """Return the column of the unknowns that belongs to an input, or those of the "current"."""
    names = problem.unknowns
    if name == "current":
        return unknowns[:, [names.index(term) for term in problem.effects["current"].unknowns]]
    return unknowns[:, names.index(name)]


def input_terms(problem: Problem, result: Floats, unknowns: Floats) -> list[budget.Term]:
    """Return the contribution of each input, and of the current, to draws of a result."""
    labels = {
        name: prior.label
        for name, prior in problem.priors.items()
        if name in problem.unknowns and prior.form != "scatter"
    }
    labels |= {"current": "Current"} if problem.scope.current else {}
    return [
        budget.term(name, label, "B", result, standard_variables(problem, unknowns, name))
        for name, label in labels.items()
    ]
