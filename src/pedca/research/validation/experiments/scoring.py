"""Measure a replay as its experiment was measured, and compare the two."""

from typing import Any

import numpy as np
import pandas as pd

from pedca.measures.areas import summarise_areas
from pedca.measures.registry import Record
from pedca.store.experiments import SWEPT

QUANTITIES = ["flow", "density", "speed"]
NEAREST_REPLAYS = 0.3  # A swept run's speed is read from this share of its replays.


def replay_row(label: str, axis: str, record: Record) -> dict[str, Any]:
    box = summarise_areas(record.arrays)["areas"].get("box", {})
    values = {"flow": record.arrays["flow"][0], "density": box.get("density"), "speed": box.get(f"speed_{axis}")}
    known = {name: np.nan if value is None else value for name, value in values.items()}
    return {"label": label, "seed": record.summary["seed"], "jammed": record.summary["status"] != "complete"} | known


def run_of(label: str, table: pd.DataFrame) -> Any:
    """Return the row that a replay's label stands for. `table` is indexed by run."""
    return table.loc[label if label in table.index else label.rpartition("@")[0]]


def _at_density(replays: pd.DataFrame, density: float) -> pd.Series:
    """Average the replays that are nearest to a density, and interpolate their speed to it along their own trend."""
    replays = replays.dropna(subset=QUANTITIES)
    if len(replays) < 2:
        return replays[QUANTITIES].mean()
    nearest = replays.loc[
        (replays["density"] - density).abs().nsmallest(max(3, round(NEAREST_REPLAYS * len(replays)))).index
    ]
    reached = float(np.clip(density, nearest["density"].min(), nearest["density"].max()))
    trend = (
        np.polyfit(nearest["density"], nearest["speed"], 1) if np.ptp(nearest["density"]) else [nearest["speed"].mean()]
    )
    return pd.Series({"flow": nearest["flow"].mean(), "density": reached, "speed": np.polyval(trend, reached)})


def compare(replays: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Return each run's measurements, beside `our_flow`, `our_density`, `our_speed` and the share that `jammed`."""
    ours = {}
    for run, rows in replays.groupby(replays["label"].map(lambda label: run_of(label, table).name)):
        is_swept = table["kind"][run] in SWEPT
        means = _at_density(rows, table["density"][run]) if is_swept else rows[QUANTITIES].mean(skipna=False)
        ours[run] = {f"our_{name}": means[name] for name in QUANTITIES} | {"jammed": rows["jammed"].mean()}
    return table[["role", "kind", "width", *QUANTITIES]].join(pd.DataFrame(ours).T, how="inner")


def errors(compared: pd.DataFrame) -> dict[str, float]:
    """Return the flow's mean relative error and the other root mean square errors, for the kinds of run that occur.

    A run without a result makes its error unknown.
    """

    def root_mean_square(rows: pd.DataFrame, name: str) -> float:
        return float(((rows[f"our_{name}"] - rows[name]) ** 2).mean(skipna=False) ** 0.5)

    scores = {}
    if len(rows := compared[~compared["kind"].isin(SWEPT)]):
        scores["flow"] = float((rows["our_flow"] / rows["flow"] - 1).abs().mean(skipna=False))
    if len(rows := compared[compared["kind"] == "corridor"]):
        scores |= {"one_way_speed": root_mean_square(rows, "speed"), "density": root_mean_square(rows, "density")}
    for kind in SWEPT:
        if len(rows := compared[compared["kind"] == kind]):
            scores[f"{kind}_speed"] = root_mean_square(rows, "speed")
    return scores | {"jammed": float(compared["jammed"].mean())}
