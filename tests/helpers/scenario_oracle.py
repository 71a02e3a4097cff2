"""A scenario written again from its equations, with dense matrices and no stanzas or fast groups.

It shares no code with the model.
"""

from dataclasses import fields

import numpy as np

from forageflow.foodweb.scenario import Effect, GroupDynamics, Mediation


class ScenarioOracle:
    def __init__(self, web, scenario):
        self.web, self.scenario, self.b0 = web, scenario, web.biomass
        own = [scenario.groups.get(name, GroupDynamics()) for name in web.names]
        for key in (each.name for each in fields(GroupDynamics)):
            setattr(self, key, np.array([getattr(each, key) for each in own]))
        self.v = np.full(web.diet.shape, 2.0)
        for (prey, predator), value in scenario.vulnerabilities.items():
            self.v[web.index(prey), web.index(predator)] = value
        self.eats = web.is_consumer
        self.qb = np.where(self.eats, web.qb, 1.0)
        self.q0 = web.diet * self.qb * self.b0 * self.eats
        self.m0 = np.where(web.is_living, web.pb * (1 - web.ee), 0.0)
        self.m2 = self.q0.sum(axis=1) / self.b0
        self.h0 = self.max_ration / (self.max_ration - 1)
        self.search = self.v * self.q0 / ((self.v - 1) * self.b0[:, None])
        self.time, self.outflow = np.ones(len(own)), None

    def _shares(self, b):
        weights = self.search * b[:, None] ** self.switching_power
        return weights / np.maximum(weights.sum(axis=0), 1e-300)

    def change(self, b, factor, effort, start):
        web, x, time = self.web, b / self.b0, self.time
        switching = self._shares(b) / np.maximum(self._shares(self.b0), 1e-300)
        area = factor[Effect.ARENA_AREA] * factor[Effect.VULNERABILITY_AND_AREA]
        y = x * time * switching * factor[Effect.SEARCH_RATE] / area * self.h0
        u = time[:, None] * factor[Effect.VULNERABILITY] * factor[Effect.VULNERABILITY_AND_AREA]
        handling = self.h0
        for _ in range(60 if self.max_ration.min() < 100 else 3):  # EwE takes one such step
            q = self.q0 * x[:, None] * self.v * u * y / ((self.v - 1) * (1 + u) / 2 * handling + y)
            handling = 1 + handling * q.sum(axis=0) / b / (self.max_ration * self.qb)
        food, eaten = q.sum(axis=0), q.sum(axis=1)
        food = food + self.qb * web.diet_import * b * self.eats
        self.ration, self.predation = food / b, eaten / b
        most = self.m0 + (1 - self.additive_predation) * self.m2
        pressure = eaten / np.maximum(self.m2 * self.b0, 1e-300)
        m0 = self.m0 * factor[Effect.OTHER_MORTALITY]
        deaths = m0 * most / np.maximum(self.m0 + (most - self.m0) * pressure, 1e-300)
        deaths *= 1 - self.exposed_mortality + self.exposed_mortality * time
        total = self.b0.sum() / (1 - self.scenario.free_nutrient_share)
        usual = total - self.b0.sum()
        free = max(total * factor["nutrient"] - b.sum(), 0.00101 * usual)
        growth = self.max_relative_pb / (1 + (self.max_relative_pb - 1) * x) * 2 * free
        growth *= web.pb * web.producer_share * factor[Effect.PRODUCTION] / (free + usual)
        gain = np.where(self.eats, np.nan_to_num(web.pb) / self.qb * food, growth * b)
        crowding = self.max_catchability / (1 + (self.max_catchability - 1) * start / self.b0)
        fishing = (web.landings + web.discards) @ effort / self.b0 * crowding
        change = gain - eaten - (deaths + fishing) * b
        change[web.is_detritus] += (m0 * b + web.unassimilated * food) @ web.detritus_fate
        if self.outflow is None:  # Pools are steady under the forcing of the first month.
            self.outflow = np.maximum(change / b, 0) * web.is_detritus
        return change - self.outflow * b

    def _factors(self, month, b, effort):
        web, scenario = self.web, self.scenario
        links = {effect: np.ones(web.diet.shape) for effect in Effect if effect <= 4}
        factor = links | {effect: np.ones(len(b)) for effect in Effect if effect > 4}
        for each in scenario.influences:
            shape, place = each.shape, (web.index(each.prey), web.index(each.predator))
            if isinstance(shape, Mediation):
                groups = np.array([shape.groups.get(name, 0) for name in web.names])
                fleets = np.array([shape.fleets.get(name, 0) for name in web.fleets])
                level = (groups @ b + fleets @ effort) / (groups @ self.b0 + fleets.sum())
                point = np.clip(int(shape.base_point * level + 0.01), 1, len(shape.values))
                value = shape.values[point - 1] / shape.values[shape.base_point - 1]
            else:
                value = shape.over(month + 1)[-1]
            factor[each.effect][place if each.effect in links else place[0]] *= value
        for each in scenario.responses:
            steps = np.linspace(each.lowest, each.highest, len(each.values))
            value = np.interp(each.driver.over(month + 1)[-1], steps, each.values)
            factor[Effect.SEARCH_RATE][:, web.index(each.group)] *= value
        nutrient = scenario.nutrient_forcing
        return factor | {"nutrient": nutrient.over(month + 1)[-1] if nutrient else 1.0}

    def run(self, years):
        """Return relative biomass at the end of each year."""
        b, ends, step = self.b0.copy(), [], 1 / 12
        for month in range(12 * years):
            shapes = (self.scenario.effort.get(name) for name in self.web.fleets)
            effort = np.array([each.over(month + 1)[-1] if each else 1.0 for each in shapes])
            slopes = [np.zeros(len(b))]
            for ahead in (0, 0.5, 0.5, 1):
                trial = b + ahead * step * slopes[-1]
                slopes.append(self.change(trial, self._factors(month, trial, effort), effort, b))
                if not ahead:
                    ration, mortality = self.ration, self.predation + self.m0
            b = b + step * np.array([0, 1, 2, 2, 1]) @ slopes / 6
            danger = (self.m2 + self.m0) / np.maximum(mortality, 1e-300)
            wanted = self.qb * (1 - self.risk_aversion + self.risk_aversion * danger)
            rate, least = self.feeding_time_rate, self.scenario.least_feeding_time
            time = self.time * (1 - rate + rate * wanted / np.where(self.eats, ration, 1.0))
            self.time = np.minimum(least + (1 - least) * time, self.max_feeding_time)
            ends.append(b / self.b0)
        return np.array(ends[11::12])
