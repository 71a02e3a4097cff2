"""One scenario as a batch of cells. It holds all that its shards depend on, and nothing else."""

from typing import Any

from forageflow.models.forecast.parameters import POLICIES, LogisticStock, Manager, Stock
from forageflow.support.settings import Settings

FISHERIES = ("logistic", "age_structured")


class Scenario(Settings):
    """Every stock at every σ, under one manager."""

    fishery: str
    name: str
    stocks: tuple[Stock, ...]
    sigma: tuple[float, ...]
    manager: Manager
    samples: int
    policies: tuple[str, ...] = POLICIES
    recruitment_factor: float = 1.0
    """What the stocks' recruitment has been multiplied by."""

    @property
    def batch(self) -> str:
        """The name of its batch."""
        return f"{self.fishery} {self.name}"

    @property
    def size(self) -> int:
        """How many cells it has."""
        return len(self.stocks) * len(self.sigma)

    def cell(self, case: int) -> tuple[Stock, Manager]:
        """Return the stock and the manager of one cell."""
        stock, sigma = divmod(case, len(self.sigma))
        return self.stocks[stock], self.manager.model_copy(update={"sigma": self.sigma[sigma]})


def labels(stock: Stock, manager: Manager) -> dict[str, Any]:
    """Return the columns that tell a cell from the others."""
    knowledge = {key: getattr(manager, key) for key in ("sigma", "accuracy", "risk_aversion")}
    if isinstance(stock, LogisticStock):
        return {"growth": stock.growth, **knowledge, "shock_size": stock.shock_size}
    return {"stock": stock.name, **knowledge}
