"""Under `tests/slurm/run`: the quick workflow through Slurm gives the local numbers, and a failed job is reported."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import xarray as xr

ROOT = Path(__file__).parent.parent.parent
LOCAL = ROOT / "results/quick"
SNAKEMAKE = [Path(sys.executable).with_name("snakemake"), "--profile", "profiles/slurm"]
EAGER = ["--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"]
# Its keys are sound, so the fault shows only in the job.
CRAMPED = "site: {walkable: &all 'POLYGON ((0 0, 1 0, 1 1, 0 0))', areas: {all: *all}}\n"
CRAMPED += "groups: [{count: 500, start: all, goal: all}]\n"


def untimed(results):
    return pd.read_csv(results / "scorecard.csv").query("id != 'stadium.runtime'")


def through_slurm(folder, config):
    return subprocess.run([*SNAKEMAKE, *EAGER, "--configfile", config], cwd=folder, capture_output=True, text=True)


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch, "work")
    subprocess.run([Path(sys.executable).with_name("pedca"), "init", folder], check=True, capture_output=True)
    (folder / "cramped.yaml").write_text(CRAMPED)
    (folder / "failing.yaml").write_text("scenario: cramped.yaml\n")
    (folder / "config.yaml").write_text("studies: [failing.yaml]\n")
    failed = through_slurm(folder, "config.yaml")
    assert failed.returncode and "FAILED" in failed.stderr, failed.stderr
    assert "has 500 people" in (folder / "results/failing/logs/simulate.base.cases0-0.seeds0-9.log").read_text()
    print("a failed job is reported as failed", flush=True)

    finished = through_slurm(folder, "config/quick.yaml")
    assert finished.returncode == 0, finished.stderr
    remote, studies = folder / "results/quick", sorted(LOCAL.glob("*/study.nc"))
    assert studies
    pd.testing.assert_frame_equal(untimed(remote), untimed(LOCAL), check_exact=True)
    for study in studies:
        with xr.open_datatree(study) as ours, xr.open_datatree(remote / study.relative_to(LOCAL)) as theirs:
            xr.testing.assert_equal(ours, theirs)
    jobs = finished.stderr.count("has been submitted with SLURM jobid")
    assert jobs
    print(f"{jobs} Slurm jobs give the same scorecard, and the same {len(studies)} studies, as the local run")
