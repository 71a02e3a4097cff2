"""What a fit may change. Each parameter is a shift, on a log scale, from the starting values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from forageflow.errors import InputError
from forageflow.foodweb.stocks import find_stock
from forageflow.models.ecosim.projection import Tuning
from forageflow.models.ecosim.simulator import Simulator
from forageflow.support.arrays import Bools, Floats, Ints

VULNERABILITY, MORTALITY, PRODUCTION = "vulnerability", "other_mortality", "production"
PRIOR_VARIANCE = {VULNERABILITY: 10.0, MORTALITY: 1.0, PRODUCTION: 0.1}
_SPARE = (1e-4, 1e8)
"""The bounds of V - 1 on a link that a parameter moves. Beyond them V has no more effect."""


@dataclass(frozen=True)
class Choice:
    """Which parameters there are. Named `predators` or `prey` take the place of `estimate`."""

    estimate: str = "predators"
    predators: Sequence[str] = ()
    prey: Sequence[str] = ()
    mortality: Sequence[str] = ()
    production_knots: int = 0


class Parameters:
    """The parameters of a simulator's runs, each with what it moves."""

    def __init__(self, simulator: Simulator, choice: Choice, years: int) -> None:
        web, self._given = simulator.draws.base, simulator.vulnerabilities
        links = _link_sets(simulator, choice)
        self._links: list[Ints] = [np.flatnonzero(each) for each in links.values()]
        deaths = dict(find_stock(web, name) for name in choice.mortality)
        self._groups, self._size = list(map(list, deaths.values())), len(web.names)
        self._spline = _spline(choice.production_knots, years)
        if self._spline.size and not (web.producer_share == 1).any():
            raise InputError("The web has no producer, so there is no production to estimate.")
        knots = [f"knot {k + 1}" for k in range(len(self._spline))]
        self.names = [*links, *deaths, *knots]
        counts = [len(links), len(deaths), len(knots)]
        self.quantities = np.repeat([VULNERABILITY, MORTALITY, PRODUCTION], counts)
        self.prior = np.sqrt([PRIOR_VARIANCE[kind] for kind in self.quantities])
        """The standard deviation of each one's normal prior, whose mean is 0."""
        self._spare = np.log(np.clip(self._given - 1, *_SPARE))

    def __len__(self) -> int:
        return len(self.names)

    def tuning(self, shifts: Floats) -> Tuning:
        """Turn (runs, parameters) into what a run takes."""
        moved, columns = np.zeros((len(shifts), len(self._given))), iter(shifts.T[:, :, None])
        for links in self._links:
            moved[:, links] += next(columns)
        spare = np.exp(np.clip(self._spare + moved, *np.log(_SPARE)))
        mortality = np.zeros((len(shifts), self._size))
        for groups in self._groups:
            mortality[:, groups] += next(columns)
        production = np.zeros((len(shifts), self._spline.shape[1]))
        for basis in self._spline:
            production += next(columns) * basis
        factors = (np.exp(each.clip(-15, 15)) for each in (mortality, production))
        return Tuning(np.where(moved == 0, self._given, 1 + spare), *factors)

    def values(self, shifts: Floats) -> Floats:
        """Give shifts in natural units: V, at the geometric mean of V - 1, or else a factor."""
        count = len(self._links)
        centre = np.array([self._spare[links].mean() for links in self._links])
        spare = np.exp(np.clip(centre + shifts[..., :count], *np.log(_SPARE)))
        return np.concatenate([1 + spare, np.exp(shifts[..., count:])], axis=-1)


def _link_sets(simulator: Simulator, choice: Choice) -> dict[str, Bools]:
    """Name each vulnerability parameter, and pick its links. Imports have none."""
    web, prey, predator = simulator.draws.base, simulator.prey, simulator.predator
    inside = prey < len(web.names)
    if choice.predators or choice.prey:
        found = {}
        for role, names, side in (
            ("predator", choice.predators, predator),
            ("prey", choice.prey, prey),
        ):
            for name, groups in (find_stock(web, name) for name in names):
                found[f"{name} as {role}"] = own = inside & np.isin(side, groups)
                if not own.any():
                    raise InputError(f"{name!r} is no {role} of any group, so it has no V to fit.")
        return found
    if choice.estimate == "links":
        numbers = np.arange(len(prey))
        pairs = enumerate(simulator.links)
        return {f"{j} eating {i}": numbers == link for link, (i, j) in pairs if inside[link]}
    side = {"predators": predator, "prey": prey}.get(choice.estimate, prey[:0])
    present = np.unique(side[inside[: len(side)]])
    return {web.names[group]: inside & (side == group) for group in present}


def _spline(knots: int, years: int) -> Floats:
    """(knots, years): B-splines, cubic where there are enough of them."""
    if not knots:
        return np.zeros((0, 0))
    if not 2 <= knots <= years:
        raise InputError(f"A spline of production over {years} years needs 2 to {years} knots.")
    degree = min(3, knots - 1)
    places = np.pad(np.linspace(0, years, knots - degree + 1), degree, mode="edge")
    return BSpline.design_matrix(np.arange(years) + 0.5, places, degree).toarray().T
