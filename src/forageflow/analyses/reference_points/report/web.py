"""A drawing of the food web, with the forage stocks and their predators picked out."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from forageflow.report import style

_RELIANT, _FAINT = 0.05, 0.05
"""The shares of a diet above which a predator is picked out, and below which no link is drawn."""
_MOST_GROUPS, _ROW_INCHES, _IN_A_ROW = 160, 0.36, 8


def _rows(level: pd.Series) -> list[list[str]]:
    """Share the groups out among rows, from the lowest trophic level up."""
    rows: list[list[str]] = []
    step = 0.5 if len(level) < 20 else 0.25
    for _, band in level.sort_values(kind="stable").groupby((level / step).round()):
        parts = np.array_split(np.arange(len(band)), -(-len(band) // _IN_A_ROW))
        rows += [list(band.index[part]) for part in parts]
    return rows


def _places(rows: list[list[str]], links: pd.DataFrame) -> pd.DataFrame:
    """Order each row by where its groups' neighbours are, so that few links cross."""
    names = [name for row in rows for name in row]
    weights = links.pivot_table("diet_share", "prey", "predator").reindex(names, columns=names)
    near = weights.fillna(0.0) + weights.fillna(0.0).T + 1e-6 * np.eye(len(names))
    x = pd.Series({name: (k + 0.5) / len(row) for row in rows for k, name in enumerate(row)})
    for row in rows * 4:
        pull = near.loc[row] @ x / near.loc[row].sum(axis=1)
        x[row] = (pull.rank(method="first") - 0.5) / len(row)
    y = pd.Series({name: float(k) for k, row in enumerate(rows) for name in row})
    return pd.DataFrame({"x": x + (y % 2 - 0.5) * 0.03, "y": y})


def web(links: pd.DataFrame) -> Figure:
    """Draw each group by its trophic level, and a line to it from each of its main prey."""
    if links.empty:
        return style.message_figure("No group of this web eats another.")
    ends = [links.set_index(role) for role in ("prey", "predator")]
    level = pd.concat([ends[0]["prey_level"], ends[1]["predator_level"]]).groupby(level=0).first()
    forage = {
        *ends[0].index[ends[0]["prey_is_forage"]],
        *ends[1].index[ends[1]["predator_is_forage"]],
    }
    reliance = links[links["prey_is_forage"]].groupby("predator")["diet_share"].sum()
    reliance = reliance.reindex(level.index, fill_value=0.0).mask(level.index.isin(forage), 2.0)
    kept = reliance.nlargest(_MOST_GROUPS).index
    links = links[links["prey"].isin(kept) & links["predator"].isin(kept)]
    place = _places(rows := _rows(level[kept]), links)
    figure = style.new_figure(max(_ROW_INCHES * len(rows), 3) + 0.7)
    axes = figure.subplots()
    for is_forage, colour, least in ((False, "#D5D9DD", _FAINT), (True, style.SKY, _FAINT / 5)):
        own = links[(links["prey_is_forage"] == is_forage) & (links["diet_share"] >= least)]
        lines = np.stack([place.loc[own["prey"]], place.loc[own["predator"]]], axis=1)
        widths = 0.4 + (5 if is_forage else 1.5) * own["diet_share"]
        axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=widths))
    kinds = {
        "Forage stocks": (style.BLUE, "white"),
        f"Predators with {_RELIANT:.0%} or more of their food from them": ("#FBD9A0", style.BLACK),
        "Other groups": ("#F1F3F5", "#555555"),
    }
    for name, (x, y) in place.iterrows():
        kind = 0 if name in forage else 1 if reliance[name] >= _RELIANT else 2
        face, ink = list(kinds.values())[kind]
        share = f" {reliance[name]:.0%}" if kind == 1 else ""
        text = style.wrapped(style.short_name(str(name), 26) + share, 16)
        box = {"boxstyle": "round,pad=0.25", "fc": face, "ec": "none"}
        look: dict[str, Any] = {
            "fontsize": 8.5 if kind == 0 else 7,
            "color": ink,
            "linespacing": 0.95,
        }
        axes.text(x, y, text, ha="center", va="center", bbox=box, in_layout=False, **look)
    axes.set_yticks(range(len(rows)), [f"{level[row].mean():.1f}" for row in rows])
    axes.set(xlim=(-0.03, 1.03), ylim=(-0.6, len(rows) - 0.4), xticks=[], ylabel="Trophic level")
    axes.spines["bottom"].set_visible(False)
    if len(kept) < len(level):
        axes.set_title(f"{len(kept)} of the web's {len(level)} groups")
    keys = [Line2D([], [], color=face, lw=8, label=text) for text, (face, _) in kinds.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=3)
    return figure
