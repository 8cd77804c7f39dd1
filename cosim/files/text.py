"""Read a user's text file, whatever saved it."""

import codecs
import gzip
import hashlib
import io
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from cosim.errors import InputError, suggest
from cosim.limits import MOST_BYTES

T = TypeVar("T")
_MOST_REMEMBERED = 4
_recent: dict[object, Any] = {}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1256", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1257", "cp874"]
_CODE_PAGES += ["gbk", "cp932", "cp949", "cp950", "mac_roman", "cp850"]
_SAMPLE = 2_000_000  # Bytes in which names are looked for.
_DIGITS = {zero + digit: str(digit) for zero in (0x660, 0x6F0, 0xFF10) for digit in range(10)}
_SIGNS = dict.fromkeys((0x2212, 0x2013, 0xFF0D), "-") | {0x66B: ".", 0xFF0E: ".", 0x60C: ","}
_SPACES = dict.fromkeys((0xA0, 0x2007, 0x2009, 0x202F, 0x3000), " ")
_UNSEEN = dict.fromkeys((0x61C, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2066, 0x206A), 0xFEFF), "")
_PLAIN = _DIGITS | _SIGNS | _SPACES | _UNSEEN
_PERSIAN_LETTERS = {0x64A: 0x6CC, 0x649: 0x6CC, 0x643: 0x6A9}  # Arabic keyboards and cp1256 have their own yeh and kaf.


def read_bytes(path: Path) -> bytes:
    """Return the content of a file, which may be gzipped."""
    try:
        check_size(path, path.stat().st_size)
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
            check_size(path, len(data))
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob(f"*{path.suffix}")] if path.suffix else []
        raise InputError(f"{path} does not exist.{suggest(path.name, beside)}") from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    return data


def check_size(path: Path, size: int) -> None:
    """Refuse a file of `size` bytes if that is too many."""
    if size > MOST_BYTES:
        raise InputError(
            f"{path} holds more than {MOST_BYTES // 10**6} MB, the most for one file. Check that it is the file you "
            "mean, and cut a table down to the columns and the years that the study uses."
        )


def remembered(path: Path, settings: object, read: Callable[[], T]) -> T:
    """Return `read()`, or what it gave lately for a file of this name and content. A sweep reads its files often."""
    key = path.name, hashlib.sha256(read_bytes(path)).digest(), settings
    value: T = _recent.pop(key, None) or read()
    _recent[key] = value
    for oldest in list(_recent)[:-_MOST_REMEMBERED]:
        _recent.pop(oldest, None)
    return value


def read_text(path: Path, names: Iterable[str] = ()) -> str:
    """Return the text of a file, with plain line ends. See `decode` for `names`."""
    return decode(read_bytes(path), path, names)


def decode(data: bytes, path: Path, names: Iterable[str] = ()) -> str:
    """Return bytes as text. A legacy code page is the one in which most of `names` occur, and otherwise cp1252."""
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    for candidate, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if not encoding and high_bytes.count(0) > len(high_bytes) / 2:
            encoding = candidate
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path} cannot be read as {encoding}: {error.reason}. Save it again, in UTF-8.") from None
        text = _legacy(data, [folded(name) for name in names if not name.isascii()])
    text = text.rstrip("\0\x1a")  # Loggers pad their files, and DOS ended them so.
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as text in UTF-8, or a table as CSV or .xlsx.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # What is copied from a web page brings its code fence along.
    return re.sub(r"\A(\s*)```\w*|(?<=\n)```\s*\Z", r"\1", text) if text.lstrip().startswith("```") else text


def _legacy(data: bytes, names: list[str]) -> str:
    def found(code_page: str) -> int:
        text = folded(data[:_SAMPLE].decode(code_page, errors="replace"))
        return sum(name in text for name in names)

    code_page = max(_CODE_PAGES, key=found) if names else _CODE_PAGES[0]
    mixed = data.decode("utf-8-sig", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mixed))
    if len(re.findall("[^\0-\x7f]", mixed)) >= 2 * strays and not (names and found(code_page) > found("utf-8")):
        # UTF-8, into which an older editor has put a few letters.
        return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), mixed)
    return data.removeprefix(codecs.BOM_UTF8).decode(code_page, errors="replace")


def unquoted(text: str) -> str:
    """Return text without the quotation marks that a spreadsheet puts round a whole line that it holds in one cell."""
    return re.sub(r'(?m)^"((?:[^"\n]|"")*)"[,;\t]*$', lambda line: line[1].replace('""', '"'), text)


def plain(text: str) -> str:
    """Return text with ASCII digits, signs and spaces, and without the unseen marks of right-to-left writing."""
    return text if text.isascii() else text.translate(_PLAIN)


def folded(name: str) -> str:
    """Return what is left of a name without letter case, spacing, and the ways to type one letter."""
    letters = name if name.isascii() else plain(unicodedata.normalize("NFKC", name)).translate(_PERSIAN_LETTERS)
    return "".join(letters.casefold().replace("_", " ").split())
