"""A trial's report, section by section."""

from __future__ import annotations

from collections.abc import Sequence

from bayes_trials.inference.store import colophon
from bayes_trials.report.document import Document, Paragraph, Section, Signatures
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.corrections.choice import edition_of
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.reporting import damages, evidence, methods, results, worksheets
from bayes_trials.trial.reporting.correlation import against_model_test
from bayes_trials.trial.reporting.inputs import inputs

_PARTIES = ("For the builder", "For the buyer", "Surveyor")


def trial_document(outcome: Outcome) -> Document:
    """Return the report. A failed analysis shows only why, and its inputs."""
    trial, findings = outcome.trial, outcome.findings
    sections = [results.verdict(outcome)]
    if findings.speed:
        parts = (
            (results.speed_and_power, findings.power is not None),
            (results.against_guarantee, True),
            (damages.damages, findings.damages),
            (methods.step_by_step, findings.steps or findings.standard),
            (methods.choice_of_method, findings.candidates),
            (results.current, "current" in outcome.group("curves")),
            (results.budget, True),
            (methods.contract_point, findings.differences),
            (against_model_test, findings.correlation),
            (worksheets.run_by_run, True),
            (evidence.priors, True),
        )
        sections += [section(outcome) for section, applies in parts if applies]
    sections += [evidence.checks(outcome), inputs(trial), _method(outcome)]
    return framed("Speed and power trial", trial, sections, outcome.seed, outcome.versions)


def framed(
    kind: str,
    trial: Trial,
    sections: Sequence[Section],
    seed: int,
    used: dict[str, str] | None = None,
) -> Document:
    """Return a report on a trial, with its title and its small print."""
    clock = trial.runs.clock
    dated = clock and ":" in clock[0]
    return Document(
        kind=kind,
        title=trial.case.ship.name,
        subtitle=trial.runs.counted + (f", {clock[0]} to {clock[-1]}" if clock and dated else ""),
        sections=[*sections, Section("Signatures", [Signatures(_PARTIES)])],
        colophon=colophon(seed, trial.fingerprint, used),
    )


_METHODS = {
    "bayes": (
        "One Bayesian model fits the calm-water curve, the current, the corrections, the "
        "instruments' errors and, where the data allow, the propeller's characteristic (after "
        "Schmiechen). Intervals are central 95 % intervals of its posterior. The corrections "
        "follow the methods of {edition}, but this is not the analysis that is prescribed there."
    ),
    "rational": (
        "The current is found by Schmiechen's rational method. The speed at contract power then "
        "follows from his speeds through the water by the corrections of {edition}. The interval "
        "is added here, by Monte Carlo about that figure."
    ),
}
_STANDARD = (
    "The analysis follows the direct power method of {edition}. The procedure gives one figure; "
    "the interval is added here, by Monte Carlo about that figure."
)


def _method(outcome: Outcome) -> Section:
    findings = outcome.findings
    method = _METHODS.get(findings.method, _STANDARD).format(edition=edition_of(outcome.trial).name)
    standing = (
        "The result holds only as far as the inputs and the uncertainties listed above do. The "
        "formulas and the defaults come from published implementations and have not been checked "
        "against the text of the procedure, so no conformity with it is claimed."
    )
    assumed = {
        "shallow_water": "the water as deep",
        "water": "the water as at 15 °C and 1026 kg/m³",
        "displacement": "the displacement as that of the tank test",
    }
    if taken := [text for name, text in assumed.items() if name not in findings.corrections]:
        standing += f" The analysis takes {', and '.join(taken)}."
    return Section("Method", [Paragraph(method), Paragraph(standing)])
