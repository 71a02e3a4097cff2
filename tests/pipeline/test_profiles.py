"""Which profile `forageflow run` hands to Snakemake."""

import pytest

from forageflow.bundle import ROOT, find_config
from forageflow.pipeline.profiles import study_folder, with_profiles


def profile(path):
    path.mkdir(parents=True)
    (path / "config.yaml").write_text("jobs: 1\n")
    return str(path)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)


def test_each_nearer_profile_hides_those_before_it(tmp_path):
    def found():
        return with_profiles(["--profile", "slurm"], tmp_path / "study")[1]

    assert found() == str(ROOT / "profiles/slurm")
    profile(tmp_path / "home/snakemake/slurm")
    assert found() == "slurm"  # which Snakemake finds by itself
    for place in ("profiles/slurm", "slurm", "study/profiles/slurm", "study/slurm"):
        assert profile(tmp_path / place) == found()


def test_every_way_of_naming_a_profile_reaches_the_studys_own(tmp_path, monkeypatch):
    study = tmp_path / "study"
    own = profile(study / "profiles/slurm")
    assert with_profiles(["--profile=slurm", "-n"], study) == ["--profile", own, "-n"]
    assert with_profiles(["--profile", "./slurm"], study) == ["--profile", "./slurm"]
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "slurm")
    assert with_profiles([], study) == ["--profile", own]


def test_the_studys_default_profile_is_used_unless_another_is_named(tmp_path):
    own = profile(tmp_path / "study/profiles/default")
    assert with_profiles([], tmp_path / "study") == ["--workflow-profile", own]
    named = ["--workflow-profile", "none"]
    assert with_profiles(named, tmp_path / "study") == named


def test_a_config_belongs_to_the_folder_around_it(tmp_path):
    assert study_folder(tmp_path / "config/large.yaml") == tmp_path
    assert study_folder(tmp_path / "study.yaml") == tmp_path
    assert study_folder(find_config("example", tmp_path)) is None
