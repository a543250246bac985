"""A million people, and all of `make results`, beside the last release. Linux only, and it takes over half an hour."""

import subprocess
from pathlib import Path
from statistics import median

from children import child, run_parts, saved, timed
from halls import ROOT, square

RELEASE = "3600d41"


def installed(commit: str, folder: str) -> Path:
    """A fresh clone, with its environment."""
    clone = Path(folder, commit)
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    subprocess.run(["make", "--silent", ".venv/installed"], cwd=clone, check=True, stderr=subprocess.DEVNULL)
    return clone


def million(folder: str) -> None:
    release = installed(RELEASE, folder)
    versions = {
        "now": ("pedca_case.py",),
        RELEASE: (release / "benchmarks/pedca_case.py", release / ".venv/bin/python"),
    }
    for name, (script, *python) in versions.items():
        for side, seeds, threads in ((101, 1, [2]), (100, 100, [1])):  # the first compiles
            task = {"scenario": saved(square(side, 10), folder), "seeds": seeds, "threads": threads}
            small = child(script, task, *python)
        task = {"scenario": saved(square(1000, 10), folder), "seeds": 1, "threads": [1, 2] * 3}
        large = child(script, task, *python)
        one, two = (median(large["person_seconds"][threads]) for threads in "12")
        print(
            f"{name}: a million people go at {two / 1e6:.2f} times real time on two threads, which is {two / one:.2f} "
            f"times as fast as on one, in {large['peak_bytes'] / 1e9:.2f} GB, after {large['set_up']:.0f} s of set-up. "
            f"A person costs {small['person_seconds']['1'][0] / one:.2f} times as much as among 10,000."
        )


def results(folder: str) -> None:
    """With nothing compiled. Installing is not counted."""
    clones = [installed(commit, folder) for commit in ("HEAD", RELEASE)]
    now, then = (timed("make", "results", folder=clone, PEDCA_CACHE=f"{clone}_cache")[0] for clone in clones)
    print(f"make results: {now / 60:.1f} minutes, against {then / 60:.1f} at {RELEASE}: {now / then:.2f} times")


if __name__ == "__main__":
    run_parts(million, results)
