"""The cost of a trade-off draw beside plain NumPy, with random numbers included on both sides."""

import numpy as np
from harness import EXAMPLE, Ratio, california_current, cpu_seconds, show
from scipy.linalg import lu_factor

from forageflow.analyses.inputs import Inputs
from forageflow.analyses.tradeoffs.settings import TradeoffsSettings
from forageflow.analyses.tradeoffs.solve import prepare, solve
from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import BalancedWeb
from forageflow.formats.california_current import read_published
from forageflow.formats.read import read_web
from forageflow.support.arrays import Floats

FORAGE = ["Sardine", "Anchovy", "Herring"]
DRAWS = 2000


class PlainNumPy:
    """Equations 2 and 3 with a dense Jacobian, solved. What a web fixes is made once."""

    def __init__(self, web: BalancedWeb) -> None:
        living = web.is_living
        self.forage = [int(living[: web.index(name)].sum()) for name in FORAGE]
        self.biomass, self.catch = web.biomass[living], web.catch[living]
        self.flows = web.flows[np.ix_(living, living)]
        self.links = np.nonzero(self.flows)
        eats = web.qb[living] > 0
        efficiency = np.divide(web.pb[living], web.qb[living], np.zeros(eats.size), where=eats)
        self.gains = efficiency[:, None] * self.flows.T
        self.deaths = (web.other_mortality * web.biomass)[living]
        self.units = np.eye(eats.size)[:, self.forage]
        self.scale = np.outer(self.biomass, self.biomass)

    def draw(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Return the biomass and catch responses for one draw of the exponents."""
        epsilon = np.zeros_like(self.flows)
        epsilon[self.links] = rng.beta(5, 5, self.links[0].size)
        gamma = rng.beta(2, 8, self.biomass.size)
        own = (self.gains * (epsilon.T - 1)).sum(axis=1) - gamma * self.deaths
        jacobian = (self.gains - epsilon * self.flows + np.diag(own)) / self.scale
        self.jacobian = jacobian
        inverse = np.linalg.solve(jacobian, self.units)
        mortality = self.catch / self.biomass
        marginal = (mortality[:, None] * inverse)[self.forage].diagonal() + self.biomass[
            self.forage
        ]
        return inverse / marginal, mortality[:, None] * inverse / marginal


def example_or_published() -> WebDraws:
    """Return the published webs where they are at hand, and else the illustrative one."""
    if folder := california_current():
        return read_published(folder)
    web = balance(read_web(EXAMPLE / "groups.csv", EXAMPLE / "diet.csv"))
    return WebDraws.stack(web, [web], [0])


def measure() -> list[Ratio]:
    """Time draws for three forage groups, each draw on the next web."""
    webs, rng = example_or_published(), np.random.default_rng(0)
    plain = [PlainNumPy(webs.web(i)) for i in range(len(webs))]
    settings = TradeoffsSettings(forage=FORAGE, aggregate=False).model_dump()
    context, taken = (
        prepare(settings, Inputs(0, webs.base)),
        webs.take(np.arange(DRAWS) % len(webs)),
    )
    ours = cpu_seconds(lambda: solve(context, range(DRAWS), taken), repeats=5)
    theirs = cpu_seconds(lambda: [plain[i % len(plain)].draw(rng) for i in range(DRAWS)], repeats=5)
    work = f"one trade-off draw, {len(webs.base.names)} groups"
    alone = cpu_seconds(
        lambda: [lu_factor(plain[0].jacobian, check_finite=False) for _ in range(DRAWS)]
    )
    return [
        Ratio(work, ours / DRAWS, "NumPy, solving a dense Jacobian", theirs / DRAWS, target=3),
        Ratio(work, ours / DRAWS, "One dense LU factorisation", alone / DRAWS),
    ]


if __name__ == "__main__":
    show(measure())
