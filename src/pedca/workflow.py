"""Provide all that a Snakefile needs. `pedca init` copies the Snakefile into users' folders, so this is public."""

import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pedca.errors import InputError
from pedca.pipeline.config import load_workflow
from pedca.pipeline.jobs import JOBS
from pedca.pipeline.lock import hold_lock

__all__ = ["WorkflowPlan"]
_Result = TypeVar("_Result")


def _or_exit(action: Callable[..., _Result], *arguments: Any) -> _Result:
    try:
        return action(*arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


def _quoted(argument: str, is_windows: bool = os.name == "nt") -> str:
    """Quote an argument for the shell and for Snakemake's formatting. cmd.exe does not know single quotes."""
    quoted = subprocess.list2cmdline([argument]) if is_windows else shlex.quote(argument)
    quoted = f'"{quoted}"' if is_windows and not quoted.startswith('"') else quoted
    return quoted.replace("{", "{{").replace("}", "}}")


class WorkflowPlan:
    """A plan holds the checked config and studies. Bad input is printed, and exits with 2 before any job starts.

    A `job` below is the name of one of the shipped rules, such as `simulate_batch`.

    Args:
        config: Snakemake's `config`.
        configfiles: Snakemake's `workflow.configfiles`.
    """

    def __init__(self, config: dict[str, Any], configfiles: list[Path]) -> None:
        self._checked = _or_exit(load_workflow, config, configfiles)
        settings = self._checked.settings
        self.results = Path(os.path.normpath(settings.results)).as_posix()
        """Datasets go into this folder."""
        self.reports = Path(os.path.normpath(settings.reports)).as_posix()
        """Figures and pages go into this folder."""
        self.studies = list(self._checked.studies)
        """These are the names of the studies."""
        self.questions = [name for name, jobs in self._checked.studies.items() if jobs.study.question]
        """These are the names of the studies that ask a design question."""
        self.targets = [f"{self.reports}/index.html", *[f"{self.results}/bands.txt"] * bool(settings.bands)]
        """These files are made by default."""

    def lock(self) -> None:
        """Keep other workflows out of the results, until this process ends."""
        _or_exit(hold_lock, Path(self.results))

    def inputs(self, job: str) -> Callable[[Any], list[str]]:
        """Return a function for `input`, which lists the files that the config and the studies make the job need."""

        def paths(wildcards: Any) -> list[str]:
            return [Path(path).as_posix() for path in _or_exit(JOBS[job].inputs, self._checked, wildcards)]

        return paths

    def params(self, job: str) -> Callable[[Any], dict[str, str]]:
        """Return a function for `params`, named `job`, which gives the arguments and a digest of settings and code."""
        return lambda wildcards: JOBS[job].params(self._checked, wildcards)

    def command(self, job: str) -> str:
        """Return the command for `shell`. The job writes its first output and its log."""
        settings = self._checked.settings
        common = "--out={output[0]:q} --log={log:q} --threads={threads}"
        where = f"--results={_quoted(self.results)} --job-size={settings.job_size}"
        return f"{_quoted(sys.executable)} -m pedca.pipeline {common} {where} {JOBS[job].arguments}"

    def threads(self, wildcards: Any) -> int:
        """Return the `threads` of a study's simulations."""
        jobs = self._checked.studies[wildcards.study]
        return max(jobs.study.settings.threads, jobs.processes(wildcards.batch) if hasattr(wildcards, "batch") else 1)

    def megabytes(self, job: str) -> Callable[[Any, int], int]:
        """Return a function for the resource `mem_mb`, which doubles with each of Snakemake's `--retries`."""
        return lambda wildcards, attempt: JOBS[job].megabytes(self._checked, wildcards) * 2 ** (attempt - 1)

    def minutes(self, job: str) -> Callable[[Any, int], int]:
        """Return a function for the resource `runtime`, which also doubles with each retry."""
        return lambda wildcards, attempt: JOBS[job].minutes(self._checked) * 2 ** (attempt - 1)
