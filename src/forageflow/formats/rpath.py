"""A food web from Rpath's tables, with the faults of all of them reported together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from forageflow.errors import InputError
from forageflow.foodweb.checks import Fault, diet_faults, group_faults, refuse
from forageflow.foodweb.stanzas import stanza_faults
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.rpath_diet import diet_table, read_diet, with_diet
from forageflow.formats.rpath_groups import read_groups
from forageflow.formats.rpath_stanzas import read_stanzas
from forageflow.formats.table import Table


def web_from_tables(
    groups: Table,
    open_diet: Callable[[Sequence[str]], Table],
    stanza_tables: tuple[Table, Table] | None,
    rescale_diet: bool,
) -> FoodWeb:
    """Build a web. `open_diet` takes the groups' names, by which the diet's header is found."""
    web, unread = read_groups(groups)
    faults, stanzas_read = list(groups.faults), True
    if stanza_tables:
        try:
            web = replace(web, stanzas=read_stanzas(*stanza_tables, web))
            faults += located(stanza_tables[0].source, stanza_faults(web))
        except InputError as error:
            faults += str(error).split("\n- ")[1:] or [str(error)]
            stanzas_read = False
    if stanzas_read:  # Without them, stages that take their biomass from a stanza seem to lack it.
        faults += located(groups.source, group_faults(web), unread)
    if not web.names:
        refuse(faults)
    diet = diet_table(open_diet, web.names)
    shares, doubtful = read_diet(diet, web)
    web = with_diet(web, shares, rescale_diet, diet.source)
    refuse([*faults, *diet.faults, *located(diet.source, diet_faults(web), doubtful)])
    return web


def located(source: str, faults: Iterable[Fault], skipped: Iterable[str] = ()) -> list[str]:
    """Name the file in each fault, but for those that only echo a cell already reported."""
    echoes = set(skipped) - {""}
    return [f"{source}: {fault.text}" for fault in faults if fault.rests_on not in echoes]
