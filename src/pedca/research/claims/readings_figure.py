"""Draw a paper's claims against its readings, in one picture."""

import itertools
import json

import pandas as pd
from matplotlib.axes import Axes

from pedca.report.figures.theme import FAINT, Plot, colour, panels
from pedca.research.claims.readings import Choices
from pedca.studies.design.schema import StudySettings

MOST_COLUMNS = 24
MARKS = {  # Verdicts differ in shape as well as in colour.
    "reproduced": ("holds", "o", colour(2)),
    "fitted": ("holds when fitted to it", "D", colour(0)),
    "untestable": ("cannot be tested", "_", FAINT),
    "differs": ("does not hold", "x", colour(3)),
}


def _draw_marks(panel: Axes, findings: pd.DataFrame, readings: list[Choices]) -> None:
    claims = list(findings["id"].unique())
    places: dict[str, list[tuple[int, int]]] = {}
    for claim, text, verdict in zip(findings["id"], findings["reading"], findings["verdict"], strict=True):
        choices = json.loads(text).items()
        places.setdefault(verdict, []).extend(
            (column, claims.index(claim)) for column, reading in enumerate(readings) if choices <= reading.items()
        )
    for verdict, (label, marker, shade) in MARKS.items():
        if places.get(verdict):
            columns, rows = zip(*places[verdict], strict=True)
            panel.plot(columns, rows, marker, color=shade, markersize=4 if marker == "x" else 6, label=label)
    panel.set(yticks=range(len(claims)), yticklabels=claims, ylim=(len(claims) - 0.4, -0.6))
    panel.tick_params(labelsize=8, length=0)


def _most_at_once(findings: pd.DataFrame, readings: list[Choices]) -> str:
    tested = findings.groupby("id").filter(lambda part: (part["verdict"] != "untestable").any())
    held = [json.loads(text).items() for text in tested.query("verdict in ('reproduced', 'fitted')")["reading"]]
    most = max(sum(part <= reading.items() for part in held) for reading in readings)
    claims = tested["id"].nunique()
    return f" No one reading gives more than {most} of these {claims} claims." * (most < claims and claims > 1)


def readings_plot(findings: pd.DataFrame, settings: StudySettings) -> Plot:
    """Draw the verdicts. With many readings, each choice of the first family has a panel."""
    families = {name: list(family.choices) for name, family in settings.readings.items()}
    readings = [dict(zip(families, choices, strict=True)) for choices in itertools.product(*families.values())]
    first, *others = families
    across = others if others and len(readings) > MOST_COLUMNS else list(families)
    parts = (
        {f"{first}: {choice}": [each for each in readings if each[first] == choice] for choice in families[first]}
        if across == others
        else {"": readings}
    )
    labels = [", ".join(reading[name] for name in across) for reading in next(iter(parts.values()))]
    is_crowded = sum(map(len, labels)) > 60
    figure, axes = panels(len(parts), 1, 0.4 + 0.17 * findings["id"].nunique(), sharex=True)
    figure.set_figheight(figure.get_figheight() + 0.5 + 0.06 * max(map(len, labels)) * is_crowded)
    for panel, (title, columns) in zip(axes, parts.items(), strict=True):
        _draw_marks(panel, findings, columns)
        panel.set_title(title, loc="left", fontsize=9)
    axes[-1].set_xticks(range(len(labels)), labels, rotation=90 * is_crowded)
    axes[-1].set(xlabel=", ".join(across), xlim=(-0.6, len(labels) - 0.4))
    caption = (
        "Each column is one way to read what the paper leaves open. A claim is reproduced if it holds in all of them, "
        "and differs if it holds in none. Claims that no reading bears on are left out."
    )
    return Plot("readings", "Claims against readings", caption + _most_at_once(findings, readings), figure, findings)
