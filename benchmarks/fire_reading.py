"""Time the reading of 2 GB of synthetic slices: five quantities in 8 meshes of 250 x 250 cells, in 200 frames."""

import resource
import sys
import tempfile
import time
from pathlib import Path

from pedca.hazards.fire import Sampling
from pedca.hazards.reading import read_fire

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from fds_files import SMOKE, Run

SLICES = {
    SMOKE: ("1/m", 0.0, 2.0),
    "TEMPERATURE": ("C", 20.0, 100.0),
    "CARBON MONOXIDE VOLUME FRACTION": ("mol/mol", 0.0, 0.002),
    "CARBON DIOXIDE VOLUME FRACTION": ("mol/mol", 0.0, 0.03),
    "OXYGEN VOLUME FRACTION": ("mol/mol", 0.209, -0.05),
}

with tempfile.TemporaryDirectory() as folder:
    run = Run(Path(folder), times=range(0, 1000, 5))
    for west in range(0, 400, 50):
        walls = [(west + x, west + x + 0.2, 0, 40, 0, 3) for x in range(5, 50, 5)]
        mesh = run.mesh((west, west + 50, 0, 50, 0, 3), 0.2, walls)
        for name, (unit, first, rise) in SLICES.items():
            run.slice(mesh, 1.9, lambda t, *_, first=first, rise=rise: first + rise * t / 1000, name, unit)
    size = sum(file.stat().st_size for file in Path(folder).glob("*.sf"))
    began = time.perf_counter()
    history = read_fire(run.path, Sampling()).history
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
print(f"{size / 1e9:.2f} GB, {len(history.untenable_at):,} points, {len(history.times)} frames kept")
print(f"{seconds:.1f} s, {peak:.0f} MB at the peak")
