"""A fire from the slices of FDS."""

import os
from functools import cache
from pathlib import Path

import numpy as np

from pedca import limits
from pedca.errors import InputError, problem_at
from pedca.files.digests import file_digest
from pedca.hazards.fire import QUANTITIES, Fire, Sampling, SliceTaken
from pedca.hazards.formulas import Air
from pedca.hazards.history import History, history_of
from pedca.hazards.readers.fds.choice import cuts_of, gap_warnings, storeys_of
from pedca.hazards.readers.fds.constants import InputConstants, input_file, read_constants
from pedca.hazards.readers.fds.doubts import check_visibility_cap, frame_gap, slice_warnings, time_warnings
from pedca.hazards.readers.fds.frames import LayerReader
from pedca.hazards.readers.fds.layers import layers_of
from pedca.hazards.readers.fds.points import Points
from pedca.hazards.readers.fds.slice_file import SliceFile
from pedca.hazards.readers.units import CLEAR_AIR
from pedca.site.readers.smv.index import Index, Slice, read_index


def fds_files(path: Path) -> list[Path]:
    """Return the input and the slices that could be read, as far as they exist."""
    index = read_index(path)
    names = (source.file for source in index.slices if source.name.upper() == "DENSITY" or layers_of(index, source))
    files = [*filter(None, [input_file(index)]), *(path.parent / name for name in dict.fromkeys(names))]
    return list(filter(os.path.isfile, files))


def _no_slices(index: Index, sampling: Sampling) -> InputError:
    heights = [layer.z for source in index.slices for layer in layers_of(index, source)]
    if heights:
        levels = ", ".join(f"{level:g}" for level in sampling.levels[:10])
        cause = f"its slices lie from z = {min(heights):g} to {max(heights):g} m, and none is in the air above a floor."
        return problem_at(index.path, None, f"{cause} The floors are at z = {levels} m. Check fire.shift.")
    line = f"&SLCF PBZ={sampling.levels[0] + sampling.height:g}, QUANTITY='EXTINCTION COEFFICIENT', CELL_CENTERED=T /"
    return problem_at(index.path, None, f"has no horizontal slice of smoke, heat or gases. Run FDS again with {line}")


def _history(
    index: Index, readers: list[LayerReader], quantities: tuple[str, ...], points: int, sampling: Sampling
) -> History:
    times = np.unique(np.concatenate([reader.file.times for reader in readers]))
    if len(times) > limits.FIRE_FRAMES:
        raise problem_at(index.path, None, f"has {len(times):,} frames, and the limit is {limits.FIRE_FRAMES:,}.")
    air = {quantity: np.full(points, CLEAR_AIR[quantity], np.float32) for quantity in quantities}

    def air_at(frame: int) -> Air:
        for reader in readers:
            reader.read(times[frame], air[reader.meaning.quantity])
        return Air(**air)

    return history_of(times, air_at, points, sampling.limits, is_stepwise=False)


def _read(index: Index, sampling: Sampling) -> Fire:
    points, folder = Points(index), index.path.parent
    cuts = {}
    for storey in storeys_of(index, sampling):
        cuts[storey] = cuts_of(index, storey)
        for cut in cuts[storey]:
            points.add(cut)
    if not (layers := list(points.by_layer)):
        raise _no_slices(index, sampling)
    quantities = tuple(each for each in QUANTITIES if any(layer.meaning.quantity == each for layer in layers))
    constants = read_constants(source) if (source := input_file(index)) else InputConstants()
    check_visibility_cap(index, layers, constants, sampling.limits)
    files: dict[str, SliceFile] = {}

    @cache
    def opened(each: Slice) -> SliceFile:
        if each.file in files:
            raise problem_at(index.path, each.line, f'two slices name the file "{each.file}".')
        return files.setdefault(each.file, SliceFile(folder / each.file, each.bounds))

    readers = [LayerReader(index, layer, targets, constants, opened) for layer, targets in points.by_layer.items()]
    if (size := sum(file.size for file in files.values())) > limits.FIRE_SLICE_BYTES:
        cause = f"needs {size / 1e9:,.0f} GB of slices, and the limit is {limits.FIRE_SLICE_BYTES / 1e9:,.0f} GB."
        raise problem_at(index.path, None, cause)
    warnings = [
        *time_warnings(index, list(files.values()), constants),
        *(warning for storey, own in cuts.items() for warning in gap_warnings(index, storey, own, quantities)),
        *slice_warnings(index, layers, has_input=source is not None),
    ]
    taken = dict.fromkeys(
        SliceTaken(
            layer.meaning.quantity,
            layer.source.name,
            storey.level,
            round(layer.z, 4),
            layer.source.is_on_nodes,
            round(layer.off_by(storey.head), 4),
        )
        for storey, own in cuts.items()
        for cut in own
        for layer in cut.layers
        if layer in points.by_layer
    )
    history = _history(index, readers, quantities, points.count, sampling)
    digests = {name: file_digest(folder / name) for name in [*files, *([source.name] if source else [])]}
    for file in files.values():
        file.check_unchanged()
    span = float(min(each.times[0] for each in files.values())), float(max(each.times[-1] for each in files.values()))
    gap = max(map(frame_gap, files.values()))
    return Fire("fds", history, span, gap, quantities, points.planes, {}, list(taken), warnings, digests)


def read_fds(path: Path, sampling: Sampling) -> Fire:
    try:
        return _read(read_index(path), sampling)
    except OSError as error:
        raise problem_at(error.filename or path, None, f"cannot be read: {error.strerror}.") from error
