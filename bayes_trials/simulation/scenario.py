"""One simulated trial from start to finish: ship, tank, sea, runs, readings and truth."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from numpy.random import Generator, SeedSequence, default_rng

from bayes_trials.physics.constants import KILO, KNOT
from bayes_trials.records.digests import hash_content
from bayes_trials.simulation import devices, instruments, sailing, sea, ships, tank
from bayes_trials.simulation.files import format_files
from bayes_trials.simulation.logs import simulate_log
from bayes_trials.simulation.options import Device, Ship, Weather, list_witnesses
from bayes_trials.simulation.result import LOG, TRUTH, SimulatedTrial
from bayes_trials.simulation.slips.papers import Papers
from bayes_trials.simulation.slips.table import make_slip
from bayes_trials.simulation.troubles import GrossError, draw_troubles
from bayes_trials.simulation.unsteady import TIMES, simulate_unsteady
from bayes_trials.simulation.witnesses import WITNESSES, Scene, write_testimonies

# Each part draws from a stream of its own, so that an option changes only what it names.
# Add new streams at the end: a stream's place in this list decides its numbers.
_STREAMS = (
    "design",
    "hull",
    "waves",
    "tank",
    "programme",
    "sea",
    "biases",
    "noise",
    "troubles",
    "log",
    "unsteady",
    "slip",
    "drift",
    *(f"witness {name}" for name in WITNESSES),
    "device",
)


@dataclass(frozen=True)
class FleetTraits:
    """What a ship has from her fleet rather than by lot.

    She has the design, the tank tests and the hull's departures of trial number ``design``, with
    the resistance multiplied by ``resistance``.
    """

    design: int
    resistance: float
    wave_factor: float
    torque: float


def spawn_streams(seed: int, number: int) -> dict[str, Generator]:
    """Return the random streams of one trial of a series, by name."""
    children = SeedSequence(seed, spawn_key=(number,)).spawn(len(_STREAMS))
    return dict(zip(_STREAMS, map(default_rng, children), strict=True))


@dataclass(frozen=True)
class Scenario:
    """The options that a series of trials shares; see :func:`simulate`."""

    ship: Ship
    weather: Weather
    double_runs: int
    ballast: bool
    troubles: list[str]
    seed: int
    witnesses: Sequence[str] = ()
    device: Device | None = None

    def trial(
        self,
        number: int,
        *,
        log: bool = False,
        unsteady: bool = False,
        given: FleetTraits | None = None,
        slip: str | None = None,
        twin: bool = False,
    ) -> SimulatedTrial:
        """Simulate one trial of the series, counting from 1; the flags are those of :func:`simulate`.

        With ``twin`` the case is stated as for the slip, but the slip is not made.
        """
        rng = spawn_streams(self.seed, number)
        if given:
            rng |= {
                name: spawn_streams(self.seed, given.design)[name]
                for name in ("design", "hull", "tank")
            }
        troubles = draw_troubles(rng["troubles"], self.troubles, 2 * self.double_runs)
        biases = instruments.draw_biases(rng["biases"], troubles, ballast=self.ballast)

        design = ships.draw_design(rng["design"], self.ship)
        power = design.contract_power
        predicted = design.ballast if self.ballast else design.laden
        report = tank.simulate_tank(rng["tank"], predicted, design.laden, biases.draught_conversion)
        departure = ships.draw_departure(rng["hull"])
        if given:
            departure = replace(
                departure, resistance=(1 + departure.resistance) * given.resistance - 1
            )
            biases = replace(biases, torque=given.torque)
            troubles = replace(troubles, wave_factor=given.wave_factor)
        wind_level = 1 / (1 + biases.wind_coefficient)
        vessel = departure.build(predicted, wind_level)
        true_speed_kn = departure.build(design.laden, wind_level).at_power(power).speed / KNOT

        orders = sailing.draw_programme(rng["programme"], vessel, power, self.double_runs)
        track, length = orders[0].heading, vessel.hull.length
        draw_sea = partial(
            sea.draw_sea, weather=self.weather, length=length, track=track, troubles=troubles
        )
        seas = draw_sea(rng["sea"], times=[order.time for order in orders])
        seakeeping = sea.draw_seakeeping(rng["waves"], troubles)
        fitting = devices.draw_fitting(rng["device"], self.device, vessel) if self.device else None
        if fitting and fitting.rotor_area:
            orders = devices.turn_across_wind(orders)
        runs = sailing.sail(vessel, seakeeping, orders, seas, troubles)
        if fitting:
            on = sailing.sail(
                fitting.fit_to(vessel), seakeeping, orders, seas, troubles, fitting.compute_thrust
            )
            runs = [on[n] if devices.is_switched_on(n) else run for n, run in enumerate(runs)]
        rated = design.laden.at_power(sailing.POWER_SETTINGS[-1] * power)
        rated_torque = rated.shaft_power / (math.tau * rated.shaft_speed)
        witnesses, drift = list_witnesses(self.witnesses, self.troubles), instruments.NO_DRIFT
        if troubles.torque_drift or "zero-readings" in witnesses:
            drift = instruments.draw_zero_drift(rng["drift"], troubles, orders[-1].time)
        readings = instruments.measure(
            rng["noise"], runs, biases, troubles, rated_torque=rated_torque, drift=drift
        )
        scene = Scene(vessel, rated, runs, troubles, biases.torque_zero, drift)
        said = {name: WITNESSES[name](rng[f"witness {name}"], scene) for name in witnesses}

        files = format_files(design, predicted, report, readings)
        slip_record = {}
        if slip:
            made = make_slip(rng["slip"], slip, files, design)
            files = made.twin if twin else made.files
            slip_record = {} if twin else {"slip": {"name": slip, "changed": made.changed}}
        if log:
            columns = {k: v for testimony in said.values() for k, v in testimony.columns.items()}
            files[LOG] = simulate_log(rng["log"], runs, readings, columns)
        if unsteady:
            same_day = spawn_streams(self.seed, number)["sea"]
            seas = draw_sea(same_day, times=TIMES.tolist())
            drive = {"track": track, "contract_power": power, "rated_torque": rated_torque}
            files["unsteady.csv"] = simulate_unsteady(
                rng["unsteady"], vessel, seakeeping, seas, biases, **drive
            )
            files["unsteady.toml"] = files["trial.toml"].replace(
                'runs = "runs.csv"', 'log = "unsteady.csv"'
            )
        write_testimonies(Papers(files, {}, design, rng["slip"]), said.values())
        options, further = asdict(self), dict[str, Any]()
        del options["witnesses"], options["device"]
        if fitting:
            devices.write_device(Papers(files, {}, design, rng["slip"]), fitting, len(runs))
            options["device"] = self.device
            further["device"] = devices.record_truth(
                fitting, departure.build(design.laden, wind_level), runs, power
            )
        if said:
            options["witnesses"] = witnesses
            further["witnesses"] = {name: testimony.truth for name, testimony in said.items()}
        if drift.size:
            further["torque_zero_drift_percent"] = [_to_percent(drift.at(o.time)) for o in orders]
        middle = math.prod(run.ground_speed for run in runs) ** (1 / len(runs))
        truth: dict[str, Any] = {
            "format": 1,
            "simulated": True,
            "options": options,
            "trial": number,
            "true_speed_kn": round(true_speed_kn, 5),
            "guarantee_kn": round(design.guarantee / KNOT, 2),
            "ship": {
                "resistance_percent": _to_percent(departure.resistance),
                "one_minus_wake_percent": _to_percent(departure.inflow),
                "wake_in_waves_percent": _to_percent(troubles.wake_in_waves),
                "power_factor": round(
                    vessel.at_speed(middle).shaft_power / predicted.at_speed(middle).shaft_power, 5
                ),
                "wave_factor": round(seakeeping.factor, 4),
            },
            "biases": _record_biases(biases),
            **_record_gross_error(troubles.spoiled),
            **slip_record,
            **further,
            "runs": _record_runs(runs),
            "sha256": {name: hash_content(text) for name, text in files.items()},
        }
        files[TRUTH] = json.dumps(truth, indent=2) + "\n"
        return SimulatedTrial(
            f"trial-{number:03d}", files, truth["true_speed_kn"], truth["guarantee_kn"], truth
        )


def _to_percent(fraction: float) -> float:
    return round(100 * fraction, 4)


def _record_biases(biases: instruments.Biases) -> dict[str, float]:
    relative = asdict(biases)
    angles = {name: relative.pop(name) for name in ("vane", "wave_direction")}
    return {f"{name}_percent": _to_percent(size) for name, size in relative.items()} | {
        f"{name}_deg": round(math.degrees(size), 4) for name, size in angles.items()
    }


def _record_gross_error(error: GrossError | None) -> dict[str, Any]:
    if error is None:
        return {"spoiled_run": None, "gross_error": None}
    if error.quantity == "ground_speed":
        size = {"ground_speed_kn": round(error.size / KNOT, 4)}
    else:
        size = {f"{error.quantity}_percent": _to_percent(error.size)}
    return {"spoiled_run": str(error.run + 1), "gross_error": size}


def _record_runs(runs: Sequence[sailing.Run]) -> list[dict[str, Any]]:
    return [
        {
            "run": str(label),
            "speed_through_water_kn": round(run.speed / KNOT, 5),
            "current_kn": round(run.sea.current / KNOT, 5),
            "shaft_power_kw": round(run.shaft_power / KILO, 2),
            "wind_speed_m_s": round(run.sea.wind_speed, 3),
            "wave_height_m": round(run.sea.wave_height, 3),
        }
        for label, run in enumerate(runs, start=1)
    ]
