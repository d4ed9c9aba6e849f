"""Text as stretches of unchanging buffers, so that an edit copies none of what it leaves alone."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ampl_lsp import _native

_SMALL = 4096  # An edit takes in the pieces beside it that are smaller.
_MOST_PIECES = 400


class _Buffer:
    def __init__(self, text: bytes) -> None:
        self.text = text
        self._occurrences: dict[bytes, list[int]] = {}

    @cached_property
    def line_starts(self) -> memoryview:
        return memoryview(_native.line_starts(self.text)).cast("i")

    def occurrences(self, word: bytes) -> list[int]:
        if word not in self._occurrences:
            self._occurrences[word] = list(_occurrences(self.text, word))
        return self._occurrences[word]


def _occurrences(text: bytes, word: bytes) -> Iterator[int]:
    at, end = -1, text.rfind(word[-1:]) + 1  # One byte is much quicker to look for than a word.
    while (at := text.find(word, at + 1, end)) >= 0:
        yield at


class _Piece(NamedTuple):
    buffer: _Buffer
    start: int
    end: int
    first_line: int  # The buffer's line at `start`.

    def breaks_before(self, offset: int) -> int:
        return bisect_right(self.buffer.line_starts, offset) - 1 - self.first_line

    def cut(self, start: int, end: int) -> _Piece:
        return _Piece(self.buffer, start, end, self.first_line + self.breaks_before(start))


def _whole(text: bytes) -> _Piece:
    return _Piece(_Buffer(text), 0, len(text), 0)


class PieceTable:
    """There is at least one piece."""

    def __init__(self, pieces: Sequence[_Piece]) -> None:
        self._pieces = pieces
        # The line and the offset at which each piece starts.
        self._lines = [0, *accumulate(each.breaks_before(each.end) for each in pieces[:-1])]
        *self._offsets, self.size = 0, *accumulate(end - start for _, start, end, _ in pieces)

    @classmethod
    def of(cls, text: bytes) -> PieceTable:
        return cls([_whole(text)])

    def _locate(self, offset: int) -> tuple[int, int]:
        """The number of its piece, and its place in that piece's buffer."""
        number = bisect_right(self._offsets, offset) - 1
        return number, self._pieces[number].start + offset - self._offsets[number]

    def part(self, start: int, end: int) -> bytes:
        start, end = max(start, 0), min(end, self.size)
        number, at = self._locate(start)
        buffer, _, stop, _ = self._pieces[number]
        if end - start <= stop - at:
            return buffer.text[at : at + max(end - start, 0)]
        last = bisect_left(self._offsets, end)
        views = [memoryview(b.text)[low:high] for b, low, high, _ in self._pieces[number:last]]
        views[-1] = views[-1][: end - self._offsets[last - 1]]
        views[0] = views[0][start - self._offsets[number] :]
        return b"".join(views)

    def line_of(self, offset: int) -> int:
        number, at = self._locate(min(offset, self.size))
        return self._lines[number] + self._pieces[number].breaks_before(at)

    @cached_property
    def line_count(self) -> int:
        return self.line_of(self.size) + 1

    def start_of_line(self, line: int) -> int:
        if not line:
            return 0
        number = bisect_left(self._lines, line) - 1
        buffer, start, _, first_line = self._pieces[number]
        own = buffer.line_starts[first_line + line - self._lines[number]]
        return self._offsets[number] + own - start

    def occurrences(self, word: bytes) -> list[int]:
        found: set[int] = set()
        for (buffer, start, end, _), offset in zip(self._pieces, self._offsets):
            own = buffer.occurrences(word)
            inside = own[bisect_left(own, start) : bisect_right(own, end - len(word))]
            found.update(at - start + offset for at in inside)
            low = max(offset - len(word), 0)
            found.update(low + at for at in _occurrences(self.part(low, offset + len(word)), word))
        return sorted(found)

    def edited(self, start: int, end: int, new: bytes) -> PieceTable:
        (first, low), (last, high) = self._locate(start), self._locate(end)
        left, right = self._pieces[first], self._pieces[last]
        before = [*self._pieces[:first], left.cut(left.start, low)]
        after = [right.cut(high, right.end), *self._pieces[last + 1 :]]
        while before and (piece := before[-1]).end - piece.start < _SMALL:
            new = before.pop().buffer.text[piece.start : piece.end] + new
        while after and (piece := after[0]).end - piece.start < _SMALL:
            new += after.pop(0).buffer.text[piece.start : piece.end]
        table = PieceTable([*before, _whole(new), *after])
        is_crumbled = len(before) + len(after) > _MOST_PIECES
        return PieceTable.of(table.part(0, table.size)) if is_crumbled else table
