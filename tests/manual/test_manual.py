import re

import pytest
from helpers.manual import PAGES, examples, run_examples, runs_a_study

import forageflow
from forageflow.bundle import ROOT

OWN_WEB, TUTORIAL = ROOT / "docs/your-own-web.md", ROOT / "docs/tutorial.md"


def smaller(code):
    """Give each whole run fewer draws."""
    sizes = " --set fit.draws=16 --set strategies.runs=16 --set strategies.plan_runs=0"
    return re.sub(r"^forageflow run( \w+)?$", rf"\g<0>{sizes}", code, flags=re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.system] * runs_a_study(page))
        for page in PAGES
        if examples(page) and page not in (OWN_WEB, TUTORIAL)  # The next tests run those.
    ],
)
def test_the_examples_run(page, tmp_path):
    run_examples(examples(page), tmp_path)


@pytest.mark.system
def test_the_guide_takes_the_bering_sea_to_advice(data, tmp_path):
    model = str(data / "ecosense_ebs")
    run_examples(
        [
            (kind, smaller(code).replace("config/example", model))
            for kind, code in examples(OWN_WEB)
        ],
        tmp_path,
    )
    results = tmp_path / "my_study/results"
    assert forageflow.read_result(results, "elasticities")["q50"].notna().sum() >= 20
    counts = forageflow.read_result(results, "case_counts")
    assert set(counts["analysis"]) == {
        "fit",
        "reference_points",
        "strategies",
        "tradeoffs",
        "depletion",
    }
    assert counts["failed"].sum() == 0
    assert forageflow.read_result(results, "advice")["high"].notna().all()


@pytest.mark.system
def test_the_tutorial_takes_menhaden_from_its_files_to_a_rule(data, tmp_path):
    run_examples([(kind, smaller(code)) for kind, code in examples(TUTORIAL)], tmp_path, data)
    tables = forageflow.StudyResults(tmp_path / "atlantic/results/menhaden").tables
    assert list(tables["reproduction"]["paper"]) == ["Chagaris et al. 2020"] * 2
    assert "not compared" not in set(tables["reproduction"]["agrees"])
    assert tables["strategy_choices"]["rule"][0]
    assert set(tables["plan_optima"]["status"]) == {"ok"}
    assert tables["fit_scores"]["estimate"][0] == pytest.approx(1024, abs=2)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", forageflow.__all__)
def test_each_public_name_imports_and_is_in_the_manual(name):
    assert getattr(forageflow, name)
    assert f"`{name}" in (ROOT / "docs/python.md").read_text(encoding="utf-8")
