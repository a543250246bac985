"""Draw the figures behind an answer: the curve, the search or the indices."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from pedca.measures.fire import LATER_THAN_THE_DATA, NEVER_CLEAR
from pedca.quantities import with_unit
from pedca.report.captions import first_of, widened_for
from pedca.report.figures.runs import draw_rows
from pedca.report.figures.theme import CRUSH_COLOUR, FAINT, INK, Plot, colour, panels, wrapped
from pedca.studies.design.words import key_in_words, name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.questions.best_design import as_written, change_in, tried_designs
from pedca.studies.questions.evidence import FAULTS, Answer, Evidence, evidence_of
from pedca.studies.questions.found_value import tried_values
from pedca.studies.questions.outcomes import CRUSH, OUTLASTS, UNBUILT
from pedca.studies.questions.variables import DesignVariable
from pedca.studies.statistics.targets import Target

MOST_ANSWERS, MOST_VARIABLES, DOTS_PER_VALUE = 6, 9, 40


def _variable_label(variable: DesignVariable) -> str:
    return wrapped(with_unit(variable.words, variable.range.units), 44)


def _target_label(target: Target) -> str:
    return wrapped(with_unit(target.words, target.units), 32)


def _mark_without_value(panel: Axes, x: pd.Series, height: float = 0.98, **style: Any) -> None:
    """Mark the places of runs that have no finite value along the top of the panel, or at another height."""
    if len(places := x.unique()):
        panel.plot(places, np.full(len(places), height), transform=panel.get_xaxis_transform(), linestyle="", **style)


def _mark_faults(panel: Axes, runs: pd.DataFrame, x: str, y: str) -> None:
    if len(crushed := runs[runs["fault"] == CRUSH]):
        panel.plot(crushed[x], crushed[y], "x", color=CRUSH_COLOUR, markersize=3.5, label="a run with a crush")
    for fault, marker in (("incapacitated", "+"), (OUTLASTS, "1")):
        if len(faulty := runs[(runs["fault"] == fault) & np.isfinite(runs[y])]):
            panel.plot(faulty[x], faulty[y], marker, color=CRUSH_COLOUR, label=f"a run that {FAULTS[fault]}")
    _mark_without_value(panel, runs[x][runs[y] == np.inf], 0.95, marker="^", color=colour(2), label=LATER_THAN_THE_DATA)
    _mark_without_value(panel, runs[x][runs[y] == -np.inf], 0.02, marker="v", color=CRUSH_COLOUR, label=NEVER_CLEAR)
    is_unbuilt = runs["fault"] == UNBUILT
    _mark_without_value(
        panel, runs[x][runs[y].isna() & ~is_unbuilt], marker="^", color=CRUSH_COLOUR, label="a run with no value"
    )
    _mark_without_value(panel, runs[x][is_unbuilt], marker="s", color=FAINT, markersize=3, label="cannot be built")


def _named_runs(evidence: Evidence) -> pd.DataFrame:
    names = {f"variable_{at}": each.name for at, each in enumerate(evidence.question.variables)}
    names |= {f"target_{at}": each.name for at, each in enumerate(evidence.question.targets)}
    return evidence.search.runs.rename(columns=names)


def _curve(evidence: Evidence, answer: Answer) -> Plot:
    question, runs, (variable,) = evidence.question, evidence.search.runs, evidence.question.variables
    tried, dots = tried_values(question, runs), runs.groupby("variable_0").head(DOTS_PER_VALUE)
    figure, (*axes, shares) = panels(len(question.targets) + 1, 2)
    for number, (panel, target, limit) in enumerate(zip(axes, question.targets, question.limits, strict=True)):
        plain = dots[dots["fault"] == ""]
        style: dict[str, Any] = {"color": colour(0), "alpha": 0.3, "markersize": 3, "markeredgewidth": 0}
        panel.plot(plain["variable_0"], plain[f"target_{number}"], "o", label="a run", **style)
        _mark_faults(panel, dots, "variable_0", f"target_{number}")
        for side, end in (("high", limit.under), ("low", limit.over)):
            if math.isfinite(end):
                label = f"what {100 * limit.chance:g}% of the runs keep to"
                panel.plot(tried["value"], tried[f"{side}_{number}"], color=colour(0), linewidth=1.2, label=label)
                panel.axhline(end, color=INK, linestyle="--", linewidth=1, label="the target")
        panel.set(xlabel=_variable_label(variable), ylabel=_target_label(target))
        shares.axhline(limit.chance, color=INK, linestyle="--", linewidth=1)
    close = tried
    # The curve has the whole range, so the last panel shows where the answer was decided.
    if answer["value"] is not None:
        reach = (variable.range.last - variable.range.first) / 7.5
        close = tried[(tried["value"] - answer["value"]).abs() <= reach]
        for panel in (*axes, shares):
            panel.axvline(answer["value"], color=colour(1), linewidth=1.5, zorder=0, label="the answer")
    errors = np.abs([close["share"] - close["share_low"], close["share_high"] - close["share"]])
    shares.errorbar(close["value"], close["share"], errors, fmt="o", color=colour(0), markersize=3.5, linewidth=1)
    shares.set(xlabel=_variable_label(variable), ylabel="runs that meet the target")
    shares.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    caption = (
        f"The values that the search tried, with up to {DOTS_PER_VALUE} of their runs. The last panel has the share of "
        f"their runs that meet the target{', near the answer' * (close is not tried)}, with 95% intervals."
    )
    return Plot("curve", "The curve", caption, figure, _named_runs(evidence), legend_columns=4)


def _search(evidence: Evidence, answer: Answer) -> Plot:
    question, runs, target = evidence.question, evidence.search.runs, evidence.question.targets[0]
    designs = tried_designs(evidence)
    shown, note = first_of(question.variables, MOST_VARIABLES, "variables")
    written = change_in(evidence, target).baseline_mean
    figure, axes = panels(len(shown), 2 if len(shown) in (2, 4) else 3, sharey=True)
    for name, panel, variable in zip(designs.columns, axes, shown, strict=False):
        sizes, order = 4 + 3 * np.sqrt(designs["size"]), np.linspace(0, 1, len(designs))
        dots = panel.scatter(designs[name], designs["mean"], sizes, order, cmap="crest", linewidths=0, alpha=0.8)
        _mark_faults(panel, runs, name, "target_0")
        panel.axvline(answer["best"][variable.range.key], color=colour(1), linewidth=1.5, zorder=0, label="the best")
        if math.isfinite(written):
            panel.axhline(written, color=INK, linestyle="--", linewidth=1, label="as written")
        panel.set(xlabel=_variable_label(variable))
        panel.set(ylabel=_target_label(target) * panel.get_subplotspec().is_first_col())  # type: ignore[union-attr]
    figure.colorbar(dots, ax=axes, shrink=0.7, aspect=25).set_ticks([0, 1], labels=["first", "last"])
    caption = (
        "A dot is the mean of one design, coloured by when it was first tried, and larger if it had more runs. The "
        "lowest and highest dots owe something to luck, so the gain is measured on fresh seeds."
    )
    return Plot("search", "The search", caption + note, figure, _named_runs(evidence), legend_columns=4)


def _indices(evidence: Evidence, answer: Answer) -> Plot:
    names = sorted(answer["first"], key=lambda name: -answer["first"][name]["value"])
    rows = [{"key": name, "index": kind} | answer[kind][name] for name in names for kind in ("first", "total")]
    table = pd.DataFrame([*rows, {"key": "the seed", "index": "chance"} | answer["chance"]])
    figure, (panel,) = panels(height=1.3 + 0.55 * len(names))
    bars = {"first": ("alone (first-order)", -0.19), "total": ("with others (total)", 0.19), "chance": ("chance", 0)}
    for number, (kind, (label, offset)) in enumerate(bars.items()):
        of_kind = table[table["index"] == kind]
        places = np.arange(len(of_kind)) + offset + len(names) * (kind == "chance")
        errors = [of_kind["value"] - of_kind["low"], of_kind["high"] - of_kind["value"]]
        tint = FAINT if kind == "chance" else colour(number)
        panel.barh(places, of_kind["value"], 0.36, xerr=errors, color=tint, label=label, error_kw={"linewidth": 1})
    words = {variable.name: wrapped(variable.words, 34) for variable in evidence.question.variables}
    panel.set_yticks(range(len(names) + 1), [*(words[name] for name in names), "the seed"])
    panel.set(ylim=(len(names) + 0.5, -0.5), xlim=(0, 1))
    panel.set(xlabel=f"share of the variance of {evidence.question.targets[0].words}")
    panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    caption = (
        "Sobol indices. A key's total also counts what it causes together with others and with the seed, so it can be "
        "too high by as much as the bar of chance. All the intervals hold together, with 95% confidence."
    )
    return Plot("indices", "The indices", caption, figure, table)


def _changes(cases: list[Evidence]) -> Plot:
    targets = cases[0].question.targets
    among = len(cases) * len(targets)
    figure, axes = panels(len(targets), 1, 0.75 + 0.42 * len(cases))
    tables = []
    for panel, target in zip(axes, targets, strict=True):
        rows = {each.title: change_in(each, target).by_seed for each in cases}
        table = draw_rows(panel, rows, "change", among)
        panel.axvline(0, color=FAINT, linewidth=1)
        panel.set(xlabel=f"change in {with_unit(target.words, target.units)}")
        panel.tick_params(labelleft=len(cases) > 1, left=len(cases) > 1)
        tables.append(table.assign(target=target.name))
    caption = "The best design less the scenario as written. A dot is a fresh seed; the bar is the mean with its 95% "
    caption += f"interval. {widened_for(among)}"
    is_infinite = any(
        np.isinf(each.fresh(target, case)).any()
        for each in cases
        for target in targets
        for case in (each.case, as_written(each))
    )
    caption += " A seed with an infinite margin has no dot." * is_infinite
    return Plot("gain", "What it changes", caption, figure, pd.concat(tables))


def _against_sweep(cases: list[Evidence], answers: dict[str, Answer], results: StudyResults) -> Iterator[Plot]:
    keys = list(results.study.sweep)
    if len(keys) != 1 or results.dataset[keys[0]].dtype.kind not in "if":
        return
    rows = [(each.case.variant, each.case.point[keys[0]], answers[each.label]["value"]) for each in cases]
    table = pd.DataFrame(rows, columns=["variant", "swept", "answer"]).astype({"answer": float}).sort_values("swept")
    figure, (panel,) = panels()
    for number, (variant, points) in enumerate(table.groupby("variant", sort=False)):
        panel.plot(
            points["swept"], points["answer"], "o-", color=colour(number), label=name_in_words(variant), markersize=4
        )
    swept = with_unit(key_in_words(keys[0]), results.units[keys[0]])
    panel.set(xlabel=swept, ylabel=_variable_label(cases[0].question.variables[0]))
    caption = "A point is missing where nothing in the range meets the target."
    title = f"The answer against {key_in_words(keys[0])}"
    yield Plot("answers", title, caption, figure, table.rename(columns={"swept": keys[0]}))


def answer_figures(results: StudyResults, answers: dict[str, Answer]) -> Iterator[Plot]:
    cases, settings = evidence_of(results), results.study.settings
    draw = _curve if settings.find else _search if settings.optimise else _indices
    if settings.find:
        yield from _against_sweep(cases, answers, results)
    shown, note = first_of(cases, MOST_ANSWERS, "searches")
    for number, evidence in enumerate(shown, 1):
        if not (settings.sensitivity and answers[evidence.label]["first"] is None):
            plot = draw(evidence, answers[evidence.label])
            if len(cases) > 1:
                title = f"{plot.title}: {evidence.title}"
                plot = replace(plot, name=f"{plot.name}_{number}", title=title, caption=plot.caption + note)
            yield plot
    if settings.optimise:
        yield _changes(cases)
