"""Run the shipped workflow on one study, from any folder."""

import json
import numbers
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from pedca.errors import InputError, problem_at
from pedca.files.atomic import write_text
from pedca.files.documents import Document
from pedca.files.template import template_folder
from pedca.pipeline import REFUSED
from pedca.pipeline.config import check_workflow
from pedca.pipeline.lock import BUSY

PROGRESS = re.compile(r"(\d+) of (\d+) steps")
FAILED_LOG = re.compile(r"^\s+log: (.*) \(check log")
LINES_SHOWN = 25


def _from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # The path is on another drive.
        return path.resolve().as_posix()


def _last_written(dataset: Path) -> str:
    return str(dataset.stat().st_mtime_ns) if dataset.exists() else "never"


def _failure(lines: list[str], work: Path) -> Exception:
    logs = [Path(os.path.normpath(work / match[1])) for line in lines if (match := FAILED_LOG.match(line))]
    texts = {log: log.read_text(encoding="utf-8") for log in logs if log.is_file()}
    if refusals := [line for text in texts.values() for line in text.partition(REFUSED)[2].splitlines()]:
        return InputError(*dict.fromkeys(refusals))
    if any(BUSY in line for line in lines):
        return problem_at(work.parent, None, BUSY)
    source, text = next(iter(texts.items()), ("Snakemake's output", "".join(lines)))
    return RuntimeError(f"The study failed. {source} ends with:\n" + "\n".join(text.splitlines()[-LINES_SHOWN:]))


def _snakemake(arguments: list[str], work: Path, progress: Callable[[int, int], None] | None) -> None:
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(template_folder() / "Snakefile"), *arguments]
    # Jobs run in another folder, and must find the same packages as this process.
    search = [str(Path(entry).absolute()) for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
    environment = os.environ | ({"PYTHONPATH": os.pathsep.join(search)} if search else {})
    environment |= {"PEDCA_CACHE": str(Path(cache).absolute())} if (cache := os.environ.get("PEDCA_CACHE")) else {}
    lines = []
    with subprocess.Popen(
        command, cwd=work, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        try:
            for line in process.stdout or ():
                lines.append(line)
                if progress and (match := PROGRESS.match(line)):
                    progress(int(match[1]), int(match[2]))
        except BaseException:
            process.terminate()
            raise
    if process.returncode:
        raise _failure(lines, work)


def launch_study(
    study: Path, cores: int | None, results: Path, reports: Path, progress: Callable[[int, int], None] | None = None
) -> Path:
    """Run the study and return its dataset's path. `progress` is told how many jobs are done, and of how many."""
    if cores is not None and (isinstance(cores, bool) or not isinstance(cores, numbers.Integral) or cores < 1):
        raise InputError(f"cores should be a whole number from 1 up, but is {cores!r}.")
    for folder in (results, reports):
        if folder.exists() and not folder.is_dir():
            raise problem_at(folder, None, "is a file. Give a folder.")
    work = results / ".workflow"  # Snakemake's record of what was made stays with the results.
    config = {"studies": [str(study.absolute())], "results": "..", "reports": _from(work, reports)}
    check_workflow(Document(Path("study"), config | {"studies": [str(study)]}))
    dataset, receipt = results / study.stem / "study.nc", results / study.stem / ".last_written"
    # Without its own record of a file, Snakemake would take it as up to date, whatever scenario it came from.
    is_ours = receipt.is_file() and receipt.read_text(encoding="utf-8") == _last_written(dataset)
    is_foreign = not is_ours and (dataset.exists() or dataset.with_name("runs").exists())
    is_foreign |= receipt.exists() and not (work / ".snakemake").is_dir()
    write_text(receipt, "foreign" if is_foreign else _last_written(dataset))
    # Even an unused batch must go, since it may be wanted later.
    for batch in dataset.with_name("runs").glob("*.nc") if is_foreign else ():
        batch.unlink()
    work.mkdir(exist_ok=True)
    arguments = ["all", f"../{study.stem}/study.nc", "--cores", str(cores or "all"), "--nolock", "--rerun-incomplete"]
    arguments += ["--workflow-profile", "none", *["--forceall"] * is_foreign]
    with TemporaryDirectory() as scratch:
        write_text(file := Path(scratch, "config.json"), json.dumps(config))
        try:
            _snakemake([*arguments, "--configfile", str(file)], work, progress)
            is_foreign = False
        finally:
            write_text(receipt, "foreign" if is_foreign else _last_written(dataset))
    return dataset
