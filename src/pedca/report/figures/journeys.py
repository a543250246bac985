"""Draw the journey times between origins and goals as matrices, and the level of service over time."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from pedca.arrays import Floats
from pedca.measures.journeys import ARROW, TIMES
from pedca.measures.service import SCALES, WALKWAY, levels_of
from pedca.report.captions import first_of
from pedca.report.figures.service import label_levels
from pedca.report.figures.theme import FAINT, INK, Plot, panels, wrapped
from pedca.studies.design.cases import Case
from pedca.studies.design.words import capitalised, name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.intervals import mean_of

MOST_CASES, MOST_AREAS, MOST_NAMED, MOST_WRITTEN, SIDE_BY_SIDE = 6, 12, 40, 8, 3
CAPTIONS = {
    "journey_time": "From when people are due to set off until they arrive, with any wait outside a full source.",
    "time_lost": "How much later people arrive than they would alone, with every gate open. Stops do not count.",
}


def _pair_table(results: StudyResults, case: Case, name: str) -> pd.DataFrame:
    """Return a row for each pair that anyone makes. Its mean is unknown if anyone in any run did not arrive."""
    runs, rows = results.of(case), []
    columns = (runs[f"pair_{kind}"].values.T for kind in (name, "people", "unfinished"))
    for pair, times, people, left in zip(results.names(results.study.axis_of("pair")), *columns, strict=True):
        if (is_made := people + left > 0).any():
            mean, (origin, _, goal) = mean_of(times[is_made]).within(0), pair.rpartition(ARROW)
            counts = {"people": people.mean(), "not_arrived": left.mean()}
            estimate = {"mean_s": mean.value, "low_s": mean.low, "high_s": mean.high}
            rows.append({"case": results.title(case), "from": origin, "to": goal} | estimate | counts)
    return pd.DataFrame(rows)


def _natural_order(name: str) -> str:
    """Sort "door 2" before "door 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.lower())


def _cell_text(row: dict[str, float]) -> str:
    if left := row["not_arrived"]:
        return f"unknown:\n{left:,.{0 if left >= 10 else 1}f} not\narrived"
    if np.isnan(row["mean_s"]):
        return "unknown"
    mean, low, high = (f"{row[key]:,.{int(row['mean_s'] < 10)}f}" for key in ("mean_s", "low_s", "high_s"))
    interval = f"\n{low} to {high}" if row["low_s"] < row["high_s"] else ""
    return f"{mean} s{interval}\nn = {row['people']:,.{0 if row['people'] >= 1 else 2}f}"


def _draw_matrix(panel: Axes, table: pd.DataFrame, origins: list[str], goals: list[str], most: float) -> None:
    means = table.pivot(index="from", columns="to", values="mean_s").reindex(index=origins, columns=goals)
    panel.imshow(means.to_numpy(float), sns.color_palette("mako_r", as_cmap=True), vmin=0, vmax=most, aspect="auto")
    is_written = max(len(origins), len(goals)) <= MOST_WRITTEN
    for row in table.to_dict("records"):
        if is_written or row["not_arrived"]:
            text, ink = _cell_text(row) if is_written else "?", "white" if row["mean_s"] > 0.4 * most else INK
            place = goals.index(row["to"]), origins.index(row["from"])
            panel.text(*place, text, color=ink, fontsize=8, ha="center", va="center")
    for axis, names in ((panel.xaxis, goals), (panel.yaxis, origins)):
        every = -(-len(names) // MOST_NAMED)
        labels = [wrapped(name_in_words(name), 12 if is_written else 24) for name in names[::every]]
        axis.set_ticks(range(0, len(names), every), labels)
    panel.tick_params(axis="x", rotation=0 if is_written else 90)
    panel.set(xlabel="to", ylabel="from", title=wrapped(table["case"].iloc[0], 40))


def _matrices(results: StudyResults, cases: Sequence[Case], note: str, name: str) -> Iterator[Plot]:
    tables = [_pair_table(results, case, name) for case in cases]
    data = pd.concat(tables)
    if name == "time_lost" and data["mean_s"].isna().all():  # Only `crowd` gives it.
        return
    origins, goals = (sorted(data[side].unique(), key=_natural_order) for side in ("from", "to"))
    is_written = max(len(origins), len(goals)) <= MOST_WRITTEN
    height = 1.0 + 0.55 * len(origins) if is_written else 2.0 + 0.16 * min(len(origins), MOST_NAMED)
    figure, axes = panels(len(tables), 2 if len(goals) <= SIDE_BY_SIDE else 1, height)
    for panel, table in zip(axes, tables, strict=True):
        _draw_matrix(panel, table, origins, goals, np.fmax(data["mean_s"].max(), 1))
    figure.colorbar(axes[0].images[0], ax=axes, label=f"mean {TIMES[name]} (s)", aspect=10 * figure.get_figheight())
    caption = CAPTIONS[name] + (
        " Each cell has the mean, its 95% interval over the seeds, and the people in a run."
        if is_written
        else " The figure's data have each mean's 95% interval over the seeds, and the people in a run."
    )
    caption += " Nobody makes a pair that is blank."
    caption += " A pair is unknown (?) if anyone did not arrive." * bool(data["not_arrived"].any())
    yield Plot(f"{name}_matrix", f"{capitalised(TIMES[name])} by origin and goal", caption + note, figure, data)


def _busiest_by_interval(times: Floats, density: Floats, edges: Floats) -> Floats:
    """Average each run's density over the intervals, and return the highest of the runs."""
    by_interval = pd.DataFrame(density.T).groupby(np.searchsorted(edges, times, "right") - 1)
    return by_interval.mean().max(axis=1).reindex(range(len(edges) - 1)).to_numpy()


def _service_over_time(results: StudyResults, cases: Sequence[Case], note: str) -> Iterator[Plot]:
    areas, more = first_of(results.names("area"), MOST_AREAS, "areas")
    if not areas:
        return
    times, tables = results.dataset["time"].values, []
    interval = max(results.study.spec(cases[0]).settings.measure.interval, np.diff(times).max(initial=0))
    edges = interval * np.arange(times[-1] // interval + 2)
    figure, axes = panels(len(cases), 1, 0.7 + 0.3 * len(areas), sharex=True)
    for panel, case in zip(axes, cases, strict=True):
        by_area = (results.of(case)["density"].sel(area=area).values for area in areas)
        density = np.array([_busiest_by_interval(times, by_seed, edges) for by_seed in by_area])
        levels, colours = levels_of(density, np.full(density.shape, WALKWAY)), sns.color_palette("rocket_r", 6)
        rows = np.arange(len(areas) + 1) - 0.5
        image = panel.pcolormesh(edges, rows, levels, cmap=ListedColormap(colours), vmin=0.5, vmax=6.5)
        panel.hlines(rows, 0, edges[-1], FAINT, linewidth=0.5)
        panel.set_yticks(range(len(areas)), [wrapped(name_in_words(area)) for area in areas])
        panel.set(ylim=(rows[-1], rows[0]), title=wrapped(results.title(case), 80))
        for area, values in zip(areas, density, strict=True):
            tables.append(
                pd.DataFrame({"case": results.title(case), "area": area, "from_s": edges[:-1], "density": values})
            )
    axes[-1].set(xlabel="time (s)")
    label_levels(figure.colorbar(image, ax=axes, label="Fruin's level", aspect=5 * figure.get_figheight()))
    limits = ", ".join(f"{limit:.2f}" for limit in SCALES["walkway"])
    caption = (
        f"Each measured area's density is averaged over {interval:g} s, and the worst run is shown. The levels are "
        f"those of walkways, which part at {limits} people/m². A part of an area can be much worse than its mean."
    )
    yield Plot("service_over_time", "Level of service over time", caption + note + more, figure, pd.concat(tables))


def journey_figures(results: StudyResults) -> Iterator[Plot]:
    """With a single pair of origin and goal, the other figures already say it all."""
    if "pair_people" not in results.dataset:
        return
    study = results.study
    if study.settings.paper and not study.spec(study.cases[0]).settings.demand:
        return  # A paper's page is about its claims.
    pairs_made = (results.dataset["pair_people"] > 0).sum(study.axis_of("pair")).max("seed")
    several = [case for case, pairs in zip(study.cases, pairs_made.values.ravel(), strict=True) if pairs > 1]
    cases, note = first_of(several, MOST_CASES, "cases with several pairs")
    if cases:
        for name in TIMES:
            yield from _matrices(results, cases, note, name)
        yield from _service_over_time(results, cases, note)
