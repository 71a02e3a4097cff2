"""What the inputs of a food web must satisfy before its mass balance can be solved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forageflow.errors import InputError
from forageflow.foodweb.unknowns import open_appetites, spare_equations, with_ratios
from forageflow.foodweb.web import FoodWeb
from forageflow.support.arrays import Bools, Floats

SHARE_TOLERANCE = 1e-3 + 1e-9
"""How far from 1 the shares of a diet may sum, and how far above 1 those of a fate."""

LARGEST_INPUT = 1e30
"""No unit makes an input this large or its inverse this small, and products would overflow."""

DIVISORS = ("Biomass", "PB", "QB", "EE", "ProdCons")

FAULTS_SHOWN = 50


class Fault(NamedTuple):
    """Something wrong with the inputs of one group, fleet or stanza."""

    text: str
    rests_on: str = ""
    """The group that would have this fault too if one of its cells could not be read."""


def refuse(faults: Iterable[str]) -> None:
    """Raise one error that lists all the faults, if there are any."""
    found = list(dict.fromkeys(faults))
    if len(found) == 1:
        raise InputError(found[0])
    if found:
        lines = [f"{len(found)} faults:", *(f"- {text}" for text in found[:FAULTS_SHOWN])]
        if len(found) > FAULTS_SHOWN:
            lines.append(f"- and {len(found) - FAULTS_SHOWN} more.")
        raise InputError("\n".join(lines))


def group_faults(web: FoodWeb) -> Iterator[Fault]:
    """Yield the faults of the basic inputs, catches and fates."""
    if not web.is_living.any():
        yield Fault("The web has no living group.")
    yield from _range_faults(web)
    yield from _fate_faults(web.names, web.detritus_fate, "detritus")
    yield from _fate_faults(web.fleets, web.discard_fate, "discard")
    yield from _unknown_faults(web)


def _range_faults(web: FoodWeb) -> Iterator[Fault]:
    living, eats = web.is_living, web.is_consumer
    shares = {"Type": web.producer_share, "Unassim": web.unassimilated}
    rules: list[tuple[str, Floats, Bools, str]] = [
        ("Biomass", web.biomass, (web.biomass < 0) | living & (web.biomass == 0), "above 0"),
        ("PB", web.pb, (web.pb < 0) | living & (web.pb == 0), "above 0"),
        ("QB", web.qb, eats & (web.qb <= 0), "above 0"),
        ("EE", web.ee, living & (web.ee < 0), "0 or more"),
        ("ProdCons", web.prod_cons, eats & (web.prod_cons < 0), "above 0"),
        ("BioAcc", web.accumulation, np.isnan(web.accumulation), "a number"),
        ("DetInput", web.detritus_input, ~(web.detritus_input >= 0), "0 or more"),
        *((label, x, ~((x >= 0) & (x <= 1)), "a share from 0 to 1") for label, x in shares.items()),
    ]
    for label, values, least, wanted in (
        ("Immigration", web.immigration, 0, "0 or more"),
        ("EmigRate", web.emigration_rate, 0, "0 or more"),
        ("BioAccRate", web.accumulation_rate, -np.inf, "a number"),
    ):
        rules.append((label, values, living & ~(values >= least), wanted))
        rules.append((label, values, ~living & (values != 0), "0 for detritus"))
    for kind, catch in (("landings", web.landings), ("discards", web.discards)):
        for fleet, values in zip(web.fleets, catch.T, strict=True):
            rules.append((f"{kind} by {fleet!r}", values, ~(values >= 0), "0 or more"))
    for label, values, wrong, wanted in rules:
        tiny = (values > 0) & (values < (label in DIVISORS) / LARGEST_INPUT)
        for i in np.flatnonzero(wrong | tiny | (np.abs(values) > LARGEST_INPUT)):
            name, rule = web.names[i], wanted if wrong[i] else "between 1e-30 and 1e30 in size"
            yield Fault(f"{name!r} has {label} = {values[i]:g}. It must be {rule}.")


def _fate_faults(names: tuple[str, ...], fate: Floats, kind: str) -> Iterator[Fault]:
    wrong = ~(fate >= 0).all(axis=1) | (fate.sum(axis=1) > 1 + SHARE_TOLERANCE)
    for i in np.flatnonzero(wrong):
        shares = ", ".join(f"{share:g}" for share in fate[i])
        yield Fault(
            f"{names[i]!r} has {kind} fates of {shares}. "
            "They must be 0 or more, and sum to 1 at most."
        )


def _unknown_faults(web: FoodWeb) -> Iterator[Fault]:
    pb, qb = with_ratios(web)
    web = replace(web, pb=pb, qb=qb)
    names = {stage.group for stanza in web.stanzas for stage in stanza.stages}
    staged = np.array([name in names for name in web.names], dtype=bool)
    is_open = open_appetites(web) & ~staged
    spare = spare_equations(web) | staged & ~np.isnan(web.ee)
    # Whether the spare equations bear on the open appetites is seen once the diets are known.
    checked = web.is_living & ~staged & ~(is_open & (is_open.sum() <= spare.sum()))
    for i in np.flatnonzero(checked & (np.isnan([web.biomass, pb, web.ee]).sum(axis=0) > 1)):
        yield _too_many_unknowns(web, int(i))
    for i in np.flatnonzero(checked & np.isnan(qb) & ~(web.prod_cons > 0)):
        yield open_fault(web, int(i))


def _too_many_unknowns(web: FoodWeb, i: int) -> Fault:
    inputs = {"Biomass": web.biomass[i], "PB": web.pb[i], "EE": web.ee[i]}
    name, labels = web.names[i], [label for label, value in inputs.items() if np.isnan(value)]
    wanted = " or ".join(labels) if len(labels) == 2 else "two of them"
    return Fault(
        f"{name!r} has unknown {' and '.join(labels)}, and only one can be solved. Give {wanted}.",
        name,
    )


def open_fault(web: FoodWeb, i: int) -> Fault:
    """Word the fault of a consumer whose food no equation fixes."""
    if not np.isnan(web.qb[i]):
        return _too_many_unknowns(web, i)
    name = web.names[i]
    return Fault(
        f"{name!r} is a consumer with unknown QB. Give QB or ProdCons, or give Biomass, PB and EE "
        "for a prey that fixes no other predator's QB.",
        name,
    )


def diet_faults(web: FoodWeb) -> Iterator[Fault]:
    """Yield the faults of the diets."""
    shares, prey = np.vstack([web.diet, web.diet_import]), (*web.names, "Import")
    for j, i in np.argwhere(~(shares.T >= 0))[: 100 * FAULTS_SHOWN]:
        yield Fault(
            f"The share of {prey[i]!r} in the diet of {web.names[j]!r} is {shares[i, j]:g}. "
            "It must be 0 or more."
        )
    totals = shares.sum(axis=0)
    for j in np.flatnonzero(~web.is_consumer & (totals > 0)):
        name, kind = web.names[j], "detritus" if web.is_detritus[j] else "a producer"
        yield Fault(f"{name!r} is {kind} but has a diet. Clear the diet, or change its Type.")
    eaten = totals / web.diet_total
    for j in np.flatnonzero(web.is_consumer & (np.abs(eaten - 1) > SHARE_TOLERANCE)):
        name = web.names[j]
        if totals[j] == 0:
            yield Fault(f"{name!r} is a consumer with no diet. Give one, or change its Type.", name)
        else:
            yield Fault(
                f"The diet of {name!r} sums to {eaten[j]:.6g}, not 1. "
                "Correct it, or ask for rescaling (--rescale-diet).",
                name,
            )
