"""The nonlinear model of Koehn et al. 2017 (equations 1, 4 and 5), written out term by term."""

from pathlib import Path

import numpy as np
from scipy.optimize import root

from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.formats.read import read_web
from forageflow.models.equilibrium.budgets import budgets
from forageflow.models.equilibrium.exponents import Exponents

EXAMPLE = Path(__file__).resolve().parents[2] / "config" / "example"


def example_web():
    return balance(read_web(EXAMPLE / "groups.csv", EXAMPLE / "diet.csv"))


def budgets_of(web):
    return budgets(WebDraws.stack(web, [web], [0]))


def random_exponents(graph, seed=0):
    rng = np.random.default_rng(seed)
    return Exponents(rng.beta(5, 5, (1, graph.prey.size)), rng.beta(2, 8, (1, len(graph.names))))


class NonlinearModel:
    """Growth per head as a function of the living groups' biomass, in the order of `graph`."""

    def __init__(self, web, graph, exponents):
        self.web, self.living = web, graph.in_web
        self.epsilon = np.ones_like(web.diet)
        self.epsilon[self.living[graph.prey], self.living[graph.predator]] = (
            exponents.predator_dependence[0]
        )
        self.gamma = exponents.density_dependence[0]
        self.start = web.biomass[self.living]
        x = np.where(web.is_detritus, 1.0, web.biomass)
        self.alpha = web.flows / (x[:, None] * x**self.epsilon)
        self.m = web.other_mortality[self.living] / self.start**self.gamma
        eaten = (web.qb * (web.diet.sum(axis=0) + web.diet_import))[self.living]
        self.primary = (web.pb * web.producer_share)[self.living]
        self.efficiency = (web.pb[self.living] - self.primary) / np.where(eaten > 0, eaten, 1)
        self.fishing = web.catch[self.living] / self.start

    def growth(self, biomass):
        x = np.ones(len(self.web.names))
        x[self.living] = biomass
        flows = self.alpha * x[:, None] * x**self.epsilon
        food = (flows.sum(axis=0) / x + self.web.qb * self.web.diet_import)[self.living]
        predation = (flows.sum(axis=1) / x)[self.living]
        arrivals = self.web.immigration[self.living] / biomass
        losses = predation + self.m * biomass**self.gamma + self.web.emigration_rate[self.living]
        return self.primary + self.efficiency * food + arrivals - losses

    def settle(self, group, extra_fishing):
        """Return the equilibrium biomass and catch under more fishing of one group."""
        extra = np.zeros(self.start.size)
        extra[group] = extra_fishing
        losses = self.growth(self.start) + extra
        found = root(
            lambda y: self.growth(self.start * np.exp(y)) - losses,
            0 * extra,
            method="lm",
            tol=1e-15,
        )
        biomass = self.start * np.exp(found.x)
        return biomass, biomass * (self.fishing + extra)
