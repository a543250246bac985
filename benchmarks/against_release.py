"""Compare this clone with a release, by turns. The argument is the release's installed clone. It needs Linux."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from children import child, run_parts, saved, spread, timed
from halls import HALL, OFFICE, ROOT, square

ROUNDS = 3
RELEASE = Path(sys.argv.pop(1)).resolve()
PYTHONS = {"now": sys.executable, "the release": str(RELEASE / ".venv/bin/python")}


def installed(commit: str) -> Path:
    """Make a fresh clone of a commit, with its environment. It is kept, so that its results can be read."""
    clone = ROOT / "build/fresh" / commit
    shutil.rmtree(clone, ignore_errors=True)
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    subprocess.run(["make", "--silent", ".venv/installed"], cwd=clone, check=True, stderr=subprocess.DEVNULL)
    return clone


def stepping(folder: str) -> None:
    for name, data in (("the hall's first 20 s", HALL | {"duration": 20}), ("the office", OFFICE)):
        task = {"scenario": saved(data, folder), "seeds": 30}
        rounds = [[child("pedca_case.py", task, python) for python in PYTHONS.values()] for _ in range(ROUNDS)]
        ratios = (now["person_steps"] / then["person_steps"] for now, then in rounds)
        print(f"{name}: {1e9 / rounds[-1][0]['person_steps']:.0f} ns a person-step, {spread(ratios, 2)} times as fast")


def million(folder: str) -> None:
    """Time a million people. The two versions wait side by side, and run in turns."""
    script, processes, set_up = Path(__file__).with_name("runs_on_demand.py"), {}, {}
    for name, python in PYTHONS.items():
        compiling = [python, script, saved(square(101, 10), folder)]
        subprocess.run(compiling, input=b"2", stdout=subprocess.DEVNULL, check=True)
        command = [python, script, saved(square(1000, 10), folder)]
        processes[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        set_up[name] = json.loads(processes[name].stdout.readline())["set_up"]

    def run(name: str, threads: int) -> dict:
        print(threads, file=processes[name].stdin, flush=True)
        return json.loads(processes[name].stdout.readline())

    rounds = [{name: (run(name, 2), run(name, 1)) for name in processes} for _ in range(ROUNDS)]
    for name, process in processes.items():
        process.communicate()
        pairs = [each[name] for each in rounds]
        print(
            f"{name}: a million people on two threads go at {spread((two['real_time'] for two, _ in pairs), 2)} times "
            f"real time, in {pairs[-1][1]['peak_bytes'] / 1e9:.2f} GB, after {set_up[name]:.0f} s of set-up; the "
            f"second thread gains {spread((two['real_time'] / one['real_time'] for two, one in pairs), 2)} times"
        )


def results(folder: str) -> None:
    """Time `make results` with nothing compiled. Installing is not counted."""
    release = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], cwd=RELEASE, text=True).strip()
    clones = [installed(commit) for commit in ("HEAD", release)]
    now, then = (timed("make", "results", folder=clone, PEDCA_CACHE=f"{folder}/{clone.name}")[0] for clone in clones)
    print(f"make results: {now / 60:.1f} minutes, against {then / 60:.1f} at {release}: {now / then:.2f} times")


if __name__ == "__main__":
    run_parts(results, stepping, million)
