"""Invented food webs of any size that use every feature of the mass balance."""

from dataclasses import fields, replace

import numpy as np

from forageflow.foodweb.web import FoodWeb


def synthetic_web(groups=1000, seed=0, prey_each=8):
    """Return a balanced web of `groups` groups, 6 or more, named `G0`, `G1` and so on.

    Predators come first and eat groups further down. Then come a mixotroph, a producer and two
    pools, of which the first feeds the second. Two fleets take a little of every consumer.
    """
    rng = np.random.default_rng(seed)
    n, consumers = groups, groups - 3
    depth = np.linspace(0, 1, consumers)
    pb = np.r_[0.2 * 100**depth * rng.uniform(0.8, 1.2, consumers), 100, np.nan, np.nan]
    qb = np.r_[pb[:consumers] / rng.uniform(0.15, 0.3, consumers), np.full(3, np.nan)]
    share = np.r_[np.zeros(consumers - 1), 0.4, 1, 0, 0]
    diet, imported = np.zeros((n, n)), np.zeros(n)
    for j in range(consumers):
        below = np.arange(min(j + 1 + consumers // 5, n - 3), n)
        prey = np.union1d(rng.choice(below, min(prey_each, below.size), replace=False), [n - 3])
        shares = rng.dirichlet(np.full(prey.size + 1, 5.0)) * (1 - share[j])
        diet[prey, j], imported[j] = shares[:-1], shares[-1]
    biomass = np.full(n, 50.0)
    for i in range(n - 2):
        eaten = diet[i, :i] @ (biomass[:i] * qb[:i])
        biomass[i] = max(eaten / pb[i] / rng.uniform(0.3, 0.7), 0.05 / pb[i])
    biomass[-2:] = biomass[n - 3] * 10
    fished = np.r_[(biomass * pb)[:consumers], 0, 0, 0][:, None]
    return FoodWeb(
        names=tuple(f"G{i}" for i in range(n)),
        is_detritus=np.arange(n) >= n - 2,
        producer_share=share,
        biomass=biomass,
        pb=pb,
        qb=qb,
        ee=np.full(n, np.nan),
        prod_cons=np.full(n, np.nan),
        accumulation=np.zeros(n),
        unassimilated=np.r_[np.full(consumers, 0.2), 0, 0, 0],
        detritus_input=np.r_[np.zeros(n - 2), biomass[n - 3] * 50, biomass[n - 3] * 50],
        diet=diet,
        diet_import=imported,
        detritus_fate=np.r_[np.tile([0.6, 0.4], (n - 2, 1)), [[0, 0.5], [0, 0]]],
        fleets=("Nets", "Lines"),
        landings=fished * rng.uniform(0.01, 0.08, (n, 2)),
        discards=fished * rng.uniform(0, 0.01, (n, 2)),
        discard_fate=np.array([[1, 0], [0.2, 0.7]]),
    )


def reordered(web, order):
    """Return the same web with its groups in another order."""
    order = np.asarray(order)
    pools = (np.cumsum(web.is_detritus) - 1)[order[web.is_detritus[order]]]
    arrays = {
        field.name: getattr(web, field.name)[order]
        for field in fields(web)
        if field.name not in ("names", "fleets", "discard_fate", "stanzas")
    }
    arrays["diet"] = arrays["diet"][:, order]
    arrays["detritus_fate"] = arrays["detritus_fate"][:, pools]
    names = tuple(web.names[i] for i in order)
    return replace(web, names=names, discard_fate=web.discard_fate[:, pools], **arrays)
