import fcntl

import pytest
from helpers.studies import BIN, call

from forageflow.bundle import ROOT


@pytest.fixture(scope="session")
def example():
    """The results of `make run`, offline, which plain Snakemake also takes for finished."""
    with (ROOT / "Makefile").open() as turn:  # test processes take turns in the one folder
        fcntl.flock(turn, fcntl.LOCK_EX)
        assert "The sizes are small" in call("make", "run", cwd=ROOT, env={"FORAGEFLOW_DATA": ""})
        assert "Nothing to be done" in call(BIN / "snakemake", "--cores", 2, cwd=ROOT)
    return ROOT / "results" / "example"
