"""A finished study as a notebook sees it: its headline, tables and figures."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path, PurePosixPath
from typing import TypeVar

import pandas as pd

from forageflow.errors import InputError, suggestion
from forageflow.study.layout import MANIFEST, REPORT
from forageflow.study.results import read_result

T = TypeVar("T")


@dataclass(frozen=True)
class StoredFigure:
    """A figure's two files. A notebook shows the picture."""

    png: Path
    pdf: Path

    def _repr_png_(self) -> bytes:
        return self.png.read_bytes()


class _ByName(Mapping[str, T]):
    """Results that are read when they are asked for."""

    def __init__(self, kind: str, names: Sequence[str], read: Callable[[str], T]) -> None:
        self._kind, self._names, self._read = kind, names, read

    def __getitem__(self, name: str) -> T:
        if name not in self:
            raise KeyError(f"There is no {self._kind} {name!r}.{suggestion(name, self._names)}")
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{self._kind}s: {', '.join(self._names)}>"


class StudyResults:
    """The results that the last finished run left in a folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser().resolve()
        self.report = self.folder / REPORT
        try:
            manifest = json.loads((self.folder / MANIFEST).read_text(encoding="utf-8"))
            files = [PurePosixPath(name) for name in manifest["results"]]
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{self.folder} holds no finished study: its {MANIFEST} is missing or damaged."
            ) from None
        self.title: str = manifest.get("study", {}).get("title") or self.folder.name
        self.note: str = manifest.get("study", {}).get("note") or ""
        self.headline: list[str] = manifest.get("headline", [])
        self.warnings: list[str] = manifest.get("warnings", [])
        self.tables: Mapping[str, pd.DataFrame] = _ByName(
            "table", sorted(file.stem for file in files if file.suffix == ".parquet"), self._table
        )
        self.figures: Mapping[str, StoredFigure] = _ByName(
            "figure", sorted(file.stem for file in files if file.suffix == ".png"), self._figure
        )

    def _table(self, name: str) -> pd.DataFrame:
        return read_result(self.folder, name)

    def _figure(self, name: str) -> StoredFigure:
        return StoredFigure(*(self.folder / f"figures/{name}.{kind}" for kind in ("png", "pdf")))

    def _sentences(self) -> list[str]:
        return [
            *self.headline,
            *([f"Note: {self.note}"] if self.note else []),
            *(f"Warning: {text}" for text in self.warnings),
            f"The report is {self.report}",
        ]

    def __repr__(self) -> str:
        sizes = f"{len(self.tables)} tables and {len(self.figures)} figures"
        return "\n".join([f"{self.title}: {sizes}", *self._sentences()])

    def _repr_html_(self) -> str:
        lists = (
            f"<details><summary>{len(names)} {kind}</summary>{escape(', '.join(names))}</details>"
            for kind, names in (("tables", self.tables), ("figures", self.figures))
        )
        paragraphs = (f"<p>{escape(text)}</p>" for text in self._sentences())
        return "".join([f"<h3>{escape(self.title)}</h3>", *paragraphs, *lists])
