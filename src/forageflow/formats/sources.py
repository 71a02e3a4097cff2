"""Where a model keeps what is not its web: in its file, in saved grids, or nowhere."""

import warnings
from typing import TypeAlias

from forageflow.errors import ForageflowWarning
from forageflow.formats.ewe_files import is_model_file
from forageflow.formats.ewe_grids.find import Grids, holds_grids
from forageflow.formats.locate import WebFiles
from forageflow.formats.read import web_files
from forageflow.formats.text import PathLike, read_start

Model: TypeAlias = PathLike | WebFiles
"""What `read_web` takes as its `model`, or the files that `web_files` has found."""


class Source:
    """Tells the form of a model."""

    def __init__(self, model: Model) -> None:
        with warnings.catch_warnings(action="ignore", category=ForageflowWarning):
            self.files = model if isinstance(model, WebFiles) else web_files(model)
        self.path = self.files.model
        self.is_file = is_model_file(read_start(self.path))
        """Whether it is an `.eiixml` file or a database."""
        saved = not self.is_file and holds_grids(self.path)
        self.grids = Grids.named(self.files) if saved else None
