"""Running Rpath as a baseline, where R has it."""

import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from forageflow import FoodWeb, write_web
from forageflow.support.arrays import Floats

_START = """
suppressMessages(library(Rpath))
staged <- file.exists("stanzas.csv")
inputs <- if (staged) {
  rpath.stanzas(read.rpath.params("groups.csv", "diet.csv", NA, "stanza_groups.csv", "stanzas.csv"))
} else read.rpath.params("groups.csv", "diet.csv")
model <- rpath(inputs)
new_scene <- function(years) rsim.scenario(model, inputs, seq_len(years))
seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
answer <- function(...) writeLines(format(c(...), digits = 15), "answer.txt")
"""


@cache
def has_rpath() -> bool:
    """Say whether it is installed, and print a note if not."""
    ask = ["Rscript", "-e", "library(Rpath)"]
    found = (
        bool(shutil.which("Rscript")) and not subprocess.run(ask, capture_output=True).returncode
    )
    if not found:
        print("Rscript or Rpath is missing, so the comparisons with Rpath are left out.")
    return found


def run_rpath(
    web: FoodWeb, script: str, tables: Mapping[str, pd.DataFrame] | None = None
) -> Floats:
    """Run R code that may use the names in `_START` and the tables, and return its `answer`."""
    with tempfile.TemporaryDirectory() as folder:
        write_web(web, folder)
        for name, table in (tables or {}).items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        reads = "".join(f'{name} <- read.csv("{name}.csv")\n' for name in tables or {})
        Path(folder, "run.R").write_text(_START + reads + script)
        done = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, text=True)
        assert not done.returncode, done.stderr
        return np.loadtxt(Path(folder, "answer.txt"))
