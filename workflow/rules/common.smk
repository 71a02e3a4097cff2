"""What all rules share: their planned jobs, and their requests for memory and time."""

import inspect
from functools import cache

from forageflow.pipeline.job import TRACKED
from forageflow.pipeline.runner import step_command

# It finds the planned job that makes the first output, and runs its step from `pipeline/steps/`.
STEP = step_command()


wildcard_constraints:
    batch=r"[a-z0-9_-]+",
    start=r"\d+",
    stop=r"\d+",


def signed(function):
    """Snakemake works out a function's signature several times for every job, unless it has one."""
    function.__signature__ = inspect.signature(function)
    return function


class Planned:
    """The jobs of a rule. `find` returns the one that has the given wildcards."""

    def __init__(self, find):
        self.find = find

    def reads(self, *folders):
        """The results that a job reads from these folders."""
        return signed(lambda w: [path for path in self.find(w).inputs if path.startswith(folders)])

    def user_files(self):
        """Users' files are tracked by their content, through `params`, and not by their dates."""
        return signed(lambda w: [ancient(path) for path in self.find(w).user_files])

    def params(self):
        """A job's slice of the config, and hashes of its code and inputs, for Snakemake to track."""
        return {key: signed(lambda w, key=key: self.find(w).tracked[key]) for key in TRACKED}


def one_job(rule):
    return Planned(lambda wildcards: plan.job(rule))


def job_for_each_shard(folder):
    """`folder` may hold wildcards."""
    shard = cache(plan.shard)
    return Planned(lambda w: shard(folder.format(**w), range(int(w.start), int(w.stop))))


def captioned(path):
    if path not in plan.captions:
        return path
    return report(path, caption=plan.captions[path], category=path.split("/")[0].title())


def outputs(rule):
    """The files of a rule, with figures and tables marked for `snakemake --report`."""
    return map(captioned, plan.outputs[rule])


def memory(megabytes):
    """Ask for this much for each thread, and for twice as much at each retry."""
    return signed(lambda wildcards, attempt, threads: megabytes * threads * 2 ** (attempt - 1))


def minutes(limit):
    """Ask for this long, and for twice as long at each retry."""
    return signed(lambda wildcards, attempt: limit * 2 ** (attempt - 1))


FIRST = 1


def priority(rule):
    """The study's first analysis goes first, so its results are there while the rest still runs."""
    return FIRST if next(iter(plan.analyses)) in rule else 0
