"""The files that a DXF file refers to. Finding them needs no parsing, so the workflow can ask quickly."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pedca import limits
from pedca.errors import InputError
from pedca.files.packed import kind_of_file, unpacked

REFERENCE = re.compile(rb"\n *1\r?\n([^\r\n]{1,300}\.d(?:wg|xf)) *\r?\n", re.IGNORECASE)


def file_referred_to(written: str, folder: Path) -> Path | None:
    """Find the referenced DXF file at its written path if that lies under the folder, or else in the folder itself."""
    path = PurePosixPath(written.replace("\\", "/"))
    if not path.name:
        return None
    is_under = not path.is_absolute() and ".." not in path.parts and ":" not in written
    places = [folder / path] * is_under + [folder / path.name]
    candidates = (place.with_suffix(suffix) for place in places for suffix in (".dxf", ".DXF"))
    return next(filter(Path.is_file, candidates), None)


def referenced_files(path: Path) -> list[Path]:
    """Return the files that this one refers to, directly or indirectly."""
    seen, waiting = {path: None}, [path] if kind_of_file(path) == ".dxf" else []
    while waiting:
        file = waiting.pop()
        with suppress(InputError):  # Reading the file later will report what is wrong with it.
            for written in set(REFERENCE.findall(unpacked(file, limits.DXF_BYTES))):
                if (other := file_referred_to(written.decode(errors="replace"), file.parent)) and other not in seen:
                    seen[other] = None
                    waiting.append(other)
    return sorted(list(seen)[1:])
