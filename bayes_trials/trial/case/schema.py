"""The keys of a trial's case file. Units are part of the names; docs/input.md describes them."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from bayes_trials.records.casefile import Section

Length = Annotated[float, Field(gt=0, le=600, description="a length in metres")]
Draught = Annotated[float, Field(gt=0, le=40, description="a draught in metres")]
Height = Annotated[float, Field(ge=1, le=120, description="metres above the water")]
Power = Annotated[float, Field(gt=0, le=1e6, description="a power in kW")]
Efficiency = Annotated[float, Field(ge=0.8, le=1, description="a fraction, such as 0.99")]


class Ship(Section):
    """What does not change with her loading."""

    name: str = "Unnamed ship"
    lpp_m: Length | None = None
    breadth_m: float | None = Field(None, gt=0, le=130, description="a breadth in metres")
    propeller_diameter_m: float | None = Field(None, gt=0, le=15, description="metres")
    propeller: Literal["fixed-pitch", "controllable-pitch"] = "fixed-pitch"
    shafts: int | None = Field(None, ge=1, le=4)
    shaft_efficiency: Efficiency | None = None
    gear_efficiency: Efficiency | None = None


class Condition(Section):
    """The ship as she ran."""

    draught_fore_m: Draught | None = None
    draught_aft_m: Draught | None = None
    block_coefficient: float | None = Field(None, ge=0.25, le=1, description="such as 0.82")
    bow_length_m: Length | None = None
    frontal_area_m2: float | None = Field(None, gt=0, le=10_000, description="an area in m²")
    anemometer_height_m: Height | None = None
    wind_reference_height_m: Height = 10.0
    wind_coefficients: str | None = None
    air_density_kg_m3: float | None = Field(None, ge=1, le=1.5, description="such as 1.225")
    tank: str | None = None
    propulsive_efficiency: float | None = Field(None, ge=0.2, le=1, description="such as 0.70")
    xi_power: float | None = Field(None, ge=-0.7, le=0.5, description="usually −0.3 to 0")
    xi_shaft_speed: float | None = Field(None, ge=0.1, le=0.5, description="usually 0.2 to 0.3")


class Corrections(Section):
    """Which corrections to make. Unless told, each is made if the data for it are there."""

    wind: Literal["table", "none"] | None = None
    wind_averaging: bool = True
    waves: Literal["stawave1", "none"] | None = None


class Current(Section):
    """The shape of the current in time, and what stands in for missing times or headings."""

    shape: Literal["polynomial", "tidal", "none"] = "polynomial"
    order: int | None = Field(None, ge=0, le=30)
    directions: Literal["alternating", "same"] | None = None
    run_interval_min: float = Field(60.0, ge=1, le=360, description="minutes between runs")


class Contract(Section):
    """The guarantee."""

    speed_kn: float | None = Field(None, gt=0, le=80, description="a speed in knots")
    speed_uncertainty_kn: float = Field(0.0, ge=0, le=2, description="knots")
    max_uncertainty_kn: float | None = Field(None, gt=0, le=5, description="knots")
    brake_power_kw: Power | None = None
    shaft_power_kw: Power | None = None
    delivered_power_kw: Power | None = None
    effective_power_kw: Power | None = None
    sea_margin_percent: float = Field(0.0, ge=0, le=60, description="per cent, such as 15")
    draught_m: Draught | None = None
    tank: str | None = None


class Case(Section):
    """A whole case file."""

    format: Literal[1]
    runs: str
    note: str = ""
    ship: Ship = Ship()
    condition: Condition = Condition()
    corrections: Corrections = Corrections()
    current: Current = Current()
    contract: Contract = Contract()
    uncertainty: dict[str, float] = Field(default_factory=dict)
    expected: dict[str, float] = Field(default_factory=dict)
