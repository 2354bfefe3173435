"""The run table of a trial that is still to be sailed."""

from __future__ import annotations

import numpy as np

from bayes_trials.physics import spectra, wind
from bayes_trials.physics.curves import LogCurve, speed_at_power
from bayes_trials.records.faults import Fault, InputError
from bayes_trials.ship.curves import Tank
from bayes_trials.trial.case.schema import Case


def tabulate_planned_runs(
    case: Case, tank: Tank | None, calm_power: float | None, file: str
) -> str:
    """Return the runs of the case's [plan] as a run table, each on the tank's curve."""
    plan = case.plan
    if tank is None or calm_power is None:
        key = "condition.tank" if tank is None else "contract.shaft_power_kw"
        raise InputError(
            Fault(
                file,
                f"key {key}",
                "A plan needs the tank's curve and the contract's power.",
                "Add it.",
            )
        )
    if len(plan.double_runs) != len(plan.power_percent):
        problem = f"There are {len(plan.double_runs)} counts for {len(plan.power_percent)} powers."
        raise InputError(
            Fault(file, "key plan.double_runs", problem, "Give one for each of power_percent.")
        )
    setting = np.repeat(np.arange(len(plan.double_runs)), 2 * np.array(plan.double_runs))
    order, power = np.arange(len(setting)), calm_power * np.array(plan.power_percent)[setting] / 100
    curve, heading = LogCurve.through(tank.speed, tank.power), np.pi * (order % 2)
    speed = speed_at_power(lambda x: curve.at(x)[0], power, tank.speed.mean())
    true = wind.vector(speed=plan.wind_speed_m_s, direction=np.radians(plan.weather_off_track_deg))
    aloft = wind.at_height(
        true,
        measured_at=10,
        wanted_at=case.condition.anemometer_height_m or 10,
        exponent=wind.USUAL_PROFILE,
    )
    relative = wind.relative_wind(true=aloft, ground_speed=speed, heading=heading)
    by_tank = None if tank.shaft_speed is None else np.interp(speed, tank.speed, tank.shaft_speed)
    columns = {
        "time [min]": order * plan.interval_min,
        "setting": setting + 1,
        "heading [rad]": heading,
        "speed over ground [m/s]": speed,
        # Only the ratios of shaft speeds matter to the uncertainty.
        "shaft speed [1/s]": (case.contract.shaft_speed_rpm or 100)
        / 60
        * np.cbrt(power / calm_power)
        if by_tank is None
        else by_tank,
        f"{tank.power_kind} power [W]": power,
        "relative wind speed [m/s]": np.abs(relative),
        "relative wind direction [rad]": np.angle(relative),
        "wave height [m]": plan.wave_height_m,
        "wave period [s]": plan.wave_period_s or spectra.developed_period(plan.wave_height_m),
        "wave direction [deg]": plan.weather_off_track_deg,
    }
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    return (
        "\n".join([",".join(columns), *(",".join(f"{x:.15e}" for x in row) for row in rows)]) + "\n"
    )
