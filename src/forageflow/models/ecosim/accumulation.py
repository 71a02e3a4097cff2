"""Whether a balanced web is at equilibrium."""

import numpy as np

from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Floats

NEGLIGIBLE_RATE = 1e-7
"""Per year. Files hold such rounding in place of 0, and it moves a group by 1e-4 in 1000 years."""


def stanza_accumulation(web: BalancedWeb) -> Floats:
    """Return each group's growth rate from its stanza's BAB."""
    rates = np.zeros(len(web.names))
    for stanza in web.stanzas:
        rates[[web.index(stage.group) for stage in stanza.stages]] = stanza.accumulation_rate
    return rates


def accumulating(web: BalancedWeb) -> list[str]:
    """Name the groups whose biomass accumulates. With any, the web is not at equilibrium."""
    changes = np.abs(web.accumulation) > NEGLIGIBLE_RATE * web.biomass
    changes |= np.abs(stanza_accumulation(web)) > NEGLIGIBLE_RATE
    return [web.names[i] for i in np.flatnonzero(changes)]
