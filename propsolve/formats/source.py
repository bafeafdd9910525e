"""The text of a file. Compression and encoding are told from what it holds, not from what it is called."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import select
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, NamedTuple

from propcore.limits import Limits
from propsolve.formats import faults
from propsolve.formats.faults import Malformed, Unsupported, blamed_on
from propsolve.support.waiting import awaited

CHUNK = 1 << 20
SECONDS_BETWEEN_LOOKS = 0.05
STANDARD_INPUT = "-"

OPENERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x5d\x00\x00": lzma.open,
}
UNREAD_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
# The mark of UTF-32 starts like that of UTF-16, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Source(NamedTuple):
    """The name and the text of a file. Its lines end with a line feed alone."""

    name: str
    text: str


def await_input(stream: IO[bytes], limits: Limits) -> None:
    """Returns at once where that cannot be asked: of a stream in memory, or of anything on Windows."""
    with suppress(OSError, ValueError):
        while not select.select([stream], [], [], SECONDS_BETWEEN_LOOKS)[0]:
            limits.check()


def within_limit(stream: Any, limits: Limits, may_block: bool = False) -> bytes:
    content = io.BytesIO()
    while True:
        if may_block:
            await_input(stream, limits)
        if not (chunk := stream.read1(CHUNK)):
            return content.getvalue()
        content.write(chunk)
        limits.check()
        if content.tell() > faults.MAX_BYTES:
            raise Unsupported(f"it holds more than {faults.MAX_BYTES >> 30} GiB once decompressed")


def decompressed(raw: bytes, limits: Limits) -> bytes:
    for magic, kind in UNREAD_ARCHIVES.items():
        if raw.startswith(magic):
            raise Malformed(f"a {kind} archive: unpack it, or compress the file with xz, gzip or bzip2")
    opener = next((opener for magic, opener in OPENERS.items() if raw.startswith(magic)), None)
    if opener is None:
        return raw
    try:
        with opener(io.BytesIO(raw)) as stream:
            return within_limit(stream, limits)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise Malformed(f"the compressed data is damaged or cut off ({error})") from None


def wide_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, the first character of either format is ASCII, so one of its two bytes is zero.
    if len(content) > 1 and content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def decoded_parts(content: bytes, encoding: str, limits: Limits) -> Iterator[str]:
    """The text, with \\n for any line end."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    for start in range(0, len(content), CHUNK):
        limits.check()
        yield decoder.decode(content[start : start + CHUNK])
    yield decoder.decode(b"", final=True)


def line_of_damage(content: bytes, encoding: str, limits: Limits) -> int:
    """Where wide text stops making sense. Its decoder is asked again, since its error counts from a chunk."""
    decoder, line = codecs.getincrementaldecoder(encoding)("replace"), 1
    for start in range(0, len(content), CHUNK):
        limits.check()
        sound, damage, _ = decoder.decode(content[start : start + CHUNK]).partition("\N{REPLACEMENT CHARACTER}")
        line += sound.count("\n")
        if damage:
            break
    return line


def decoded(content: bytes, limits: Limits) -> list[str]:
    """The text, in parts."""
    if encoding := wide_encoding(content):
        try:
            return list(decoded_parts(content, encoding, limits))
        except UnicodeDecodeError:
            line = line_of_damage(content, encoding, limits)
            raise Malformed(f"the {encoding.upper()} text is damaged or cut off", line) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    # Editors change the encoding and leave the declaration, so valid UTF-8 is taken as such whatever that says.
    declared = re.match(rb"\s*+<\?xml[^>]*encoding\s*=\s*.((?i:iso|latin|windows|cp)[\w-]*)", content[:CHUNK])
    for encoding in ("utf-8", declared[1].decode() if declared else "latin-1"):
        with suppress(UnicodeDecodeError, LookupError):
            return list(decoded_parts(content, encoding, limits))
    return list(decoded_parts(content, "latin-1", limits))


def checked_text(parts: list[str], limits: Limits) -> str:
    is_empty = True
    for number, part in enumerate(parts):
        limits.check()
        is_empty = is_empty and not part.strip()
        if "\0" in part:
            line = 1 + sum(each.count("\n") for each in (*parts[:number], part.partition("\0")[0]))
            raise Malformed("not a text file: it holds a zero byte", line)
    if is_empty:
        raise Malformed("the file is empty", 1)
    return "".join(parts)


def read_source(path: str, limits: Limits) -> Source:
    """A file, or standard input for `-`."""
    name = "standard input" if path == STANDARD_INPUT else path
    with blamed_on(name):
        if path != STANDARD_INPUT:
            # To open a named pipe is to wait for its writer.
            with open(path, "rb") if os.path.isfile(path) else awaited(lambda: open(path, "rb"), limits) as file:
                raw = within_limit(file, limits, may_block=True)
        else:
            raw = within_limit(sys.stdin.buffer, limits, may_block=True) if sys.stdin else b""
        parts = decoded(decompressed(raw, limits), limits)
        del raw  # joining the parts takes as much room again
        return Source(name, checked_text(parts, limits))
