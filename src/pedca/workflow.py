"""Provide all that a Snakefile needs. `pedca init` copies the Snakefile into users' folders, so this is public."""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from pedca.errors import InputError
from pedca.pipeline import released_rules
from pedca.pipeline.config import load_workflow
from pedca.pipeline.damage import remove_damaged
from pedca.pipeline.interpreter import python_command
from pedca.pipeline.job_digests import job_digest
from pedca.pipeline.lock import hold_lock, locked
from pedca.pipeline.shared_folders import other_studies

__all__ = ["WorkflowPlan"]
_Result = TypeVar("_Result")


def _or_exit(action: Callable[..., _Result], *arguments: Any) -> _Result:
    try:
        return action(*arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


def _texts(paths: Iterable[Path | str]) -> list[str]:
    return [Path(path).as_posix() for path in paths]


class WorkflowPlan:
    """A plan holds the checked config and studies. Bad input is printed, and exits with 2 before any job starts.

    The rules in older folders also call `inputs`, `params`, `command`, `megabytes` and `minutes`, each with a rule's
    name. Those methods keep working, but new rules do not need them.

    Args:
        config: Snakemake's `config`.
        configfiles: Snakemake's `workflow.configfiles`.
        uses_conda: Whether Snakemake runs the jobs in conda environments.
    """

    def __init__(self, config: dict[str, Any], configfiles: list[Path], uses_conda: bool = False) -> None:
        self._checked = _or_exit(load_workflow, config, configfiles)
        self.settings = self._checked.settings
        """These are the config's [keys](keys.md), with their defaults."""
        self.results = self._checked.results.as_posix()
        """Datasets go into this folder."""
        self.reports = self._checked.reports.as_posix()
        """Figures and pages go into this folder."""
        self.studies = list(self._checked.studies)
        """These are the names of the studies."""
        self.papers = self._checked.judged
        """These are the names of the studies that have a `paper`."""
        self.questions = self._checked.questions
        """These are the names of the studies that ask a design question."""
        self.assessments = self._checked.assessments
        """These are the names of the studies that have `assess`."""
        self.targets = [f"{self.reports}/index.html", *[f"{self.results}/bands.txt"] * bool(self.settings.bands)]
        """These are the front page, and the check of the bands if the config has any."""
        self.python = python_command(uses_conda)
        """These words start the Python that runs a job."""

    def lock(self) -> None:
        """Keep other workflows out of the results, until this process ends."""
        _or_exit(hold_lock, self._checked.results)

    def remove_damaged(self) -> None:
        """Remove the studies' damaged files, so that they are made again. Do nothing while another workflow runs."""
        results, reports = self._checked.results, self._checked.reports
        if not results.is_dir():
            return
        with suppress(InputError), locked(results):
            for name in self.studies:
                for path in remove_damaged(results / name, reports / name):
                    print(f"{path} is damaged, and will be made again.", file=sys.stderr)

    def study_file(self, wildcards: Any) -> str:
        """Return the file of the study."""
        return self._checked.studies[wildcards.study].study.path.as_posix()

    def study_settings(self, wildcards: Any) -> Any:
        """Return the [keys](keys.md#a-study) of the study, with their defaults."""
        return self._checked.studies[wildcards.study].study.settings

    def site_files(self, wildcards: Any) -> list[str]:
        """Return the plan and the elevation of the study's site, with the files that they refer to."""
        return _texts(self._checked.studies[wildcards.study].site_inputs(wildcards.site))

    def fire_files(self, wildcards: Any) -> list[str]:
        """Return the files of the study's fire, and those of the site at whose levels it is read."""
        return _texts(self._checked.studies[wildcards.study].fire_inputs(wildcards.fire))

    def batch_inputs(self, kind: str) -> Callable[[Any], list[str]]:
        """Return a function that lists a batch's `sites`, `fires`, `networks`, `fits`, `searches` or `people`."""
        studies = self._checked.studies
        return lambda wildcards: _texts(studies[wildcards.study].batch_inputs(wildcards.batch, [kind]))

    def batches(self, wildcards: Any) -> list[str]:
        """Return the files that hold the study's runs."""
        return _texts(self._checked.studies[wildcards.study].batches)

    def paper_inputs(self, wildcards: Any) -> list[str]:
        """Return the trained network and the tables of measured crowds that the study's claims read."""
        return _texts(self._checked.studies[wildcards.study].paper_inputs())

    def fit_file(self, wildcards: Any) -> str:
        """Return the file that says what to fit."""
        return self._checked.fits[wildcards.fit].as_posix()

    def fit_inputs(self, wildcards: Any) -> list[str]:
        """Return the files that the fit's scenario reads."""
        return _texts(self._checked.fit_inputs(wildcards.fit))

    def calibration_inputs(self, wildcards: Any) -> list[str]:
        """Return the tables of measured crowds that the calibration fits."""
        return _texts(_or_exit(self._checked.calibration_inputs))

    def other_studies(self, folder: str, file: str) -> list[str]:
        """Return the names of the studies that the config does not list, but that have this file in the folder."""
        return other_studies(Path(folder), self.studies, file)

    def digest(self, rule: str) -> Callable[[Any], str]:
        """Return a function for `params`, whose value changes with the settings and the code that the rule runs."""
        return lambda wildcards: job_digest(self._checked, rule, wildcards)

    def threads(self, wildcards: Any) -> int:
        """Return the `threads` of a study's simulations, or the processes of its search."""
        jobs = self._checked.studies[wildcards.study]
        return jobs.processes if getattr(wildcards, "batch", "").endswith(".search") else jobs.study.settings.threads

    def simulation_megabytes(self, wildcards: Any) -> int:
        """Return the memory that one simulation of the study needs."""
        return self._checked.studies[wildcards.study].megabytes

    # The rules in folders from the release 0359c1a call the remaining methods.
    def inputs(self, job: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: _texts(_or_exit(released_rules.inputs, self._checked, job, wildcards))

    def params(self, job: str) -> Callable[[Any], dict[str, str]]:
        return lambda wildcards: released_rules.params(self._checked, job, wildcards)

    def command(self, job: str) -> str:
        return released_rules.command(self._checked, job)

    def megabytes(self, job: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: released_rules.megabytes(self._checked, job, wildcards) * 2 ** (attempt - 1)

    def minutes(self, job: str) -> Callable[[Any, int], int]:
        return lambda wildcards, attempt: released_rules.minutes(self._checked, job) * 2 ** (attempt - 1)
