"""Finding the files of a study's food web, without reading the web."""

from pathlib import Path

from forageflow.formats.koehn import is_koehn, koehn_files
from forageflow.formats.locate import WebFiles
from forageflow.formats.read import web_files
from forageflow.formats.text import read_start
from forageflow.study.config import WebSettings


def web_inputs(web: WebSettings) -> dict[str, Path]:
    """Return every file that reading the web opens, with those that are found beside the model."""
    if web.model is None:
        return {}
    found = web_files(web.model, web.diet, web.stanzas, web.stanza_groups)
    files = {key: path for key, path in vars(found).items() if path is not None}
    if web.pedigree is not None:
        files["pedigree"] = web.pedigree
        if is_koehn(read_start(web.pedigree)):
            parts = koehn_files(WebFiles(web.pedigree)).paths
            files.update({f"pedigree {part.name}": part for part in parts})
    return files
