"""Compare a million people and `make results` with a release. It needs Linux, and takes over half an hour."""

import json
import subprocess
import sys
from pathlib import Path

from children import run_parts, saved, spread, timed
from halls import ROOT, square

RELEASE, ROUNDS = "3600d41", 3


def installed(commit: str, folder: str) -> Path:
    """Make a fresh clone of a commit, with its environment."""
    clone = Path(folder, commit)
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    subprocess.run(["make", "--silent", ".venv/installed"], cwd=clone, check=True, stderr=subprocess.DEVNULL)
    return clone


def million(folder: str) -> None:
    """Time a million people. The two versions wait side by side, and run in turns."""
    pythons = {"now": sys.executable, RELEASE: installed(RELEASE, folder) / ".venv/bin/python"}
    script, processes, set_up = Path(__file__).with_name("runs_on_demand.py"), {}, {}
    for name, python in pythons.items():
        compiling = [python, script, saved(square(101, 10), folder)]
        subprocess.run(compiling, input=b"2", stdout=subprocess.DEVNULL, check=True)
        command = [python, script, saved(square(1000, 10), folder)]
        processes[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        set_up[name] = json.loads(processes[name].stdout.readline())["set_up"]

    def run(name: str) -> dict:
        print(2, file=processes[name].stdin, flush=True)
        return json.loads(processes[name].stdout.readline())

    rounds = [{name: run(name) for name in processes} for _ in range(ROUNDS)]
    for name, process in processes.items():
        process.communicate()
        print(
            f"{name}: a million people on two threads go at {spread((each[name]['real_time'] for each in rounds), 2)} "
            f"times real time, in {rounds[-1][name]['peak_bytes'] / 1e9:.2f} GB, after {set_up[name]:.0f} s of set-up"
        )
    ratios = (each["now"]["real_time"] / each[RELEASE]["real_time"] for each in rounds)
    print(f"their speed against the release's: {spread(ratios, 2)}")


def results(folder: str) -> None:
    """Time `make results` with nothing compiled. Installing is not counted."""
    clones = [installed(commit, folder) for commit in ("HEAD", RELEASE)]
    now, then = (timed("make", "results", folder=clone, PEDCA_CACHE=f"{clone}_cache")[0] for clone in clones)
    print(f"make results: {now / 60:.1f} minutes, against {then / 60:.1f} at {RELEASE}: {now / then:.2f} times")


if __name__ == "__main__":
    run_parts(million, results)
