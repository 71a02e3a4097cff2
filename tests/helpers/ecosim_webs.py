"""Small webs for the tests of Ecosim, some simple enough to have closed forms."""

from dataclasses import replace

import numpy as np
from helpers.synthetic_web import synthetic_web

from forageflow.foodweb.balance import balance
from forageflow.foodweb.draws import WebDraws
from forageflow.foodweb.web import FoodWeb, LifeStage, Stanza


def lone_fish(**changes):
    """Return a fish that eats only imports, with P/B 1, M0 0.7, landings 0.2 and discards 0.1.

    Its discards are all that reach a pool, which turns over 4 times a year. With V = 1 the fish's
    production is constant, so x' = 1 - (0.7 + 0.3 effort + F) x - catch / 2.
    """
    web = FoodWeb(
        names=("Fish", "Offal"),
        is_detritus=[False, True],
        producer_share=[0, 0],
        biomass=[2.0, 0.05],
        pb=[1.0, np.nan],
        qb=[5.0, np.nan],
        ee=[np.nan, np.nan],
        prod_cons=[np.nan, np.nan],
        accumulation=[0, 0],
        unassimilated=[0.2, 0],
        detritus_input=[0, 0],
        diet=np.zeros((2, 2)),
        diet_import=[1, 0],
        detritus_fate=[[0], [0]],
        fleets=("Boats",),
        landings=[[0.4], [0]],
        discards=[[0.2], [0]],
        discard_fate=[[1]],
    )
    return balance(replace(web, **changes), warn=False)


def staged_web(accumulation_rate=0.0, recruitment_power=1.0):
    """Return young and adult fish that live on imports and algae."""
    stages = (LifeStage("Young", 0, 23, 1.2, False), LifeStage("Adult", 24, 400, 0.6, True))
    nothing = [np.nan] * 4
    web = FoodWeb(
        names=("Adult", "Algae", "Young", "Silt"),
        is_detritus=[False, False, False, True],
        producer_share=[0, 1, 0, 0],
        biomass=[2.0, 10.0, np.nan, 5.0],
        pb=[0.6, 20.0, 1.2, np.nan],
        qb=[3.0, np.nan, np.nan, np.nan],
        ee=nothing,
        prod_cons=nothing,
        accumulation=[0] * 4,
        unassimilated=[0.2, 0, 0.2, 0],
        detritus_input=[0] * 4,
        diet=[[0] * 4, [0.5, 0, 0.7, 0], [0] * 4, [0] * 4],
        diet_import=[0.5, 0, 0.3, 0],
        detritus_fate=[[1], [1], [1], [0]],
        fleets=("Boats",),
        landings=[[0.2], [0], [0], [0]],
        discards=[[0]] * 4,
        discard_fate=[[0]],
        stanzas=(Stanza("Fish", stages, 0.3, 2 / 3, 0.2, recruitment_power, accumulation_rate),),
    )
    return balance(web, warn=False)


def varied(web, count, spread=0.05):
    """Return `count` draws of a web as entered, with its biomasses and rates jittered."""
    rng = np.random.default_rng(1)

    def draw():
        jitter = {
            name: getattr(web, name) * rng.uniform(1 - spread, 1 + spread, len(web.names))
            for name in ("biomass", "pb", "qb")
        }
        return balance(replace(web, landings=web.landings * 0.9, **jitter), warn=False)

    webs = [draw() for _ in range(count)]
    return WebDraws.stack(balance(web, warn=False), webs, range(100, 100 + count))


def small_draws(count, groups=12):
    """Return draws of a web with a mixotroph, imports, two linked pools and two fleets."""
    return varied(synthetic_web(groups), count)


def food_chain():
    """Return a slow web in which a bird and a fished predator eat two forage fish."""
    names = ("Bird", "Cod", "Sprat", "Smelt", "Algae", "Silt")
    diet = np.zeros((6, 6))
    diet[2:4, 0], diet[2:4, 1], diet[4, 2], diet[4:, 3] = (0.6, 0.2), (0.5, 0.4), 1, (0.7, 0.3)
    web = FoodWeb(
        names=names,
        is_detritus=[False] * 5 + [True],
        producer_share=[0, 0, 0, 0, 1, 0],
        biomass=[0.02, 1.0, 4.0, 3.0, 20.0, 40.0],
        pb=[0.2, 0.5, 1.0, 1.2, 4.0, np.nan],
        qb=[30.0, 2.5, 5.0, 6.0, np.nan, np.nan],
        ee=[np.nan] * 6,
        prod_cons=[np.nan] * 6,
        accumulation=[0] * 6,
        unassimilated=[0.2] * 4 + [0, 0],
        detritus_input=[0] * 6,
        diet=diet,
        diet_import=[0.2, 0.1, 0, 0, 0, 0],
        detritus_fate=[[1]] * 5 + [[0]],
        fleets=("Seine", "Line"),
        landings=[[0, 0], [0, 0.2], [0.8, 0], [0.3, 0], [0, 0], [0, 0]],
        discards=np.zeros((6, 2)),
        discard_fate=[[0], [0]],
    )
    return balance(web, warn=False)


LOGISTIC_V = 2000.0


def logistic_fish():
    """Return a fish that at V = `LOGISTIC_V` follows x' = x (0.8 - 0.5 x - F), to within 0.05%.

    Its biomass is 2 x, its catch is all landed, and today's F is 0.3.
    """
    rates = {"pb": [LOGISTIC_V / 2, np.nan], "qb": [2 * LOGISTIC_V, np.nan]}
    return lone_fish(**rates, landings=[[0.6], [0]], discards=[[0], [0]], detritus_input=[0, 0.2])
