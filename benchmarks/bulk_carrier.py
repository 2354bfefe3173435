"""Why the bulk carrier in a gale needs more power here than in Alterskjær (2018).

Prints the tables of case_studies/minimum_power_bulk_carrier/README.md. Her lines are not published,
so KVLCC2's sections are stretched to her length, breadth and draught.
"""

import re
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.optimize import brentq
from tables import print_table

import bayes_trials

STUDIES = Path(__file__).resolve().parent.parent / "case_studies"
SHIP = (STUDIES / "minimum_power_bulk_carrier" / "ship.toml").read_text(encoding="utf-8")
HULL = """format = 1
sections = "sections.csv"
ship = {lpp_m = 200.0}
condition = {draught_fore_m = 11.4, draught_aft_m = 11.4}
waves = {speeds_kn = [4], angles_deg = [0]}
"""
MEASURED = """[waves]
measured_resistance_kilonewton = {}
measured_height_m = 4
measured_speed_kn = 4
"""
PUBLISHED_KW = 2000
#: For each change, the case's keys to alter and the text to add.
CHANGES: dict[str, tuple[dict[str, float], str]] = {
    "No wind at all": ({}, "[rule_2013]\nwind_speed_m_s = 0"),
    "Wind coefficient 0.7, for 1": ({}, "[rule_2013]\nwind_coefficient = 0.7"),
    "Thrust deduction 0.1, for 0.245": ({}, "[rule_2013]\nthrust_deduction = 0.1"),
    "Propeller of 7 m, for 6 m": ({"diameter_m": 7.0}, ""),
    "Block coefficient 0.78, for 0.83": ({"block_coefficient": 0.78}, ""),
    "Draught 12.5 m, for 11.4 m": ({"draught_m": 12.5}, "[rule_2013]\nspeed_kn = 4"),
    "Wind coefficient, thrust deduction and propeller together": (
        {"diameter_m": 7.0},
        "[rule_2013]\nwind_coefficient = 0.7\nthrust_deduction = 0.1",
    ),
}


def assess(folder: Path, more: str = "", **keys: float) -> dict[str, Any]:
    """Return level 2 of 2013, with sections added to her case and keys changed."""
    case = SHIP
    for key, value in keys.items():
        case = re.sub(rf"^{key} = \S+", f"{key} = {value}", case, flags=re.M)
    (folder / "ship.toml").write_text(f"{case}\n{more}\n[simulation]\nhours = 0", encoding="utf-8")
    return bayes_trials.adverse(folder / "ship.toml").summary()["rule_2013"]


def write_transfer_functions(folder: Path) -> None:
    """Write strip theory's whole.csv, and radiation.csv without the reflection at the bow."""
    sections = pd.read_csv(STUDIES / "kvlcc2" / "sections.csv")
    along, across, down = 200 / 320, 32 / 58, 11.4 / 20.8
    (sections * [along, across, down, across * down]).to_csv(folder / "sections.csv", index=False)
    (folder / "hull.toml").write_text(HULL, encoding="utf-8")
    found = pd.DataFrame(bayes_trials.seakeeping(folder / "hull.toml").summary()["responses"])
    whole = found["added_resistance_coefficient"]
    for name, values in {
        "whole": whole,
        "radiation": whole - found["reflection_coefficient"],
    }.items():
        table = {
            "wave length ratio": found["wave_length_ratio"],
            "added resistance coefficient": values,
        }
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)


def describe(name: str, found: dict[str, Any]) -> list[str]:
    """Return a row of a table."""
    period, waves = found["peak_period_s"], found["resistance_kilonewton"]["waves"]
    return [
        name,
        f"{period:.2f}" if period else "",
        f"{waves:.0f}",
        f"{found['brake_power_kw']:.0f}",
    ]


def main() -> None:
    """Change the method for waves, and then what else is assumed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_transfer_functions(folder)

        def assess_in(waves: float) -> dict[str, Any]:
            return assess(folder, MEASURED.format(waves))

        stated = assess(folder)
        implied = brentq(lambda x: assess_in(x)["brake_power_kw"] - PUBLISHED_KW, 50, 500, xtol=0.1)
        methods = {
            "The rule's transfer function, as in the case": stated,
            "SNNM": stated["by_method"]["snnm"],
            "Strip theory with reflection": assess(folder, '[waves]\ntransfer = "whole.csv"'),
            "Strip theory alone": assess(folder, '[waves]\ntransfer = "radiation.csv"'),
            "What would give his figure": assess_in(implied),
        }
        headers = ["Worst peak period, s", "Waves, kN", "Power, kW"]
        print_table(["Method for waves", *headers], [describe(*row) for row in methods.items()])
        rows = [
            [change, f"{assess(folder, more, **keys)['brake_power_kw']:.0f}"]
            for change, (keys, more) in CHANGES.items()
        ]
        print_table(["Change", "Power, kW"], rows)


if __name__ == "__main__":
    main()
