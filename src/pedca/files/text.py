"""The one place where users' text files are opened and decoded."""

import codecs
import unicodedata
from contextlib import suppress
from pathlib import Path

from pedca import limits
from pedca.errors import problem_at, suggestion

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What word processors put in for spaces and minus signs, and marks that have no width.
PLAIN_CHARACTERS = {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": "", "\r\n": "\n", "\r": "\n"}


def require_file(path: Path, most_bytes: int = limits.FILE_BYTES) -> None:
    """Refuse what is missing, not a regular file, empty or too large."""
    try:
        if not path.exists():
            beside = [other.name for other in path.parent.glob(f"*{path.suffix}")] if path.parent.is_dir() else []
            hint = suggestion(path.name, beside)
            raise problem_at(path, None, "no such file." + (f" {hint}" if hint.startswith("Did") else ""))
        if not path.is_file():
            raise problem_at(path, None, "is not a file.")
        size = path.stat().st_size
        path.open("rb").close()
    except OSError as error:
        raise problem_at(path, None, f"cannot be read: {error.strerror}.") from error
    if size == 0:
        raise problem_at(path, None, "the file is empty.")
    if size > most_bytes:
        raise problem_at(path, None, f"has {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f} MB.")


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decoded_as_it_is(data: bytes, path: Path) -> tuple[str, str]:
    """The text, and its encoding."""
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text, encoding
    raise problem_at(path, None, "is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def decode(data: bytes, path: Path) -> str:
    text = decoded_as_it_is(data, path)[0]
    for odd, plain in PLAIN_CHARACTERS.items():
        text = text.replace(odd, plain)
    return unicodedata.normalize("NFC", text).rstrip("\x1a")


def read_text(path: Path, most_bytes: int = limits.FILE_BYTES) -> str:
    """The file's text, with plain spaces and line ends."""
    require_file(path, most_bytes)
    return decode(path.read_bytes(), path)
