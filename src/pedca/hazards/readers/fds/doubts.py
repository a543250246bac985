"""The checks of a run's slices, which refuse it or say what is doubtful."""

from collections.abc import Iterator

import numpy as np

from pedca.errors import listed, problem_at
from pedca.hazards.history import Limits
from pedca.hazards.readers.fds.constants import InputConstants
from pedca.hazards.readers.fds.layers import Layer
from pedca.hazards.readers.fds.quantities import AIR_DENSITY, GASES, density_beside
from pedca.hazards.readers.fds.slice_file import RUNNING, SliceFile
from pedca.site.readers.smv.index import TOLERANCE, Index

COARSEST_CELL = 0.25  # metres
SAME_TIME = 0.01  # seconds
SHORTFALL = 0.01  # A run that lacks less than this share of its time has finished.
ADVICE = "Add a slice of EXTINCTION COEFFICIENT with CELL_CENTERED=T."


def frame_gap(file: SliceFile) -> float:
    return float(np.diff(file.times).max(initial=0))


def time_warnings(index: Index, files: list[SliceFile], constants: InputConstants) -> Iterator[str]:
    """Raises InputError if a file ends so early that frames must be missing."""
    begin, end = min(file.times[0] for file in files), max(file.times[-1] for file in files)
    if short := [file for file in files if file.times[-1] < end - SAME_TIME]:
        for file in short:
            if end - file.times[-1] > 1.5 * frame_gap(file):
                raise file.problem(f"ends at {file.times[-1]:g} s, but other slices go on to {end:g} s. {RUNNING}")
        names = listed([f"{file.path.name} at {file.times[-1]:g} s" for file in short], 3)
        yield f"the fire ends at {end:g} s, but these slices end sooner and keep their last values: {names}."
    if (latest := max(file.times[0] for file in files)) > max(begin, 0) + SAME_TIME:
        yield f"some slices begin only at {latest:g} s, and until then their air counts as clear."
    elif begin > SAME_TIME:
        yield f"the slices begin at {begin:g} s, and until then the air counts as clear. Time 0 should be ignition."
    planned = max(constants.end or begin, index.times[1] if index.times else begin)
    if planned - end > max(SHORTFALL * (planned - begin), SAME_TIME):
        yield f"the slices end at {end:g} s, but T_END is {planned:g} s. FDS stopped early, or is still running."
    if repeated := [file.path.name for file in files if file.repeated]:
        yield f"the time goes back in {listed(repeated, 3)}, as after a restart. The frames written last are read."


def check_visibility_cap(index: Index, layers: list[Layer], constants: InputConstants, limits: Limits) -> None:
    hidden = constants.visibility_factor / constants.visibility_cap
    if hidden >= limits.extinction and any(layer.meaning.form == "visibility" for layer in layers):
        cause = f"its visibility is capped at {constants.visibility_cap:g} m, which hides smoke up to {hidden:.2g} /m."
        raise problem_at(index.path, None, f"{cause} The limit is at {limits.extinction:.2g} /m. {ADVICE}")


def slice_warnings(index: Index, layers: list[Layer], has_input: bool) -> Iterator[str]:
    forms, quantities = {layer.meaning.form for layer in layers}, {layer.meaning.quantity for layer in layers}
    if "extinction" not in quantities:
        yield f"the fire has no horizontal slice of smoke, so visibility is not judged and nobody is slowed. {ADVICE}"
    if on_nodes := sorted({layer.source.name for layer in layers if layer.source.is_on_nodes}):
        cause = "so a limit can be reached late, above all near walls. Set CELL_CENTERED=T."
        yield f"the slices of {listed(on_nodes)} are on nodes, which average their cells, {cause}"
    if "visibility" in forms:
        yield f"smoke is read from visibility, which hides thin smoke and can reach a limit late. {ADVICE}"
    if not has_input and forms & {"visibility", "soot density", "soot fraction"}:
        usual = InputConstants()
        yield (
            "the .fds input is not beside the .smv file, so smoke is converted with the defaults of FDS: a visibility "
            f"factor of {usual.visibility_factor:g}, a cap of {usual.visibility_cap:g} m and "
            f"{usual.soot_coefficient:g} m2/kg. Put the input there if it has others."
        )
    if any(layer.meaning.form == "soot fraction" and not density_beside(index, layer.source) for layer in layers):
        yield f"soot is a mass fraction, and the air is taken to weigh {AIR_DENSITY} kg/m3. That overstates hot smoke."
    if "gas fraction" in forms:
        yield "gases are converted from mass fractions with the molar mass of air, which can be a few percent off."
    names = {source.name.upper() for source in index.slices}
    for name, (gas, _) in GASES.items():
        if f"{name} DENSITY" in names and gas not in quantities:
            yield f"the slice of {name} DENSITY is not read, so the dose lacks that gas. Add its VOLUME FRACTION."
    if index.has_geometry:
        yield "the fire has &GEOM solids, which are not read. Values inside them mean nothing."
    meshes = [index.meshes[mesh] for mesh in {layer.source.mesh for layer in layers}]
    sizes = [np.diff(nodes).max() for mesh in meshes for nodes in mesh[:2]] + [
        each.top - each.bottom for each in layers
    ]
    if max(sizes) > COARSEST_CELL + TOLERANCE:
        yield f"the fire's cells are up to {max(sizes):.2g} m long. Over {COARSEST_CELL} m is too coarse for design."
