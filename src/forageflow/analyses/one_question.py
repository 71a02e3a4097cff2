"""What the Python calls that run futures share."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

import pandas as pd

from forageflow.errors import InputError
from forageflow.foodweb.balance import require_balanced
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.marks import caveat


def as_draws(webs: BalancedWeb | WebDraws) -> WebDraws:
    """Take a balanced web as its own one draw."""
    if isinstance(webs, WebDraws):
        return webs
    if not isinstance(webs, BalancedWeb):
        raise InputError("Give a web from `balance`, or draws from `sample_webs`.")
    return WebDraws.of(require_balanced(webs))


def as_list(names: str | Sequence[str]) -> list[str]:
    """Let one name stand for a list of it."""
    return [names] if isinstance(names, str) else list(names)


def blocks(count: int, size: int) -> Iterator[range]:
    """Split cases into as many as are solved at once."""
    return (range(count)[start : start + size] for start in range(0, count, size))


def note_failures(reasons: Sequence[str]) -> None:
    """Warn of draws that are left out."""
    if lost := [reason for reason in reasons if reason]:
        caveat(f"{len(reasons) - len(lost)} of {len(reasons)} draws. One failed thus: {lost[0]}")


class Tables:
    """A dataclass of tables. It shows its first, and names the rest."""

    def _first(self) -> tuple[pd.DataFrame, str]:
        first, *rest = (field.name for field in fields(self))  # type: ignore[arg-type]
        return getattr(self, first), f"This is .{first}. There are also: .{', .'.join(rest)}"

    def __repr__(self) -> str:
        table, rest = self._first()
        return f"{table!r}\n{rest}"

    def _repr_html_(self) -> str:
        table, rest = self._first()
        return f"{table.to_html(index=False, na_rep='', max_rows=60)}<p>{rest}</p>"
