"""What the workflow hands to an analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from forageflow.ensemble.shards import Shards
from forageflow.errors import InputError
from forageflow.foodweb.web import BalancedWeb


@dataclass(frozen=True)
class Inputs:
    """The seed, and whatever a `Batch` or a `Summary` asked for."""

    seed: int
    base: BalancedWeb | None = None
    files: Mapping[str, Path] = field(default_factory=dict)
    batches: Mapping[str, Shards] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    cycle: int = 1
    """After how many cases a batch's draws start again."""

    @property
    def web(self) -> BalancedWeb:
        """The study's base web, which is known to be balanced."""
        if self.base is None:
            raise InputError("This analysis needs a food web. Add a `web` section to the config.")
        return self.base
