"""How often the cross-examination catches simulated slips, and how often it doubts a sound trial."""

import argparse
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple, get_args

import numpy as np
from tables import print_table, track

from bayes_trials import InputError
from bayes_trials.jobs.study.case.grid import read_as_written
from bayes_trials.jobs.study.compute.catches import REFUSED, Catch, compute_margin_kn, matters
from bayes_trials.physics.constants import KNOT
from bayes_trials.simulation.options import Ship, Weather
from bayes_trials.simulation.scenario import Scenario
from bayes_trials.simulation.slips.table import SLIPS
from bayes_trials.trial.bayes.posterior import Posterior
from bayes_trials.trial.bayes.start import find_start
from bayes_trials.trial.case.record import Trial
from bayes_trials.trial.doubts.examination import Examination, examine
from bayes_trials.trial.model.inputs import ModelInputs

SHIPS, WEATHERS = get_args(Ship)[1:], get_args(Weather)
# Every kind once, in an order that mixes ships, weathers and draughts even in a few.
KINDS = [(SHIPS[i % 3], WEATHERS[(i + i // 6) % 3], i % 2 == 0) for i in range(18)]


class Case(NamedTuple):
    """One simulated case and its examination, which a refused case lacks."""

    scenario: Scenario
    slip: str | None
    truth: dict
    shift_kn: float
    examination: Examination | None

    @property
    def doubts(self) -> Sequence:
        """The doubts that were raised."""
        return () if self.examination is None else self.examination.doubts

    @property
    def catch(self) -> Catch:
        """What became of it."""
        return REFUSED if self.examination is None else Catch.of(self.examination, self.slip or "")


def list_scenarios(count: int, seeds: Iterator[int], *, ballast: bool = False) -> list[Scenario]:
    """Return the kinds of trial in turn, each with a seed of its own and so another ship."""
    kinds = itertools.cycle([kind for kind in KINDS if kind[2] or not ballast])
    return [
        Scenario(ship, weather, 6, in_ballast, [], next(seeds))
        for ship, weather, in_ballast in itertools.islice(kinds, count)
    ]


def find_margin_kn(trial: Trial) -> float:
    """Return the margin at the Bayesian model's least-squares mode; NaN if there is none."""
    model = ModelInputs.of(trial)
    try:
        with np.errstate(all="ignore"):
            speed = Posterior.at(model, find_start(model).centre[None]).speed
    except (ValueError, np.linalg.LinAlgError):
        return math.nan
    return compute_margin_kn(trial, speed.item())


def run_case(scenario: Scenario, slip: str | None) -> Case:
    """Simulate a case, find how far its slip moves the margin, and examine it."""
    made, shift_kn = scenario.trial(1, slip=slip), 0.0
    try:
        trial = read_as_written(made)
        if slip:
            shift_kn = find_margin_kn(trial)
    except InputError:
        return Case(scenario, slip, made.truth, math.nan, None)
    if slip:
        shift_kn -= find_margin_kn(read_as_written(scenario.trial(1, slip=slip, twin=True)))
    return Case(scenario, slip, made.truth, shift_kn, examine(trial))


def format_share(events: Sequence[bool], decimals: int = 0) -> str:
    """Return the share that are true, or a dash if there are none to count."""
    return f"{100 * np.mean(events):.{decimals}f} %" if events else "–"


def score_slips(cases: Sequence[Case]) -> list[object]:
    """Return the cells of one row of the table of slips."""
    mattered = [case for case in cases if matters(case.shift_kn)]
    errors = [
        abs(cause.speed / KNOT - case.truth["true_speed_kn"])
        for case in mattered
        for doubt in case.doubts
        for cause in doubt.causes
        if cause.slip == case.slip and cause.speed is not None
    ]
    return [
        len(cases),
        len(mattered),
        format_share([case.examination is None for case in mattered]),
        format_share(
            [case.examination is not None and case.catch.lost_verdict for case in mattered]
        ),
        format_share([case.catch.cause_named for case in mattered]),
        format_share([case.catch.caught for case in mattered]),
        format_share([case.catch.doubted for case in mattered]),
        f"{np.median(errors):.2f} kn" if errors else "–",
    ]


def print_slips(cases: Sequence[Case]) -> None:
    """Print each slip, and then all. A refused case has no margin, so it counts as mattering."""
    names = dict.fromkeys(case.slip for case in cases)
    rows = [[f"`{name}`", *score_slips([c for c in cases if c.slip == name])] for name in names]
    shares = ["Refused", "Verdict withheld", "Cause named", "Caught", "Any doubt"]
    headers = ["Cases", "Mattered", *shares, "Median error of the cause's speed"]
    print_table(["Slip", *headers], rows)
    read = [case for case in cases if case.examination is not None]
    totals = [["All", *score_slips(cases)], ["Those that were not refused", *score_slips(read)]]
    print_table(["Slips", *headers], totals)


def print_sound(cases: Sequence[Case]) -> None:
    """Print the false alarms in each weather and in all."""
    groups = {w.capitalize(): [c for c in cases if c.scenario.weather == w] for w in WEATHERS}
    rows = []
    for name, own in (groups | {"**All**": cases}).items():
        raised = Counter(doubt.name for case in own for doubt in case.doubts).most_common()
        lost = format_share([case.catch.lost_verdict for case in own], 1)
        doubted = format_share([case.catch.doubted for case in own], 1)
        which = ", ".join(f"`{doubt}` {count}" for doubt, count in raised) or "–"
        rows.append([name, len(own), lost, doubted, which])
    print_table(["Sound trials", "Cases", "Lost the verdict", "Any doubt", "Which"], rows)


def print_missed(cases: Sequence[Case]) -> None:
    """Print each slip that mattered and was not caught, and each sound trial that was doubted."""
    rows = []
    for case in cases:
        scenario, catch = case.scenario, case.catch
        missed = matters(case.shift_kn) and not catch.caught
        if not (missed if case.slip else catch.lost_verdict or catch.doubted):
            continue
        options = (
            f"--ship {scenario.ship} --weather {scenario.weather}{' --ballast' * scenario.ballast}"
        )
        raised = "; ".join(
            f"{doubt.name} ({doubt.grade}: {', '.join(cause.slip for cause in doubt.causes)})"
            for doubt in case.doubts
        )
        changed = case.truth["slip"]["changed"] if case.slip else "–"
        again = f"`{options} --seed {scenario.seed}`"
        rows.append(
            [case.slip or "sound", again, changed, f"{case.shift_kn:+.2f} kn", raised or "–"]
        )
    print_table(["Slip", "Options of `simulate`", "Changed", "Shift", "Doubts raised"], rows)


def main() -> None:
    """Simulate, examine and report. Every case is another ship, whichever slips are chosen."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=18, help="for each slip; 18 has every kind")
    parser.add_argument("--sound", type=int, help="sound trials; by default 30 times --trials")
    parser.add_argument("--slip", action="append", choices=SLIPS, metavar="NAME", help="only these")
    parser.add_argument("--missed", action="store_true", help="list misses and false alarms")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    def draw_seeds(series: int) -> Iterator[int]:
        return itertools.count((1000 * options.seed + series) * 100_000)

    count = 30 * options.trials if options.sound is None else options.sound
    work = [(scenario, None) for scenario in list_scenarios(count, draw_seeds(0))] + [
        (scenario, name)
        for series, (name, slip) in enumerate(SLIPS.items(), start=1)
        if name in (options.slip or SLIPS)
        for scenario in list_scenarios(
            options.trials, draw_seeds(series), ballast=slip.needs_ballast
        )
    ]
    with ProcessPoolExecutor() as pool:
        cases = list(track(pool.map(run_case, *zip(*work, strict=True)), "Cases", len(work)))
    sound, slipped = cases[:count], cases[count:]
    print_slips(slipped)
    print_sound(sound)
    if options.missed:
        print_missed([*slipped, *sound])


if __name__ == "__main__":
    main()
