"""Map the places at which a study's runs have crushes."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from pedca.report.figures.maps import MOST_PANELS, case_panels, floor_panels
from pedca.report.figures.paging import sheets_of
from pedca.report.figures.site import draw_map, draw_site, map_table
from pedca.report.figures.theme import CRUSH_COLOUR, Plot, wrapped
from pedca.studies.design.cases import Case
from pedca.studies.execution.results import StudyResults

MOST_NUMBERED = 5
CAPTION = (
    "A ring is the densest point of a place with a crush, and its number is that of the table. The shade shows how far "
    "the dense crowd reaches: each tile's density in its busiest interval, as a mean over the seeds."
)


def crush_figures(results: StudyResults, cases: Sequence[Case], note: str) -> Iterator[Plot]:
    """Of a building, draw only the floors with a crush."""
    places = {case.index: results.crush_places(case) for case in cases}
    floors = {place.floor or "" for of_case in places.values() for place in of_case}
    shown = [panel for panel in floor_panels(results, cases) if panel.name in floors]
    maps = {case.index: results.maps(case)["busiest_density"] for case in cases if results.has_maps(case)}
    highest = max((float(grid.max()) for grid in maps.values()), default=1.0)
    for sheet in sheets_of(shown, MOST_PANELS, "panels"):
        (figure, axes), tables, image = case_panels(results, cases[0], len(sheet.items)), [], None
        for panel, (case, name, title, floor) in zip(axes, sheet.items, strict=True):
            draw_site(panel, floor)
            panel.set_title(wrapped(title + ": no crush" * (not places[case.index]), 34))
            named = {"case": results.title(case), "floor": name}
            if case.index in maps:
                grid = maps[case.index].sel({"floor": name} if name else {})
                tiles = grid["x"].values, grid["y"].values, grid.where(grid > 0).values
                image = draw_map(panel, *tiles, cmap="Blues", vmin=0, vmax=highest)
                tables.append(map_table(*tiles, "busiest_density").assign(**named))
            for number, place in enumerate(places[case.index], 1):
                if (place.floor or "") != name:
                    continue
                ring: dict[str, Any] = {"markerfacecolor": "white", "markersize": 11 if number <= MOST_NUMBERED else 4}
                panel.plot(
                    place.x, place.y, "o", color=CRUSH_COLOUR, zorder=7, clip_on=False, markeredgewidth=1.5, **ring
                )
                if number <= MOST_NUMBERED:
                    panel.text(place.x, place.y, str(number), ha="center", va="center_baseline", size=8, zorder=8)
                tables.append(pd.DataFrame([named | {"x_m": place.x, "y_m": place.y, "crush_place": number}]))
        if image:
            figure.colorbar(image, ax=axes, label="density (people/m²)", shrink=0.7, aspect=25)
        table = pd.concat(tables or [pd.DataFrame()])
        yield sheet.of(Plot("crush_map", "Where the crushes are", CAPTION + note, figure, table))
