"""The one place where users' text files are opened and decoded."""

import codecs
import unicodedata
from contextlib import suppress
from pathlib import Path

from pedca import limits
from pedca.errors import TooLargeError, nearest_name, problem_at

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Word processors put in special spaces and minus signs, and marks that have no width.
PLAIN_CHARACTERS = {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": "", "\u200b": "", "\r\n": "\n", "\r": "\n"}


def require_file(path: Path, most_bytes: int = limits.FILE_BYTES) -> None:
    """Refuse a path that is missing or is not a regular file, and a file that is empty or too large."""
    try:
        if not path.exists():
            nearest = nearest_name(path.name, (other.name for other in path.parent.glob(f"*{path.suffix}")))
            raise problem_at(path, None, "no such file." + (f' Did you mean "{nearest}"?' if nearest else ""))
        if not path.is_file():
            raise problem_at(path, None, "is not a file.")
        size = path.stat().st_size
        path.open("rb").close()
    except OSError as error:
        raise problem_at(path, None, f"cannot be read: {error.strerror}.") from error
    if size == 0:
        raise problem_at(path, None, "the file is empty.")
    if size > most_bytes:
        raise TooLargeError(f"{path}: has {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f} MB.")


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode_verbatim(data: bytes, path: Path) -> tuple[str, str]:
    """Return the text with its characters unchanged, and its encoding."""
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text, encoding
    raise problem_at(path, None, "is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def decode(data: bytes, path: Path) -> str:
    text = decode_verbatim(data, path)[0]
    for odd, plain in PLAIN_CHARACTERS.items():
        text = text.replace(odd, plain)
    return unicodedata.normalize("NFC", text).rstrip("\x1a")


def read_text(path: Path, most_bytes: int = limits.FILE_BYTES) -> str:
    """Return the file's text, with plain spaces and line ends."""
    require_file(path, most_bytes)
    return decode(path.read_bytes(), path)
