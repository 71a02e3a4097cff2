"""Many balanced versions of one food web, held as stacked arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.web import BalancedWeb, gross_efficiency
from forageflow.support.arrays import Floats, Ints

GROUP_ARRAYS = ("biomass", "pb", "qb", "ee", "diet_import")
"""The arrays that a draw holds exactly as a web does."""

DRAW_ARRAYS = (*GROUP_ARRAYS, "link_shares", "catch_scale")


def links(web: BalancedWeb) -> tuple[Ints, Ints]:
    """Return the prey and the predator of every feeding link, in row-major order of the diet."""
    prey, predator = np.nonzero(web.diet)
    return prey.astype(np.int64), predator.astype(np.int64)


@dataclass(frozen=True, eq=False)
class WebDraws:
    """`w` balanced webs that share the groups, links, fleets and fates of `base`.

    Every array has one row per web. Those named as in `FoodWeb` have shape (w, n).
    """

    base: BalancedWeb
    ids: Ints
    """What results call each web: its published number, or its place in the sampler's stream."""
    biomass: Floats
    pb: Floats
    qb: Floats
    ee: Floats
    diet_import: Floats
    link_shares: Floats
    """(w, links): the diet share on each of `links(base)`."""
    catch_scale: Floats
    """(w, n): the factor on each group's landings and discards in `base`."""

    @classmethod
    def stack(cls, base: BalancedWeb, webs: Sequence[BalancedWeb], ids: Sequence[int]) -> Self:
        """Gather webs that vary `base`. A web with a link or a catch of its own is refused."""
        fished = base.catch > 0
        for number, web in zip(ids, webs, strict=True):
            if web.names != base.names:
                raise InputError(f"Web {number} does not have the groups of the base web.")
            if web.diet[base.diet == 0].any() or web.catch[~fished].any():
                raise InputError(f"Web {number} has a link or a catch that the base web lacks.")
        return cls(
            base=base,
            ids=np.array(ids, dtype=np.int64),
            link_shares=np.array([web.diet[links(base)] for web in webs]),
            catch_scale=np.array(
                [np.divide(w.catch, base.catch, np.ones(fished.size), where=fished) for w in webs]
            ),
            **{name: np.array([getattr(web, name) for web in webs]) for name in GROUP_ARRAYS},
        )

    @classmethod
    def of(cls, web: BalancedWeb) -> Self:
        """Take a web as its own one draw."""
        own = {name: np.array([getattr(web, name)]) for name in GROUP_ARRAYS}
        shares, scale = web.diet[links(web)][None], np.ones((1, len(web.names)))
        return cls(web, np.zeros(1, dtype=np.int64), link_shares=shares, catch_scale=scale, **own)

    def __len__(self) -> int:
        """Count the webs."""
        return len(self.ids)

    @property
    def accumulation(self) -> Floats:
        """(w, n): each group's accumulation, which follows its biomass where it is a rate."""
        return self.base.accumulation_at(self.biomass)

    @property
    def net_emigration(self) -> Floats:
        """(w, n): every draw has the immigration and the rate of emigration of `base`."""
        return self.base.emigration_rate * self.biomass - self.base.immigration

    def web(self, row: int) -> BalancedWeb:
        """Return one draw as a whole web."""
        diet = np.zeros_like(self.base.diet)
        diet[links(self.base)] = self.link_shares[row]
        scale = self.catch_scale[row][:, None]
        return replace(
            self.base,
            diet=diet,
            landings=self.base.landings * scale,
            discards=self.base.discards * scale,
            accumulation=self.base.accumulation_at(self.biomass[row]),
            prod_cons=gross_efficiency(self.pb[row], self.qb[row]),
            **{name: getattr(self, name)[row] for name in GROUP_ARRAYS},
        )

    def take(self, rows: Sequence[int] | Ints) -> Self:
        """Return the draws in `rows`, which may repeat."""
        index = np.asarray(rows, dtype=np.int64)
        return replace(self, **{name: getattr(self, name)[index] for name in ("ids", *DRAW_ARRAYS)})
