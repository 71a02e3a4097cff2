"""The largest study that is planned. Past these, Snakemake's graph would exhaust a login node."""

from collections.abc import Mapping

from forageflow.analyses.shape import Batch, Plan
from forageflow.errors import InputError
from forageflow.study.config import WebSettings

MAX_CASES = 100_000_000
"""In one analysis."""
MAX_SHARDS = 100_000
"""In the whole study, those of fresh webs included."""
MAX_LINKS = 2_000_000
"""Pairs of a shard and a file of fresh webs that it reads."""


def _blocks(size: int, block: int) -> int:
    return -(-size // block)


def _shards(batch: Batch) -> int:
    return _blocks(batch.size, batch.shard_size)


def check_size(plans: Mapping[str, Plan], web: WebSettings | None) -> None:
    """Refuse a study that is too large, and name the setting that would help most."""
    for name, plan in plans.items():
        if (cases := sum(batch.size for batch in plan.batches)) > MAX_CASES:
            raise InputError(
                f"`{name}` has {cases:,} cases, and the limit is {MAX_CASES:,}. Ask for less."
            )
    shards = {name: sum(map(_shards, plan.batches)) for name, plan in plans.items()}
    drawn = [batch for plan in plans.values() for batch in plan.batches if batch.web == "draws"]
    links = 0
    if web and web.source == "fresh" and drawn:

        def files(cases: int) -> int:
            return _blocks(min(cases, web.count), web.draws.shard_size)

        shards["web.draws"] = files(max(batch.size for batch in drawn))
        links = sum(_shards(batch) * files(min(batch.size, batch.shard_size)) for batch in drawn)
    if (total := sum(shards.values())) > MAX_SHARDS:
        most = max(shards, key=shards.__getitem__)
        raise InputError(
            f"The study has {total:,} shards, and the limit is {MAX_SHARDS:,}. `{most}` has "
            f"{shards[most]:,} of them: ask for less, or raise `{most}.shard_size`."
        )
    if links > MAX_LINKS:
        raise InputError(
            f"The study's shards would open files of fresh webs {links:,} times, and the limit is "
            f"{MAX_LINKS:,}. Raise `web.draws.shard_size`."
        )
