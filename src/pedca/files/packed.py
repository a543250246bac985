"""Files that may be gzipped or zipped."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path

from pedca.errors import TooLargeError, excerpt, problem_at
from pedca.files.text import require_file

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)


def kind_of_file(path: Path) -> str:
    """Return the suffix in lower case, ignoring any `.gz`."""
    return (path.with_suffix("") if path.suffix.lower() == ".gz" else path).suffix.lower()


def unpacked_members(path: Path, most_bytes: int, suffix: str = "") -> dict[str, bytes]:
    """Return the unpacked content by name: of the file itself, or of each member of a zip archive with this suffix."""
    require_file(path, most_bytes)
    members, left = {path.name: path.read_bytes()}, most_bytes
    try:
        if members[path.name].startswith(GZIP):
            members[path.name] = gzip.GzipFile(fileobj=io.BytesIO(members[path.name])).read(left + 1)
            left -= len(members[path.name])
        elif suffix and members[path.name].startswith(ZIP):
            archive = zipfile.ZipFile(io.BytesIO(members.pop(path.name)))
            for name in archive.namelist():
                if left >= 0 and name.lower().endswith(suffix) and not name.startswith("__MACOSX"):
                    members[name] = archive.open(name).read(left + 1)
                    left -= len(members[name])
    except DAMAGED as error:
        raise problem_at(path, None, f"cannot be unpacked: {excerpt(error, 100)}.") from error
    if left < 0:
        raise TooLargeError(f"{path}: unpacks to more than {most_bytes // 10**6} MB, which is the limit.")
    return members


def unpacked(path: Path, most_bytes: int, suffix: str = "") -> bytes:
    members = unpacked_members(path, most_bytes, suffix)
    if len(members) != 1:
        raise problem_at(path, None, f"should hold one {suffix} file, but holds {len(members)}.")
    return members.popitem()[1]
