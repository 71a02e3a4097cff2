"""Checks of the web, the config's group names and its credentials, made before any job starts."""

import warnings
from pathlib import Path

from forageflow.analyses.dynamics_plan import KEY
from forageflow.analyses.inputs import Inputs
from forageflow.errors import ForageflowWarning, InputError
from forageflow.foodweb.stocks import find_groups, find_stock
from forageflow.formats.pedigree import read_pedigree
from forageflow.pipeline.flow import Flow
from forageflow.study.layout import data_folder
from forageflow.study.published.retrieve import check_files, mirror_of
from forageflow.study.published.sources import checksums
from forageflow.study.web_files import balanced_web
from forageflow.study.web_inputs import ecosim_inputs, web_inputs


def _local_copy(dataset: str, out: Path) -> Path | None:
    """Find a sound copy of the data set. Reporting a missing or faulty one is left to its jobs."""
    for folder in filter(None, (out / data_folder(dataset), mirror_of(dataset))):
        try:
            check_files(folder, checksums(dataset))
        except InputError:
            continue
        return folder
    return None


def check_credentials(flow: Flow) -> None:
    """Refuse TLS files that are not there."""
    execution = flow.study.execution
    for key, path in execution.tls if execution.tls and execution.scheduler else ():
        if path is not None and not path.is_file():
            raise InputError(f"`execution.tls.{key}` names {path}, which is not a file.")


def check_web(flow: Flow, out: Path) -> None:
    """Refuse an unreadable or unbalanced web, and list every name that is not one of its groups."""
    plans = {name: analysis.plan for name, analysis in flow.analyses.items()}
    settings = flow.study.web
    if settings is None or all(b.web == "none" for plan in plans.values() for b in plan.batches):
        return
    folder = _local_copy(settings.dataset, out) if settings.dataset else out
    if folder is None:
        return

    def located(paths: dict[str, Path]) -> dict[str, Path]:
        return {
            k: p if p.is_absolute() else folder.joinpath(*p.parts[2:]) for k, p in paths.items()
        }

    files = {"dataset": folder} if settings.own_format else located(web_inputs(settings))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ForageflowWarning)  # the jobs keep them for the report
        web = balanced_web(files, settings.rescale_diet)
        if settings.pedigree is not None and settings.source == "fresh":
            read_pedigree(settings.pedigree, web)
        if settings.ecosim:
            from forageflow.analyses.dynamics import read_setup  # It brings in Numba.

            given = {f"{KEY} {key}": path for key, path in located(ecosim_inputs(settings)).items()}
            _ = read_setup({KEY: settings.ecosim}, Inputs(0, web, given)).history
    faults = []
    for analysis, plan in plans.items():
        for key, name in ((key, name) for key, names in plan.groups.items() for name in names):
            try:
                (find_groups if plan.joins_groups else find_stock)(web, name)
            except InputError as error:
                faults.append(f"\n  {analysis}.{key.removeprefix(f'{analysis}.')}: {error}")
    if faults:
        raise InputError("The config does not fit its food web:" + "".join(faults))
