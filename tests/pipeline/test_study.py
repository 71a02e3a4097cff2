"""One finished study: what it holds, what a change reruns, and its archive."""

import json
import os
import shutil
import subprocess
import tarfile
import zipfile

import pandas as pd
import pytest
from helpers.studies import (
    BIN,
    SMALL,
    call,
    forageflow,
    planned,
    shard_dates,
    tables,
    write_study,
)

from forageflow import ForageflowError, ForageflowWarning, read_result, run_study
from forageflow.bundle import PROJECT_FILES, ROOT
from forageflow.ensemble.store import read_provenance, read_table
from forageflow.support.source import PACKAGE
from forageflow.support.yaml_text import parse_yaml, to_yaml

pytestmark = pytest.mark.system

STUDY = SMALL + "social_value: {draws: 4}\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a study")
    write_study(folder, STUDY)
    (folder / "printed.txt").write_text(forageflow("run", "study.yaml", cwd=folder))
    return folder


@pytest.fixture
def study(finished, tmp_path):
    """The finished study, which is put back as it was afterwards."""
    shutil.copytree(finished, tmp_path / "kept")
    yield finished
    shutil.rmtree(finished)
    shutil.copytree(tmp_path / "kept", finished)


def would_run(study, *arguments, **options):
    return planned(forageflow("run", "study.yaml", "--dry-run", *arguments, cwd=study, **options))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def edited_code(folder, module):
    """Copy the project, change one module, and return the environment that uses the copy."""
    shutil.copytree(PACKAGE, folder / "src/forageflow", ignore=shutil.ignore_patterns("*.nb?"))
    for name in PROJECT_FILES:
        (folder / name).symlink_to(ROOT / name)
    with (folder / "src/forageflow" / module).open("a") as file:
        file.write("\nEDITED = True\n")
    return {"PYTHONPATH": str(folder / "src")}


def test_tables_have_twins_stamps_and_their_assumptions(finished):
    out = finished / "results"
    for path in out.glob("tables/*.parquet"):
        assert read_provenance(path).seed == 3
        assert list(pd.read_csv(path.with_suffix(".csv"))) == read_table(path).column_names
    for name in ("elasticities", "pep"):
        marks = pd.read_csv(out / f"tables/{name}.csv")["assumptions"]
        assert marks.str.contains("illustrative food web; .*assumed: functional-response").all()
    figures = {path.stem for path in out.glob("figures/*.png")}
    assert len(figures) >= 9
    assert figures == {path.stem for path in out.glob("figures/*.pdf")}


def test_a_second_run_does_nothing_and_still_says_where_the_report_is(finished):
    output = forageflow("run", "study.yaml", cwd=finished)
    assert "Nothing to be done" in output
    assert str(finished / "results/report.html") in output


def test_a_run_prints_a_few_plain_lines_and_keeps_snakemakes_log_in_a_file(finished):
    lines = (finished / "printed.txt").read_text().splitlines()
    assert lines[0].endswith(" jobs: food webs, tradeoffs, social_value, report.")
    assert sum(line.startswith("Done: ") for line in lines) == 3
    assert lines[-1] == f"The report is {finished / 'results/report.html'}"
    assert len(lines) < 15
    assert "Finished jobid" in (finished / "results/logs/snakemake.log").read_text()
    assert "Building DAG" in forageflow("run", "study.yaml", "--verbose", cwd=finished)


def test_python_runs_the_study_and_gets_its_results_or_its_error(study):
    manifest = json.loads((study / "results/study.json").read_text())
    (study / "results/study.json").write_text(json.dumps({**manifest, "headline": ["F < 0.2."]}))
    results = run_study(study / "study.yaml", out=study / "results")
    assert results.tables["pep"].equals(read_result(study / "results", "pep"))
    assert set(results.figures) == {path.stem for path in study.glob("results/figures/*.png")}
    assert all(figure._repr_png_().startswith(b"\x89PNG") for figure in results.figures.values())
    assert "<p>F &lt; 0.2.</p>" in results._repr_html_()
    (study / "results/shards/tradeoffs/base/0-60.parquet").write_text("cut short")
    with pytest.raises(ForageflowError, match=r"^/.*0-60\.parquet"):
        run_study(study / "study.yaml", out=study / "results", cores=1)


def test_comments_key_order_and_file_dates_rerun_nothing(study):
    reordered = dict(reversed(parse_yaml(STUDY, "").items()))
    reordered["tradeoffs"]["guilds"] = dict(reversed(reordered["tradeoffs"]["guilds"].items()))
    (study / "study.yaml").write_text("# A comment.\n" + to_yaml(reordered))
    (study / "groups.csv").touch()
    assert would_run(study) == {}


def test_cores_workers_and_the_profile_rerun_nothing(finished):
    changes = ["--cores", 1, "--set", "execution.workers=2", "--set", "tradeoffs.shard_size=900"]
    assert would_run(finished, *changes, "--", "--profile", "slurm") == {}


def test_plain_snakemake_sees_the_same_results(finished):
    command = [BIN / "snakemake", "--snakefile", ROOT / "Snakefile", "--configfile", "study.yaml"]
    assert planned(call(*command, "--cores", 2, "--dry-run", cwd=finished)) == {}


def test_a_price_or_mass_reruns_no_solver_even_if_its_file_looks_old(study):
    values = pd.read_csv(study / "values.csv", comment="#")
    values["body_mass_kg"] *= 2
    values.to_csv(study / "values.csv", index=False)
    os.utime(study / "values.csv", (0, 0))
    output = forageflow("run", "study.yaml", "--dry-run", cwd=study)
    assert "Params have changed" in output
    assert "input files" in output
    rules = set(planned(output))
    assert {"tradeoffs_values", "report"} <= rules
    assert all("tradeoffs_values" in rule for rule in rules - {"reproduction", "report"})


def test_a_new_sensitivity_runs_its_own_shards_and_their_summaries(finished):
    rules = would_run(finished, "--set", "tradeoffs.sensitivities.new.density_dependence=[1, 9]")
    assert rules.pop("tradeoffs_shard") == 1
    assert "tradeoffs_sensitivities" in rules
    assert all("sensitivit" in rule for rule in rules.keys() - {"audit", "report"})


def test_more_draws_run_the_new_ones_only_and_match_a_run_from_nothing(study, tmp_path):
    before = shard_dates(study / "results")
    more = ["run", "study.yaml", "--set", "tradeoffs.draws=75", "--only", "tradeoffs"]
    forageflow(*more, "--", "tradeoffs_responses", cwd=study)
    after = shard_dates(study / "results")
    assert before.items() <= after.items()
    assert [path.name for path in after.keys() - before.keys()] == ["60-75.parquet"]
    forageflow(*more, "--out", tmp_path / "anew", "--", "tradeoffs_responses", cwd=study)
    assert tables(tmp_path / "anew").items() <= tables(study / "results").items()


def test_one_models_code_reruns_that_analysis_only(finished, tmp_path):
    model = next(PACKAGE.glob("models/social_value/[!_]*.py")).relative_to(PACKAGE)
    rules = would_run(finished, env=edited_code(tmp_path, model))
    assert "social_value_shard" in rules
    assert all(
        "social_value" in rule for rule in rules.keys() - {"audit", "reproduction", "report"}
    )


def test_a_figures_code_reruns_figures_and_the_report(finished, tmp_path):
    rules = would_run(finished, env=edited_code(tmp_path, "report/style.py"))
    assert rules.pop("report") == 1
    assert rules
    assert all(rule.startswith("draw_") for rule in rules)


def test_a_changed_web_reruns_what_rests_on_it(study):
    edit(study / "groups.csv", "\n", "\n\n")
    rules = would_run(study)
    assert {"base_web", "fresh_webs", "tradeoffs_shard"} <= rules.keys()
    assert not any("social_value" in rule for rule in rules)


@pytest.mark.parametrize("fault", ["is truncated", "was made for other"])
def test_a_bad_shard_is_named_and_not_summarised(study, fault):
    shard = study / "results/shards/tradeoffs/base/0-60.parquet"
    other = next(study.glob("results/shards/social_value/*/*.parquet"))
    shard.write_bytes(shard.read_bytes()[:500] if "truncated" in fault else other.read_bytes())
    output = forageflow("run", "study.yaml", cwd=study, status=2)
    assert f"{shard} {fault}" in output
    assert output.splitlines()[1].startswith(f"error: {shard}")
    assert "Traceback" not in output
    assert not (study / "results/report.html").exists()
    with pytest.warns(ForageflowWarning, match="not from the last finished run"):
        read_result(study / "results", "social_value_optimum")


def test_an_edited_csv_twin_is_not_taken_for_a_result(study):
    edit(study / "results/tables/pep.csv", "forage,", "fish,")
    assert "pep.csv has been edited" in forageflow("run", "study.yaml", cwd=study, status=2)


def test_stale_results_are_caught_even_without_snakemakes_records(study):
    shutil.rmtree(study / "results/.snakemake")
    output = forageflow("run", "study.yaml", "--set", "seed=4", cwd=study, status=2)
    assert "was made for other cases, settings" in output


def test_snakemakes_own_report_has_the_captions(finished, tmp_path):
    forageflow("run", "study.yaml", "--", "--report", tmp_path / "own.html", cwd=finished)
    assert "Each headline claim of the papers" in (tmp_path / "own.html").read_text()


def test_an_archive_reproduces_its_tables_elsewhere(finished, tmp_path):
    archive = tmp_path / "release.v1.0.tar.gz"
    forageflow("archive", finished / "results", "-o", archive)
    subprocess.run(["tar", "-xzf", archive, "-C", tmp_path], check=True)
    with tarfile.open(archive) as packed:
        names = set(packed.getnames())
    assert {
        "code/Snakefile",
        "code/src/forageflow/study/config.py",
        "config/inputs/diet.csv",
    } <= names
    assert "numpy==" in (tmp_path / "requirements.lock").read_text()
    assert "Koehn" in (tmp_path / "CITATION.cff").read_text()
    assert str(finished) not in (tmp_path / "config/config.yaml").read_text()
    count = len(tables(finished / "results")) // 2
    output = forageflow("verify", "--rerun", archive, "--out", tmp_path / "rerun")
    assert f"{count} of them are identical" in output

    again = ["verify", "--rerun", tmp_path, "--out", tmp_path / "results"]
    assert "would prove nothing" in forageflow(*again, status=2)
    edit(tmp_path / "results/tables/pep.csv", "P", "Q")
    assert "results/tables/pep.csv has changed" in forageflow("verify", tmp_path, status=2)


def test_a_zip_archive_verifies(finished, tmp_path):
    forageflow("archive", finished / "results", "-o", tmp_path / "release.zip")
    with zipfile.ZipFile(tmp_path / "release.zip") as packed:
        listed = json.loads(packed.read("manifest.json"))["files"]
        assert set(packed.namelist()) == {"manifest.json", *listed}
    assert f"All {len(listed)} files match" in forageflow("verify", tmp_path / "release.zip")


@pytest.mark.parametrize(
    ("name", "words"),
    [("diet.csv", "has changed since"), ("results/tables/pep.csv", "tables/pep.csv has changed")],
)
def test_results_that_would_not_reproduce_are_not_archived(study, tmp_path, name, words):
    edit(study / name, "\n", "\n\n")
    assert words in forageflow("archive", study / "results", "-o", tmp_path / "a.zip", status=2)
    assert not (tmp_path / "a.zip").exists()
