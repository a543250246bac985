"""Work out which code a job can run, so that no other code makes it run again.

A job is taken to run all that it imports. The only exceptions are the imports listed here, which some scenarios
never reach. So a new module counts for every job that imports it, until it is listed.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from pedca.files.digests import Imports, code_digest, library_versions, text_digest
from pedca.files.packed import kind_of_file
from pedca.models.registry import MODELS, module_of, plugin_digest
from pedca.scenario.reading import ScenarioSpec

READERS = {
    "block_map": {".map"},
    "dxf.reading": {".dxf"},
    "esri_ascii": {".asc", ".txt", ".grd"},
    "geojson_plans": {".geojson", ".json", ".zip"},
    "geotiff": {".tif", ".tiff"},
    "ifc.reading": {".ifc", ".ifczip"},
    "png": {".png"},
    "smv.reading": {".smv"},
    "wkt": {".wkt"},
}
# Only the model `terrain` has a network.
NETWORK_IMPORTS = frozenset(
    ("pedca.scenario.preparing", f"pedca.survey.{name}") for name in ("network_file", "shipped")
)
# Only a case with `seeds: {within}` uses statistics while it is simulated.
ROUNDS_IMPORTS = frozenset(
    ("pedca.studies.execution.simulate", f"pedca.studies.{name}") for name in ("execution.rounds", "statistics.targets")
)


@dataclass(frozen=True)
class JobCode:
    modules: tuple[str, ...]
    unused: Imports = frozenset()
    plugins: tuple[str, ...] = ()

    @classmethod
    def for_scenarios(cls, specs: Iterable[ScenarioSpec], *modules: str) -> "JobCode":
        """Return the code of a job that calls these modules, and reads no other sites than these scenarios'."""
        kinds = {kind_of_file(path) for spec in specs for key, path in spec.files().items() if key[0] == "site"}
        readers = (f"pedca.site.readers.{name}" for name, suffixes in READERS.items() if not kinds & suffixes)
        unused = frozenset(("pedca.site.readers.formats", reader) for reader in readers)
        if ".dxf" not in kinds:
            unused |= {("pedca.site.readers.dxf.references", "pedca.site.readers.dxf.content")}
        return cls(modules, unused | NETWORK_IMPORTS | ROUNDS_IMPORTS)

    def with_models(self, *models: str) -> "JobCode":
        """Add models, which no import names, since the registry finds them by name."""
        return JobCode(
            (*self.modules, *map(module_of, models)),
            self.unused - NETWORK_IMPORTS if "terrain" in models else self.unused,
            (*self.plugins, *(model for model in models if model not in MODELS)),
        )

    def with_rounds(self) -> "JobCode":
        return replace(self, unused=self.unused - ROUNDS_IMPORTS)

    @property
    def own_digest(self) -> str:
        """This digest covers pedca's own code."""
        return code_digest(*self.modules, unused=self.unused)

    @property
    def versions(self) -> dict[str, str]:
        """These are the libraries' versions, and the digests of other packages' models."""
        plugins = {f"model {name}": plugin_digest(name) for name in self.plugins}
        return library_versions(*self.modules, unused=self.unused) | plugins

    @property
    def digest(self) -> str:
        return text_digest(self.own_digest + repr(self.versions))
