"""The engine as a measure of power: its efficiencies, and its fuel consumption on the test bed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import numpy as np
from pydantic import Field

from bayes_trials.physics.arrays import Floats
from bayes_trials.physics.constants import KILO
from bayes_trials.records import units
from bayes_trials.records.casefile import Section
from bayes_trials.records.faults import refuse
from bayes_trials.records.fields import Power
from bayes_trials.records.headers import Column
from bayes_trials.records.record import Record, Series
from bayes_trials.records.table import Table
from bayes_trials.ship.tables import sort_rows

#: The lower calorific value [MJ/kg] to which a shop test's consumption is referred (ISO 3046).
REFERENCE_LCV = 42.7
G_KWH = units.UNITS["g/kWh"].size
_SFOC = (100, 500)  # g/kWh: below the best diesel engine, and above a steam plant

SHOP_TEST = (
    Column(
        "brake power",
        units.POWER,
        aliases=("power", "engine power", "shaft power", "output", "engine output", "bhp"),
        required=True,
        low=1.0,
    ),
    Column(
        "sfoc",
        units.Quantity("specific consumption", {"g/kWh": "g/kWh|g/(kWh)|g kW-1 h-1"}),
        aliases=("sfc", "bsfc", "specific fuel oil consumption", "specific fuel consumption"),
        required=True,
        low=_SFOC[0] * G_KWH,
        high=_SFOC[1] * G_KWH,
    ),
)

_Efficiency = Annotated[float, Field(ge=0.6, le=1, description="a fraction, such as 0.93")]


class Engine(Section):
    """The main engines or motors, all taken together."""

    mcr_kw: Power | None = None
    mcr_rpm: float | None = Field(None, ge=5, le=5000, description="of the propeller, at the MCR")
    ncr_kw: Power | None = None
    ncr_percent: float | None = Field(None, ge=20, le=100, description="of the MCR, such as 85")
    shaft_machine_efficiency: _Efficiency | None = None
    sfoc_g_kwh: float | None = Field(None, ge=_SFOC[0], le=_SFOC[1], description="such as 168")
    sfoc: str | None = None
    fuel_lcv_mj_kg: float = Field(REFERENCE_LCV, ge=15, le=55, description="such as 42.7")
    fuel_density_kg_m3: float | None = Field(None, ge=400, le=1100, description="such as 860")
    mechanical_efficiency: _Efficiency | None = None
    drive_efficiency: _Efficiency | None = None


class ShopTest(Record):
    """Specific consumption [kg/J] of the reference fuel against brake power, in order of power."""

    power: Series
    sfoc: Series

    def compute_power(self, flow: Floats, lcv_mj_kg: float) -> Floats:
        """Return the brake power that burns this fuel. Beyond the test, its end values hold."""
        reference = flow * lcv_mj_kg / REFERENCE_LCV
        return reference / np.interp(reference, self.power * self.sfoc, self.sfoc)


def build_flat_test(sfoc_g_kwh: float) -> ShopTest:
    """Return the test of an engine that burns alike at every load."""
    return ShopTest(power=np.array([KILO]), sfoc=np.array([sfoc_g_kwh * G_KWH]))


def choose_shop_test(engine: Engine, read: Callable[[str], ShopTest | None]) -> ShopTest | None:
    """Return the table that the case names, as ``read`` gives it; or else its one figure, if any."""
    if engine.sfoc:
        return read(engine.sfoc)
    return build_flat_test(engine.sfoc_g_kwh) if engine.sfoc_g_kwh else None


def read_shop_test(table: Table) -> ShopTest:
    """Return a shop test, in which more power must take more fuel."""
    order = sort_rows(table, "brake power")
    power, sfoc = table["brake power"][order], table["sfoc"][order]
    problem = "The engine would burn no more here than at a lower power."
    refuse(
        table.fault(
            "sfoc", order[place + 1], problem, "Check this line and the one for that power."
        )
        for place in np.flatnonzero(np.diff(power * sfoc) <= 0)
    )
    return ShopTest(power=power, sfoc=sfoc)
