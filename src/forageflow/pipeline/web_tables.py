"""Food webs and their draws as the Arrow tables that the workflow stores."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from forageflow.ensemble.store import column_matrix, read_table, vector_column
from forageflow.foodweb.draws import DRAW_ARRAYS, WebDraws
from forageflow.foodweb.web import OPTIONAL_ARRAYS, BalancedWeb, LifeStage, Stanza
from forageflow.support.arrays import Ints


def _encode(web: BalancedWeb) -> str:
    held = {k: v for k, v in asdict(web).items() if k not in OPTIONAL_ARRAYS or v.any()}
    return json.dumps(
        held, default=lambda array: {"shape": array.shape, "values": array.ravel().tolist()}
    )


def _decode(text: str) -> BalancedWeb:
    given = json.loads(text)
    given["stanzas"] = [
        Stanza(**{**stanza, "stages": tuple(LifeStage(**stage) for stage in stanza["stages"])})
        for stanza in given["stanzas"]
    ]
    fields: dict[str, Any] = {
        name: np.reshape(value["values"], value["shape"])
        if isinstance(value, dict)
        else tuple(value)
        for name, value in given.items()
    }
    return BalancedWeb(**fields)


def web_table(web: BalancedWeb) -> pa.Table:
    """Hold one web as JSON in the one cell of a table."""
    return pa.table({"base": [_encode(web)]})


def read_base(path: Path) -> BalancedWeb:
    """Read the web of `web_table`, or the base web of `draws_table`."""
    return _decode(read_table(path, ["base"])["base"][0].as_py())


def draws_table(draws: WebDraws, numbers: range) -> pa.Table:
    """Hold one draw in each row. The first row also holds the web that they vary."""
    return pa.table(
        {
            "case": np.array(numbers),
            "web": draws.ids,
            "base": [_encode(draws.base)] + [None] * (len(draws) - 1),
            **{name: vector_column(getattr(draws, name)) for name in DRAW_ARRAYS},
        }
    )


class StoredDraws:
    """The draws in some files, to be picked by their numbers."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._base = read_base(paths[0])
        self._table = pa.concat_tables(
            read_table(path, ["case", "web", *DRAW_ARRAYS]) for path in paths
        )
        self._rows = {number: row for row, number in enumerate(self._table["case"].to_pylist())}

    def pick(self, numbers: Ints) -> WebDraws:
        """Return the draws with these numbers, which may repeat."""
        rows = pa.concat_tables(self._table.slice(self._rows[n], 1) for n in numbers.tolist())
        return WebDraws(
            base=self._base,
            ids=rows["web"].to_numpy(),
            **{name: column_matrix(rows[name]).copy() for name in DRAW_ARRAYS},
        )
