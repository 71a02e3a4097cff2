"""The limits on a study's size, and how little of the plan one job reads."""

from pathlib import Path

import pytest
from helpers.studies import write_study

from forageflow.bundle import ROOT
from forageflow.errors import InputError
from forageflow.pipeline.flow import Flow
from forageflow.pipeline.invocation import Invocation
from forageflow.pipeline.outline import PLAN_VARIABLE, saved_outline
from forageflow.study.config_file import load_study


def plan(folder, *settings):
    return Flow(load_study([write_study(folder)], settings)).planned()


def test_fresh_webs_count_towards_the_limit_on_jobs(tmp_path):
    sizes = ["tradeoffs.draws=200000", "web.draws.count=200000", "web.draws.shard_size=1"]
    with pytest.raises(InputError, match=r"`web\.draws` has 200,000 .* `web\.draws\.shard_size`"):
        plan(tmp_path, *sizes)


def test_a_shard_reads_no_more_of_a_large_plan_than_of_a_small_one(tmp_path, monkeypatch):
    def bytes_read(shards):
        flow = plan(tmp_path, f"tradeoffs.draws={shards}", "tradeoffs.shard_size=1")
        monkeypatch.setenv(PLAN_VARIABLE, "")
        outline = Invocation(flow, tmp_path).outline
        outline.save(tmp_path / f"{shards:04}")
        sizes, read = [], Path.read_bytes
        with monkeypatch.context() as patch:
            patch.setattr(Path, "read_bytes", lambda p: sizes.append(p.stat().st_size) or read(p))
            job = saved_outline().maker("shards/tradeoffs/base/7-8.parquet")
        assert job == outline.shard("shards/tradeoffs/base", range(7, 8))
        return sum(sizes)

    assert 0 < bytes_read(2000) < 1.01 * bytes_read(20)


def test_the_workflow_names_no_analysis():
    names = [path.parent.name for path in ROOT.glob("src/forageflow/analyses/*/plan.py")]
    assert names
    files = [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")]
    for path in [*files, *ROOT.glob("src/forageflow/pipeline/**/*.py")]:
        text = path.read_text(encoding="utf-8")
        marks = [
            form.format(name) for name in names for form in ('"{}"', "analyses.{}", "{}_shard")
        ]
        assert not [mark for mark in marks if mark in text], path
