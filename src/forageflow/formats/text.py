"""The bytes and the text of a user's file, however it was saved."""

import codecs
import os
import re
import stat
import warnings
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from forageflow.errors import ForageflowWarning, InputError, suggestion
from forageflow.formats.limits import MAX_TABLE_BYTES, check_limit

PathLike: TypeAlias = str | os.PathLike[str]

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
LATIN_SCRIPT = ["cp1252", "cp1250"]
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gbk", "cp949", "big5"]


def read_bytes(path: PathLike, limit: int = MAX_TABLE_BYTES) -> bytes:
    """Return a file's content, refusing a file that is missing, empty or over the limit."""
    read_start(path)
    check_limit(path, Path(path).stat().st_size, limit, "bytes")
    return Path(path).read_bytes()


def read_start(path: PathLike, size: int = 4096) -> bytes:
    """Return enough of a file to tell its form, refusing one that is missing or empty."""
    file = Path(path)
    try:
        if not stat.S_ISREG(file.stat().st_mode):
            raise InputError(f"{file} is a folder, a pipe or a device. Name a file.")
        with file.open("rb") as stream:
            start = stream.read(size)
    except FileNotFoundError:
        beside = [other.name for other in islice(file.parent.glob("*"), 2000)]
        raise InputError(f"{file} does not exist.{suggestion(file.name, beside)}") from None
    except OSError as error:
        raise InputError(f"Could not read {file}: {error.strerror or error}.") from None
    if not start:
        raise InputError(f"{file} is empty.")
    return start


def read_text(path: PathLike) -> str:
    """Return a file's text, with no byte-order mark and with every line ending in a line feed."""
    return decode(read_bytes(path), str(path))


def decode(content: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, or else a code page, with a warning that names the guess."""
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(f"{source} is damaged {encoding.upper()}. Save it again.") from None
        text = "\0" if b"\0" in content else _patched(content) or _from_code_page(content, source)
    text = text.rstrip("\0\x1a")
    if "\0" in text or not text:
        line = content.count(b"\n", 0, content.find(b"\0")) + 1
        stray = (
            f", or has a stray NUL character on line {line}" if line > 1 and not encoding else ""
        )
        raise InputError(f"{source} is not a text file{stray}. Save it as CSV in UTF-8.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _patched(content: bytes) -> str | None:
    """Decode UTF-8 into which a Western editor has put a few letters of its own code page."""
    text = content.decode(errors="surrogateescape")
    strays = len(content) - len(text.encode(errors="ignore"))
    if 2 * strays > len(content) - len(text):
        return None
    return re.sub(
        "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) % 256]).decode("cp1252", "replace"), text
    )


def _from_code_page(content: bytes, source: str) -> str:
    from charset_normalizer import from_bytes  # Few files need it, and it is slow to import.

    # Only the cells with foreign bytes are evidence, so files that share names decode alike.
    cells = re.split(rb"[\n\r\t,;\"<>]", content[: 2**22])
    words = sorted({cell for cell in cells if not cell.isascii()})[:200]
    sample = b" ".join(words)[:10_000]
    encodings = []
    if len(re.findall(rb"[\x80-\xff]", sample)) > 1.5 * len(re.findall(rb"[A-Za-z]", sample)):
        encodings = [guess.encoding for guess in from_bytes(sample, cp_isolation=OTHER_SCRIPTS)]
    for encoding in [*encodings, *LATIN_SCRIPT]:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        example = b"".join(words[:1]).decode(encoding, "replace")[:60]
        warnings.warn(
            f"{source} is not UTF-8 and does not say what it is. It was read as {encoding}, "
            f"which gives {example!r}. If that is wrong, save it as UTF-8.",
            ForageflowWarning,
            stacklevel=2,
        )
        return text
    raise InputError(f"{source} is in an encoding that cannot be told. Save it as UTF-8.")
