"""One version of a file's text, in UTF-8, with its lines."""

from __future__ import annotations

import re
from functools import reduce
from typing import Literal, NamedTuple

from ampl_lsp.text.piece_table import PieceTable

Unit = Literal["utf-8", "utf-16", "utf-32"]

_BARE_RETURN = re.compile(rb"\r(?!\n)")
_BLOCK = 1 << 18
_REMEMBERED_EDITS = 100
_END_OF_FILE = 8  # Where old editors put a Control-Z.


class Change(NamedTuple):
    """The stretch in which two versions differ."""

    start: int
    old_end: int
    new_end: int

    @property
    def shift(self) -> int:
        return self.new_end - self.old_end

    def then(self, later: Change) -> Change:
        end = max(self.new_end, later.old_end)
        return Change(min(self.start, later.start), end - self.shift, end + later.shift)


class Source:
    """`raw` is the text as given. `text` has the same length, and is what gets parsed.

    After an edit they are joined on first use, so what runs at each keystroke asks for a `part`.
    """

    __slots__ = ("_edits", "_mark", "_raw", "_table", "_text", "is_ascii", "size")

    def __init__(self, raw: bytes) -> None:
        text = _BARE_RETURN.sub(b"\n", raw) if b"\r" in raw else raw
        control_z = text.find(b"\x1a", max(0, len(text) - _END_OF_FILE))
        if control_z >= 0 and not text[control_z:].strip(b"\x1a\r\n "):
            text = text[:control_z] + text[control_z:].replace(b"\x1a", b" ")
        self._adopt(PieceTable.of(text), None if text is raw else raw, is_ascii=raw.isascii())

    def _adopt(self, table: PieceTable, raw: bytes | None, *, is_ascii: bool) -> None:
        self._table, self.size, self.is_ascii = table, table.size, is_ascii
        self._text: bytes | None = None
        self._raw = raw  # None if it is the same.
        self._mark = object()
        # The edits that led here, each with the mark of the version that it was made in.
        self._edits: tuple[tuple[object, Change], ...] = ()

    @property
    def text(self) -> bytes:
        if self._text is None:
            self._text = self._table.part(0, self.size)
        return self._text

    @property
    def raw(self) -> bytes:
        return self._raw or self.text

    def part(self, start: int, end: int) -> bytes:
        """Of `text`. The range may reach beyond it, at either end."""
        return self._table.part(start, end)

    def slice(self, start: int, end: int) -> str:
        return self.part(start, end).decode(errors="replace")

    def occurrences(self, word: bytes) -> list[int]:
        """Only new text is searched again."""
        return self._table.occurrences(word)

    def change_since(self, old: Source) -> Change:
        marks = [mark for mark, _ in self._edits]
        if old._mark not in marks:
            return _change_between(old.text, self.text)
        return reduce(Change.then, (change for _, change in self._edits[marks.index(old._mark) :]))

    @property
    def newline(self) -> str:
        """The line end that new text should use."""
        found = re.search(rb"\r\n?|\n", self._raw or self.part(0, self.line_span(0)[1] + 2))
        return found[0].decode() if found else "\n"

    def edited(self, start: int, end: int, new: bytes) -> Source:
        table, new_end = self._table.edited(start, end, new), start + len(new)
        around = table.part(start - 1, new_end + 1)
        bare = _BARE_RETURN.search(around)
        is_bare = bare is not None and max(start - 1, 0) + bare.start() < new_end
        if self._raw or is_bare or b"\x1a" in table.part(table.size - _END_OF_FILE, table.size):
            return Source(self.raw[:start] + new + self.raw[end:])
        after = Source.__new__(Source)
        after._adopt(table, None, is_ascii=self.is_ascii and new.isascii())
        edit = self._mark, Change(start, end, new_end)
        after._edits = (*self._edits[1 - _REMEMBERED_EDITS :], edit)
        return after

    @property
    def line_count(self) -> int:
        return self._table.line_count

    def line_of(self, offset: int) -> int:
        return self._table.line_of(offset)

    def line_span(self, line: int) -> tuple[int, int]:
        """Without the line end."""
        table = self._table
        if line >= table.line_count:
            return self.size, self.size
        start = table.start_of_line(line)
        end = table.start_of_line(line + 1) - 1 if line + 1 < table.line_count else self.size
        return start, end - (end > start and table.part(end - 1, end) == b"\r")

    def line_start(self, offset: int) -> int:
        return self._table.start_of_line(self.line_of(offset))

    def position(self, offset: int, unit: Unit) -> tuple[int, int]:
        """Line and column, both from 0."""
        offset = min(offset, self.size)
        line = self._table.line_of(offset)
        start = self._table.start_of_line(line)
        if self.is_ascii or unit == "utf-8" or (before := self.part(start, offset)).isascii():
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
            while start < offset < end and self.part(offset, offset + 1)[0] & 0xC0 == 0x80:
                offset -= 1
            return offset
        characters = self.part(start, min(end, start + 4 * column)).decode(errors="ignore")
        if unit == "utf-16":
            units = characters.encode("utf-16-le")[: 2 * column]
            return start + len(units.decode("utf-16-le", errors="ignore").encode())
        return start + len(characters[:column].encode())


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
