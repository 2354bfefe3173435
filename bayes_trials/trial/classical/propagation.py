"""Monte Carlo through a classical method, with the same input uncertainties as the Bayesian model."""

from __future__ import annotations

import numpy as np

from bayes_trials.physics.arrays import Floats
from bayes_trials.trial.classical.evaluation import SCATTERS, Evaluation
from bayes_trials.trial.model.budget_terms import compute_input_terms
from bayes_trials.uncertainty import budget
from bayes_trials.uncertainty.estimate import winsorise
from bayes_trials.uncertainty.montecarlo import draw_matched_normals, recentre

DRAWS = 2000
_PILOT_DRAWS = 200


class Propagation:
    """Draws of a method's results.

    Attributes
    ----------
    widening
        The factor on the scatters' expected sizes that makes the points scatter about the curve as
        much as they are seen to (Birge's ratio); never below one.
    sound
        Which draws the method could analyse.
    """

    def __init__(self, measured: Evaluation, rng: np.random.Generator) -> None:
        self.measured, self.model = measured, measured.model
        self.scatters = [name for name in SCATTERS if name in self.model.priors]
        size, count = len(self.model.unknowns), len(self.model.trial.runs)
        normals = draw_matched_normals(DRAWS, size + count * len(self.scatters), rng)
        self.unknowns, *errors = np.split(
            normals, size + count * np.arange(len(self.scatters)), axis=1
        )
        self.errors = dict(zip(self.scatters, errors, strict=True))
        self.widening = self._compute_birge_ratio() if self.model.target else 1.0
        self.drawn = self._evaluate(slice(None), self.widening)
        self.sound = np.isfinite(self.drawn.speed)

    def _evaluate(self, rows: slice, widening: float) -> Evaluation:
        priors = self.model.priors
        errors = {name: widening * priors[name].centre * z[rows] for name, z in self.errors.items()}
        return self.measured.perturbed(self.unknowns[rows], errors)

    def _compute_birge_ratio(self) -> float:
        seen = self.measured.misfit
        added = np.sum((self._evaluate(slice(_PILOT_DRAWS), 1.0).misfit - seen) ** 2, axis=1)
        added = added[np.isfinite(added)]
        if not len(added) or added.mean() < 1e-12:  # the curve passes through every point
            return 1.0
        return max(1.0, float(np.sqrt(np.sum(seen**2) / added.mean())))

    def recentre(self, own: Floats, drawn: Floats) -> Floats:
        """Return the sound draws of a figure, centred on the method's ``own`` value of it."""
        return recentre(float(own[0]), drawn[self.sound])

    def budget(self, speed: Floats) -> budget.Budget:
        """Return the budget of the sound draws of the speed."""
        priors, speed = self.model.priors, winsorise(speed)
        terms = compute_input_terms(self.model, speed, self.unknowns[self.sound])
        for name, errors in self.errors.items():
            terms.append(
                budget.compute_term(name, priors[name].label, "A", speed, errors[self.sound])
            )
        # Those that the method does not use at all would only lengthen the table.
        sd = float(speed.std(ddof=1))
        return budget.reconcile([term for term in terms if term.contribution > 1e-6 * sd], sd)
