"""Render the report's web pages."""

import csv
import json
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

import jinja2

from pedca.files.atomic import write_text
from pedca.files.digests import text_digest
from pedca.files.tables import write_table
from pedca.version import __version__

TEMPLATES = Path(__file__).parents[1] / "templates"
CHECKS = ("passes", "fails")
SCORECARD_COLUMNS = ("id", "claim", "published", "measured", "low", "high", "seeds", "verdict", "reason", "kind")
VERDICTS = {
    "reproduced": "It holds from what the paper or its author's program states, in every reading.",
    "depends": "It holds in some readings and not in others. One of many readings may agree by chance.",
    "fitted": "It holds only with constants that were fitted to it.",
    "untestable": "It needs data or hardware that only the authors had, our stand-in was built to give it, or the "
    "study changed the published set-up.",
    "differs": "It holds in no reading.",
}
# An earlier release may have left a study in the folder, and its contents lack these.
LATER_CONTENTS: dict[str, Any] = {
    "replication": None,
    "claims": [],
    "conclusions": [],
    "crush_section": None,
    "no_crush": "",
    "end_states": [],
    "fire": None,
    "incapacitated": 0,
}
FIGURE_LISTS = ("answer_figures", "own_figures", "run_figures", "gate_figures", "queue_figures", "map_figures")


class Numbers:
    """Figures and tables are numbered in the order in which a page shows them."""

    def __init__(self) -> None:
        self._names: dict[str, dict[str, int]] = {"Figure": {}, "Table": {}}

    def assign(self, kind: str, name: str) -> str:
        return f"{kind} {self._names[kind].setdefault(name, len(self._names[kind]) + 1)}"

    def find(self, name: str) -> str:
        return next((f"{kind} {names[name]}" for kind, names in self._names.items() if name in names), "")


def templates_digest(pattern: str = "*") -> str:
    return text_digest("".join(path.read_text(encoding="utf-8") for path in sorted(TEMPLATES.glob(pattern))))


def shown_figure(text: str) -> str:
    return f"{float(text):,.0f}" if abs(float(text)) >= 1000 else format(Decimal(f"{float(text):.3g}"), "f")


def render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters["figure"] = shown_figure
    return environment.get_template(template).render(version=__version__, verdicts=VERDICTS, **values)


def read_claims(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def write_claims(claims: list[dict[str, str]], out: Path) -> None:
    write_table(out, SCORECARD_COLUMNS, ([claim[name] for name in SCORECARD_COLUMNS] for claim in claims))


def _scale(claim: dict[str, str]) -> dict[str, float] | None:
    """Place the published value and ours on a scale from zero, in percent. Return None unless both fit such a scale."""
    try:
        values = {name: float(claim[name] or claim["measured"]) for name in ("published", "measured", "low", "high")}
    except ValueError:
        return None
    if min(values.values()) < 0 or not max(values.values()):
        return None
    return {name: round(96 * value / max(values.values()), 1) for name, value in values.items()}


def _read_study(figures: Path) -> dict[str, Any]:
    study: dict[str, Any] = LATER_CONTENTS | json.loads((figures / "contents.json").read_bytes())
    checks = [row for table in study["tables"] for row in table["rows"] if row[-1] in CHECKS]
    study["checks"] = Counter(row[-1] for row in checks)
    study["failed_checks"] = [row[0] for row in checks if row[-1] == "fails"]
    study["plots"] = {plot["name"]: plot for name in FIGURE_LISTS for plot in study.get(name, [])}
    for claim in study["claims"]:
        claim |= {"scale": _scale(claim), "study": study["name"]}
    study["results"] = [claim for claim in study["claims"] if claim["kind"] == "result"]
    return study


def _numbered(template: str, **values: Any) -> str:
    """Render the page twice, so that it can refer to a figure further down."""
    numbers = Numbers()
    render(template, numbers=numbers, **values)
    return render(template, numbers=numbers, **values)


def write_study_page(inputs: list[Path], out: Path) -> None:
    folders = {path.name: path for path in inputs}
    study, replays = _read_study(folders["figures"]), json.loads((folders["replays"] / "replays.json").read_bytes())
    template = "assessment.html" if "blocks" in study else "paper.html" if study["replication"] else "study.html"
    write_text(out, _numbered(template, study=study, replays=replays))


def write_index(inputs: list[Path], out: Path) -> None:
    """Write the front page. It lists the studies among the inputs, and then every other one in its folder."""
    folders = {path.parent.name: path for path in inputs if path.name == "figures"}
    studies, damaged = list(map(_read_study, folders.values())), []
    for page in sorted(out.parent.glob("*/index.html")):
        if page.parent.name not in folders and page.with_name("figures").is_dir():
            try:
                studies.append(_read_study(page.with_name("figures")))
            except (OSError, ValueError):
                damaged.append(page.parent.name)
    claims = [claim for study in studies for claim in study["claims"]]
    if (copy := out.with_name("scorecard.csv")).resolve() not in [path.resolve() for path in inputs]:
        write_claims(claims, copy)
    papers: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for study in studies:
        if paper := study["replication"]:
            papers.setdefault((paper["authors"], paper["title"]), []).append(study)
    write_text(
        out, _numbered("index.html", studies=studies, papers=list(papers.values()), claims=claims, damaged=damaged)
    )
