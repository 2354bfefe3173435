"""STAWAVE-1 and SNNM, each on ships that answer to waves as it says, and as the other says.

The simulator's own ships scatter about STAWAVE-1. Here the same ships also scatter about SNNM.
"""

import argparse
import contextlib
import functools
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import numpy as np
from tables import measure_errors, print_scores, track

from bayes_trials.jobs.study.case.grid import Cell, read_simulated
from bayes_trials.physics import spectra
from bayes_trials.physics.angles import off_bow
from bayes_trials.physics.constants import IDEAL_WATER_DENSITY
from bayes_trials.ship.description import ShipDescription
from bayes_trials.ship.waves import get_wave_method
from bayes_trials.simulation.sea import Seakeeping
from bayes_trials.trial.case.particulars import describe_ship
from bayes_trials.trial.model.inputs import ModelInputs

CELL = Cell("moderate", "regular", "6", "none")
ANALYSES = {"STAWAVE-1": '"stawave1"', "SNNM": '"snnm"', "both": '["stawave1", "snnm"]'}


def follow_snnm(ship: ShipDescription) -> contextlib.AbstractContextManager:
    """Return a context in which this ship's true resistance is SNNM's, times her own factor."""
    method = get_wave_method("snnm")

    @functools.cache
    def average(sea, heading: float, speed: float) -> float:
        grid, angle = spectra.make_frequency_grid(sea.wave_period), sea.wave_direction - heading
        transfer = method.response(ship, speed, IDEAL_WATER_DENSITY)
        response = spectra.average_over_directions(
            transfer, grid, off_bow(angle), 1, method.jump(ship)
        )
        density = spectra.density(
            "pierson-moskowitz", grid, height=sea.wave_height, period=sea.wave_period
        )
        return float(spectra.mean_resistance(response, density, grid))

    def resist(own: Seakeeping, hull, sea, heading: float, speed: float) -> float:
        speeds = hull.design_speed * np.array([0.6, 0.8, 1.0, 1.2])
        return own.factor * np.interp(speed, speeds, [average(sea, heading, v) for v in speeds])

    return mock.patch.object(Seakeeping, "resistance", resist)


def analyse(seed: int, number: int) -> list[list[float]]:
    """Return each speed and the ends of its interval, less the truth [kn]."""
    usual, found = CELL.simulate(number, seed), []
    with follow_snnm(describe_ship(read_simulated(usual))):
        other = CELL.simulate(number, seed)
    for made in (usual, other):
        kind = read_simulated(made).case.ship.type
        case = made.files["trial.toml"].replace("[ship]", f'[ship]\ntype = "{kind}"')
        for methods in ANALYSES.values():
            made.files["trial.toml"] = case.replace('"stawave1"', methods)
            model = ModelInputs.of(read_simulated(made))
            found.append(measure_errors(model, made.true_speed_kn, number))
    return found


def main() -> None:
    """Simulate six double runs in moderate weather, analyse and report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=150)
    parser.add_argument("--seed", type=int, default=1)
    count, seed = vars(parser.parse_args()).values()
    with ProcessPoolExecutor() as pool:
        each = pool.map(functools.partial(analyse, seed), range(1, count + 1))
        found = np.swapaxes(list(track(each, "Ships", count)), 0, 1)
    names = [f"Near {true}, by {used}" for true in ("STAWAVE-1", "SNNM") for used in ANALYSES]
    print_scores("Ships and analysis", dict(zip(names, found, strict=True)), np.zeros(count))


if __name__ == "__main__":
    main()
