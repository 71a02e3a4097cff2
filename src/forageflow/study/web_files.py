"""Reading the study's food web from the files that its config names."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

from forageflow.errors import UnbalancedError
from forageflow.foodweb.balance import balance, require_balanced
from forageflow.foodweb.web import BalancedWeb, FoodWeb
from forageflow.formats import california_current
from forageflow.formats.locate import WebFiles
from forageflow.formats.read import read_files


def model_files(files: Mapping[str, Path]) -> WebFiles:
    """Pick the model's own files from those that `web_inputs` found, so that no other is read."""
    return WebFiles(**{key.name: files[key.name] for key in fields(WebFiles) if key.name in files})


def entered_web(files: Mapping[str, Path], rescale_diet: bool) -> FoodWeb:
    """Read the web from `files`: those of `web_inputs`, or `dataset` for its folder."""
    if "dataset" in files:
        return california_current.read_base(files["dataset"])
    return read_files(model_files(files), rescale_diet)


def balanced_web(files: Mapping[str, Path], rescale_diet: bool) -> BalancedWeb:
    """Read and balance the web, and refuse it if it is unbalanced."""
    web = entered_web(files, rescale_diet)
    try:
        return require_balanced(balance(web))
    except UnbalancedError as error:
        raise UnbalancedError(f"{files.get('model') or files['dataset']}: {error}") from None
