"""A small web with every kind of unknown, and rejection sampling done the obvious way."""

from dataclasses import replace

import numpy as np
from helpers.web_files import with_values
from scipy import stats

from forageflow.errors import InputError
from forageflow.foodweb.balance import complete_inputs, solve_living
from forageflow.foodweb.detritus import with_detritus
from forageflow.foodweb.draws import DRAW_ARRAYS, WebDraws
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.web import FoodWeb

_ = np.nan
GROUPS = {  # biomass, P/B, Q/B, EE, P/Q, accumulation, landings
    "shark": (_, 0.3, 3.0, 0.6, _, 0.0, 0.02),
    "seal": (0.15, 0.15, 15.0, _, _, 0.0, 0.0),
    "cod": (1.4, 0.7, 3.0, _, _, -0.1, 0.3),
    "squid": (_, 2.0, 8.0, 0.8, _, 0.0, 0.1),
    "sprat": (3.6, 1.5, _, _, 0.2, 0.2, 0.5),
    "smelt": (0.9, _, 6.0, 0.8, _, 0.0, 0.0),
    "shrimp": (2.0, _, _, 0.8, 0.25, 0.0, 0.0),
    "krill": (11.0, 5.0, 20.0, _, _, 0.0, 0.0),
    "flagellate": (_, 30.0, 40.0, 0.7, _, 0.0, 0.0),
    "alga": (_, 100.0, _, 0.5, _, 0.0, 0.0),
    "snow": (10.0, _, _, _, _, 0.0, 0.0),
    "mud": (_, _, _, _, _, 0.0, 0.0),
}
DIETS = {
    "shark": {"seal": 0.02, "cod": 0.3, "squid": 0.3, "shark": 0.01, "import": 0.37},
    "seal": {"cod": 0.15, "squid": 0.2, "sprat": 0.5, "smelt": 0.15},
    "cod": {"cod": 0.02, "sprat": 0.38, "smelt": 0.1, "shrimp": 0.4, "squid": 0.1},
    "squid": {"sprat": 0.2, "krill": 0.699, "squid": 0.05, "shrimp": 0.05, "shark": 0.001},
    "sprat": {"krill": 1.0},
    "smelt": {"krill": 0.7, "shrimp": 0.3},
    "shrimp": {"krill": 0.4, "mud": 0.6},
    "krill": {"alga": 0.6, "flagellate": 0.2, "snow": 0.2},
    "flagellate": {"alga": 0.3, "snow": 0.2},
}


def varied_web(order=tuple(GROUPS)):
    """Two pools and fleets, a mixotroph, imports, accumulation, cannibals and a loop."""
    foods = [*order, "import"]
    biomass, pb, qb, ee, prod_cons, accumulation, catch = np.array([GROUPS[g] for g in order]).T
    diets = np.array([[DIETS.get(j, {}).get(i, 0.0) for j in order] for i in foods])
    pools = [name for name in order if name in ("snow", "mud")]
    fates = {"snow": {"mud": 1.0}, "mud": {}}
    return FoodWeb(
        names=tuple(order),
        is_detritus=np.isin(order, pools),
        producer_share=[{"alga": 1.0, "flagellate": 0.5}.get(name, 0.0) for name in order],
        biomass=biomass,
        pb=pb,
        qb=qb,
        ee=ee,
        prod_cons=prod_cons,
        accumulation=accumulation,
        unassimilated=0.2 * diets.any(axis=0),
        detritus_input=np.zeros(len(order)),
        diet=diets[:-1],
        diet_import=diets[-1],
        detritus_fate=[[fates.get(g, {"snow": 1.0}).get(p, 0.0) for p in pools] for g in order],
        fleets=("net", "line"),
        landings=np.outer(catch, [0.6, 0.3]),
        discards=np.outer(catch, [0.1, 0.0]),
        discard_fate=[[float(p == "mud") for p in pools]] * 2,
    )


def open_web():
    """The varied web with migration, a rate of accumulation, and a Q/B that a prey's EE fixes."""
    web = varied_web()
    web = with_values(web, "squid", immigration=0.05, emigration_rate=0.1, accumulation_rate=0.05)
    web = with_values(web, "sprat", immigration=0.6, emigration_rate=0.15)
    web = with_values(web, "krill", ee=solve_living(complete_inputs(web)).ee[web.index("krill")])
    return with_values(web, "smelt", qb=np.nan)


def even_pedigree(web, convention, spread, diet):
    """The same spreads for every group. Koehn's convention also draws each EE that is given."""
    ones = np.ones(len(web.names))
    ranged = np.where(np.isnan(web.ee) | (convention == "rpath"), np.nan, 1.0)
    spreads = dict.fromkeys(("biomass", "pb", "qb", "catch"), spread * ones)
    return Pedigree(
        convention, diet=diet * ones, ee_low=0.5 * ranged, ee_high=0.9 * ranged, **spreads
    )


def propose(web, pedigree, rng):
    """Draw every input of a web from `complete_inputs`, with NumPy's own distributions."""

    def factor(spread):
        if pedigree.convention == "koehn":
            return rng.lognormal(-(spread**2) / 2, spread) ** web.is_living
        return rng.uniform(1 - spread, 1 + spread) ** web.is_living

    diets = np.vstack([web.diet, web.diet_import])
    for j in np.flatnonzero(web.is_consumer):
        foods, spread = diets[:, j] > 0, pedigree.diet[j]
        scale = spread if pedigree.convention == "koehn" else spread**-2
        shares = diets[:, j].sum() * rng.dirichlet(diets[foods, j] * scale)
        diets[foods, j] = np.maximum(shares, 1e-10 * diets[foods, j])
    ee = pedigree.ee_low + (pedigree.ee_high - pedigree.ee_low) * rng.random(len(web.ee))
    catch = factor(pedigree.catch)[:, None]
    return replace(
        web,
        biomass=web.biomass * factor(pedigree.biomass),
        pb=web.pb * factor(pedigree.pb),
        qb=web.qb * factor(pedigree.qb),
        ee=np.where(np.isnan(ee), web.ee, ee),
        diet=diets[:-1],
        diet_import=diets[-1],
        landings=web.landings * catch,
        discards=web.discards * catch,
    )


def plain_rejection(web, base, pedigree, count):
    """Return `count` webs that the ordinary mass balance accepts, and the number of proposals."""
    rng, inputs, webs, proposals = np.random.default_rng(0), complete_inputs(web), [], 0
    while len(webs) < count:
        proposals += 1
        try:
            solved = solve_living(propose(inputs, pedigree, rng))
        except InputError:
            continue
        if (solved.ee[web.is_living] <= 1).all():
            webs.append(with_detritus(solved))
    return WebDraws.stack(base, webs, range(count)), proposals


def parameters(draws):
    return np.hstack([getattr(draws, name) for name in DRAW_ARRAYS])


def corrected_p_value(first, second):
    """Compare every column that varies, by shape and by mean rank, with Bonferroni's correction."""
    both = np.vstack([first, second])
    varies = np.ptp(both, axis=0) > 1e-6 * np.abs(both).max(axis=0)
    first, second = first[:, varies], second[:, varies]
    p_values = np.concatenate(
        [
            stats.ks_2samp(first, second, method="asymp").pvalue,
            stats.mannwhitneyu(first, second).pvalue,
        ]
    )
    return p_values.min() * len(p_values)
