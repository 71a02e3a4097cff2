"""Finding the files of a study's food web, without reading the web."""

from pathlib import Path

from forageflow.errors import InputError
from forageflow.formats.koehn import is_koehn, koehn_files
from forageflow.formats.locate import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, WebFiles, files_in
from forageflow.formats.read import web_files
from forageflow.formats.text import read_start
from forageflow.study.config import WebSettings
from forageflow.study.layout import data_folder
from forageflow.study.published.sources import GRIDS


def web_inputs(web: WebSettings) -> dict[str, Path]:
    """Return every file that reading the web opens, with those that are found beside the model.

    Those of a published data set are relative to the results folder.
    """
    if web.own_format:
        return {}
    if web.model is not None:
        found = web_files(web.model, web.diet, web.stanzas, web.stanza_groups)
        files = {key: path for key, path in vars(found).items() if path is not None}
    else:
        folder = data_folder(str(web.dataset))
        files = {key: folder / name for key, name in GRIDS[folder.name].items()} | web.files
    if web.pedigree is not None:
        files["pedigree"] = web.pedigree
        if is_koehn(read_start(web.pedigree)):
            parts = koehn_files(WebFiles(web.pedigree)).paths
            files.update({f"pedigree {part.name}": part for part in parts})
    return files


def ecosim_inputs(web: WebSettings) -> dict[str, Path]:
    """Return every file that the web's scenario, series and table of vulnerabilities are in."""
    files = {"table": web.vulnerabilities} if web.vulnerabilities else {}
    if web.scenario or web.series or web.series_files:
        own = web_inputs(web.model_copy(update={"pedigree": None}))
        files |= {f"model {key}": path for key, path in own.items()}
    if (given := web.series_files) is not None:
        tables = files_in(given, TABLE_SUFFIXES | WORKBOOK_SUFFIXES) if given.is_dir() else [given]
        if not tables:
            raise InputError(f"{given} holds no table of time series.")
        files |= {f"series {path.name}": path for path in tables}
    return files
