"""The stored rows of one scenario.

A row has `final`, each group's relative biomass after the last year, and `path`, the same for each
of `kept_years` in turn. `path` is empty beyond the first `trajectory_draws` cases. `pools` is
the relative biomass of each of `POOLS` in those years, and `left` the target's in the last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from forageflow.ensemble.shards import Shards

_MILESTONES = (1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750)


def kept_years(years: int) -> list[int]:
    """List the years that trajectories keep: close together at first, when change is fast."""
    return [*(year for year in _MILESTONES if year < years), years]


@dataclass(frozen=True)
class ScenarioShards(Shards):
    """A batch's shards, seen as if they held one target, rule and rate alone."""

    target: str
    rule: str
    harvest_rate: float
    cases: int | None = None
    """Leave out the cases from this number on."""

    def tables(self, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        """Yield the scenario's rows that did not fail, one shard at a time."""
        labels = {"target": self.target, "rule": self.rule, "harvest_rate": self.harvest_rate}
        wanted = pc.scalar(True) if self.cases is None else pc.field("case") < self.cases
        for name, value in labels.items():
            wanted &= pc.field(name) == value
        read = None if columns is None else [*columns, *labels, "case"]
        for table in super().tables(read):
            own = table.filter(wanted)
            if own.num_rows:
                yield own if columns is None else own.select(list(columns))

    def failed(self) -> int:
        """Count the failed runs. A case that failed as a whole counts in every scenario."""
        failures = self.failures(["target", "rule", "harvest_rate"])
        for name in ("target", "rule", "harvest_rate"):
            if name in failures:
                failures = failures[failures[name].isna() | (failures[name] == getattr(self, name))]
        return int((failures["case"] < (self.cases or float("inf"))).sum())
