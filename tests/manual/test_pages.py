"""The manual's links, and its list of the public names."""

import inspect
import re
from pathlib import Path

import pytest

import bayes_trials

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in (
        "*.md",
        "benchmarks/*.md",
        "docs/*.md",
        "models/*.md",
        "case_studies/**/*.md",
        "tests/*/*.md",
    )
    for path in ROOT.glob(pattern)
)


def prose(path):
    return re.sub(r"^```.*?^```$", "", path.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(path):
    """Return those that GitHub makes of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(path), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Yield each relative link as written, with its file and its anchor."""
    for link in re.findall(r'(?:\]\(|src=")([^)"\s]+)', prose(ROOT / page)):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            yield link, (ROOT / page).parent.joinpath(file or Path(page).name).resolve(), anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = [
        link
        for link, file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page_and_case_study():
    linked = {file for _, file, _ in links("README.md")}
    wanted = [page for page in PAGES if page.startswith(("docs/", "case_studies/"))]
    assert wanted and [page for page in wanted if (ROOT / page).resolve() not in linked] == []


@pytest.mark.parametrize("name", ["page.png", "report.png"])
def test_the_readmes_pictures_are_small(name):
    assert (ROOT / "docs/images" / name).stat().st_size < 250_000


@pytest.mark.parametrize("name", bayes_trials.__all__)
def test_a_public_name_is_listed_with_its_parameters(name):
    page, public = prose(ROOT / "docs/api.md"), getattr(bayes_trials, name)
    if inspect.isclass(public):
        assert f"| `{name}` |" in page
        return
    names = []
    for parameter in inspect.signature(public).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in names:
            names.append("*")
        names.append(parameter.name)
    assert re.findall(rf"`{name}\((.*?)\)`", page) == [", ".join(names)]
