"""One version of a file's text, in UTF-8, with its lines."""

import re
from bisect import bisect_right
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Unit = Literal["utf-8", "utf-16", "utf-32"]

_BARE_RETURN = re.compile(rb"\r(?!\n)")
_BLOCK = 1 << 18


class Change(NamedTuple):
    """The stretch in which two versions differ."""

    start: int
    old_end: int
    new_end: int


class Source:
    """`raw` is the text as given. `text` has the same length, and is what gets parsed."""

    __slots__ = ("_edit", "_starts", "is_ascii", "raw", "text")

    def __init__(self, raw: bytes, *, plain: bool = False, is_ascii: bool | None = None) -> None:
        text = raw if plain or b"\r" not in raw else _BARE_RETURN.sub(b"\n", raw)
        control_z = text.find(b"\x1a", max(0, len(text) - 8))
        if control_z >= 0 and not text[control_z:].strip(b"\x1a\r\n "):
            text = text[:control_z] + text[control_z:].replace(b"\x1a", b" ")
        self.raw = raw
        self.text = text
        self.is_ascii = raw.isascii() if is_ascii is None else is_ascii
        self._starts: NDArray[np.int32] | None = None
        # This version's mark, then that of the one it was made from by a single known change.
        self._edit: tuple[object, object, Change | None] = object(), None, None

    def change_since(self, old: "Source") -> Change:
        _, parent, change = self._edit
        return change if change and parent is old._edit[0] else _change_between(old.text, self.text)

    @property
    def line_starts(self) -> NDArray[np.int32]:
        if self._starts is None:
            self._starts = np.insert(_line_breaks(self.text, 0, len(self.text)), 0, 0)
        return self._starts

    @property
    def newline(self) -> str:
        """The line end that new text should use."""
        found = re.search(rb"\r\n?|\n", self.raw)
        return found[0].decode() if found else "\n"

    def edited(self, start: int, end: int, new: bytes) -> "Source":
        view = memoryview(self.raw)
        raw = b"".join((view[:start], new, view[end:]))
        new_end = start + len(new)
        around = _BARE_RETURN.search(raw, max(0, start - 1), new_end + 1)
        plain = self.text is self.raw and (around is None or around.start() >= new_end)
        after = Source(raw, plain=plain, is_ascii=self.is_ascii and new.isascii())
        if plain and after.text is raw:
            after._edit = after._edit[0], self._edit[0], Change(start, end, new_end)
        if plain and self._starts is not None:
            first, last = self.line_of(start) + 1, self.line_of(end) + 1
            inside = _line_breaks(raw, start, new_end)
            starts = np.empty(len(self._starts) - (last - first) + len(inside), np.int32)
            starts[:first], starts[first : first + len(inside)] = self._starts[:first], inside
            np.add(self._starts[last:], new_end - end, out=starts[first + len(inside) :])
            after._starts = starts
        return after

    def line_of(self, offset: int) -> int:
        return bisect_right(self.line_starts.data, offset) - 1

    def line_span(self, line: int) -> tuple[int, int]:
        """Without the line end."""
        starts = self.line_starts
        if line >= len(starts):
            return len(self.text), len(self.text)
        start = int(starts[line])
        end = int(starts[line + 1]) - 1 if line + 1 < len(starts) else len(self.text)
        return start, end - (end > start and self.text[end - 1] == 13)

    def line_start(self, offset: int) -> int:
        return self.text.rfind(b"\n", 0, offset) + 1

    def position(self, offset: int, unit: Unit) -> tuple[int, int]:
        """Line and column, both from 0."""
        offset = min(offset, len(self.text))
        line = self.line_of(offset)
        start = int(self.line_starts[line])
        if self.is_ascii or unit == "utf-8" or (before := self.text[start:offset]).isascii():
            return line, offset - start
        characters = before.decode(errors="ignore")
        if unit == "utf-32":
            return line, len(characters)
        return line, len(characters.encode("utf-16-le")) // 2

    def offset(self, line: int, column: int, unit: Unit) -> int:
        """A position past a line's or the text's end means that end."""
        start, end = self.line_span(max(line, 0))
        column = max(column, 0)
        if self.is_ascii or unit == "utf-8":
            offset = min(start + column, end)
            while start < offset < end and self.text[offset] & 0xC0 == 0x80:
                offset -= 1
            return offset
        characters = self.text[start : min(end, start + 4 * column)].decode(errors="ignore")
        if unit == "utf-16":
            units = characters.encode("utf-16-le")[: 2 * column]
            return start + len(units.decode("utf-16-le", errors="ignore").encode())
        return start + len(characters[:column].encode())

    def slice(self, start: int, end: int) -> str:
        return self.text[start:end].decode(errors="replace")


def _line_breaks(text: bytes, start: int, end: int) -> NDArray[np.int32]:
    codes = np.frombuffer(text, np.uint8)
    blocks = [
        np.flatnonzero(codes[at : min(at + _BLOCK, end)] == 10) + (at + 1)
        for at in range(start, end, _BLOCK)
    ]
    return np.concatenate([np.empty(0, np.int32), *blocks], dtype=np.int32)


def _change_between(old: bytes, new: bytes) -> Change:
    """All edits from one version to another, as one."""
    shorter = min(len(old), len(new))
    if old is new:
        return Change(shorter, shorter, shorter)
    view = memoryview(new)
    start, step = 0, _BLOCK
    while step:
        if start + step <= shorter and old.startswith(view[start : start + step], start):
            start += step
        else:
            step //= 2
    tail, step = 0, _BLOCK
    while step:
        end = len(new) - tail
        fits = start + tail + step <= shorter
        if fits and old.endswith(view[end - step : end], 0, len(old) - tail):
            tail += step
        else:
            step //= 2
    return Change(start, len(old) - tail, len(new) - tail)


class Edit(NamedTuple):
    start: int
    end: int
    text: str


def apply_edits(raw: bytes, edits: list[Edit]) -> bytes:
    parts, done = [], 0
    for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
        parts += [raw[done:start], text.encode()]
        done = end
    return b"".join([*parts, raw[done:]])


def as_one_edit(raw: bytes, edits: list[Edit]) -> Edit:
    """The edits must be in order."""
    start, end, new = edits[0].start, edits[-1].end, apply_edits(raw, edits)
    return Edit(start, end, new[start : len(new) - (len(raw) - end)].decode(errors="replace"))
