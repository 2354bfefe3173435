"""Further instruments on a simulated trial: what each adds to the files, and its true errors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator

from bayes_trials.physics.constants import HOUR, KILO, KNOT
from bayes_trials.simulation import engine
from bayes_trials.simulation.instruments import ZeroDrift
from bayes_trials.simulation.result import SFOC
from bayes_trials.simulation.sailing import Run
from bayes_trials.simulation.slips.papers import Papers
from bayes_trials.simulation.speed_log import draw_speed_log, measure_speed
from bayes_trials.simulation.troubles import Troubles
from bayes_trials.simulation.vessel import OperatingPoint, Vessel

WATER_SPEED = "speed through water [kn]"
_DIRECT_DRIVE = {"ship.gear_efficiency": 1.0}
_USUAL_LOAD = engine.Load(0.87, 0.87 ** (1 / 3))  # the contract's, for which efficiencies are given


@dataclass(frozen=True)
class Scene:
    """What there is to witness. ``torque_zero`` is the meter's before it drifts, over the rating."""

    vessel: Vessel
    rated: OperatingPoint
    runs: Sequence[Run]
    troubles: Troubles
    torque_zero: float
    drift: ZeroDrift

    @property
    def loads(self) -> list[engine.Load]:
        """The engine's load on each run. There is no gear, so brake power is shaft power."""
        power, speed = self.rated.shaft_power, self.rated.shaft_speed
        return [
            engine.Load(run.shaft_power / power, run.order.shaft_speed / speed, run.order.time)
            for run in self.runs
        ]


@dataclass(frozen=True)
class Testimony:
    """One witness's true errors, and its columns of the runs, keys of the case and own files."""

    truth: dict[str, Any]
    columns: dict[str, list[float]] = field(default_factory=dict)
    keys: dict[str, float | str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)


def count_decimals(header: str) -> int:
    """Return the decimals with which a witness's column is written."""
    return 3 if header == WATER_SPEED else 1


def write_testimonies(papers: Papers, testimonies: Iterable[Testimony]) -> None:
    """Add what the witnesses say to a trial's files."""
    for testimony in testimonies:
        papers.files |= testimony.files
        for key, value in testimony.keys.items():
            papers.write_key(key, value)
        for header, values in testimony.columns.items():
            cells = [f"{value:.{count_decimals(header)}f}" for value in values]
            papers.write_table(papers.read_table() | {header: cells})


def _read_log(rng: Generator, scene: Scene) -> Testimony:
    log = draw_speed_log(rng, scene.troubles)
    speeds = [measure_speed(rng, log, scene.vessel, run) for run in scene.runs]
    truth = _record_errors(speeds, [run.speed for run in scene.runs], asdict(log))
    return Testimony(truth, {WATER_SPEED: [speed / KNOT for speed in speeds]})


def _read_fuel(rng: Generator, scene: Scene) -> Testimony:
    fuel, rating, loads = (
        engine.draw_fuel_system(rng, scene.troubles),
        scene.rated.shaft_power,
        scene.loads,
    )
    shop = engine.simulate_shop_test(rng, fuel)
    flows = [fuel.read(load) * rng.normal(1, 0.004) for load in loads]
    foreseen = [
        load.power
        * np.interp(load.power, *np.transpose(shop).tolist())
        * engine.REFERENCE_LCV
        / fuel.lcv
        for load in loads
    ]
    design = ("best_sfoc", "best_load", "curvature", "lcv", "warmest")
    errors = {name: size for name, size in asdict(fuel).items() if name not in design}
    rows = (f"{x * rating / KILO:.0f},{sfoc / engine.GRAM_PER_KWH:.1f}\n" for x, sfoc in shop)
    return Testimony(
        _record_errors(flows, foreseen, errors),
        {"fuel flow [kg/h]": [flow * rating * HOUR for flow in flows]},
        {
            **_DIRECT_DRIVE,
            "engine.sfoc": SFOC,
            "engine.fuel_lcv_mj_kg": fuel.lcv / KILO**2,
            "uncertainty.fuel_power_percent": engine.FUEL_POWER_PERCENT,
        },
        {SFOC: "brake power [kW],sfoc [g/kWh]\n" + "".join(rows)},
    )


def _read_indicated(rng: Generator, scene: Scene) -> Testimony:
    machine, names = engine.draw_indicator(rng), ("indicated", "mechanical")
    return _read_input_power(rng, scene, machine, names, misstatement=0.01, noise=0.01)


def _read_electric(rng: Generator, scene: Scene) -> Testimony:
    machine, names = engine.draw_drive(rng), ("electric", "drive")
    return _read_input_power(rng, scene, machine, names, misstatement=0.005, noise=0.002)


def _read_input_power(
    rng: Generator,
    scene: Scene,
    machine: engine.Indicator | engine.Drive,
    names: tuple[str, str],
    *,
    misstatement: float,
    noise: float,
) -> Testimony:
    """Read the power that goes into a machine; ``names`` are those of it and of its efficiency."""
    efficiency = _USUAL_LOAD.power / machine.compute_input(_USUAL_LOAD)
    stated = round(efficiency * rng.normal(1, misstatement), 3)
    powers = [machine.read(load) * rng.normal(1, noise) for load in scene.loads]
    errors = asdict(machine) | {"efficiency_error": stated / efficiency - 1}
    return Testimony(
        _record_errors(powers, [load.power / stated for load in scene.loads], errors),
        {f"{names[0]} power [kW]": [power * scene.rated.shaft_power / KILO for power in powers]},
        {**_DIRECT_DRIVE, f"engine.{names[1]}_efficiency": stated},
    )


def _read_zeros(rng: Generator, scene: Scene) -> Testimony:
    """The shaft never stands quite free of torque, so each reading has an error."""
    rating = scene.rated.shaft_power / (math.tau * scene.rated.shaft_speed) / KILO
    truth, keys = {}, dict[str, float | str]()
    for when, time in (("before", scene.drift.start), ("after", scene.drift.end)):
        zero = rating * (scene.torque_zero + scene.drift.at(time))
        truth[f"{when}_knm"] = round(zero, 3)
        keys[f"condition.torque_zero_{when}_knm"] = round(zero + rating * rng.normal(0, 0.0015), 1)
    return Testimony(truth, keys=keys)


def _record_errors(
    read: Sequence[float], faultless: Sequence[float], parts: dict[str, float]
) -> dict[str, float]:
    level = float(np.mean(np.divide(read, faultless))) - 1
    return {f"{name}_percent": round(100 * x, 4) for name, x in ({"error": level} | parts).items()}


WITNESSES: dict[str, Callable[[Generator, Scene], Testimony]] = {
    "log": _read_log,
    "fuel": _read_fuel,
    "indicated": _read_indicated,
    "electric": _read_electric,
    "zero-readings": _read_zeros,
}
