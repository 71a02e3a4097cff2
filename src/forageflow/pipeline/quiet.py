"""Sending Snakemake's log to a file, and following it to show the run's progress."""

import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TextIO
from unittest.mock import patch

from forageflow.pipeline.progress import Bars, Lines, Tally

_NOTHING = "Nothing to be done"


class Follower(logging.Filter):
    """It sees each of Snakemake's records before the handler that would print it does."""

    def __init__(self, log: TextIO, analyses: Iterable[str]) -> None:
        super().__init__()
        self._log, self._analyses, self._begins = log, list(analyses), log.tell()
        self._display: Bars | Lines | None = None
        self._had_work = False
        self.errors: list[str] = []
        """Snakemake's own account of what went wrong."""

    def filter(self, record: logging.LogRecord) -> bool:
        """Pass every record on, once the screen's handler writes to the file."""
        for handler in logging.getLogger(record.name).handlers:
            if handler.name == "DefaultStreamHandler" and isinstance(
                handler, logging.StreamHandler
            ):
                handler.setStream(self._log)
                vars(handler)["nocolor"] = True
                if record.levelno >= logging.ERROR:
                    self.errors.append(handler.format(record).strip())
        fields = vars(record)
        event = fields.get("event")
        if event == "run_info" and not self._had_work:
            self._had_work = True
            live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
            self._display = (Bars if live else Lines)(Tally(fields["stats"], self._analyses))
        elif str(record.msg).startswith(_NOTHING):
            self._had_work = True
            print(f"{_NOTHING}: the results are up to date.", flush=True)
        elif self._display and event == "job_info":
            self._display.tally.start(fields["jobid"], fields["rule_name"])
        elif self._display and event == "job_finished":
            part = self._display.tally.finish(fields["job_id"])
            if part is not None:
                self._display.advance(part)
        return True

    def close(self) -> None:
        """End the display of progress."""
        if self._display:
            self._display.close()
            self._display = None

    def answer(self) -> str:
        """Return what Snakemake said if it was asked for something else than jobs, as --unlock."""
        if self._had_work:
            return ""
        said = Path(self._log.name).read_bytes()[self._begins :].decode(errors="replace")
        return re.sub(r"\AUsing .*\n", "", said)


def _print(log: TextIO, text: object = "", *more: object, **options: Any) -> None:
    """Snakemake prints its profiles before it has a log. Show only one that the user chose."""
    if str(text).startswith("Using "):
        print(text, file=log, flush=True)
    if not str(text).startswith("Using workflow"):
        print(text, *more, **options)


@contextmanager
def following(path: Path, analyses: Iterable[str]) -> Iterator[Follower]:
    """Add Snakemake's log to `path`, and show progress in its place."""
    from snakemake.logging import logger

    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        path.open("a", encoding="utf-8") as log,
        # Each shard would otherwise draw a bar of its own over ours.
        patch.dict(os.environ, TQDM_DISABLE="1"),
        patch("snakemake.cli.print", partial(_print, log), create=True),
    ):
        follower = Follower(log, analyses)
        logger.addFilter(follower)
        try:
            yield follower
        finally:
            logger.removeFilter(follower)
            follower.close()
