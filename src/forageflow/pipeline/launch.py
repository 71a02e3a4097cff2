"""Starting Snakemake on a study, in this process."""

import os
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, chdir
from pathlib import Path

from forageflow.bundle import SNAKEFILE
from forageflow.errors import ForageflowError
from forageflow.pipeline.invocation import announce, handed_over, plan_study, save_state
from forageflow.pipeline.profiles import with_profiles
from forageflow.pipeline.quiet import following
from forageflow.pipeline.runner import ERROR_PREFIX
from forageflow.pipeline.warm import warm_process
from forageflow.study import lock
from forageflow.study.config import Study
from forageflow.study.layout import SNAKEMAKE_LOG

_LOG_FLAGS = ("--verbose", "--quiet", "-q", "--logger", "--debug", "--printshellcmds", "-p")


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


def launch(
    study: Study,
    cores: int | None = None,
    dry_run: bool = False,
    extra: Sequence[str] = (),
    folder: Path | None = None,
    verbose: bool = False,
) -> None:
    """Bring the study's results folder up to date.

    `extra` goes to Snakemake, and the profiles that it names are first looked for in `folder`.
    Snakemake's log goes to a file, unless the run is `verbose` or dry, or `extra` shapes that log.
    """
    out = Path(study.out).expanduser().resolve()
    arguments = []
    if cores or not any(word.startswith(("--profile", "--cores", "-c")) for word in extra):
        arguments += ["--cores", str(cores or _usable_cores())]
    dry_run = dry_run or not {"-n", "--dry-run", "--dryrun"}.isdisjoint(extra)
    verbose = verbose or dry_run or any(word.startswith(_LOG_FLAGS) for word in extra)
    with ExitStack() as stack:
        if dry_run and not out.exists():
            out = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if not dry_run:  # first, so that it imports while this process plans
            stack.enter_context(warm_process())
        study = study.model_copy(update={"out": str(out)})
        flow = plan_study(study, out)
        if dry_run:
            arguments += ["--dry-run"]
        else:
            lock.hold(out)
        handover = stack.enter_context(handed_over(flow))
        log = out / SNAKEMAKE_LOG
        follower = None if verbose else stack.enter_context(following(log, flow.analyses))
        config = save_state(out, "configs", study.model_dump(mode="json"))
        given = ["--snakefile", str(SNAKEFILE), *with_profiles(extra, folder)]
        succeeded = _snakemake([*given, *arguments, "--configfile", str(config)])
    invocation = handover.invocation
    if not succeeded:
        causes = (invocation and invocation.errors()) or (follower.errors[:1] if follower else [])
        ending = "The run did not finish. Finished jobs are kept for the next."
        ending += f" Snakemake's log is {log}" if follower else ""
        raise ForageflowError("\n".join([f"\n{ERROR_PREFIX}".join(causes), ending]).lstrip())
    if follower and (answer := follower.answer()):
        sys.stderr.write(answer)
    elif invocation and not dry_run:
        announce(invocation.flow, invocation.out)
