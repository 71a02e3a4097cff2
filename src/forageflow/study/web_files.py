"""Reading the study's food web from the files that its config names."""

from collections.abc import Mapping
from pathlib import Path

from forageflow.errors import UnbalancedError
from forageflow.foodweb.balance import balance, require_balanced
from forageflow.foodweb.web import BalancedWeb, FoodWeb
from forageflow.formats import california_current
from forageflow.formats.read import read_web


def entered_web(files: Mapping[str, Path], rescale_diet: bool) -> FoodWeb:
    """Read the web from `files`: the keys of the `web` section, or `dataset` for its folder."""
    if "dataset" in files:
        return california_current.read_base(files["dataset"])
    parts = (files.get(key) for key in ("diet", "stanzas", "stanza_groups"))
    return read_web(files["model"], *parts, rescale_diet=rescale_diet)


def balanced_web(files: Mapping[str, Path], rescale_diet: bool) -> BalancedWeb:
    """Read and balance the web, and refuse it if it is unbalanced."""
    web = entered_web(files, rescale_diet)
    try:
        return require_balanced(balance(web))
    except UnbalancedError as error:
        raise UnbalancedError(f"{files.get('model') or files['dataset']}: {error}") from None
