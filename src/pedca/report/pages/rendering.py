"""Render the report's web pages."""

import csv
import json
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2

from pedca.files.atomic import write_text
from pedca.files.digests import text_digest
from pedca.version import __version__

TEMPLATES = Path(__file__).parents[1] / "templates"
CHECKS = ("passes", "fails")
VERDICTS = {
    "reproduced": "it holds from what the paper or its author's program states, in every reading",
    "depends": "it holds in some readings of the paper and not in others; the reason says which",
    "fitted": "it holds only with constants that were fitted to it",
    "untestable": "it needs data or hardware that only the authors had, or our stand-in was built to give it",
    "differs": "it holds in no reading, and the reason says why",
}


def templates_digest(pattern: str = "*") -> str:
    return text_digest("".join(path.read_text(encoding="utf-8") for path in sorted(TEMPLATES.glob(pattern))))


def shown_figure(text: str) -> str:
    return f"{float(text):,.0f}" if abs(float(text)) >= 1000 else f"{float(text):.3g}"


def render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters["figure"] = shown_figure
    return environment.get_template(template).render(version=__version__, verdicts=VERDICTS, **values)


def read_claims(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _scale(claim: dict[str, str]) -> dict[str, float] | None:
    """Place the published value and ours on a scale from zero, in percent. Return None unless both fit such a scale."""
    try:
        values = {name: float(claim[name] or claim["measured"]) for name in ("published", "measured", "low", "high")}
    except ValueError:
        return None
    if min(values.values()) < 0 or not max(values.values()):
        return None
    return {name: round(96 * value / max(values.values()), 1) for name, value in values.items()}


def _studies(inputs: list[Path]) -> list[dict[str, Any]]:
    """Read the contents of each folder of figures among the inputs, with its study's claims if they are there too."""
    claims = {path.parent.name: read_claims(path) for path in inputs if path.name == "claims.csv"}
    studies = [json.loads((path / "contents.json").read_bytes()) for path in inputs if path.name == "figures"]
    for study in studies:
        study["claims"] = claims.get(study["name"], [])
        study["checks"] = Counter(row[-1] for table in study["tables"] for row in table["rows"] if row[-1] in CHECKS)
        for claim in study["claims"]:
            claim["scale"] = _scale(claim)
        study["results"] = [claim for claim in study["claims"] if claim["kind"] == "result"]
        study["tally"] = Counter(claim["verdict"] for claim in study["results"])
    return studies


def write_study_page(inputs: list[Path], out: Path) -> None:
    replays = next(json.loads((path / "replays.json").read_bytes()) for path in inputs if path.name == "replays")
    write_text(out, render("study.html", study=_studies(inputs)[0], replays=replays))


def write_index(inputs: list[Path], out: Path) -> None:
    """Write the index. The first input is the scorecard, which is copied so that the report's folder stands alone."""
    studies, copy = _studies(inputs), out.with_name("scorecard.csv")
    if copy.resolve() != inputs[0].resolve():
        write_text(copy, inputs[0].read_text(encoding="utf-8"))
    tally = sum((study["tally"] for study in studies), Counter[str]())
    checks = [claim for study in studies for claim in study["claims"] if claim["kind"] == "check"]
    write_text(out, render("index.html", studies=studies, tally=tally, code_checks=checks))
