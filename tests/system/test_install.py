"""Installs into new environments, away from the checkout."""

import shutil
import sys
from importlib import metadata

import pytest
from helpers.studies import call, tables

from forageflow.bundle import ROOT

pytestmark = pytest.mark.system

PINS = ["--constraint", ROOT / "envs/requirements.lock"]


@pytest.fixture(autouse=True)
def bytecode_as_needed(monkeypatch):
    """Compiling only what is imported saves most of an install's time."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)


def environment(folder, *requirements, beside=None):
    """Make a new environment and return its `forageflow`. It may borrow another's libraries."""
    call(sys.executable, "-m", "venv", folder)
    if beside:
        (site_packages(folder / "bin/python") / "borrowed.pth").write_text(
            str(site_packages(beside))
        )
    call(folder / "bin/python", "-m", "pip", "install", "--no-compile", *requirements)
    return folder / "bin/forageflow"


def site_packages(program):
    return next(program.parents[1].glob("lib/*/site-packages"))


def requirements(program):
    (package,) = metadata.distributions(name="forageflow", path=[str(site_packages(program))])
    return package.requires


def installed_files(program):
    package = site_packages(program) / "forageflow"
    files = (path for path in package.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(package): path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("far away")


@pytest.fixture(scope="module")
def from_wheel(folder):
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    return environment(folder / "wheel env", *PINS, next(folder.glob("*.whl")))


def test_the_wheel_runs_the_default_study(from_wheel, folder, example, tmp_path):
    for kernel in ROOT.glob("src/**/*.kernel"):  # The next test compiles its own.
        shutil.copy(kernel, tmp_path)
    call(from_wheel, "run", cwd=folder, env={"NUMBA_CACHE_DIR": str(tmp_path)})
    assert tables(folder / "results/example") == tables(example)


def test_a_git_install_is_the_same_and_its_archive_reproduces_anew(from_wheel, folder):
    program = environment(folder / "git env", "--no-deps", f"git+{ROOT.as_uri()}")
    assert installed_files(program) == installed_files(from_wheel)
    # The two ask for the same libraries, so this one borrows those that the wheel brought.
    assert requirements(program) == requirements(from_wheel)
    (site_packages(program) / "borrowed.pth").write_text(str(site_packages(from_wheel)))
    call(program, "init", "my study", cwd=folder)
    study = folder / "my study"
    call(program, "run", "--only", "critical_value", "--only", "social_value", cwd=study)
    call(program, "archive", "results/example", "-o", folder / "release.tar.gz", cwd=study)

    unpacked = folder / "unpacked"
    unpacked.mkdir()
    call("tar", "-xzf", folder / "release.tar.gz", cwd=unpacked)
    study.rename(folder / "gone")
    pins = unpacked / "requirements.lock"
    fresh = environment(
        folder / "archive env", "--requirement", pins, unpacked / "code", beside=from_wheel
    )
    assert installed_files(fresh) == installed_files(from_wheel)
    count = len(tables(unpacked / "results")) // 2
    assert f"{count} of them are identical" in call(fresh, "verify", "--rerun", ".", cwd=unpacked)
