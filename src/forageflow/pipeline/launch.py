"""Starting Snakemake on a study, in this process."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, chdir
from pathlib import Path

from forageflow.bundle import SNAKEFILE
from forageflow.errors import ForageflowError
from forageflow.pipeline.invocation import announce, handed_over, plan_study, save_state
from forageflow.pipeline.profiles import with_profiles
from forageflow.study import lock
from forageflow.study.config import Study
from forageflow.study.layout import MANIFEST


def _usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _snakemake(arguments: list[str]) -> bool:
    from snakemake.cli import main  # slow to import, so only once the study is known to be sound

    try:
        with chdir(Path.cwd()):  # Snakemake moves into the results folder
            main(arguments)
    except SystemExit as end:
        return not end.code
    return True


def run_study(
    study: Study,
    cores: int | None = None,
    dry_run: bool = False,
    extra: Sequence[str] = (),
    folder: Path | None = None,
) -> None:
    """Bring the study's results folder up to date.

    `extra` goes to Snakemake, and the profiles that it names are first looked for in `folder`.
    """
    out = Path(study.out).expanduser().resolve()
    arguments = []
    if cores or not any(word.startswith(("--profile", "--cores", "-c")) for word in extra):
        arguments += ["--cores", str(cores or _usable_cores())]
    dry_run = dry_run or not {"-n", "--dry-run", "--dryrun"}.isdisjoint(extra)
    manifest = out / MANIFEST
    before = manifest.stat().st_mtime_ns if manifest.exists() else None
    with ExitStack() as stack:
        if dry_run and not out.exists():
            out = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        study = study.model_copy(update={"out": str(out)})
        flow = plan_study(study, out)
        if dry_run:
            arguments += ["--dry-run"]
        else:
            lock.hold(out)
            if "--verbose" not in extra and not any(word.startswith("--quiet") for word in extra):
                arguments += ["--quiet", "rules", "host"]
        stack.enter_context(handed_over(flow))
        config = save_state(out, "configs", study.model_dump(mode="json"))
        given = ["--snakefile", str(SNAKEFILE), *with_profiles(extra, folder)]
        if not _snakemake([*given, *arguments, "--configfile", str(config)]):
            raise ForageflowError("The run did not finish. Finished jobs are kept for the next.")
    # Snakemake signs off by itself, except when there was nothing to do.
    if not dry_run and (out / flow.finished).exists() and manifest.stat().st_mtime_ns == before:
        announce(flow, out)
