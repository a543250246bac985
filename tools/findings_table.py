"""`python tools/findings_table.py SCORECARD PAGE` rewrites the table that ends `docs/findings.md`."""

import sys
from pathlib import Path

from pedca.files.atomic import write_text
from pedca.report.pages.rendering import read_claims, shown_figure

HEADER = "| id | claim | published | ours (95% interval) | seeds | verdict | kind |\n|---|---|---|---|---|---|---|\n"


def _row(claim: dict[str, str]) -> str:
    ours = shown_figure(claim["measured"]) if claim["measured"] else "none"
    if claim["low"] != claim["high"]:
        ours += f" ({shown_figure(claim['low'])} to {shown_figure(claim['high'])})"
    return (
        f"| `{claim['id']}` | {claim['claim']} | {claim['published']} | {ours} | {claim['seeds']} | "
        f"{claim['verdict']} | {claim['kind']} |\n"
    )


if __name__ == "__main__":
    scorecard, page = map(Path, sys.argv[1:])
    prose = page.read_text(encoding="utf-8").partition(HEADER)[0]
    write_text(page, prose + HEADER + "".join(map(_row, read_claims(scorecard))))
