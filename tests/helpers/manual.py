"""Running the examples of the manual."""

import os
import re
import sys

from helpers.studies import BIN, call

from forageflow.bundle import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
_BLOCK = re.compile(r"(?:<!-- run by (\S+) -->\n)?```(sh|python)\n(.*?)```", re.DOTALL)


def examples(page):
    """Return a page's examples, but for those that a comment leaves to another file."""
    blocks = _BLOCK.findall(page.read_text(encoding="utf-8"))
    assert all((ROOT / runner).is_file() for runner, _, _ in blocks if runner)
    return [(language, code) for runner, language, code in blocks if not runner]


def runs_a_study(page):
    return any(re.search(r"forageflow run(?!.*--dry-run)", code) for _, code in examples(page))


def run_examples(blocks, folder, data=""):
    """Run the shell blocks as one script, then the Python blocks as another."""
    (folder / "config").symlink_to(ROOT / "config")
    env = {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", "FORAGEFLOW_DATA": str(data)}
    for language, program in (("sh", ["bash", "-euo", "pipefail"]), ("python", [sys.executable])):
        if script := "\n".join(code for kind, code in blocks if kind == language):
            call(*program, "-c", script, cwd=folder, env=env)
