"""The editor keeps the last fire that it read, since a large one takes far longer to read than an edit may."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pedca.editor.file_cache import file_stamp
from pedca.errors import InputError
from pedca.hazards.fire import Fire, Sampling
from pedca.hazards.reading import fire_files, read_fire
from pedca.scenario.fires import FILE, sampling_for
from pedca.scenario.preparing import Scenario, prepare
from pedca.scenario.reading import ScenarioSpec
from pedca.scenario.schema import MeasureSettings
from pedca.scenario.site.plans import SiteFiles


def fire_stamp(path: Path) -> str:
    """Return a stamp that changes with the fire's file, and with any of its slices."""
    return repr([file_stamp(file) for file in (path, *fire_files(path))])


@lru_cache(maxsize=1)
def _fire(path: Path, sampling: Sampling, stamp: str) -> Fire:
    return read_fire(path, sampling)


def prepare_with_kept_fire(spec: ScenarioSpec, files: SiteFiles | None, earlier: Scenario | None) -> Scenario:
    if (settings := spec.settings.fire) is None:
        return prepare(spec, files, earlier)
    # The fire is read at the site's levels, so the site comes first. The whole scenario then shares it.
    if not (earlier and earlier.spec.settings.site == spec.settings.site):
        earlier = prepare(spec.with_settings(groups=[], gates=[], measure=MeasureSettings(), fire=None), files)
    path, fire = spec.files()[FILE], None
    with suppress(InputError):  # `prepare` reports a faulty fire at its key, together with the other problems.
        fire = _fire(path, sampling_for(settings, earlier.plan), fire_stamp(path))
    return prepare(spec, files, earlier, fire)
