"""The regimes, recruitment patterns, sensitivities and floors that a study crosses. Light."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from forageflow.errors import InputError, suggestion
from forageflow.support.settings import Settings

STOCKS = ("anchovy", "sardine", "halibut")
REGIMES = ("A", "S", "H", "A+S", "A+H", "S+H", "A+S+H")
"""Each regime lists the initials of the stocks that it manages. The others are open access."""
FLOORS = (0.0, 0.05, 0.1, 0.15, 0.2)

Harvest = Literal["planned", "open_access", "closed", "harvest_guideline", "hockey_stick"]
"""What sets a stock's fishing mortality."""
Policy = tuple[Harvest, Harvest, Harvest]
"""The harvest of each of `STOCKS`."""

BASELINES: dict[str, Policy] = {
    "open_access": ("open_access", "open_access", "open_access"),
    "closed": ("closed", "closed", "closed"),
    "harvest_guideline": ("open_access", "harvest_guideline", "open_access"),
    "hockey_stick": ("open_access", "hockey_stick", "open_access"),
}
"""The policies that are simulated and not optimised."""
RULES = ("harvest_guideline", "hockey_stick")
"""The baselines that are sardine control rules."""

_Amplitude = Annotated[float, Field(ge=0, le=5)]
_Period = Annotated[float, Field(ge=1)]


class Variability(Settings):
    """The cycles in forage recruitment. Each pair is anchovy, then sardine."""

    amplitudes: tuple[_Amplitude, _Amplitude] = (2.0, 2.0)
    """Of the logarithm of recruitment."""
    periods: tuple[_Period, _Period] = (10.0, 10.0)
    """In years."""
    phases: tuple[float, float] = (0.0, 0.0)
    """In degrees."""


VARIABILITY = {
    "constant": Variability(amplitudes=(0, 0)),
    "synchronous": Variability(phases=(0, 10)),
    "antisynchronous": Variability(phases=(0, 180)),
    "different_period": Variability(periods=(10, 15), phases=(0, 10)),
}

SENSITIVITIES: dict[str, dict[str, Any]] = {
    "base": {},
    "high_discount": {"discount_rate": 0.10},
    "high_prices": {"anchovy.price": {"times": 1.25}, "sardine.price": {"times": 1.25}},
    "low_stocks": {"initial_fish_scale": {"times": 0.5}},
    "fixed_survival": {"pelican.survival.shoulder": 0.0},
    "fixed_breeding": {"pelican.breeding.shoulder": 0.0},
}
"""The paper's sensitivities, as overrides for `Parameters.changed`."""
LOW_STOCKS_ASSUMPTION = "assumed: low_stocks halves the fish but not the pelicans"


def require_known(name: str, known: Mapping[str, Any] | tuple[str, ...], kind: str) -> str:
    """Return `name`, or refuse it and list the names that exist."""
    if name not in known:
        raise InputError(
            f"There is no {kind} named {name!r}.{suggestion(name, known)} "
            f"The choices are {', '.join(known)}."
        )
    return name


def regime_name(text: str) -> str:
    """Return the usual spelling of a regime: the paper's `H + S` is `S+H`."""
    initials = sorted(part.strip().upper() for part in text.split("+"))
    for regime in REGIMES:
        if sorted(regime.split("+")) == initials:
            return regime
    return require_known(text, REGIMES, "regime")


def regime_policy(regime: str, managed: Harvest = "planned") -> Policy:
    """Give a regime's own stocks the harvest `managed`, and leave the rest to open access."""
    own = regime_name(regime).split("+")
    anchovy, sardine, halibut = (managed if initial in own else "open_access" for initial in "ASH")
    return anchovy, sardine, halibut


def managed_stocks(policy: Policy) -> list[int]:
    """Return the positions in `STOCKS` of the stocks whose harvest is optimised."""
    return [i for i, harvest in enumerate(policy) if harvest == "planned"]
