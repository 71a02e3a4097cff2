"""A first guess at which groups are forage, which are predators, and what each fleet targets."""

import re
from dataclasses import dataclass

import numpy as np

from forageflow.foodweb.balance import trophic_levels
from forageflow.foodweb.stocks import is_fished, populations, whole_stocks
from forageflow.foodweb.web import BalancedWeb
from forageflow.support.arrays import Bools

FORAGE = (
    r"sardin|anchov|herring|sprat|capelin|sand ?(lance|eel)|menhaden|smelt|eulachon|forage|pilchard"
    r"|small pelagic|pelagics? small|mesopelagic|myctoph|lanternfish|saury|clupe|engraul|ammodyt"
    r"|alewife|silverside|planktivorous fish"
)
SEABIRDS = (
    r"bird|\bgulls?\b|\bterns?\b|murre|auk|alcid|puffin|guillemot|pelican|corm\b|cormorant|albatros"
    r"|petrel|shearwater|fulmar|kittiwake|gannet|penguin|boob(y|ies)|larids?\b|procellar|\bducks?\b"
)
MAMMALS = (
    r"whales?\b(?! shark)|\bseals?\b|sea ?lion|dolphins?\b(?! ?fish)|porpoise|orca|\botters?\b"
    r"|walrus|pinniped|cetacea|mammal|baleen|beluga|\bbears?\b|manatee|dugong|odontocet"
)
FISH = (
    r"fish|shark|tuna|\bbass\b|\bcod\b|\bhake|salmon|trout|sturgeon|grouper|halibut|flounder"
    r"|\bsoles?\b|\b(rays?|skates?|eels?)\b|marlin|mackerel|pollock"
)
NOT_FISH = (
    r"plankton|zoop|copepod|krill|euphausi|mysid|amphipod|isopod|shrimp|\bshp\b|prawn|\bcrabs?\b"
    r"|\bcrb\b|lobster|dungeness|crustac|squid|octop|cephal(?!us)|cuttle|jell|gelatin|benthos"
    r"|fauna|epibenth|invert|bivalve|clam|mussel|oyster|scallop|shellfish|mollus|snail|gastropod"
    r"|worm|polychaet|echinoderm|urchin|\bstars?\b|starfish|sponge|coral(?! reef)|anemone|microb"
    r"|bacteri|chaetogn|pteropod|turtle|filter|structural|bairdi|opilio"
)

WARM_BLOODED_EFFICIENCY = 0.015
"""Birds and mammals turn less than this share of their food into production. Few fish do."""
BIRD_APPETITE = 55.0
"""Seabirds eat more than this many times their weight in a year. Few mammals do."""
FASTEST_FISH = 4.5
"""The P/B above which a group is taken for plankton or larvae."""
FORAGE_LEVELS = (2.2, 3.7)
LOWEST_PREDATOR_LEVEL = 3.0
MOST_FORAGE = 4
TARGET_SHARE = 0.02
"""The least share of a fleet's landings that makes a group one of its targets."""


@dataclass(frozen=True)
class Roles:
    """Proposals for a study, which its author should check."""

    forage: tuple[str, ...]
    """Groups and whole populations, never single life stages.

    They go by landings times share in predators' diets, and then by that share, largest first.
    """
    guilds: dict[str, tuple[str, ...]]
    """Those of `fish`, `seabirds` and `mammals` that have members. No forage group is in one."""
    fleets: dict[str, tuple[str, ...]]
    """The main groups that each fleet lands, but for the forage groups, largest first."""


def propose_roles(web: BalancedWeb) -> Roles:
    """Guess from English names where they tell, and otherwise from rates and trophic levels."""
    stocks = whole_stocks(web)
    level = trophic_levels(web)
    seabirds, mammals = _birds_and_mammals(web)
    cold = web.is_consumer & ~(mammals | seabirds | _not_fish(web))
    fish = cold & (web.pb < FASTEST_FISH)
    likely = fish & (level > FORAGE_LEVELS[0]) & (level < FORAGE_LEVELS[1]) & (web.pb > 0.4)
    by_name = cold & _named(web, FORAGE)
    for name, stages in populations(web).items():
        by_name[list(stages)] |= cold[stages[-1]] and re.search(FORAGE, _words(name)) is not None
    forage = _forage(web, stocks, by_name, likely, level >= LOWEST_PREDATOR_LEVEL)
    forage = forage or _forage(web, stocks, by_name, likely, web.is_consumer)
    eaten = [i for name in forage for i in stocks[name]]
    rest = ~np.isin(np.arange(len(web.names)), eaten)
    eats_forage = web.diet[eaten].any(axis=0)
    predatory = (level >= LOWEST_PREDATOR_LEVEL) & ~_named(web, FORAGE) | eats_forage
    guilds = {"fish": fish & predatory & rest, "seabirds": seabirds, "mammals": mammals}
    return Roles(
        forage=tuple(forage),
        guilds={
            guild: tuple(web.names[i] for i in np.flatnonzero(members))
            for guild, members in guilds.items()
            if members.any()
        },
        fleets=_targets(web, rest & web.is_living),
    )


def warm_blooded(web: BalancedWeb) -> Bools:
    """Guess which groups are birds or mammals."""
    seabirds, mammals = _birds_and_mammals(web)
    return seabirds | mammals


def _birds_and_mammals(web: BalancedWeb) -> tuple[Bools, Bools]:
    warm = web.is_consumer & (web.prod_cons < WARM_BLOODED_EFFICIENCY) & (web.qb > 4)
    warm &= ~_not_fish(web) & ~_named(web, FISH)
    mammals = _named(web, MAMMALS) & (web.prod_cons < 0.1)
    seabirds = _named(web, SEABIRDS) & (web.qb > 10) | _named(web, r"birds?\b")
    seabirds = ~mammals & (seabirds | warm & (web.qb > BIRD_APPETITE))
    return seabirds, mammals | warm & ~seabirds


def _not_fish(web: BalancedWeb) -> Bools:
    return _named(web, NOT_FISH) & ~_named(web, r"\bfish")


def _named(web: BalancedWeb, pattern: str) -> Bools:
    return web.is_consumer & [re.search(pattern, _words(name)) is not None for name in web.names]


def _words(name: str) -> str:
    """Spell `SmallPelagics`, `small.pelagics` and `Small_pelagics` alike."""
    return re.sub(r"[\W_\d]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).casefold()


def _forage(
    web: BalancedWeb,
    stocks: dict[str, list[int]],
    by_name: Bools,
    by_rates: Bools,
    predators: Bools,
) -> list[str]:
    """Rank the stocks of the first kind that has any. A population is of its adults' kind."""
    reliance, at_stake = {}, {}
    for name, groups in stocks.items():
        others = predators & ~np.isin(np.arange(predators.size), groups)
        reliance[name] = web.diet[groups][:, others].sum()
        landed = web.landings[groups].sum() * is_fished(web, groups, landed=True)
        at_stake[name] = landed * reliance[name]
    for kind in (by_name, by_rates, web.is_consumer):
        if chosen := [
            name for name, groups in stocks.items() if kind[groups[-1]] and reliance[name]
        ]:
            break
    else:
        chosen = [name for name, groups in stocks.items() if by_name[groups[-1]]]
    return sorted(chosen, key=lambda name: (-at_stake[name], -reliance[name], name))[:MOST_FORAGE]


def _targets(web: BalancedWeb, eligible: Bools) -> dict[str, tuple[str, ...]]:
    targets = {}
    for fleet, landings in zip(web.fleets, web.landings.T, strict=True):
        main = np.flatnonzero(eligible & (landings > TARGET_SHARE * landings.sum()))
        if main.size:
            ranked = sorted((-landings[i], web.names[i]) for i in main)
            targets[fleet] = tuple(name for _, name in ranked)
    return targets
