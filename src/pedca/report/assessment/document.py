"""A document is a list of blocks, from which both the page and the PDF are made."""

import math
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pedca.files.tables import write_table
from pedca.report.figures.saving import save_plot
from pedca.report.figures.theme import Plot


class Report:
    def __init__(self, folder: Path) -> None:
        """The figures, and the tables as CSV, are saved in the folder."""
        self.blocks: list[dict[str, Any]] = []
        self._folder, self._counts = folder, Counter[str]()

    def _number(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def heading(self, text: str, level: int = 1, on_a_new_page: bool = False) -> None:
        self.blocks.append({"kind": "heading", "text": text, "level": level, "on_a_new_page": on_a_new_page})

    def text(self, *sentences: str, is_lead: bool = False) -> None:
        if paragraph := " ".join(filter(None, sentences)):
            self.blocks.append({"kind": "lead" if is_lead else "text", "text": paragraph})

    def notice(self, text: str) -> None:
        self.blocks.append({"kind": "notice", "text": text})

    def bullets(self, items: Iterable[str]) -> None:
        if listed := list(items):
            self.blocks.append({"kind": "bullets", "entries": listed})

    def table(self, name: str, title: str, caption: str, header: list[str], rows: Iterable[Iterable[object]]) -> None:
        """Add a table, unless it has no rows. A column that is empty in every row is left out."""
        cells = [list(map(str, row)) for row in rows]
        kept = [column for column in range(len(header)) if any(row[column] for row in cells)]
        header, cells = [header[column] for column in kept], [[row[column] for column in kept] for row in cells]
        if cells:
            write_table(self._folder / f"{name}.csv", header, cells)
            texts = {"name": name, "title": title, "caption": caption, "header": header, "rows": cells}
            self.blocks.append({"kind": "table", "number": self._number("table")} | texts)

    def figure(self, plot: Plot) -> None:
        """Add a figure. A plan or a map takes the page's whole width."""
        saved = save_plot(plot, self._folder, may_be_narrow=plot.figure.axes[0].get_aspect() != 1)
        self.blocks.append({"kind": "figure", "number": self._number("figure")} | saved)


def seconds_text(seconds: float | None) -> str:
    return "none" if seconds is None or math.isnan(seconds) else f"{seconds:z,.0f}"
