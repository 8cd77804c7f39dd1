"""Read a user's text file, whatever saved it."""

import codecs
import gzip
import zlib
from pathlib import Path

from cosim.errors import InputError, suggest


def read_text(path: Path) -> str:
    """Return the text of a file, which may be gzipped, with plain line ends."""
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = data.decode("utf-16")
        else:
            try:
                text = data.decode("utf-8-sig")
            except UnicodeDecodeError:
                text = data.decode("cp1252", errors="replace")
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob(f"*{path.suffix}")] if path.suffix else []
        raise InputError(f"{path} does not exist.{suggest(path.name, beside)}") from None
    except (OSError, EOFError, UnicodeDecodeError, zlib.error) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as text (CSV for a table), in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
