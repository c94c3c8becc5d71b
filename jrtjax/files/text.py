"""From a path to text, in whatever encoding it was saved."""

import codecs
import io
import os
import re
from pathlib import Path

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MEGABYTE

_PIECE = 1 << 20
# UTF-32's mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_ACCENT = re.compile(b"\xc3[\x80-\xbf]")
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    too_large = f"{path} is too large: the limit for this kind of file is {limit // MEGABYTE} MB"
    content = io.BytesIO()
    try:
        with Path(path).open("rb") as file:
            require(os.fstat(file.fileno()).st_size <= limit, too_large)
            # A pipe has no size to ask for.
            while piece := file.read(_PIECE):
                require(content.write(piece) and content.tell() <= limit, too_large)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    return content.getvalue()


def detect_encoding(content: bytes, name: str, encoding: str | None = None) -> str:
    """A byte-order mark decides, then `encoding`. Else UTF-16 if it looks so, UTF-8 if it is, or Windows-1252."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(content)
    for codec in [stated] if stated else ["utf-8", "cp1252"]:
        if _is_text(content, codec):
            return codec
        # One letter pasted in from elsewhere must not garble all the others.
        if not stated and _UTF8_ACCENT.search(content) and not _CONTROL.search(content[:1000].decode("latin-1")):
            return "utf-8"
    tried = stated or "UTF-8, UTF-16 or Windows-1252"
    raise InputError(f"{name} is damaged, or is not text in {tried}; save it again as UTF-8")


def open_text(content: bytes, encoding: str) -> io.TextIOWrapper:
    """A stream of lines, each ending in a newline whatever it was saved with."""
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")


def read_text(path: str | os.PathLike[str], limit: int) -> str:
    content = read_bytes(path, limit)
    return open_text(content, detect_encoding(content, str(path))).read()


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    for codec, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return codec
    return None


def _is_text(content: bytes, codec: str) -> bool:
    stream = io.TextIOWrapper(io.BytesIO(content), codec)
    try:
        binary = len(_CONTROL.findall(stream.read(1000))) > 10
        while not binary and stream.read(_PIECE):
            pass
    except UnicodeError:
        return False
    return not binary
