"""Say where a study's files go, and which of them each case needs."""

import os
from dataclasses import dataclass
from pathlib import Path

from pedca.files.digests import text_digest
from pedca.files.names import file_name_for
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.site_schema import READER_KEYS
from pedca.site.readers.dxf.references import referenced_files
from pedca.studies.design.batching import single_case_name
from pedca.studies.design.cases import Case
from pedca.studies.design.study import RUNS, Study


@dataclass(frozen=True)
class Layout:
    study: Study
    results: Path
    """This folder holds the results of all studies."""

    @property
    def folder(self) -> Path:
        return self.results / self.study.name

    @property
    def dataset(self) -> Path:
        return self.folder / "study.nc"

    @property
    def network(self) -> Path:
        return self.folder / "network.nc"

    def batch(self, name: str) -> Path:
        return self.folder / RUNS / f"{name}.nc"

    def search(self, case: Case) -> Path:
        return self.batch(single_case_name(case, "search"))

    @property
    def answer(self) -> Path:
        return self.folder / "answer.json"

    @property
    def assessment(self) -> Path:
        return self.folder / "assessment.json"

    def site(self, spec: ScenarioSpec) -> Path | None:
        """Return the ingested site, or None if it has no files. Jobs read the files of separate floors themselves."""
        files = site_files(spec)
        if not files or (site := spec.settings.site).lists_floors:
            return None
        read_by = (site.model_dump(include={*READER_KEYS, "height_unit"}), site.walkable is None)
        levels = [(name, floor.level) for name, floor in site.floors.items() if site.is_cut_at_levels]
        digest = text_digest(repr((list(map(str, files)), read_by, *levels)))
        return self.folder / "sites" / f"{file_name_for(files[0].stem)}.{digest[:8]}.nc"

    def fire(self, spec: ScenarioSpec) -> Path | None:
        """Return the ingested fire, or None without one. Scenarios that read a fire alike share it."""
        if (fire := spec.settings.fire) is None:
            return None
        site, path = spec.settings.site, Path(os.path.normpath(spec.files()["fire", "file"]))
        read_by = (fire.height, fire.shift[2], fire.limits.model_dump(), fire.lit_signs)
        # The levels are known only once the site is built, so jobs check them again.
        levels = (list(map(str, site_files(spec))), [floor.level for floor in site.floors.values()])
        digest = text_digest(repr((str(path), read_by, levels)))
        return self.folder / "fires" / f"{file_name_for(path.stem)}.{digest[:8]}.nc"

    def fit(self, case: Case, spec: ScenarioSpec) -> Path | None:
        """Return the file of the fitted unknowns that the scenario takes, if there is one."""
        fit = case.fit
        return self.results / "fits" / f"{Path(fit).stem}.json" if fit and spec.parameters.name == "force" else None

    def trains_network_for(self, spec: ScenarioSpec) -> bool:
        return (
            self.study.settings.survey is not None
            and spec.parameters.name == "terrain"
            and ("model", "network") not in spec.files()
        )


def site_files(spec: ScenarioSpec) -> list[Path]:
    """Return the map and the elevation, and any projection file or external reference beside them."""
    named = [Path(os.path.normpath(path)) for key, path in spec.files().items() if key[0] == "site"]
    projections = [path.with_suffix(".prj") for path in named if path.with_suffix(".prj").is_file()]
    return named + [reference for path in named for reference in referenced_files(path)] + projections
