from reference.as_coded import AsCoded
from reference.crowd import Crowd
from reference.floor_field import FloorField
from reference.force import Force
from reference.greedy import Greedy
from reference.hex import Hex
from reference.meso import Meso
from reference.terrain import Terrain

TWINS = {
    "floor_field": FloorField,
    "greedy": Greedy,
    "terrain": Terrain,
    "force": Force,
    "meso": Meso,
    "hex": Hex,
    "crowd": Crowd,
}


def twin_of(scenario, seed):
    parameters = scenario.setup.model.parameters
    return (AsCoded if getattr(parameters, "as_coded", False) else TWINS[parameters.name])(scenario, seed)
