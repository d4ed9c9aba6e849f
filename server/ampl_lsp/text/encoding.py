"""From the bytes of a file to UTF-8, and back to the very same encoding."""

import codecs
from typing import NamedTuple

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""

    @property
    def is_wide(self) -> bool:
        return self.codec.startswith(("utf-16", "utf-32"))

    def encode(self, utf8: bytes) -> bytes:
        return self.mark + (utf8 if self.codec == "utf-8" else utf8.decode().encode(self.codec))


def decode(content: bytes, legacy: str | None = None) -> tuple[bytes, Encoding]:
    """A byte-order mark decides, then valid UTF-8, then `legacy`, then Windows-1252 or Latin-1."""
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return content[len(mark) :].decode(codec, "replace").encode(), Encoding(codec, mark)
    if wide := _unmarked_utf16(content[:400]):
        return content.decode(wide, "replace").encode(), Encoding(wide)
    if content.isascii():
        return content, Encoding()
    for codec in ("utf-8", legacy or "cp1252"):
        try:
            text = content.decode(codec)
        except UnicodeError:
            continue
        return (content if codec == "utf-8" else text.encode(errors="replace")), Encoding(codec)
    return content.decode("latin-1").encode(), Encoding("latin-1")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if odd > len(start) // 3 and not even:
        return "utf-16-le"
    return "utf-16-be" if even > len(start) // 3 and not odd else None


def utf8(text: str) -> bytes:
    """A lone surrogate, which JSON allows, becomes U+FFFD and so keeps its column."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").encode()
