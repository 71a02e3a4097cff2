"""What must work on Windows, tried with Unix's own modules missing and links refused."""

import sys

from helpers.equilibrium_model import EXAMPLE
from helpers.studies import call

from forageflow.bundle import ROOT

SCRIPT = """
import importlib, os, sys

# These tell the platform by its name, so they must not lose their Unix modules here.
import asyncio, multiprocessing, subprocess, filelock, numba, platformdirs, psutil, pandas, pyarrow

for name in ("fcntl", "grp", "pwd", "resource", "termios"):
    sys.modules[name] = None
for name in ("fork", "killpg", "getuid", "geteuid", "setsid"):
    delattr(os, name)

def refuse(*arguments, **options):
    raise OSError("A required privilege is not held by the client")

os.symlink = refuse

import forageflow
from forageflow.cli.main import COMMANDS, main

for name in forageflow.__all__:
    getattr(forageflow, name)
for module, _ in COMMANDS.values():
    importlib.import_module(module)
web, archive = sys.argv[1:]
for words in (
    ["init", "study", "--web", web],
    ["balance", web],
    ["simulate", web, "--fish", "Sardine=0.2", "--years", "2"],
    ["reference-points", web, "--forage", "Sardine"],
    ["verify", archive],
):
    assert main(words) == 0, words
"""


def test_commands_and_the_api_need_nothing_of_unix(tmp_path):
    archive = ROOT / "tests/promises/format_1.tar.gz"
    assert "No link can be made" in call(
        sys.executable, "-c", SCRIPT, EXAMPLE, archive, cwd=tmp_path
    )
    assert (tmp_path / "study/slurm/config.yaml").is_file()
