"""The job from files to files, on KVLCC2, S175 and a Wigley hull; tests/data/README.md has the credits."""

import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from bayes_trials import InputError, adverse, seakeeping
from bayes_trials.jobs.adverse.case.criteria import Criterion
from bayes_trials.jobs.adverse.case.read import read_ship
from bayes_trials.jobs.adverse.compute import propagation
from bayes_trials.jobs.adverse.compute.seaway import Seaway
from bayes_trials.jobs.seakeeping.case.doubts import examine_lines, measure_lines
from bayes_trials.jobs.seakeeping.case.read import read_hull
from bayes_trials.physics.constants import GRAVITY, IDEAL_WATER_DENSITY, KNOT
from bayes_trials.physics.waves import deep_water_frequency
from bayes_trials.trial.case.read import CaseReader
from bayes_trials.trial.case.scope import Scope
from bayes_trials.trial.model.priors import resolve_priors

ROOT = Path(__file__).parents[3]
DATA, STUDY = ROOT / "tests" / "data" / "seakeeping", ROOT / "case_studies" / "kvlcc2"
S175 = (DATA / "s175_offsets.csv").read_text(encoding="utf-8")
SECTIONS = (STUDY / "sections.csv").read_text(encoding="utf-8")
#: A parabolic hull 175 by 25 by 9.5 m, wall-sided above the water. Her block coefficient is 4/9.
X, Z = np.linspace(0, 175, 21), np.append(np.linspace(0, 9.5, 11), 12)
Y = 12.5 * (1 - (X[:, None] / 87.5 - 1) ** 2) * (1 - (1 - Z.clip(max=9.5) / 9.5) ** 2)


@pytest.fixture
def hull(tmp_path):
    def write(table=S175, *, key="offsets", top="", ship="", more="", fore=9.5, aft=9.5, lpp=175):
        (tmp_path / "lines.csv").write_text(table, encoding="utf-8")
        (tmp_path / "hull.toml").write_text(
            f'format = 1\n{key} = "lines.csv"\n{top}\n[ship]\nlpp_m = {lpp}\n{ship}\n'
            f"[condition]\ndraught_fore_m = {fore}\ndraught_aft_m = {aft}\n{more}\n",
            encoding="utf-8",
        )
        return tmp_path / "hull.toml"

    return write


def lay_across(first="x [m]", head="{:g}", x=X, z=Z, y=Y, separator=","):
    cells = [[f"{at:g}", *(f"{half:.4f}" for half in row)] for at, row in zip(x, y, strict=True)]
    rows = [[first, *map(head.format, z)], *cells]
    return "".join(separator.join(row) + "\n" for row in rows)


def edit(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def refusal(path):
    with pytest.raises(InputError) as caught:
        read_hull(path)
    return str(caught.value)


@pytest.fixture(scope="module")
def kvlcc2(tmp_path_factory, assert_released):
    out = tmp_path_factory.mktemp("kvlcc2")
    return assert_released("seakeeping", seakeeping(STUDY / "hull.toml", out=out)), out


def test_kvlcc2_with_her_bulb_and_transom_agrees_with_her_tests(kvlcc2):
    summary = json.loads((kvlcc2[1] / "summary.json").read_text(encoding="utf-8"))
    assert summary["hydrostatics"]["volume_m3"] == pytest.approx(312_622, rel=0.005)
    assert summary["doubts"] == [] and "Do not prefer it to SNNM" in summary["warnings"][0]
    rows = pd.DataFrame(summary["responses"]).query("speed_kn == 15.5 and wave_angle_deg == 0")
    tests = pd.read_csv(DATA / "kvlcc2_head_waves.csv").groupby("quantity")
    for quantity, key, allowed in (
        ("heave", "heave", 0.12),
        ("pitch_slope", "pitch", 0.12),
        ("added_resistance", "added_resistance_coefficient", 0.8),
    ):
        measured = tests.get_group(quantity)
        found = np.interp(measured.lambda_over_L, rows.wave_length_ratio, rows[key])
        assert np.sqrt(np.mean((found - measured.value_nd) ** 2)) < allowed
    page = (kvlcc2[1] / "report.html").read_text(encoding="utf-8")
    assert "body plan" in page and "The shapes are not hers" in page


def test_the_case_studys_table_is_the_one_that_her_lines_give(kvlcc2):
    kept, fresh = (pd.read_csv(folder / "transfer.csv") for folder in (STUDY, kvlcc2[1]))
    pd.testing.assert_frame_equal(kept, fresh, rtol=2e-3, atol=0.01)


def test_adverse_reads_the_responses_and_their_uncertainty(kvlcc2, tmp_path):
    study = Path(shutil.copytree(STUDY, tmp_path / "study", copy_function=shutil.copyfile))
    shutil.copyfile(kvlcc2[1] / "transfer.csv", study / "transfer.csv")
    _, design, files = read_ship(study / "ship.toml")
    assert files.notes == []
    for row in kvlcc2[0].responses()[::37]:
        read = design.transfer.at_speed(row["speed_kn"] * KNOT)(
            deep_water_frequency(np.array([320 * row["wave_length_ratio"] * (1 - 1e-5)])),
            np.radians(row["wave_angle_deg"]),
        )
        expected = row["added_resistance_coefficient"] * IDEAL_WATER_DENSITY * GRAVITY * 58**2 / 320
        assert read == pytest.approx(expected, rel=1e-3, abs=1)

    def find_prior(method):
        _, design, _ = read_ship(study / "ship.toml")
        seaway = Seaway(design, Criterion.of(design, "rule_2021"), method)
        return propagation.resolve_priors(seaway)["wave_method"]

    stated = find_prior("transfer-function")
    assert stated.uncertainty == kvlcc2[0].summary()["method_uncertainty_percent"]
    assert "table" in stated.source and "table" not in find_prior("snnm").source
    pd.read_csv(study / "transfer.csv").iloc[:, :-1].to_csv(study / "transfer.csv", index=False)
    assert find_prior("transfer-function").uncertainty == 20  # the card's


def with_table(case, *figures):
    rows = [f"{w},{r}" for w, r in ((0.3, 5), (0.7, 200), (3, 60))]
    header = "wave frequency [rad/s],added resistance [kN/m2]"
    if figures:
        header += ",method uncertainty [%]"
        rows = [f"{row},{figure}" for row, figure in zip(rows, figures, strict=True)]
    (case.folder / "transfer.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return case.set("condition", wave_transfer='"transfer.csv"').set("corrections", waves=None)


def find_trials_prior(trial):
    scope = Scope.of(trial, "bayes")
    return scope.waves, resolve_priors(trial, scope)["wave_method"].uncertainty


def test_a_trial_takes_the_tables_uncertainty_unless_it_has_its_own(case):
    table = ("transfer-function",)
    assert find_trials_prior(with_table(case).read()) == (table, 30)  # the card's
    assert find_trials_prior(with_table(case, 12, 12, 12).read()) == (table, 12)
    assert find_trials_prior(CaseReader(case.path, version=1).require_trial()) == (table, 30)
    assert find_trials_prior(case.set("uncertainty", wave_method_percent=22).read()) == (table, 22)
    assert "line 4" in with_table(case, 12, 12, 13).faults()


def test_a_table_that_is_no_surer_than_snnm_is_not_preferred_to_it(case):
    case.set("condition", entrance_length_m=40, run_length_m=50)
    assert find_trials_prior(with_table(case).read()) == (("transfer-function",), 30)
    assert find_trials_prior(with_table(case, 12, 12, 12).read()) == (("transfer-function",), 12)
    both = ("snnm", "transfer-function")
    assert find_trials_prior(with_table(case, 35, 35, 35).read()) == (both, 35)


def test_the_points_asked_for_are_given_and_the_table_is_still_whole(hull):
    waves = "[waves]\nspeeds_kn = [16, 4]\nlength_ratios = [1.5, 0.5, 1.03]\nangles_deg = [0, 20]"
    result = seakeeping(hull(more=waves))
    rows = pd.DataFrame(result.responses())
    assert len(rows) == 12 and set(rows.speed_kn) == {4, 16} and set(rows.wave_angle_deg) == {0, 20}
    assert set(rows.wave_length_ratio) == {0.5, 1.03, 1.5}
    table = result._result.transfer
    assert table.angle[-1] == np.pi and len(table.frequency) > 40
    assert np.diff(table.speed).max() < 3.5 * KNOT


def test_s175s_offsets_give_her_volume_and_her_sections_give_the_same_responses(hull):
    waves = "[waves]\nspeeds_kn = [16]\nangles_deg = [0]"
    by_offsets = seakeeping(hull(more=waves))
    assert by_offsets.summary()["hydrostatics"]["volume_m3"] == pytest.approx(24_009, rel=0.002)
    table = "x [m],breadth [m],draught [m],area [m2]\n" + "".join(
        f"{s.x},{s.breadth},{s.draught},{s.area}\n"
        for s in by_offsets._result.loading.lines.sections
    )
    by_sections = seakeeping(hull(table, key="sections", more=waves))
    own, fitted = (pd.DataFrame(result.responses()) for result in (by_offsets, by_sections))
    for key in ("heave", "pitch", "added_resistance_coefficient"):
        assert fitted[key].to_numpy() == pytest.approx(
            own[key].to_numpy(), abs=0.1 * own[key].max()
        )


@pytest.mark.parametrize(
    ("table", "top"),
    [
        (lay_across(), ""),
        (lay_across(head="WL {:g} m"), ""),
        (lay_across(head="z = {:g} [m]", x=X[::-1], z=Z[::-1], y=Y[::-1, ::-1]), ""),
        ("Offsets of yard no. 12\n" + lay_across(separator=";").replace(".", ","), ""),
        (lay_across().replace(",0.0000", ",-"), ""),
        (lay_across("x [mm]", x=1000 * X, z=1000 * Z, y=1000 * Y), ""),
        (lay_across(y=1000 * Y), 'half_breadth_unit = "mm"'),
        (lay_across("x [ft]", x=X / 0.3048, z=Z / 0.3048, y=Y / 0.3048), ""),
        (
            lay_across("Station", "WL{:g}", range(21), Z / 0.95).replace("\n20,", "\nFP,"),
            'station_spacing_m = 8.75\nwaterline_spacing_m = 0.95\nhalf_breadth_unit = "m"',
        ),
        (
            "x [m],z [m],half breadth [m]\n"
            + "".join(f"{X[i]},{Z[j]},{Y[i, j]}\n" for j in range(11, -1, -1) for i in range(21)),
            "",
        ),
    ],
    ids=range(10),
)
def test_every_layout_gives_the_parabolic_hull(hull, table, top):
    found = measure_lines(read_hull(hull(table, top=top)))
    # The trapezoidal rule loses 1/400 of a parabola, both along her and up her side.
    assert found["block_coefficient"] == pytest.approx(4 / 9 * (1 - 1 / 400) ** 2, rel=1e-4)
    assert (found["breadth_m"], found["lcb_m"]) == pytest.approx((25, 87.5), rel=1e-4)


def test_a_yards_table_may_be_a_workbook(hull):
    path, book = hull(), openpyxl.Workbook()
    for row in (
        ["x [m]", *Z],
        *([x, *(y or None for y in row)] for x, row in zip(X, Y, strict=True)),
    ):
        book.active.append(row)
    book.save(path.with_name("lines.xlsx"))
    path.write_text(path.read_text().replace("lines.csv", "lines.xlsx"))
    assert read_hull(path).lines.hull.block == pytest.approx(4 / 9, rel=0.006)


def test_blanks_above_a_bulb_close_it_with_a_caution(hull):
    loading = read_hull(hull(lay_across() + "179,,1,2,2,2,1" + "," * 6 + "\n"))
    bulb = loading.lines.sections[-1]
    assert (bulb.breadth, bulb.area) == pytest.approx((0, 2 * 8 * 0.95))
    assert "x = 179 m has no half breadth at 5.7" in loading.files.notes[0]


def test_in_ballast_her_stern_is_dry_and_her_centre_moves_aft(hull):
    level, trimmed = (read_hull(hull(fore=f, aft=a)).lines for f, a in ((6, 6), (5, 7)))
    assert trimmed.sections[0].area == 0
    assert examine_lines(read_hull(hull(fore=4, aft=6))) == ()  # though her bulb is awash
    # The wedge's moment is the trim angle times the waterplane's second moment.
    inertia = level.integrate(level.breadths, (level.strips - level.centre_of_flotation) ** 2)
    shift = trimmed.centre_of_buoyancy - level.centre_of_buoyancy
    assert shift == pytest.approx(-2 / 175 * inertia / level.volume, rel=0.03)


MIDSHIP = "87.5,0.0000,2.3750,4.5000,"
FAULTS = [
    (edit(S175, "17.5,4.0,2.5", "17.5,4.0,-2.5"), "x = 17.5 m has a half breadth of -2.5"),
    (edit(S175, "17.5,4.0,2.5", "17.5,4.0,25"), "x = 17.5 m has a half breadth of 25"),
    (edit(S175, "17.5,4.0,2.5", "17.5,40,2.5"), "x = 17.5 m turns back"),
    (edit(S175, "17.5,4.0,2.5", "17.5,3.0,2.5"), "x = 17.5 m has two half breadths"),
    (edit(S175, "17.5,9.5,7.02\n", ""), "x = 17.5 m stops at a height of 9 m"),
    (S175.replace("\n87.5,", "\n8.0,"), "x = 8 m has"),
    (lay_across(x=X - 87.5), "far from the aft perpendicular"),
    (lay_across(x=np.arange(21)), "far from the forward perpendicular"),
    (lay_across(x=X[::5], y=Y[::5]), "5 station(s)"),
    (lay_across(x=np.delete(X, range(2, 7)), y=np.delete(Y, range(2, 7), 0)), "Add the stations"),
    (lay_across(x=np.where(X == 35, 43.75, X)), "x = 43.75 m is also on line 6"),
    (lay_across(z=Z - 9.5), "x = 8.75 m stops"),
    (lay_across(y=Y * 1000), "half_breadth_unit"),
    (lay_across(y=Y / 100), "0.25 m broad"),
    (lay_across(y=Y * 0), "no waterplane"),
    (lay_across(y=Y * np.where(X == 70, 0.5, 1)[:, None]), "x = 70 m has"),
    (lay_across(head="WL {:g}"), "number or its height"),
    (lay_across("station", x=range(21)), "station_spacing_m"),
    (edit(lay_across(), ",1.9,", ",0.95,"), "0.95"),
    (edit(lay_across(), ",9.5,", ",DWL,"), "not clearly a waterline"),
    (edit(lay_across(), MIDSHIP, "87.5,0,2.375,,"), "x = 87.5 m has no half breadth at 1.9 m"),
    (edit(lay_across(), MIDSHIP, "87.5,0,2.375,4.5o,"), "x = 87.5 m"),
    (edit(lay_across(), "[m],0,", "[m],Flat,"), '"Flat": This is not clearly'),
    (SECTIONS, "no table of offsets"),
]


@pytest.mark.parametrize(("table", "words"), FAULTS, ids=[words for _, words in FAULTS])
def test_faulty_offsets_are_refused_by_station(hull, table, words):
    assert words in refusal(hull(table))


@pytest.mark.parametrize(
    ("new", "words"),
    [("2203.87", "more than"), ("0.99", "too little"), ("-3", "no ship"), ("603.87", "neighbours")],
)
def test_faulty_sections_are_refused_by_station(hull, new, words):
    path = hull(edit(SECTIONS, "1203.87", new), key="sections", lpp=320, fore=20.8, aft=20.8)
    assert "x = 160 m" in refusal(path) and words in refusal(path)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"top": 'sections = "lines.csv"'}, "sections is given too"),
        ({"top": "station_spacing_m = 8.75"}, "gives x as well"),
        ({"more": "[waves]\nangles_deg = [180]"}, "many programs use 180°"),
        ({"more": "[waves]\nspeeds_kn = [45]"}, "beyond strip theory"),
        ({"more": "[waves]\nlength_ratios = [175]"}, "out of range"),
        ({"aft": 10.5}, "under the waterline"),
    ],
)
def test_bad_keys(hull, keys, words):
    assert words in refusal(hull(**keys))


def test_stated_particulars_are_doubted_only_where_they_disagree(hull):
    def examine(**keys):
        return examine_lines(read_hull(hull(**keys)))

    stated = {"ship": "breadth_m = 25.4", "more": "displacement_t = 24609\nlcb_m = 84.95"}
    assert examine(**stated) == ()
    (doubt,) = examine(more="displacement_t = 26000")
    assert (doubt.name, doubt.grade) == ("lines_displacement", "doubt")
    (doubt,) = examine(more='displacement_t = 26000\n[confirmed]\nlines_displacement = "Skeg"')
    assert doubt.confirmed == "Skeg"
    whole = pd.read_csv(DATA / "s175_offsets.csv").mul([1, 1, 2]).to_csv(index=False)
    (doubt,) = examine(table=whole, **stated)
    assert doubt.grade == "contradiction" and "whole breadths" in doubt.causes[0].cause
    (doubt,) = examine(more="lcb_m = -2.55")
    assert "from amidships" in doubt.causes[0].cause
    backwards = pd.read_csv(DATA / "s175_offsets.csv").mul([-1, 1, 1]).add([175, 0, 0])
    assert [d.name for d in examine(table=backwards.to_csv(index=False))] == ["lines_direction"]


def test_a_hull_beyond_snnm_gets_a_table_for_head_waves_and_is_told_so(hull):
    result = seakeeping(
        hull(fore=3, aft=9, more="displacement_t = 1400\n[waves]\nspeeds_kn = [28]")
    )
    assert not result._result.transfer.has_headings and "in doubt" in str(result)
    assert all(words in " ".join(result.warnings) for words in ("head waves only", "Fr 0.35"))
    json.dumps(result.summary(), allow_nan=False)


def test_her_minimum_power_rests_on_her_transfer_function():
    found = adverse(STUDY / "ship.toml").summary()["rule_2021"]
    assert found["wave_method"] == "transfer-function"
    assert found["uncertain"]["budget"][0]["source"] == "wave_method"
