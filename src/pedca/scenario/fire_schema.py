"""The keys of a scenario's fire. Their docstrings are the reference in `docs/keys.md`."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from pedca.settings import LENGTH, TEMPERATURE, Name, Names, Number, Positive, Settings

Coordinate = Annotated[Number, Field(ge=-1e9, le=1e9), LENGTH]


class FireLimits(Settings):
    visibility: Annotated[Number, Field(ge=0.1, le=1000), LENGTH] = 10.0
    """A place is untenable once people can see no farther than this, in metres."""
    temperature: Annotated[Number, Field(gt=20, le=2000), TEMPERATURE] | None = None
    """A place is untenable from this temperature on, in °C. By default only the heat dose counts."""
    gas_dose: Positive = 0.3
    """A place is untenable once someone who stood there since ignition has this dose of asphyxiant gases."""
    heat_dose: Positive = 0.3
    """A place is untenable once someone who stood there since ignition has this dose of heat."""


class FireSettings(Settings):
    file: str
    """This is the `.smv` file of FDS, the `_compartments.csv` of CFAST, or a table with the columns `area`, `time` and
    any of `extinction`, `visibility`, `temperature`, `co`, `co2`, `o2` and `hcn`. Time 0 is ignition."""
    height: Annotated[Number, Field(gt=0, le=100), LENGTH] = 2.0
    """The air is read this many metres above each floor."""
    shift: tuple[Coordinate, Coordinate, Coordinate] = (0.0, 0.0, 0.0)
    """This `[x, y, z]`, in metres, is added to the coordinates of FDS to give those of the site."""
    rooms: dict[Name, Names] | None = None
    """Each room of CFAST, or area of a table, fills these areas or floors of the site. By default the names match."""
    limits: FireLimits = FireLimits()
    lit_signs: StrictBool = False
    """With `true`, the visibility is that of lit signs, 8/K. Otherwise it is that of reflecting ones, 3/K."""
    speed_law: Literal["frantzich_nilsson", "fridolf"] = "frantzich_nilsson"
    """Smoke slows people by this law."""
    avoids: StrictBool = True
    """People go round smoke that they can see or have met."""
    alerts: StrictBool = True
    """Smoke round a person ends their pre-movement time."""
    incapacitates: StrictBool = True
    """A person stops for good at a gas or heat dose of 1. The run then has no egress time."""
