"""Ecosim written again from its equations, in biomass and with dense matrices, for SciPy.

It shares no code with the model. It has no stanzas and no ceiling on a forced catch.
"""

import numpy as np
from scipy.integrate import solve_ivp


class Oracle:
    def __init__(self, web, vulnerability=2.0, handling=1000.0):
        self.web, self.v, self.d = web, vulnerability, handling
        self.pools = web.is_detritus
        throughput = web.biomass * np.where(web.qb > 0, web.qb, web.pb) * web.is_living
        self.flows = np.vstack([web.diet, web.diet_import + web.producer_share]) * throughput
        food = np.where(self.pools, 1.0, self.flows.sum(axis=0))
        self.efficiency = web.biomass * web.pb * web.is_living / food
        self.unassimilated = (
            np.where(web.qb > 0, web.biomass * web.qb * web.unassimilated, 0) / food
        )
        self.fate = web.detritus_fate.copy()
        self.fate[np.flatnonzero(self.pools), np.arange(self.pools.sum())] = 0.0
        self.leaving = np.where(self.pools, 0.0, web.pb * (1 - web.ee))
        for _ in range(self.pools.sum()):
            spare = self.change(np.ones(len(food))) - web.accumulation / web.biomass
            self.leaving[self.pools] += spare[self.pools]

    def change(self, x, fishing=0.0, catch=0.0, effort=1.0):
        """Return the rate of change of relative biomass."""
        web, prey = self.web, np.append(x, 1.0)
        exposed = prey * self.d / (self.d - 1 + prey)
        search = x * self.v / (self.v - 1 + x)
        if search.ndim == 1:
            food, eaten = exposed @ self.flows * search, self.flows @ search * exposed
        else:
            flows = self.flows * exposed[:, None] * search
            food, eaten = flows.sum(axis=0), flows.sum(axis=1)
        dying, discards = self.leaving * web.biomass * x, web.discards * effort
        fleets = (web.landings * effort + discards).sum(axis=1) * x
        change = self.efficiency * food - eaten[:-1] - dying - fleets - catch
        change[self.pools] += (dying + self.unassimilated * food) @ self.fate
        change[self.pools] += x @ discards @ web.discard_fate + web.detritus_input[self.pools]
        return change / web.biomass - fishing * x

    def jacobian(self, x, fishing=0.0, catch=0.0, effort=1.0):
        """Return the derivative of `change`. It only speeds the solver up."""
        web, prey, v, d = self.web, np.append(x, 1.0)[:, None], self.v, self.d
        by_prey = (self.flows * (d * (d - 1) / (d - 1 + prey) ** 2) * (x * v / (v - 1 + x)))[:-1]
        by_predator = self.flows * (prey * d / (d - 1 + prey)) * (v * (v - 1) / (v - 1 + x) ** 2)
        food = by_prey.T + np.diag(by_predator.sum(axis=0))
        dying, discards = self.leaving * web.biomass, web.discards * effort
        lost = by_prey.sum(axis=1) + dying + (web.landings * effort + discards).sum(axis=1)
        matrix = self.efficiency[:, None] * food - by_predator[:-1]
        matrix -= np.diag(lost + fishing * web.biomass)
        matrix[self.pools] += self.fate.T @ (np.diag(dying) + self.unassimilated[:, None] * food)
        matrix[self.pools] += (discards @ web.discard_fate).T
        return matrix / web.biomass[:, None]

    def advance(self, x, times, tolerance=1e-9, **forcing):
        """Return relative biomass at `times`, from `x` at time 0."""
        solution = solve_ivp(
            lambda _, x: self.change(x, **forcing),
            (0, times[-1]),
            x,
            method="LSODA",
            jac=lambda _, x: self.jacobian(x, **forcing),
            t_eval=times,
            rtol=tolerance,
            atol=tolerance * 1e-3,
        )
        assert solution.success, solution.message
        return solution.y.T

    def only(self, name, value):
        """Return a vector that has `value` for one group."""
        return value * (np.array(self.web.names) == name)

    def fish(self, name, rate, years=50, tolerance=1e-9):
        """Return year-end relative biomass under a constant added F."""
        start, ends = np.ones(len(self.web.names)), np.arange(1.0, years + 1)
        return self.advance(start, ends, tolerance, fishing=self.only(name, rate))
