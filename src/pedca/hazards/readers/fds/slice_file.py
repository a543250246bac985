"""A `.sf` file, which holds a slice's frames as Fortran records."""

import math
import struct
from pathlib import Path

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import InputError, problem_at
from pedca.files.text import require_file

HEADER = struct.Struct("<" + "i30xi" * 3 + "8i")  # Three labels and the six bounds each lie between two lengths.
FRAME_HEADER = struct.Struct("<ifii")  # The time lies between two lengths, and the length of the values follows.
VALUE = np.dtype("<f4")
RUNNING = "It is cut, or FDS is still writing it."


class SliceFile:
    """The file is opened for each frame, since a fire may have more slices than a process may have open files."""

    def __init__(self, path: Path, bounds: tuple[int, ...]) -> None:
        require_file(path, limits.FIRE_SLICE_BYTES)
        self.path, self.size = path, path.stat().st_size
        columns, rows, layers = (last - first + 1 for first, last in zip(bounds[::2], bounds[1::2], strict=True))
        self.layer_size, length = columns * rows, VALUE.itemsize * columns * rows * layers
        self.frame_bytes = FRAME_HEADER.size + length + 4
        times = self._times(bounds, length)
        # A restarted run writes some times again, and then the later frames count.
        self.frames = np.flatnonzero(times < np.append(np.minimum.accumulate(times[::-1])[-2::-1], math.inf))
        self.times: Floats = times[self.frames]
        self.repeated = len(times) - len(self.frames)

    def problem(self, cause: str) -> InputError:
        return problem_at(self.path, None, cause)

    def _times(self, bounds: tuple[int, ...], length: int) -> Floats:
        count, rest = divmod(self.size - HEADER.size, self.frame_bytes)
        with self.path.open("rb", buffering=0) as stream:
            if len(header := stream.read(HEADER.size)) < HEADER.size:
                raise self.problem(f"ends before its first frame. {RUNNING}")
            if HEADER.unpack(header) != (*[30] * 6, 24, *bounds, 24):
                raise self.problem("is not the slice that the .smv file describes. It is damaged, or from another run.")
            if rest or not count:
                raise self.problem(f"ends before the end of frame {count + 1:,}. {RUNNING}")
            if count > limits.FIRE_FRAMES:
                raise self.problem(f"has {count:,} frames, and the limit is {limits.FIRE_FRAMES:,}. Raise DT_SLCF.")
            times = np.empty(count)
            for frame in range(count):
                stream.seek(HEADER.size + frame * self.frame_bytes)
                before, time, after, stated = FRAME_HEADER.unpack(stream.read(FRAME_HEADER.size).ljust(16))
                if (before, after, stated) != (4, 4, length) or not abs(time) < 1e9:
                    raise self.problem(f"is damaged at frame {frame + 1:,}.")
                times[frame] = time
        return times

    def layer(self, frame: int, layer: int) -> Floats:
        """Return one horizontal layer of a frame, with x varying fastest."""
        start = HEADER.size + int(self.frames[frame]) * self.frame_bytes + FRAME_HEADER.size
        values = np.fromfile(self.path, VALUE, self.layer_size, offset=start + layer * self.layer_size * VALUE.itemsize)
        if len(values) < self.layer_size:
            raise self.problem("became shorter while it was read. Wait until FDS has finished.")
        return values

    def check_unchanged(self) -> None:
        if self.path.stat().st_size != self.size:
            raise self.problem("changed while it was read. Wait until FDS has finished.")
