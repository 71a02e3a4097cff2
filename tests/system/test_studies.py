"""The bundled studies, whole."""

import re

import pytest
from helpers.browser import check_report, opened
from helpers.interface import broken_promises, released, table_interface
from helpers.studies import BIN, call, forageflow, planned

from forageflow import read_result
from forageflow.analyses.registry import ANALYSES
from forageflow.analyses.shape import load_section
from forageflow.bundle import ROOT

pytestmark = pytest.mark.system

OTHER_PROCESSOR = {
    "OPENBLAS_CORETYPE": "Sandybridge",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
}


@pytest.fixture(scope="module")
def california(data):
    call("make", "run", "STUDY=california_current_reduced", cwd=ROOT)
    return ROOT / "results" / "california_current_reduced"


def test_the_offline_study_runs_every_analysis_and_no_case_fails(example):
    counts = read_result(example, "case_counts")
    assert set(counts["analysis"]) == set(ANALYSES)
    assert counts["failed"].sum() == 0
    check_report(example / "report.html")


def test_the_advice_is_on_the_first_screen(example):
    with opened(example / "report.html") as page:
        assert page.locator("#answer tbody th").all_text_contents() == [
            "Sardine",
            "Anchovy",
            "Herring",
        ]
        box = page.locator("table.answer").bounding_box()
        assert box["y"] + box["height"] < 800
        assert "pelicans" in page.locator("#papers").text_content()
        assert "Optimal harvest, with pelicans" not in page.locator("#your-web").text_content()


def test_anchovy_bay_goes_from_its_file_to_advice_and_an_archive(data, tmp_path):
    forageflow("init", "sea", "--web", data / "ewe_models/Anchovy Bay Spatial.ewemdb", cwd=tmp_path)
    sizes = [word for key in ("fit.draws", "strategies.runs") for word in ("--set", f"{key}=16")]
    assert "Anchovy: today's F" in forageflow("run", *sizes, cwd=tmp_path / "sea")
    results = tmp_path / "sea/results"
    for table in ("advice", "strategies", "depletion_changes"):
        marks = read_result(results, table)["assumptions"][0]
        assert "fitted to the time series" in marks
        assert 'no better than "no change"' in marks
    check_report(results / "report.html")
    forageflow("archive", results, "-o", tmp_path / "sea.zip")
    # Its monthly step is chaotic in the first years, so only this processor gives the same fit.
    forageflow("verify", "--rerun", tmp_path / "sea.zip")


def test_no_released_table_or_column_is_gone(example):
    promised = {part: names for part, names in released().items() if part.startswith("table ")}
    assert "table elasticities" in promised
    assert broken_promises(table_interface(example), promised) == []


def test_the_manual_names_every_table_and_column(example):
    for analysis in ANALYSES:
        page = (ROOT / f"docs/methods/{analysis.replace('_', '-')}.md").read_text(encoding="utf-8")
        for common in (
            "docs/results.md",
            "docs/methods/uncertainty.md",
            *["docs/methods/best-plan.md"] * (analysis == "control"),
        ):
            page += (ROOT / common).read_text(encoding="utf-8")
        for table in load_section(analysis).tables:
            if not (example / f"tables/{table.name}.parquet").exists():
                assert f"`{table.name}`" in page
                continue
            # Standard errors, and columns for each predator or age, are described as families.
            columns = read_result(example, table.name)
            names = {re.sub(r"(\[.*\]|_\d)?(_se)?$", "", name) for name in (table.name, *columns)}
            assert [name for name in names if not re.search(rf"`{name}[`\[_]", page)] == []


def test_optimal_harvests_reproduce_on_another_processor(tmp_path):
    (tmp_path / "study.yaml").write_text(
        "extends: example\nonly: [control]\ncontrol: {regimes: [S, A+S+H], "
        "variability: [synchronous], sensitivities: [base], draws: {webs: 2}}\n"
    )
    forageflow("run", "study.yaml", "--out", "out", cwd=tmp_path)
    forageflow("archive", "out", "-o", "a.zip", cwd=tmp_path)
    forageflow("verify", "--rerun", "a.zip", cwd=tmp_path, env=OTHER_PROCESSOR)


def test_the_main_job_on_the_published_webs(california):
    table = read_result(california, "elasticities").set_index(["forage", "group"])
    assert -0.40 < table.loc[("Sardine", "Brown Pelican"), "q50"] < -0.32
    seabirds = table.loc["Anchovy"].query("guild == 'seabirds'")
    assert (len(seabirds), (seabirds["direction"] == "negative").sum()) == (18, 11)
    assert read_result(california, "pep")["q50"].notna().any()
    assert read_result(california, "reproduction")["paper"].nunique() == 5
    check_report(california / "report.html")


def test_published_data_goes_in_an_archive_only_when_asked(california, tmp_path):
    listings = []
    for options in ([], ["--embed-data"]):
        forageflow("archive", california, "-o", tmp_path / "a.tar.gz", *options)
        forageflow("verify", tmp_path / "a.tar.gz")
        listings.append(call("tar", "-tzf", tmp_path / "a.tar.gz"))
    assert ["data/california_current/" in listing for listing in listings] == [False, True]
    assert "f81636f55a88" in call("tar", "-xzOf", tmp_path / "a.tar.gz", "manifest.json")


def test_a_million_cases_plan(tmp_path):
    sizes = ["--set", "tradeoffs.draws=1000000", "--set", "web.draws.count=100000"]
    rules = planned(forageflow("run", "--dry-run", "--out", tmp_path / "out", *sizes, cwd=ROOT))
    assert rules["fresh_webs"] == 100
    assert rules["tradeoffs_shard"] >= 3 * 40
    assert not (tmp_path / "out").exists()


def test_snakemakes_linter_finds_only_what_the_manual_explains(tmp_path):
    output = call(BIN / "snakemake", "--lint", "--config", f"out={tmp_path}", cwd=ROOT, status=1)
    findings = {line.strip("* :") for line in output.splitlines() if line.startswith("    * ")}
    assert findings == {"Specify a conda environment or container for each rule."}
