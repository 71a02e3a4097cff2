import re

import pytest
from helpers.manual import PAGES, examples, run_examples, runs_a_study

import forageflow
from forageflow.bundle import ROOT

OWN_WEB = ROOT / "docs/your-own-web.md"


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.system] * runs_a_study(page))
        for page in PAGES
        if examples(page) and page != OWN_WEB  # The next test runs that page.
    ],
)
def test_the_examples_run(page, tmp_path):
    run_examples(examples(page), tmp_path)


@pytest.mark.system
def test_the_guide_takes_the_bering_sea_to_elasticities_and_depletion(data, tmp_path):
    model = str(data / "ecosense_ebs")
    run_examples(
        [(kind, code.replace("config/example", model)) for kind, code in examples(OWN_WEB)],
        tmp_path,
    )
    results = tmp_path / "my_study/results"
    assert forageflow.read_result(results, "elasticities")["q50"].notna().sum() >= 20
    counts = forageflow.read_result(results, "case_counts")
    assert set(counts["analysis"]) == {"tradeoffs", "depletion"}
    assert counts["failed"].sum() == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", forageflow.__all__)
def test_each_public_name_imports_and_is_in_the_manual(name):
    assert getattr(forageflow, name)
    assert f"`{name}" in (ROOT / "docs/python.md").read_text(encoding="utf-8")
