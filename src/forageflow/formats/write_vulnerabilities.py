"""Fitted vulnerabilities, in forms that other programs take back."""

from pathlib import Path

import pandas as pd

from forageflow.foodweb.web import FoodWeb
from forageflow.formats.vulnerabilities import CORNER
from forageflow.support.atomic import atomic_write
from forageflow.support.spreadsheet import to_csv


def ewe_grid(links: pd.DataFrame, web: FoodWeb) -> pd.DataFrame:
    """Lay links out as Ecosim's grid does: every group down the side, and predators by number."""
    grid = links.pivot(index="prey", columns="predator", values="vulnerability")
    numbers = {name: k + 1 for k, name in enumerate(web.names) if web.is_consumer[k]}
    grid = grid.reindex(index=list(web.names), columns=list(numbers)).rename(columns=numbers)
    grid = grid.rename(columns=str).rename_axis(index=CORNER, columns=None).reset_index()
    grid.insert(0, "", range(1, len(grid) + 1))
    return grid


def write_vulnerabilities(links: pd.DataFrame, web: FoodWeb, folder: Path) -> list[Path]:
    """Write a table of `prey`, `predator` and `vulnerability`, and the same as a grid."""
    tables = {"vulnerabilities.csv": links, "ewe-Vulnerabilities.csv": ewe_grid(links, web)}
    for name, table in tables.items():
        with atomic_write(folder / name) as file:
            file.write(to_csv(table).encode())
    return [folder / name for name in tables]
