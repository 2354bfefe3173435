"""A trial's report, section by section."""

from __future__ import annotations

from bayes_trials.report.document import Document, Paragraph, Section, Signatures
from bayes_trials.trial.outcome import Outcome
from bayes_trials.trial.reporting import evidence, results
from bayes_trials.trial.reporting.inputs import inputs


def trial_document(outcome: Outcome) -> Document:
    """Return the report. A failed analysis shows only why, and its inputs."""
    trial, findings = outcome.trial, outcome.findings
    sections = [results.verdict(outcome)]
    if findings.speed:
        parts = (
            (results.speed_and_power, findings.power is not None),
            (results.against_guarantee, True),
            (results.current, outcome.has("current")),
            (results.budget, True),
            (evidence.corrections, True),
            (evidence.priors, True),
        )
        sections += [section(outcome) for section, applies in parts if applies]
    sections += [evidence.checks(outcome), inputs(trial), _method(outcome)]

    clock = trial.runs.clock
    libraries = ", ".join(f"{name} {version}" for name, version in outcome.versions.items())
    return Document(
        kind="Speed and power trial",
        title=trial.case.ship.name,
        subtitle=f"{len(trial.runs)} runs" + (f", {clock[0]} to {clock[-1]}" if clock else ""),
        sections=sections,
        colophon=f"Made with {libraries}. Seed {outcome.seed}. Fingerprint of the inputs: "
        f"{trial.fingerprint}.",
    )


def _method(outcome: Outcome) -> Section:
    parts = {
        "propeller_level": "the propeller's powering characteristic (after Schmiechen)",
        "curve_level": "the calm-water curve",
        "tide": "the current",
        "anemometer": "the wind correction",
        "wave_method": "the wave correction (STAWAVE-1)",
        "draught_conversion": "the conversion to the contract draught",
    }
    fitted = ", ".join(text for name, text in parts.items() if name in outcome.priors)
    method = (
        f"One Bayesian model fits these together: {fitted} and the instruments' errors. Intervals "
        "are central 95 % intervals of its posterior. They hold only as far as the inputs and the "
        "priors listed above do."
    )
    standing = (
        "The corrections follow the methods of ISO 15016 and ITTC 7.5-04-01-01.1, but this is not "
        "the analysis that those prescribe, and neither it nor its default priors have been checked "
        "against their text. The water is taken as deep and at 15 °C and 1026 kg/m³, and the "
        "displacement as that of the tank test."
    )
    parties = ("For the builder", "For the buyer", "Surveyor")
    return Section(
        "Method and signatures", [Paragraph(method), Paragraph(standing), Signatures(parties)]
    )
