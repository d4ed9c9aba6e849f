"""The stretches of a large file that tree-sitter is not shown: series, and plain lines.

Whether a stretch is plain depends on its own text alone, so it outlasts any edit elsewhere.
Whether it stands where it can be taken as it is, the builder decides.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from operator import itemgetter
from typing import TypeVar

from tree_sitter import Node as TreeNode
from tree_sitter import Range

from ampl_lsp import _native
from ampl_lsp.syntax.extent import skip_blank
from ampl_lsp.syntax.plain_lines import PlainLines, find_plain_lines
from ampl_lsp.syntax.series import Series, find_series
from ampl_lsp.text.source import Change, Source

SMALLEST_FILE = 1 << 16


_Stretch = TypeVar("_Stretch", bound=Series | PlainLines)


class Hidden:
    def __init__(self, path: str, source: Source) -> None:
        self.path, self.source = path, source
        self.found: list[tuple[int, Series]] = []
        self.lines: list[tuple[int, PlainLines]] = []

    def search(self, previous: Hidden | None, change: Change) -> None:
        text = self.source.text
        if len(text) < SMALLEST_FILE:
            return
        find = partial(find_series, self.path)
        self.found = _renewed(previous.found if previous else [], text, change, find)
        self.lines = _renewed(previous.lines if previous else [], text, change, find_plain_lines)

    def follow(self, previous: Hidden, change: Change) -> None:
        """For a change of words alone, which needs no search."""
        self.found = _moved(previous.found, change)
        self.lines = _moved(previous.lines, change)
        number = bisect_left(previous.lines, change.start, key=itemgetter(0))
        for start, lines in previous.lines[:number][-1:]:
            if (
                start + lines.head < change.start
                and change.old_end < start + lines.size - lines.tail
            ):
                self.lines.insert(
                    number - 1, (start, lines._replace(size=lines.size + change.shift))
                )

    def shown(self) -> list[Range]:
        """What is left for the parser; no range stands for all."""
        spans = [(start, start + series.size) for start, series in self.found]
        spans += [(start + each.head, start + each.size - each.tail) for start, each in self.lines]
        edges = [0]
        for start, end in sorted(spans):
            if start >= edges[-1]:  # One long member of a series can hold plain lines.
                edges += start, end
        if not spans:
            return []
        edges.append(self.source.size)
        text, points, line, line_start = self.source.text, [(0, 0)], 0, 0
        for done, edge in pairwise(edges):  # A clean file needs no table of its lines.
            line += _native.count_breaks(memoryview(text)[done:edge])
            line_start = text.rfind(b"\n", done, edge) + 1 or line_start
            points.append((line, edge - line_start))
        return list(map(Range, points[::2], points[1::2], edges[::2], edges[1::2]))

    def cuts(self) -> list[int]:
        """Line starts at which a run of values can be divided."""
        return [start + each.head for start, each in self.lines]

    def _next(self, offset: int) -> tuple[int, Series] | None:
        number = bisect_right(self.found, offset, key=_end)
        return self.found[number] if number < len(self.found) else None

    def series_around(self, offset: int) -> Series | None:
        found = self._next(offset)
        return found[1] if found and found[0] <= offset else None

    def series_from(self, offset: int) -> Series | None:
        """The one around the offset, less the members that a broken statement before it took."""
        start, series = self.found[bisect_right(self.found, offset, key=_end)]
        if start == offset:
            return series
        rest = next(find_series(self.path, self.source.text, offset, start + series.size), None)
        return rest[1] if rest and rest[0] == offset else None

    def may_affect(self, node: TreeNode) -> bool:
        """Whether the parser might have read the statement otherwise, had it seen all."""
        if self.lines and node.type not in ("set_data", "param_data"):
            before = bisect_left(self.lines, node.end_byte, key=itemgetter(0))
            start, lines = self.lines[before - 1]
            if before and start + lines.size > node.start_byte:
                return True
        if not self.found or (found := self._next(node.start_byte)) is None:
            return False
        text, end = self.source.text, node.end_byte
        return end > found[0] or (text[end - 1 : end] != b";" and skip_blank(text, end) >= found[0])


def _end(placed: tuple[int, Series]) -> int:
    return placed[0] + placed[1].size


def _moved(old: list[tuple[int, _Stretch]], change: Change) -> list[tuple[int, _Stretch]]:
    """Those that the change does not touch, where they are now."""
    first, end, shift = change.start, change.old_end, change.shift
    return [
        (start + shift if start > end else start, each)
        for start, each in old
        if start > end or start + each.size <= first
    ]


def _renewed(
    old: list[tuple[int, _Stretch]],
    text: bytes,
    change: Change,
    find: Callable[[bytes, int, int], Iterator[tuple[int, _Stretch]]],
) -> list[tuple[int, _Stretch]]:
    # A stretch later on the edited line may now be in a comment.
    line_end, kept = text.find(b"\n", change.new_end), _moved(old, change)
    before = [(start, each) for start, each in kept if start < change.start]
    after = [(start, each) for start, each in kept if start > line_end >= 0]
    low = before[-1][0] + before[-1][1].size if before else 0
    return [*before, *find(text, low, after[0][0] if after else len(text)), *after]
