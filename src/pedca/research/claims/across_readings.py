"""Combine a claim's findings in all readings into one verdict."""

import itertools
import json
import math
import re
from dataclasses import replace

import pandas as pd

from pedca.report.pages.rendering import shown_figure
from pedca.research.claims.readings import Choices, reading_text
from pedca.research.claims.verdicts import Finding
from pedca.studies.design.schema import StudySettings

Families = dict[str, list[str]]
SHORTEST_RANGE = 4


def _either(chosen: list[str], choices: list[str]) -> str:
    """Word the choices as `"a" or "b"`. Neighbours that differ only in a leading number become a range."""
    parts = []
    for (is_chosen, unit), grouped in itertools.groupby(
        choices, lambda label: (label in chosen, re.sub(r"^[\d.]+ (\D+)$", r"\1", label))
    ):
        quoted = [f'"{label}"' for label in grouped if is_chosen]
        parts += [f"{quoted[0]} to {quoted[-1]}"] if unit and len(quoted) >= SHORTEST_RANGE else quoted
    return " or ".join(parts)


def _conditions(readings: list[Choices], families: Families) -> list[list[str]]:
    """Return lists of conditions, such that these readings and no others meet one of the lists."""
    if not families:
        return [[]]
    (family, choices), *later = families.items()
    sharing: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for choice in choices:
        if with_choice := [reading for reading in readings if reading[family] == choice]:
            sharing.setdefault(tuple(map(tuple, _conditions(with_choice, dict(later)))), []).append(choice)
    return [
        [*([] if chosen == choices else [f"{family} {_either(chosen, choices)}"]), *conditions]
        for rest, chosen in sharing.items()
        for conditions in rest
    ]


def name_readings(readings: list[Choices], families: Families) -> str:
    return "; ".join(" with ".join(conditions) for conditions in _conditions(readings, families))


def _verdict(findings: list[Finding], settings: StudySettings) -> tuple[str, str]:
    """Return the verdict, and the sentence that says where the claim holds."""
    held, count = [finding for finding in findings if finding.holds], len(findings)
    is_fitted = any(finding.verdict == "fitted" for finding in held)
    if len(held) == count:
        return "fitted" if is_fitted else "reproduced", f"It holds in all {count} readings."
    if held:
        families = {name: list(settings.readings[name].choices) for name in held[0].reading}
        where = name_readings([finding.reading for finding in held], families)
        fitted = ", with unknowns fitted to it" if is_fitted else ""
        return "depends", f"It holds in {len(held)} of {count} readings{fitted}: {where}."
    if any(finding.verdict == "untestable" for finding in findings):
        return "untestable", ""
    return "differs", f"It holds in none of {count} readings."


def _combined(findings: list[Finding], settings: StudySettings) -> Finding:
    shown = findings[0]
    why_not = next((finding.why_not for finding in findings if not finding.holds), "")
    if not shown.reading:
        return replace(shown, reason=f"{shown.reason} {why_not}".strip())
    verdict, where = _verdict(findings, settings)
    values = [finding.ours.value for finding in findings if math.isfinite(finding.ours.value)]
    ends = [shown_figure(str(end(values))) for end in (min, max)] if values else ["", ""]
    spread = f"Over the readings our figure is from {ends[0]} to {ends[1]}." if ends[0] != ends[1] else ""
    sentences = [where, why_not, spread, f"The figure shown is for {reading_text(shown.reading)}.", shown.reason]
    return replace(shown, verdict=verdict, reason=" ".join(filter(None, sentences)))


def across_readings(findings: list[Finding], settings: StudySettings) -> list[Finding]:
    """Return one finding for each claim, in the order in which the claims were first judged."""
    by_claim: dict[str, list[Finding]] = {}
    for finding in findings:
        by_claim.setdefault(finding.claim.id, []).append(finding)
    return [_combined(by_reading, settings) for by_reading in by_claim.values()]


def readings_table(findings: list[Finding]) -> pd.DataFrame:
    rows = [
        (finding.claim.id, json.dumps(finding.reading), *finding.ours, finding.verdict)
        for finding in findings
        if finding.reading
    ]
    return pd.DataFrame(rows, columns=["id", "reading", "measured", "low", "high", "seeds", "verdict"])
