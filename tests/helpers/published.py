"""Published models, read once."""

from functools import cache

from forageflow import balance, read_scenario, read_series, read_web


@cache
def menhaden(data):
    """Return the web, the scenario and the series."""
    folder = data / "nwacs_mice"
    web = balance(read_web(folder, None, folder / "stanzas.csv", folder / "stanza_groups.csv"))
    return web, read_scenario(folder, web), read_series(folder, web)
