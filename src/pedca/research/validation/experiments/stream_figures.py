"""Tabulate the evidence on streams that meet, on pushing, and from the further measured runs."""

from collections.abc import Iterator

import pandas as pd

from pedca.report.figures.theme import Table
from pedca.research.claims.verdicts import Evidence

QUANTITIES = {
    "flow": "flow (people/s)",
    "density": "density in the corridor (people/m²)",
    "front_density": "density before the gate (people/m²)",
    "speed": "speed (m/s)",
    "travel_time": "travel time (s)",
    "median_arrival": "median arrival (s)",
}


def span_text(values: pd.Series, form: str) -> str:
    return " to ".join(dict.fromkeys(format(each, form) for each in (values.min(), values.max())))


def _further(compared: pd.DataFrame) -> Table:
    groups = compared.eval("error = ours / measured - 1").groupby(["series", "quantity", "role"])
    rows = [
        [
            f"{series}: {QUANTITIES[str(quantity)]}",
            f"{len(runs)} {role}",
            *(span_text(runs[name], ".2f") for name in ("measured", "ours")),
            f"{runs['error'].abs().mean():.1%}",
            span_text(runs["error"], "+.0%"),
        ]
        for (series, quantity, role), runs in groups
    ]
    caption = (
        "At the laboratory pace. An eager crowd, and one that hurries at the door, has a push of 0.5. The one that was "
        "told to push has 1, and a calm one none."
    )
    header = ["Series", "Runs", "Measured", "Ours", "Mean error", "Lowest and highest error"]
    return Table("further", "Entrances, crossings and rings", caption, header, rows)


def _streams(streams: pd.DataFrame, crossings: pd.DataFrame) -> Table:
    rows = [
        [
            f"{pace}: {place}, {'both ways' if ways == 2 else 'one way'}",
            f"{demand:.1f}",
            f"{runs['flow'].mean():.2f}",
            f"{runs['speed'].mean():.2f}" if place == "corridor" else "",
            *(f"{runs[name].sum()} of {len(runs)}" for name in ("cleared", "crush")),
        ]
        for (pace, place, ways, demand), runs in streams.groupby(["pace", "place", "ways", "demand"], sort=False)
    ]
    caption = (
        "The corridor is 4 m wide, and the door 1.6 m. Demand and flow are people a second for each metre, both ways "
        f"together. Of {len(crossings)} random crossings with three to six overloaded arms, "
        f"{(crossings['status'] == 'complete').sum()} clear."
    )
    header = ["Case", "Demand", "Flow", "Mean speed (m/s)", "Runs that clear", "Runs with a crush"]
    return Table("streams", "Opposite and crossing streams", caption, header, rows)


def _barrier(barrier: pd.DataFrame) -> Table:
    means = barrier.groupby(["push", "people"]).mean().reset_index()
    rows = [[f"{row.push:g}", f"{row.people}", f"{row.density:.1f}", f"{row.load:.0f}"] for row in means.itertuples()]
    caption = "At the drill pace, before a shut gate in a passage of 4 m. No measured crowd checks the load."
    header = ["Push", "People", "Density at the gate (people/m²)", "Greatest load (people at full push)"]
    return Table("barrier", "A crowd at a barrier", caption, header, rows)


def stream_figures(evidence: Evidence) -> Iterator[Table]:
    if len(evidence["further"]):
        yield _further(evidence["further"])
    yield _streams(evidence["streams"], evidence["crossings"])
    yield _barrier(evidence["barrier"])
