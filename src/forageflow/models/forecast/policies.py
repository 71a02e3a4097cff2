"""The families of harvest rules, and coordinates in which each is easy to search."""

from dataclasses import dataclass

import numpy as np

from forageflow.models.forecast.fishery import Fishery
from forageflow.models.forecast.parameters import RAMPED
from forageflow.support.arrays import Floats

MAX_RESPONSE = 20.0
"""λ has no finite optimum where it is best to fish only before a shock, so it is capped."""


@dataclass(frozen=True)
class Family:
    """The rules of one policy, with or without a response to the forecast.

    A point holds the free ones among φ and γ, and then the tilt λ/(1 + pλ), where p is the share of
    periods with a shock forecast. Unless γ is fixed, a point's φ and γ are those of the average
    period. A change of tilt then keeps the mean quota, which straightens the ridge. A ramped
    rule has its threshold θ in place of φ, from 0 up to the unfished stock.
    """

    fishery: Fishery
    policy: str
    responds: bool
    warning_share: float
    """p, kept away from 0 and 1."""

    @property
    def _free(self) -> list[int]:
        ages = len(self.fishery.fished)
        restricted = {"escapement": [0], "constant_f": range(1, ages + 1)}
        return [*restricted.get(self.policy, range(ages + 1)), *[ages + 1] * self.responds]

    @property
    def _quota(self) -> slice:
        """The columns of a rule that the quota is proportional to."""
        return slice(int(self.policy == RAMPED), -1)

    def rules(self, points: Floats) -> Floats:
        """Turn rows of coordinates into rows [φ, γ for each age, λ]."""
        rules = np.zeros((len(points), len(self.fishery.fished) + 2))
        rules[:, self._free] = points
        tilt = rules[:, -1].clip(self._tilt(-1.0), self._tilt(MAX_RESPONSE))
        usual = 1 - self.warning_share * tilt
        if self.policy == "escapement":
            rules[:, 1:-1] = self.fishery.fished
        else:
            rules[:, self._quota] *= usual[:, None]
        if self.policy == RAMPED:
            rules[:, 0] = rules[:, 0].clip(0, 1)
        rules[:, -1] = (tilt / usual).clip(-1, MAX_RESPONSE)
        return rules

    def points(self, rules: Floats) -> Floats:
        """Undo `rules`. Whatever the family fixes is dropped."""
        points = rules.copy()
        if self.policy != "escapement":
            points[:, self._quota] *= 1 + self.warning_share * rules[:, -1:]
        points[:, -1] = self._tilt(rules[:, -1])
        return points[:, self._free]

    def scatter(self, each: int, random: np.random.Generator) -> Floats:
        """Spread `each` points for every coordinate over the rules that a manager might try."""
        count, fishery = each * len(self._free), self.fishery
        stock, slope, harvest, tilt = random.random((4, count))
        rules = np.empty((count, len(fishery.fished) + 2))
        if self.policy == "escapement":
            rules[:, 0] = -1.5 * stock**2
        elif self.policy == RAMPED:
            rules[:, 0], slope = stock, 1.5 * slope**2
        else:
            slope = slope**2 * (1.2 if self.policy == "constant_f" else 2.0)
            rules[:, 0] = 0.6 * harvest**2 - slope * stock * 0.8
        shares = fishery.fished + 0.3 * random.standard_normal((count, len(fishery.fished)))
        rules[:, 1:-1] = slope[:, None] * shares
        rules[:, -1] = self._tilt(-1.0) + tilt * (self._tilt(2.0) - self._tilt(-1.0))
        return rules[:, self._free]

    def fixed_quotas(self) -> Floats:
        """Return a grid of points for flexible rules that ignore the stock estimate."""
        responses = np.linspace(-0.8, 0.2, 11) if self.responds else np.zeros(1)
        quota, response = np.meshgrid(np.geomspace(0.005, 1, 110), responses)
        rules = np.zeros((quota.size, len(self.fishery.fished) + 2))
        rules[:, 0], rules[:, -1] = quota.ravel(), response.ravel()
        return self.points(rules)

    def _tilt(self, response: Floats | float) -> Floats | float:
        return response / (1 + self.warning_share * response)
