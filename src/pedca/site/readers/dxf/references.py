"""The files that a DXF file refers to. Finding them needs no parsing, so the workflow can ask quickly."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pedca import limits
from pedca.errors import InputError
from pedca.files.packed import kind_of_file, unpacked

REFERENCE = re.compile(rb"\n *1\r?\n([^\r\n]{1,300}\.d(?:wg|xf)) *\r?\n", re.IGNORECASE)


def file_referred_to(written: str, folder: Path) -> Path | None:
    """A DXF file of that name in the folder, or where the reference leads if that is under the folder."""
    path = PurePosixPath(written.replace("\\", "/"))
    if not path.name:
        return None
    is_under = not path.is_absolute() and ".." not in path.parts and ":" not in written
    places = [folder / path] * is_under + [folder / path.name]
    return next(
        (each for place in places for end in (".dxf", ".DXF") if (each := place.with_suffix(end)).is_file()), None
    )


def referenced_files(path: Path) -> list[Path]:
    """However indirectly."""
    found, waiting = {path: None}, [path] if kind_of_file(path) == ".dxf" else []
    while waiting:
        own = waiting.pop()
        with suppress(InputError):  # reading the file will say what is wrong with it
            for written in set(REFERENCE.findall(unpacked(own, limits.DXF_BYTES))):
                if (other := file_referred_to(written.decode(errors="replace"), own.parent)) and other not in found:
                    found[other] = None
                    waiting.append(other)
    return sorted(list(found)[1:])
