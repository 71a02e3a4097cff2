"""Looking up single results of the grid, and remembering which scenarios were read."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from forageflow.analyses.claims import NotInStudyError


class Evidence:
    """The results of the grid. A missing, failed or infeasible case raises `NotInStudyError`."""

    def __init__(self, rows: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> None:
        self._rows, self._tables = rows, tables
        self.sensitivities_read: set[str] = set()
        self._patterns_read: set[str] = set()

    def value(
        self, column: str, pattern: str, regime: str, psi: float = 0, sensitivity: str = "base"
    ) -> float:
        """Return one number of one case."""
        values = _select(self._rows, sensitivity, pattern, regime, psi)[column]
        if values.empty or np.isnan(values.iloc[0]):
            floor = f", ψ = {psi:g}" if psi else ""
            raise NotInStudyError(f"no result for {regime}, {pattern}, {sensitivity}{floor}")
        self.sensitivities_read.add(sensitivity)
        self._patterns_read.add(pattern)
        return float(values.iloc[0])

    def path(self, pattern: str, regime: str, sensitivity: str = "base") -> pd.DataFrame:
        """Return the reported years of a case without a floor."""
        return self._part("paths", pattern, regime, 0, sensitivity)

    def pelicans(self, pattern: str, regime: str, sensitivity: str = "base") -> float:
        """Return the pelicans at the last reported year."""
        return float(self.path(pattern, regime, sensitivity)["pelican"].iloc[-1])

    def closures(
        self, pattern: str, regime: str, stock: str, sensitivity: str = "base", early: bool = False
    ) -> pd.DataFrame:
        """Return one stock's closures without a floor: after the start-up or, if `early`, in it."""
        closures = self._part("closures", pattern, regime, 0, sensitivity)
        return closures[(closures["stock"] == stock) & (closures["start_up"] == early)]

    def fishing_change(self, pattern: str, regime: str, stock: str, psi: float) -> float:
        """Return the share by which a floor changes a stock's mean fishing mortality."""
        costs = self._part("floor_costs", pattern, regime, psi, "base")
        return float(costs[f"{stock}_fishing_change"].iloc[0])

    def _part(
        self, table: str, pattern: str, regime: str, psi: float, sensitivity: str
    ) -> pd.DataFrame:
        self.value("npv", pattern, regime, psi, sensitivity)
        return _select(self._tables[table], sensitivity, pattern, regime, psi)

    def is_within(self, sensitivities: Collection[str], patterns: Collection[str]) -> bool:
        """Say whether everything read so far belongs to these sensitivities and patterns."""
        return self.sensitivities_read <= set(sensitivities) and self._patterns_read <= set(
            patterns
        )


def _select(
    table: pd.DataFrame, sensitivity: str, pattern: str, regime: str, psi: float
) -> pd.DataFrame:
    for column, wanted in (
        ("psi", psi),
        ("regime", regime),
        ("variability", pattern),
        ("sensitivity", sensitivity),
    ):
        table = table[table[column] == wanted]
    return table
