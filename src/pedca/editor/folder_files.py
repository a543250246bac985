"""The files beside a scenario that its forms can offer."""

import os
from itertools import islice
from pathlib import Path

from pedca.files.documents import Document

SUFFIXES = {"fire": (".smv", ".csv"), "tables": (".csv", ".xlsx")}
OUTPUTS = ("results", "reports")
MOST_FOLDERS, MOST_FILES = 200, 100


def offered_files(document: Document) -> dict[str, list[str]]:
    """Return the paths of fires and of tables, as the scenario would write them. Links are not followed."""
    base, found = document.path.parent / str(document.data.get("folder") or ""), list[Path]()
    for folder, folders, names in islice(os.walk(document.path.parent), MOST_FOLDERS):
        folders[:] = sorted(name for name in folders if name not in OUTPUTS and not name.startswith("."))
        found += [Path(folder, name) for name in sorted(names)]
    return {
        kind: [
            Path(os.path.relpath(path, base)).as_posix()
            for suffix in suffixes
            for path in found
            if path.suffix.lower() == suffix
        ][:MOST_FILES]
        for kind, suffixes in SUFFIXES.items()
    }
