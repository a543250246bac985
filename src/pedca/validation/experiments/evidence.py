from collections.abc import Collection
from pathlib import Path

import pandas as pd

from pedca.claims.verdicts import Evidence
from pedca.errors import InputError
from pedca.models.registry import PluginError, model_names, parameters_of
from pedca.simulation.preparing import prepare
from pedca.simulation.running import run_scenario
from pedca.store.experiments import read_experiments
from pedca.studies.replays import replay_changes, replay_spec
from pedca.studies.results import StudyResults
from pedca.studies.schema import StudySettings
from pedca.validation.experiments.scoring import compare, replay_row, run_of
from pedca.validation.experiments.trials import corner_trials, lane_trials, room_trials, rotation_trials, width_trials


def _other_model(settings: StudySettings, model: str, table: pd.DataFrame) -> pd.DataFrame:
    """A model at its defaults, on the runs whose doors its lattice can open."""
    rows = []
    assert settings.replay is not None and settings.measured is not None
    for label, changes in replay_changes(Path(settings.measured)).items():
        try:
            scenario = prepare(replay_spec(Path(settings.measured), changes | {"model.name": model}, settings.replay))
        except InputError:
            continue
        rows += [
            replay_row(label, run_of(label, table)["axis"], run_scenario(scenario, seed)) for seed in settings.seeds
        ]
    return pd.DataFrame(rows)


def _unloadable() -> dict[str, str]:
    problems = {}
    for model in model_names():
        try:
            parameters_of(model)
        except PluginError as error:
            problems[model] = str(error)
    return problems


def replays_by_model(settings: StudySettings, table: pd.DataFrame, but: Collection[str]) -> dict[str, pd.DataFrame]:
    """Of every other model that is installed."""
    return {model: _other_model(settings, model, table) for model in model_names() if model not in but}


def gather(results: StudyResults) -> Evidence:
    settings = results.study.settings
    if settings.replay is None:
        raise results.study.document.problem(("paper",), "this study needs `replay` and `measured`.")
    table = read_experiments(Path(str(settings.measured))).set_index("run")
    ours = [
        replay_row(case.point["run"], run_of(case.point["run"], table)["axis"], record)
        for case in results.study.cases
        if case.variant == results.study.cases[0].variant
        for record in results.records(case)
    ]
    own, unloadable = results.provenance[0]["model"], _unloadable()
    replays = {own: pd.DataFrame(ours)} | replays_by_model(settings, table, but=[own, *unloadable])
    compared = [compare(rows, table).assign(model=model) for model, rows in replays.items() if len(rows)]
    lanes, picture = lane_trials(settings.seeds)
    return {
        "compared": pd.concat(compared).rename_axis("run").reset_index(),
        "replays": replays[own].assign(kind=[run_of(label, table)["kind"] for label in replays[own]["label"]]),
        "unloadable": pd.DataFrame({"problem": list(unloadable.values())}),
        "rotation": rotation_trials(settings.seeds),
        "widths": width_trials(list(range(3 * len(settings.seeds)))),
        "rooms": room_trials(20 if settings.reduced else 1000),
        "corners": corner_trials(settings.seeds),
        "lanes": lanes,
        "lane_picture": picture,
    }
