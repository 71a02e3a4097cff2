"""An analysis is one folder and one line: a toy one is added to a copy of the project."""

import shutil

import pytest
from helpers.studies import forageflow

from forageflow import read_result
from forageflow.bundle import ROOT

TOY = {
    "__init__.py": '''
"""Powers of whole numbers."""
COMMANDS = {"power": ("command", "raise a number to the toy's power")}
''',
    "settings.py": """
from forageflow.support.settings import AnalysisSettings

class ToySettings(AnalysisSettings):
    power: int = 2
""",
    "plan.py": """
from forageflow.analyses.shape import Batch, Plan, Summary

def plan(settings, scope):
    batch = Batch("all", 4, {"power": settings.power}, shard_size=4, task_size=2)
    return Plan([batch], [Summary("powers", "solve:powers", ("powers",), batches=("all",))])
""",
    "solve.py": """
import pandas as pd

def prepare(settings, inputs):
    return settings["power"]

def solve(power, cases, draws):
    values = [case**power for case in cases]
    return pd.DataFrame({"case": cases, "value": values, "status": "ok", "reason": ""})

def powers(settings, inputs):
    return {"powers": inputs.batches["all"].frame()[["case", "value"]]}
""",
    "command.py": """
from forageflow.analyses.toy.settings import ToySettings

def add_arguments(parser):
    parser.add_argument("number", type=int)

def run(args):
    print(args.number ** ToySettings().power)
    return 0
""",
    "report/__init__.py": "",
    "report/section.py": """
from forageflow.report.shape import FigureSpec, FindingSpec, Section, TableSpec

SECTION = Section(
    "Toy powers",
    "A toy.",
    (FindingSpec("How large?", "show:largest", ("powers",)),),
    (FigureSpec("toy_curve", "show:curve", ("powers",), "The toy's curve."),),
    (TableSpec("powers", "Each power."),),
)
""",
    "report/show.py": """
from matplotlib.figure import Figure

def largest(powers):
    return [f"The largest power is {powers['value'].max()}."]

def curve(powers):
    figure = Figure(layout="constrained")
    figure.subplots().plot(powers["case"], powers["value"])
    return figure
""",
}


@pytest.mark.system
def test_a_toy_analysis_reaches_the_config_the_workflow_the_commands_and_the_report(tmp_path):
    for name in ("src", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.nb?"))
    shutil.copy(ROOT / "Snakefile", tmp_path)
    analyses = tmp_path / "src/forageflow/analyses"
    (analyses / "toy/report").mkdir(parents=True)
    for name, code in TOY.items():
        (analyses / "toy" / name).write_text(code)
    registry = analyses / "registry.py"
    registry.write_text(registry.read_text().replace("ANALYSES = (\n", 'ANALYSES = (\n"toy",\n'))
    (tmp_path / "toy.yaml").write_text("toy: {power: 3}")
    copy = {"env": {"PYTHONPATH": str(tmp_path / "src")}, "cwd": tmp_path}

    assert forageflow("power", 7, **copy) == "49\n"
    assert "Did you mean 'power'" in forageflow(
        "run", "toy.yaml", "--set", "toy.powr=1", status=2, **copy
    )
    forageflow("run", "toy.yaml", **copy)

    assert list(read_result(tmp_path / "results", "powers")["value"]) == [0, 1, 8, 27]
    assert (tmp_path / "results/figures/toy_curve.png").is_file()
    page = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert "Toy powers" in page
    assert "The largest power is 27." in page
