"""Her speed, her loading and the weather, with what stands in where a signal has gaps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bayes_trials.jobs.service.case.blocks import SLOWEST_STEADY
from bayes_trials.jobs.service.case.readings import Readings
from bayes_trials.physics import wind
from bayes_trials.physics.arrays import estimate_scatter
from bayes_trials.physics.constants import DAY, HOUR, KNOT
from bayes_trials.records.faults import Caution
from bayes_trials.records.logs.cleaning import measure_plateaus

if TYPE_CHECKING:
    import pandas as pd

FROZEN = 12 * HOUR
_STOPPED = 2 * KNOT
#: Draught gauges read low at speed and in a seaway, so each reading gives way to the median over
#: this time.
_DRAUGHT_WINDOW = 9 * DAY
#: A stronger wind always raises a sea, so a height of zero then stands for a missing one.
_SEA_WIND = 5.0  # m/s
#: A hindcast current must be correlated this well with what her speeds show.
_LEAST_CORRELATION = 0.15
#: No hindcast comes this near to the difference between her two speeds.
_TOO_NEAR = 0.06 * KNOT
_FEWEST_TO_COMPARE = 20


def gather_speed(readings: Readings) -> None:
    """Add her speed and her voyages, or refuse a log without a speed."""
    table, duration = readings.table, readings.blocks.duration
    for name, signal in (("water", "speed through water"), ("ground", "speed over ground")):
        if (values := readings.get_usable(signal)) is not None:
            table[name] = values
    if "water" not in table and "ground" not in table:
        raise readings.make_error(
            "The log has no speed.",
            'Add "speed through water [kn]" or "speed over ground [kn]"; or "distance over '
            'ground [nmi]" with "hours steamed [h]".',
        )
    both = "water" in table and "ground" in table
    if both and duration <= SLOWEST_STEADY:
        still, other = (measure_plateaus(table[name].to_numpy()) for name in ("water", "ground"))
        stuck = (still * duration > FROZEN) & (still > 10 * other)
        table["water"] = table["water"].mask(stuck)
    table["speed"] = table["water" if "water" in table else "ground"]
    if both:
        readings.fill_gaps("speed", table["ground"], "the speed over ground")
    moving = table.filter(["water", "ground"]).max(axis=1) > _STOPPED
    pause = table["time"].where(moving).ffill().diff() > max(2.5 * duration, HOUR)
    table["voyage"] = pause.cumsum()
    table["moving"] = moving


def gather_loading(readings: Readings) -> None:
    """Add her draught, trim and displacement."""
    table = readings.table
    fore, aft, mean, displacement = map(
        readings.get_usable, ("draught fore", "draught aft", "draught", "displacement")
    )
    if fore is not None and aft is not None:
        mean = (fore + aft) / 2 if mean is None else ((fore + aft) / 2).fillna(mean)
        trim = _smooth(readings, aft - fore)
        table["trim"] = trim.fillna(trim.median())
    for name, values in (("draught", mean), ("displacement", displacement)):
        if values is not None:
            table[name] = _smooth(readings, values)
    loads = [name for name in ("displacement", "draught") if name in table]
    if loads:
        # The displacement tells more, unless it is there less often.
        known = table[loads][table["moving"]].notna().mean()
        loads = [name for name in loads if known[name] >= 0.9 * known.max()]
        table["load"] = table[loads[0]]
        readings.fill_gaps("load", float(np.exp(np.log(table["load"]).mean())), "her usual loading")
        if loads[0] != "displacement" and "displacement" in table:
            del table["displacement"]


def _smooth(readings: Readings, values: pd.Series) -> pd.Series:
    import pandas as pd

    table = readings.table
    timed = values.where(table["moving"]).set_axis(pd.to_datetime(table["time"], unit="s"))
    windows = timed.groupby(table["voyage"].to_numpy()).rolling(
        pd.Timedelta(seconds=_DRAUGHT_WINDOW), center=True
    )
    return pd.Series(windows.median().to_numpy(), table.index)


def gather_weather(readings: Readings) -> None:
    """Add the wind, the waves and the current. An angle that is not known stays blank."""
    table, means = readings.table, readings.blocks.means
    heading = readings.get_usable("heading" if "heading" in means else "course over ground")

    def find_angle(signal: str) -> pd.Series | None:
        angle = None if heading is None else readings.get_usable(signal)
        return None if angle is None else angle - heading

    _gather_wind(readings, find_angle("true wind direction"))
    for system in ("wave", "swell"):
        if (heights := readings.get_usable(f"{system} height")) is None:
            continue
        blowing = table["wind"] > _SEA_WIND if system == "wave" and "wind" in table else False
        table[system] = heights.mask((heights == 0) & blowing)
        angle = find_angle(f"{system} direction")
        if system == "wave" and "wind_angle" in table:
            angle = table["wind_angle"] if angle is None else angle.fillna(table["wind_angle"])
        if angle is not None:
            table[f"{system}_angle"] = angle
    if "wind" in table:
        usual = float(np.sqrt((table["wind"][table["moving"]] ** 2).mean()))
        readings.fill_gaps("wind", usual, "her usual wind")
    for system in ("wave", "swell"):
        if system in table:
            words = "the wind" if "wind" in table else "its usual height"
            readings.fill_gaps(system, _predict_heights(readings, system), words)
    _gather_current(readings, find_angle("current direction"))


def _gather_wind(readings: Readings, true_angle: pd.Series | None) -> None:
    table = readings.table
    speed, angle, stated = map(
        readings.get_usable, ("relative wind speed", "relative wind direction", "true wind speed")
    )
    if speed is not None and angle is not None:
        ground = table["ground"].fillna(table["speed"]) if "ground" in table else table["speed"]
        read = wind.vector(speed=speed.to_numpy(), direction=angle.to_numpy())
        true = wind.true_wind(relative=read, ground_speed=ground.to_numpy(), heading=0.0)
        height = readings.inputs.case.ship.anemometer_height_m or 10
        true = wind.at_height(true, measured_at=height, wanted_at=10, exponent=wind.USUAL_PROFILE)
        table["wind"], table["wind_angle"] = np.abs(true), np.angle(true)
        if stated is not None:
            readings.fill_gaps("wind", stated, "the true wind")
        if true_angle is not None:
            table["wind_angle"] = table["wind_angle"].fillna(true_angle)
    elif stated is not None:
        table["wind"] = stated
        if true_angle is not None:
            table["wind_angle"] = true_angle


def _predict_heights(readings: Readings, system: str) -> pd.Series | float:
    """Return the root mean square height in each row's wind, as the rows with both show it."""
    from scipy.optimize import nnls

    table = readings.table
    known = table["moving"] & table[system].notna()
    energy = table[system][known].clip(upper=table[system][known].quantile(0.995)) ** 2
    if "wind" not in table or not known.any():
        return float(np.sqrt(energy.mean()))
    basis = np.vander((table["wind"].fillna(0) / 10) ** 2, 3)
    weights = 1 / (1 + basis[known, 1])  # as the scatter grows with the wind
    fitted = nnls(basis[known] * weights[:, None], energy * weights)[0]
    return 0 * table["wind"] + np.sqrt(basis @ fitted)


def _gather_current(readings: Readings, angle: pd.Series | None) -> None:
    """Add a hindcast current along her course, if her own speeds bear it out."""
    table = readings.table
    if (current := readings.get_usable("current")) is None:
        return
    along = current if angle is None else current * np.cos(angle)
    if objection := _question_current(readings, along):
        readings.notes.append(Caution(f"The current is not used: {objection}"))
    else:
        table["current"] = along


def _question_current(readings: Readings, along: pd.Series) -> str:
    table = readings.table
    if "ground" not in table:
        return "the log has no speed over ground."
    if along.min() >= 0:
        return (
            'it has no sign. Give its part along her course, positive from astern; or add "current '
            'direction [deg]" and her heading.'
        )
    by_power = np.cbrt(table["power"] / (table["power"] / table["ground"] ** 3).median())
    shown = table["ground"] - (table["water"] if "water" in table else by_power)
    both = table["moving"] & shown.notna() & along.notna()
    if both.sum() < _FEWEST_TO_COMPARE or not along[both].std():
        return "it is there for too few rows."
    if "water" in table and estimate_scatter((shown.abs() - along.abs())[both]) < _TOO_NEAR:
        return "it is the difference of her two speeds, and so no second witness. Give a hindcast."
    # From one day to the next, which leaves out what loading and fouling do.
    days = table["time"][both] // min(DAY, np.ptp(table["time"]) / _FEWEST_TO_COMPARE)
    first, second = (x[both].groupby(days).median().diff().rank() for x in (shown, along))
    if not abs(first.corr(second)) > _LEAST_CORRELATION:
        return "her speed over ground does not follow it. Check its direction and her heading."
    return ""
