"""The units of a study's work: one fit each, which gives a small record of plain values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bayes_trials.inference.psis import compute_pointwise_loo
from bayes_trials.jobs.study.case.correction import Correction, CorrectionError
from bayes_trials.jobs.study.case.grid import Cell, read_simulated
from bayes_trials.jobs.study.compute.catches import REFUSED, Catch, compute_margin_kn, matters
from bayes_trials.jobs.study.compute.inputs import build_inputs
from bayes_trials.jobs.study.result import Row
from bayes_trials.physics.constants import KNOT
from bayes_trials.records.digests import hash_content
from bayes_trials.records.faults import InputError
from bayes_trials.simulation.result import SimulatedTrial
from bayes_trials.trial.analysis.run import fit_model
from bayes_trials.trial.case.methods import Method
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.decision.findings import Findings
from bayes_trials.trial.decision.verdict import build_findings
from bayes_trials.trial.doubts.examination import examine
from bayes_trials.trial.model.inputs import ModelInputs
from bayes_trials.trial.model.outputs import Groups


def hash_correction(trial: Trial, correction: Correction) -> str:
    """Try a correction on a trial, and return a digest of its source and of what it gives there.

    The values show a change in whatever the function calls or reads, which its source does not.
    """
    effect = build_inputs(trial, "bayes", correction).terms[f"{correction.kind}_by_formula"]
    described = (correction.kind, correction.source, [f"{v:.9e}" for v in effect.offset])
    return hash_content(repr(described))


@dataclass(frozen=True)
class SimulatedFit:
    """Simulate one ship in one cell, and analyse her trial in one way."""

    cell: Cell
    number: int
    method: Method
    correction: Correction
    digest: str
    seed: int

    @property
    def settings(self) -> tuple[Any, ...]:
        """All that its result depends on."""
        return (*self.cell, self.number, self.method, self.digest, self.seed)

    def __call__(self) -> Row:
        """Return the truth, and the result or the ``reason`` why there is none."""
        return self.analyse(self.cell.simulate(self.number, self.seed))[0]

    def analyse(self, made: SimulatedTrial) -> tuple[Row, Trial | None]:
        """Return the row of a simulated trial, and the trial as it was read, unless it was refused."""
        row: Row = {"true_speed_kn": made.true_speed_kn, "guarantee_kn": made.guarantee_kn}
        row |= dict.fromkeys(("speed_kn", "lower_kn", "upper_kn"), math.nan) | {"verdict": ""}
        try:
            problem = build_inputs(read_simulated(made), self.method, self.correction)
            findings, _ = _fit(problem, self.seed + self.number)
        except InputError as error:
            # A correction that fails on a sound trial stops the study.
            if isinstance(error, CorrectionError) and "slip" not in made.truth:
                raise
            return row | {"reason": error.faults[0].problem}, None
        if findings.speed is None or findings.decision is None:
            return row | {"reason": findings.checks[0].answer}, problem.trial
        speed = findings.speed.in_units(KNOT)
        found = {"speed_kn": speed.mean, "lower_kn": speed.lower, "upper_kn": speed.upper}
        return row | found | {"verdict": findings.decision.verdict, "reason": ""}, problem.trial


@dataclass(frozen=True)
class SlippedFit:
    """Make a simulated fit with a slip in the files and without, and cross-examine the first."""

    fit: SimulatedFit
    slip: str

    @property
    def method(self) -> Method:
        """The method of both fits."""
        return self.fit.method

    @property
    def settings(self) -> tuple[Any, ...]:
        """All that its result depends on."""
        return (*self.fit.settings, self.slip)

    def __call__(self) -> Row:
        """Return the row of the fit with the slip, how far that moved the margin, and the catch."""
        _, _, sound_margin_kn = self._analyse(twin=True)
        row, trial, margin_kn = self._analyse(twin=False)
        catch = REFUSED if trial is None else Catch.of(examine(trial), self.slip)
        catch = catch._replace(lost_verdict=catch.lost_verdict or not row["verdict"])
        shift_kn = margin_kn - sound_margin_kn
        mattered = math.isfinite(sound_margin_kn) and matters(shift_kn)
        return row | {"shift_kn": shift_kn, "mattered": mattered} | catch._asdict()

    def _analyse(self, *, twin: bool) -> tuple[Row, Trial | None, float]:
        fit = self.fit
        row, trial = fit.analyse(fit.cell.simulate(fit.number, fit.seed, self.slip, twin=twin))
        margin_kn = math.nan if trial is None else compute_margin_kn(trial, row["speed_kn"] * KNOT)
        return row, trial, margin_kn


@dataclass(frozen=True)
class MeasuredFit:
    """Fit a measured trial with one correction, and leave each run out in turn."""

    trial: Trial
    correction: Correction
    digest: str
    seed: int
    method: Method = "bayes"

    @property
    def settings(self) -> tuple[Any, ...]:
        """All that its result depends on."""
        return (self.trial.fingerprint, self.digest, self.seed)

    def __call__(self) -> Row:
        """Return the speed and each run's LOO; nothing if the fit does not converge."""
        findings, groups = _fit(build_inputs(self.trial, self.method, self.correction), self.seed)
        if findings.speed is None:
            return {}
        elpd, k = compute_pointwise_loo(groups()["log_likelihood"]["readings"].values)
        speed = findings.speed.mean / KNOT
        return {"speed_kn": speed, "run_elpd": elpd.tolist(), "pareto_k": k.tolist()}


Task = SimulatedFit | SlippedFit | MeasuredFit
#: Returns each task's result, in order.
Runner = Callable[[Sequence[Task]], list[Row]]


def _fit(problem: ModelInputs, seed: int) -> tuple[Findings, Groups]:
    fit = fit_model(problem, seed=seed, explain=False)
    return build_findings(fit), fit.groups
