"""Bad input is refused with its file, its line or key, and a cure."""

import pytest

from bayes_trials import InputError

POWER, RPM, SPEED = "shaft power [kW]", "shaft speed [rpm]", "speed over ground [kn]"
RUNS, TANK, WIND = "runs.csv", "tank.csv", "wind.csv"


def refused(case, file, *words):
    with pytest.raises(InputError) as caught:
        case.read()
    fault = caught.value.faults[0]
    assert fault.file.endswith(file)
    assert fault.cure
    for word in words:
        assert word in str(fault)


@pytest.mark.parametrize(
    ("section", "keys", "key", "words"),
    [
        ("ship", {"lpp": 267}, "lpp", "Did you mean lpp_m"),
        ("ship", {"lpp_m": '"long"'}, "lpp_m", "must be a number"),
        ("ship", {"shaft_efficiency": 99}, "shaft_efficiency", "at most 1"),
        ("ship", {"breadth_m": 4.4}, "breadth_m", "Check lpp_m"),
        ("condition", {"bow_length_m": 250}, "bow_length_m", "95 %"),
        ("condition", {"bow_length_m": None}, "bow_length_m", 'waves = "none"'),
        ("condition", {"frontal_area_m2": None}, "frontal_area_m2", 'wind = "none"'),
        ("current", {"shape": '"tidal"', "order": 2}, "order", "Remove"),
        ("contract", {"brake_power_kw": 14000}, "shaft_power_kw", "Keep the one"),
        ("contract", {"shaft_power_kw": None}, "shaft_power_kw", "Add one of"),
        ("contract", {"sea_margin_percent": 0.15}, "sea_margin_percent", "Write 15"),
        ("contract", {"draught_m": 18}, "tank", "contract draught"),
        (
            "contract",
            {"shaft_power_kw": None, "effective_power_kw": 9000},
            "effective_power_kw",
            "convert",
        ),
        ("uncertainty", {"torque": 1}, "torque", "torque_percent"),
        ("uncertainty", {"torque_percent": -1}, "torque_percent", "without a sign"),
        ("uncertainty", {"torque_percent": 500}, "torque_percent", "default"),
        ("uncertainty", {"speed_scatter_kn": 0}, "speed_scatter_kn", "small positive"),
        ("expected", {"xi_power": -0.2}, "xi_power", "under [condition]"),
        ("expected", {"speed_scatter_kn": 0.1}, "speed_scatter_kn", "under [uncertainty]"),
    ],
)
def test_bad_keys(case, section, keys, key, words):
    refused(case.set(section, **keys), "trial.toml", f"key {section}.{key}:", words)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [("tank", '"tank.csv"', "condition.tank"), ("draught_m", 18, "condition.draught_aft_m")],
)
def test_the_contract_draught_needs_the_trial_draught(case, key, value, words):
    case.set("condition", tank=None, draught_aft_m=None).set("contract", **{key: value})
    refused(case, "trial.toml", f"key {words}")


@pytest.mark.parametrize(
    ("file", "columns", "words"),
    [
        (RUNS, [SPEED], '"speed over ground" is missing'),
        (RUNS, ["heading"], '"heading" is missing'),
        (RUNS, ["relative wind direction"], 'without the column "relative wind direction'),
        (RUNS, ["wave direction"], 'without the column "wave direction'),
        (TANK, [POWER], "no column of power"),
        (WIND, ["resistance"], 'no column "resistance coefficient"'),
    ],
)
def test_missing_columns(case, file, columns, words):
    refused(case.drop(*columns, file=file), file, words)


def test_several_settings_need_power_or_shaft_speed(case):
    refused(case.drop("shaft"), "trial.toml", "key runs", "several settings")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        (RUNS, "12.835", "n/a", ["line 4", SPEED, "not a number"]),
        (RUNS, "12.835", "", ["line 4", SPEED, "blank"]),
        (RUNS, "12.835", "-12.8", ["line 4", "least possible"]),
        (RUNS, "12.835", "24.95", ["line 4", "Run 3 shows 24.9"]),
        (RUNS, "9914", "991", ["line 4", "Run 3"]),
        (RUNS, "75.27", "57.27", ["line 4", "for its shaft speed"]),
        (RUNS, "3,2026", "2,2026", ["line 4", "appears twice"]),
        (RUNS, "08:14", "07:01", ["line 4", "within a minute"]),
        (RUNS, "05-12 08:14", "09-12 08:14", ["line 4", "Check this date"]),
        (RUNS, "08:14,1,23", "08:14,1,123", ["line 4", "reciprocal"]),
        (RUNS, "ground [kn]", "ground", ["line 1", "no unit"]),
        (RUNS, "ground [kn]", "ground [m/s]", ["speed over ground", "knots given as m/s"]),
        (RUNS, "speed [m/s]", "speed [kn]", ["relative wind speed", "knots given as m/s"]),
        (RUNS, "power [kW]", "power [W]", ["shaft power", "W, kW or MW"]),
        (RUNS, "shaft power [kW]", "shaft power port [kW]", ["1 shaft(s)", "every shaft"]),
        (TANK, "4450.3", "3450.3", ["line 4", "rises with speed"]),
        (TANK, "10.296", "9.724", ["line 4", "same value"]),
        (WIND, "180,", "170,", ["ahead to astern"]),
        (WIND, "0,0.83", "0,-0.83", ["line 2", "change every sign"]),
    ],
)
def test_bad_cells_and_headers(case, file, old, new, words):
    refused(case.replace(old, new, file), file, *words)


@pytest.mark.parametrize(
    ("file", "column", "factor", "blamed", "words"),
    [
        (RUNS, "relative wind speed [m/s]", 1.944, RUNS, "knots given as m/s"),
        (RUNS, "heading [deg]", 0.017453, RUNS, "heading [rad]"),
        (TANK, "speed [kn]", 1.944, RUNS, "tank.csv has"),
        (TANK, "speed [kn]", 0.514, RUNS, "tank.csv has"),
        (TANK, POWER, 0.001, "trial.toml", "key condition.tank"),
    ],
)
def test_a_column_in_another_unit(case, file, column, factor, blamed, words):
    refused(case.change(column, lambda x: round(x * factor, 4), file=file), blamed, words)


def test_a_contract_speed_in_metres_per_second(case):
    refused(case.set("contract", speed_kn=7.36), RUNS, "contract.speed_kn", "Check the units")


def test_a_contract_curve_in_another_unit(case):
    case.write(case.rows(TANK), "deep.csv").replace("[kn]", "[m/s]", "deep.csv")
    refused(case.set("contract", tank='"deep.csv"'), "trial.toml", "key contract.tank", "units")


def test_a_speed_beyond_the_ships_length(case):
    case.set("ship", lpp_m=1, breadth_m=0.2).set("condition", bow_length_m=0.2)
    refused(case, RUNS, "beyond a ship of 1 m")


def test_power_that_changes_at_one_shaft_speed_needs_a_controllable_pitch(case):
    refused(case.change(RPM, lambda _: 80), RUNS, "controllable-pitch")
    assert len(case.set("ship", propeller='"controllable-pitch"').read().runs) == 12


@pytest.mark.parametrize(("file", "count", "words"), [(RUNS, 1, "needs 2"), (TANK, 2, "three")])
def test_too_few_rows(case, file, count, words):
    refused(case.write(case.rows(file)[:count], file), file, words)


@pytest.mark.parametrize(
    ("added", "dropped", "shafts", "words"),
    [
        (["torque [kN m]"], [], None, "times what torque"),
        (["torque [kN m]"], [POWER, RPM], None, "only together with shaft speed"),
        (["torque [kN m]"], [POWER], 2, "one shaft's or the sum"),
        (["torque 1 [kN m]", "torque 2 [kN m]"], [POWER], 3, "ship.shafts is 3"),
        (["shaft power 1 [kW]", "shaft power 2 [kW]"], [], None, "names no shaft"),
        (
            ["torque 1 [kN m]", "torque 2 [kN m]", "shaft speed ps [rpm]", "shaft speed sb [rpm]"],
            [POWER, RPM],
            2,
            "but shaft speed for",
        ),
        (["direction"], ["heading", "relative", "wave"], None, "greatest possible"),
    ],
)
def test_columns_at_odds(case, added, dropped, shafts, words):
    case.write([row | dict.fromkeys(added, 900) for row in case.rows()]).drop(*dropped)
    refused(case.set("ship", shafts=shafts), RUNS, words)


def test_a_direction_is_one_way_or_the_other(case):
    case.drop("heading", "relative", "wave")
    refused(case.write([row | {"direction": 0} for row in case.rows()]), RUNS, "line 2", "+1 or −1")


def test_a_run_left_out_does_not_turn_the_later_runs_about(case):
    case.drop("heading", "relative", "wave").set("current", directions='"alternating"')
    case.write([row for row in case.rows() if row["run"] != "3"])
    refused(case, RUNS, "line 4", "Run 4 follows run 2")


def test_effective_power_in_the_tank_needs_an_efficiency(case):
    case.drop("propulsive", file=TANK).replace("shaft power", "effective power", TANK)
    refused(case, "trial.toml", "key condition.tank", "propulsive efficiency")


def test_effective_power_cannot_exceed_delivered_power(case):
    case.drop("propulsive", file=TANK).replace("shaft power", "delivered power", TANK)
    case.write([row | {"effective power [kW]": 5000} for row in case.rows(TANK)], TANK)
    refused(case, TANK, "line 2", "swapped")


def test_the_faults_of_every_file_come_together(case):
    case.replace("12.835", "x", RUNS).replace("4450.3", "x", TANK)
    lines = case.set("condition", wind_coefficients='"absent.csv"').faults().splitlines()
    assert all(name in line for name, line in zip((RUNS, TANK, "absent.csv"), lines, strict=True))
