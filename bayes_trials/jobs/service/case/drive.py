"""Her power, from whichever of a torque meter, a load indicator and her fuel the log has."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bayes_trials.jobs.service.case.readings import Readings
from bayes_trials.jobs.service.case.reports import FUEL_HEAT
from bayes_trials.physics.arrays import estimate_scatter
from bayes_trials.physics.constants import KILO
from bayes_trials.physics.power import shaft_power
from bayes_trials.records.faults import Caution
from bayes_trials.ship.engine import REFERENCE_LCV, build_flat_test

#: Of a slow-speed diesel at sea, where the case does not say.
USUAL_SFOC = 180.0  # g/kWh
#: Fuel that gives a power further than this factor from the meter's is not the main engine's.
_FAR = 1.7
#: Two instruments cannot agree from row to row more closely than this.
_TOO_STEADY = 0.0025
_FEWEST_TO_COMPARE = 20
_CALCULATED = "it follows the power so exactly that one must be calculated from the other."

#: A signal by the suffix of each shaft, or under "" for the whole ship.
_ByShaft = dict[str, Any]


def gather_drive(readings: Readings) -> None:
    """Add the power and each shaft's figures to the table, or refuse a log without power."""
    table, ship = readings.table, readings.inputs.case.ship
    powers = _read_meters(readings)
    if not powers:
        powers = _read_load_indicators(readings)
    if readings.inputs.calibration and not readings.by_load_indicator:
        readings.notes.append(
            Caution(
                "ship.load_calibration is not used: the log has power, or lacks the indicator or "
                "the rpm."
            )
        )
    if powers and "" not in powers and len(powers) != (ship.shafts or max(len(powers), 2)):
        raise readings.make_error(
            f"The log has the power of {len(powers)} named shaft(s), which may not be all.",
            "Give every shaft's power, and their number as ship.shafts in a case file.",
        )
    if powers:
        table["meter"] = sum(powers.values())
    _read_fuel(readings)
    powers = powers if "meter" in table else {}
    if "meter" not in table and "fuel" not in table:
        raise readings.make_error(
            "The log has no power and no fuel.",
            'Add "shaft power [kW]", or torque and rpm; or "main engine fuel [t]" with "hours '
            'steamed [h]"; or rpm and "load indicator" with ship.load_calibration in a case file.',
        )
    table["power"] = table["meter" if powers else "fuel"]
    if powers and "fuel" in table:
        readings.fill_gaps("power", table["fuel"], "the fuel")
    _gather_shafts(readings, powers or {"": table["power"]})


def _get_shafts(readings: Readings, name: str) -> _ByShaft:
    means = readings.blocks.means
    return {shaft: means[name + shaft] for shaft in readings.blocks.log.shafts(name)}


def _pick_shaft(signals: _ByShaft, shaft: str) -> Any:
    return signals.get(shaft, signals.get(""))


def _read_meters(readings: Readings) -> _ByShaft:
    inputs, turning = readings.inputs, _get_shafts(readings, "shaft speed")

    def list_sources() -> Iterator[_ByShaft]:
        for kind in ("shaft", "delivered", "brake"):
            factor = inputs.case.ship.transmission(kind) / inputs.shaft_efficiency
            yield {s: power * factor for s, power in _get_shafts(readings, f"{kind} power").items()}
        torques = _get_shafts(readings, "shaft torque")
        if all(_pick_shaft(turning, shaft) is not None for shaft in torques):
            yield {
                s: shaft_power(torque=q, shaft_speed=_pick_shaft(turning, s))
                for s, q in torques.items()
            }

    powers, *others = [source for source in list_sources() if source] or [{}]
    for other in others:
        if other.keys() == powers.keys():
            # The power's gaps are filled from the torque, at their usual ratio.
            powers = {s: p.fillna(other[s] * (p / other[s]).median()) for s, p in powers.items()}
    return powers


def _read_load_indicators(readings: Readings) -> _ByShaft:
    loads, turning = _get_shafts(readings, "load indicator"), _get_shafts(readings, "shaft speed")
    calibration = readings.inputs.calibration
    if not (loads and calibration and all(_pick_shaft(turning, s) is not None for s in loads)):
        return {}
    each = (readings.inputs.case.ship.shafts or 1) if "" in loads else 1
    readings.by_load_indicator = True
    readings.table["load indicator"] = sum(loads.values()) / len(loads)
    return {
        shaft: each * np.polyval(calibration.line, load) * _pick_shaft(turning, shaft)
        for shaft, load in loads.items()
    }


def _read_fuel(readings: Readings) -> None:
    """Add the shaft power that the fuel gives, unless it is no witness beside the meter."""
    table, inputs, means = readings.table, readings.inputs, readings.blocks.means
    if FUEL_HEAT not in means:
        return
    test = inputs.shop_test or build_flat_test(USUAL_SFOC)
    brake = test.compute_power(means[FUEL_HEAT] / (REFERENCE_LCV * KILO**2), REFERENCE_LCV)
    power = brake * inputs.case.ship.transmission("brake") / inputs.shaft_efficiency
    objection = _question_fuel(power, table["meter"]) if "meter" in table else ""
    if objection == _CALCULATED and np.isfinite(power).sum() > 1.1 * table["meter"].count():
        readings.notes.append(Caution(f"Only the fuel is used, which has more rows: {objection}"))
        table["fuel"] = power
        del table["meter"]
    elif objection:
        readings.notes.append(Caution(f"The fuel is not used as a measure of power: {objection}"))
    else:
        table["fuel"] = power


def _question_fuel(fuel: Any, meter: Any) -> str:
    both = (fuel > 0) & (meter > 0.3 * meter.quantile(0.9))
    if both.sum() < _FEWEST_TO_COMPARE:
        return ""
    load, ratio = np.log(meter[both] / meter[both].median()), np.log(fuel[both] / meter[both])
    if abs(ratio.median()) > math.log(_FAR):
        return (
            f"it gives {math.exp(ratio.median()):.2g} times the power that was measured. Check "
            "the units of both, and state [engine] sfoc_g_kwh."
        )
    usual = np.abs(ratio - ratio.median()) < 0.2
    if usual.sum() >= _FEWEST_TO_COMPARE:
        basis = np.vander(load[usual], 3)
        left = ratio[usual] - basis @ np.linalg.lstsq(basis, ratio[usual])[0]
        if estimate_scatter(left) < _TOO_STEADY:
            return _CALCULATED
    return ""


def _gather_shafts(readings: Readings, powers: _ByShaft) -> None:
    table, turning = readings.table, _get_shafts(readings, "shaft speed")
    if "" in powers:
        count = readings.inputs.case.ship.shafts or max(len(turning), 1)
        powers = dict.fromkeys(
            turning if len(turning) == count else "abcd"[:count], powers[""] / count
        )
    pitches = _get_shafts(readings, "propeller pitch") or {
        shaft: 0.7 * math.pi * np.tan(angle)
        for shaft, angle in _get_shafts(readings, "pitch angle").items()
    }
    thrusts = {
        shaft: thrust / (len(powers) if shaft == "" else 1)
        for shaft, thrust in _get_shafts(readings, "thrust").items()
    }
    for number, (shaft, power) in enumerate(powers.items()):
        table[f"power:{number}"] = power
        for name, signals in (("shaft speed", turning), ("pitch", pitches), ("thrust", thrusts)):
            if (values := _pick_shaft(signals, shaft)) is not None:
                table[f"{name}:{number}"] = values
