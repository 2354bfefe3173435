"""The report as a surveyor reads it."""

import io
import re

import numpy as np
import openpyxl
import pypdf
import pytest
from PIL import Image

import bayes_trials
from bayes_trials.report.numbers import format_chance
from bayes_trials.trial.case.read import read_trial
from bayes_trials.trial.case.schema import Contract
from bayes_trials.trial.decision.contract import compute_damages, find_onset_of_damages


def read_pages(result, folder):
    result.save(folder)
    pdf = pypdf.PdfReader(folder / "report.pdf")
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def find_table(result, caption):
    blocks = [block for section in result._document().sections for block in section.blocks]
    return next(b for b in blocks if hasattr(b, "headers") and b.caption.startswith(caption))


def make_picture(size=(60, 20), kind="PNG"):
    Image.new("RGB", size, "navy").save(content := io.BytesIO(), kind)
    return content.getvalue()


def test_a_crowded_first_page_keeps_its_doubts_and_signatures(case, tmp_path):
    (case.folder / "logo.jpg").write_bytes(make_picture(kind="JPEG"))
    rows = case.rows()
    rows[4]["heading [deg]"], rows[5]["heading [deg]"] = (r["heading [deg]"] for r in rows[5:3:-1])
    case.write([row | {f"unknown {n}": 1 for n in range(20)} for row in rows])
    case.set(
        "report",
        imo_number=9074729,
        date="2026-05-13",
        area=f'"{"Wide sea " * 13}"',
        builder='"#read(1) <b>Yard</b>"',
        logo='"logo.jpg"',
        signatures='["A", "B", "C", "D", "E", "The last party"]',
    )
    result = case.analyse(method="iterative")
    first, second, *_, last = read_pages(result, tmp_path / "out")
    assert result.doubts and all(doubt["finding"] in first for doubt in result.doubts)
    for words in ("9074729", "2026-05-13", "#read(1) <b>Yard</b>", "15.80", "The last party"):
        assert words in first
    assert "no conformity" in first and "as exact" in first
    assert second.startswith("1 Reservations") and "Made with" in last and "Made with" not in first
    behind = int(re.search(r"Section 1 has (\d+) more cautions", first)[1])
    assert first.count('"unknown') + behind == 20

    (case.folder / "logo.jpg").unlink()
    assert bayes_trials.verify(tmp_path / "out" / "result.nc").verified
    bayes_trials.load(tmp_path / "out").save(tmp_path / "again")
    page = (tmp_path / "again" / "report.html").read_text(encoding="utf-8")
    assert 'src="data:image/png' in page and "<b>Yard" not in page


def test_nothing_invites_a_misquotation(demo_result, tmp_path):
    text = " ".join(read_pages(demo_result, tmp_path))
    body, _, appendix = text.partition("Appendix: the calculation")
    for jargon in ("R-hat", "polynomial in time", "winsorised", "ν ="):
        assert jargon in appendix and jargon not in body
    assert "ΔV" not in text and "Propeller's power at given rpm" not in text
    assert " ".join(map(" ".join, demo_result.facts())).count("risk is") == 1

    budget = find_table(demo_result, "The budget").rows
    assert all(float(row[-1]) >= 1 for row in budget[:-1]) and "under 1 %" in budget[-1][0]
    assert sum(float(row[-1]) for row in budget) == pytest.approx(100, abs=0.5)
    after = {row[0]: row[2] for row in find_table(demo_result, "Expected values").rows}
    scatters = {row[0]: f"about {row[3]}" for row in budget if row[1] == "A"}
    assert scatters and scatters.items() <= after.items()


def test_complementary_probabilities_add_up():
    for p in np.arange(4, 3997) / 4000:
        assert sum(float(format_chance(x)[:-2]) for x in (p, 1 - p)) == pytest.approx(100)


def test_the_light_running_margin_is_of_the_corrected_runs(case, demo_result):
    def find(**engine):
        return case.set("engine", **engine).analyse(method="iterative").summary()

    summary = find(mcr_kw=13500.0, mcr_rpm=80.0)
    found = summary["light_running"]
    power, rate = (
        [run[key] for run in summary["runs"]]
        for key in ("corrected_power_kw", "corrected_shaft_speed_rpm")
    )
    at_mcr = np.exp(np.polyval(np.polyfit(np.log(power), np.log(rate), 1), np.log(13500)))
    margin = found["margin_percent"]
    assert found["against"] == "engine" and margin["lower"] < margin["mean"] < margin["upper"]
    assert margin["mean"] == pytest.approx(100 * (at_mcr / 80 - 1), abs=0.01)
    assert find(mcr_kw=27000.0)["light_running"]["power_kw"] == pytest.approx(max(power), rel=0.01)

    bayes = demo_result.summary()["light_running"]
    turns = bayes["nominal_shaft_speed_rpm"] * (1 + bayes["margin_percent"]["mean"] / 100)
    assert bayes["against"] == "contract" and turns == pytest.approx(at_mcr, rel=0.005)


def test_each_shaft_and_each_length_is_listed_and_unequal_shafts_are_cautioned(copy_case, root):
    congress = copy_case(root / "case_studies" / "congress_1913")
    result = congress.analyse(method="mean-of-means")
    for told in (result, bayes_trials.check(congress.path)):
        assert any(re.search(r"shafts differ.* 24 %.* run 3\.", text) for text in told.warnings)
    assert find_table(result, "Each shaft").rows[0][1:3] == ("52.30", "52.00")
    assert {row[3] for row in find_table(result, "The runs,").rows} == {"1.03"}
    even = congress.set("exclude", **{"3": '"Odd"', "4": '"Its pair"'}).analyse(method="iterative")
    assert not any("shafts differ" in text for text in even.warnings)


@pytest.mark.parametrize(
    ("keys", "content", "words"),
    [
        ({"imo_number": 9074728}, b"", "does not check"),
        ({"imo_number": '"90747"'}, b"", "seven digits"),
        ({"area": f'"{"x" * 121}"'}, b"", "at most 120"),
        ({"logo": '"nowhere.png"'}, b"", "does not exist"),
        ({"logo": '"logo.png"'}, b"<svg/>", "not a PNG or JPEG"),
        ({"logo": '"logo.png"'}, make_picture()[:50], "damaged"),
        ({"logo": '"logo.png"'}, make_picture((4001, 1)), "too large"),
        ({"logo": '"logo.png"'}, make_picture() + bytes(500_000), "500 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_fact_is_refused(case, keys, content, words):
    (case.folder / "logo.png").write_bytes(content)
    assert words in case.set("report", **keys).faults()


def test_the_workbook_takes_the_facts_and_leaves_a_users_own_report_alone(tmp_path):
    path = bayes_trials.new(tmp_path)[0]
    book = openpyxl.load_workbook(path)
    facts = {"imo_number": 9074729, "signatures": "Yard Co., Ltd.; Owner"}
    for key, value, _ in book["Report"].iter_rows():
        value.value = facts.get(key.value, value.value)
    book["Instruments"]["D2"] = "April 2026"
    book.save(path)
    found = read_trial(path).case.report
    assert (found.imo_number, found.signatures) == ("9074729", ["Yard Co., Ltd.", "Owner"])
    assert [(i.name, i.calibration) for i in found.instrument] == [("Torque meter", "April 2026")]

    del book["Report"]
    own = book.create_sheet("Report")
    own.append(["Weather", "Fine"])
    book.save(path)
    assert any('"Report"' in note for note in read_trial(path).notes)


@pytest.mark.parametrize("by", ["pro-rata", "whole-steps", "started-steps"])
@pytest.mark.parametrize("origin", ["grace", "guarantee"])
@pytest.mark.parametrize("grace", [0.05, 0.25])
def test_money_starts_to_be_owed_where_the_clause_first_gives_a_sum(by, origin, grace):
    contract = Contract(
        speed_kn=15.0, grace_kn=grace, damages_per_step=1e3, damages_by=by, damages_from=origin
    )
    shortfall = 15 - find_onset_of_damages(contract) * 3600 / 1852
    above, below = compute_damages(contract, shortfall + np.array([-1e-4, 1e-4]))
    assert above == 0 < below
