"""Gather all the runs of a study into one dataset."""

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from pedca.arrays import Array, Floats
from pedca.measures.registry import SERIES, TOTALS, VARIABLES, Record, dimensions_of, totals_of
from pedca.store.georeferencing import VariableParts, georeferenced
from pedca.store.netcdf import stamp, write_dataset
from pedca.studies.design.batching import Batch
from pedca.studies.design.number_keys import swept_units
from pedca.studies.execution import fire_maps
from pedca.studies.execution.batches import (
    MAP_UNIT,
    MAPPED_CASES,
    POOLED_MAPS,
    CaseResults,
    read_records,
    read_summaries,
)
from pedca.studies.execution.layout import Layout
from pedca.studies.execution.rounds import finished_study

MOST_TIMES, FEWEST_TIMES, SERIES_VALUES = 1000, 10, 20_000_000
LABELLED_AXES = ("line", "area", "gate", "floor", "stair", "group_name", "pair")
STUDY_VARIABLES = {name: total.variable for name, total in TOTALS.items()} | {name: VARIABLES[name] for name in SERIES}


def _values(record: Record, times: Floats) -> dict[str, Any]:
    summary, arrays, values = record.summary, record.arrays, totals_of(record)
    frames = (times / summary["step_seconds"] + 1e-6).astype(np.int64)
    ended = frames > summary["steps"]
    for name in SERIES:
        if name in arrays:
            values[name] = arrays[name][np.minimum(frames, summary["steps"])].astype(np.float32)
            if summary["status"] != "complete" or name == "speed":  # Values after the end are not known.
                values[name][ended] = np.nan
            elif name == "density":
                values[name][ended] = 0
    return values


def _scan_batches(
    layout: Layout, batches: list[Batch]
) -> tuple[dict[int, CaseResults], dict[str, tuple[float, float]]]:
    """Return each case with its maps summed over all batches, and each scenario's shortest step and longest run."""
    cases: dict[int, CaseResults] = {}
    spans: dict[str, tuple[float, float]] = {}
    for batch in batches:
        in_batch, runs = read_summaries(layout.batch(batch.name), batch.cases)
        for index, case in in_batch.items():
            if index >= MAPPED_CASES and not layout.study.settings.assess:
                case.maps.clear()
            if index in cases:
                summed = cases[index].maps
                summed |= {key: summed[key] + case.maps[key] for key in POOLED_MAPS if key in case.maps}
                summed |= fire_maps.pooled(summed, case.maps)
            cases.setdefault(index, case)
        for run in runs:
            scenario, step = layout.study.cases[run["case"]].scenario, run["summary"]["step_seconds"]
            shortest, longest = spans.get(scenario, (math.inf, 0.0))
            spans[scenario] = (min(shortest, step), max(longest, run["summary"]["steps"] * step))
    return cases, spans


def _times(spans: list[tuple[float, float]], series: int) -> Floats:
    """Return a common time axis. It has every step if possible, and is fine enough for the shortest scenario."""
    count = max(min(SERIES_VALUES // series, MOST_TIMES) // len(spans), FEWEST_TIMES)
    times = np.zeros(1)
    for step, longest in sorted(spans, key=lambda span: span[1]):
        spacing = step * math.ceil(longest / step / count)
        steps = np.arange(math.ceil(longest / spacing - 1e-6) + 1) * spacing
        times = np.append(times, steps[steps > times[-1] + 1e-6])
    return times


def _map_dataset(case: CaseResults, runs: int, share: float, is_known: bool) -> xr.Dataset:
    """The summaries of a fire's maps are not known if a run jammed or ran out of time."""

    def variable(name: str, values: Array, note: str = "") -> VariableParts:
        _, units, meaning = VARIABLES[name]
        return VariableParts(dimensions_of(name, values), values, {"units": units, "long_name": meaning + note})

    means = {name: (case.maps[name] * MAP_UNIT / runs).astype(np.float32) for name in POOLED_MAPS if name in case.maps}
    axes = {name: variable(name, case.maps[name]) for name in ("x", "y")}
    axes |= {"floor": variable("floor", np.array(case.labels["floor"]))} if "floor" in case.labels else {}
    maps = {name: variable(name, values, "; mean over the seeds") for name, values in means.items()}
    if fire_maps.LATEST in case.maps:
        of_fire, rank = fire_maps.at_percentile(case.maps, runs, share)
        for name, values in of_fire.items():
            maps[name] = variable(name, values if is_known or values.ndim else np.array(np.nan))
            if name != "available_time":
                maps[name].attrs["long_name"] += "; from each tile's clear_time of this rank among the runs"
                maps[name].attrs |= {"percentile": 100 * share, "rank": rank, "runs": runs}
    return georeferenced(maps | axes, {}, str(case.provenance.get("crs", "")))


def aggregate_study(layout: Layout) -> None:
    study, batches = finished_study(layout)
    batches = [batch for batch in batches if batch.cases[0].is_first_reading]
    cases, spans = _scan_batches(layout, batches)
    axes: dict[str, list[Any]] = {"variant": list(study.settings.variants)}
    axes |= {key: list(labels) for key, labels in study.sweep.items()}
    axes["seed"] = list(dict.fromkeys(seed for case in study.cases for seed in case.seeds))
    run_axes, seed_place = tuple(axes), {seed: place for place, seed in enumerate(axes["seed"])}
    for axis in LABELLED_AXES:
        labels = (name for case in cases.values() for name in case.labels.get(axis, []))
        axes[study.axis_of(axis)] = list(dict.fromkeys(labels))
    series = len(study.cases) * len(seed_place) * (2 + len(axes["line"]) + 2 * len(axes["area"]) + len(axes["gate"]))
    times = _times(list(spans.values()), series)
    axes = {name: labels for name, labels in (axes | {"time": list(times)}).items() if labels}

    def blank(dimensions: tuple[str, ...]) -> Floats:
        shape = (len(study.cases), len(seed_place), *(len(axes[study.axis_of(name)]) for name in dimensions))
        return np.full(shape, np.nan, np.float32 if "time" in dimensions else np.float64)

    data = {
        name: blank(each.dimensions)
        for name, each in STUDY_VARIABLES.items()
        if all(study.axis_of(kind) in axes for kind in each.dimensions)
    }
    labelled_by = {name: kind for name in data for kind in LABELLED_AXES if kind in STUDY_VARIABLES[name].dimensions}
    place_of = {
        kind: {label: at for at, label in enumerate(axes[study.axis_of(kind)])} for kind in labelled_by.values()
    }
    unmet = {name for name in data if name in TOTALS and TOTALS[name].needs}
    status = np.full(data["people"].shape, "not_run", object)
    for batch in batches:
        for index, record in read_records(layout.batch(batch.name), batch.cases):
            run = (index, seed_place[record.summary["seed"]])
            status[run] = record.summary["status"]
            for name, value in _values(record, times).items():
                unmet.discard(name)
                if kind := labelled_by.get(name):
                    places = [place_of[kind][label] for label in record.arrays[kind].tolist()]
                    data[name][run][..., places] = value
                elif name in data:
                    data[name][run] = value

    data = {name: values for name, values in data.items() if name not in unmet}
    variables = {}
    for name, values in ({"status": status} | data).items():
        dimensions, units, meaning = (VARIABLES | STUDY_VARIABLES)[name]
        dimensions = (*run_axes, *map(study.axis_of, dimensions))
        shape = [len(axes[axis]) for axis in dimensions]
        variables[name] = xr.Variable(dimensions, values.reshape(shape), {"units": units, "long_name": meaning})
    units_of = swept_units(study) | {"time": "s"}
    coordinates = {name: (name, labels, {"units": units_of.get(name, "1")}) for name, labels in axes.items()}
    described = [
        {"label": study.label(case), "variant": case.variant, "point": case.point} | cases[case.index].provenance
        for case in study.cases
    ]
    # Most cases of a large sweep share their site, which can be long.
    sites = list(dict.fromkeys(str(case["site"]) for case in described))
    attributes = {
        "study": study.name,
        "cases": json.dumps([case | {"site": sites.index(str(case["site"]))} for case in described]),
        "sites": f"[{', '.join(sites)}]",
    }
    is_cut_short = [bool({"gridlock", "time_limit"}.intersection(by_seed)) for by_seed in status]
    maps = {
        f"maps_{index}": _map_dataset(case, len(study.cases[index].seeds), study.share, not is_cut_short[index])
        for index, case in cases.items()
        if case.maps
    }
    write_dataset(xr.Dataset(variables, coordinates, stamp("study") | attributes), layout.dataset, maps)
