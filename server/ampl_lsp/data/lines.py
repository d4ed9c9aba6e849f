"""The lines of a long segment. What each run has of them is counted once."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import partial
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.layout import Segment
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import Rows

MOST_ODD_LINES = 200


class _Starts(NamedTuple):
    """Of the lines that start in one stretch, with tokens and lines counted from there."""

    total: int
    first: int
    last: int
    odd: list[int]  # Among all but the last.


class Lines:
    """`odd` has the lines that hold no whole number of records; if there are many, only some."""

    def __init__(self, tokens: Tokens, segment: Segment) -> None:
        self._tokens, self._segment = tokens, segment
        self.count = 0
        self.odd: list[int] = []
        self._edges: list[int] = []  # The first token of each stretch, then the end.
        self._numbers: list[int] = []  # How many lines start before each stretch.
        stride, last, is_broken = segment.layout.stride, segment.start, True
        for run, low, high, at in tokens.stretches(segment.start, segment.end):
            if low < high:
                key = "lines", low, high, stride, is_broken
                own = run.fact(key, partial(self._starts, at, at + high - low))
                self._edges.append(at)
                self._numbers.append(self.count)
                if own.total:
                    if (at + own.first - last) % stride:
                        self.odd.append(self.count - 1)
                    self.odd += [self.count + line for line in own.odd] if own.odd else ()
                    self.count, last = self.count + own.total, at + own.last
            is_broken = bool(run.lines[-1]) or (is_broken and low == high)
        self._edges.append(segment.end)
        if (segment.end - last) % stride:
            self.odd.append(self.count - 1)

    def _firsts(self, start: int, end: int) -> Rows:
        starts_line = self._tokens.starts_line(start, end)
        starts_line[0] |= start == self._segment.start
        return np.flatnonzero(starts_line)

    def _starts(self, start: int, end: int) -> _Starts:
        if not len(firsts := self._firsts(start, end)):
            return _Starts(0, 0, 0, [])
        lengths, stride = np.diff(firsts), self._segment.layout.stride
        odd = np.flatnonzero(lengths != stride)
        odd = odd[lengths[odd] % stride > 0][: MOST_ODD_LINES + 1]
        return _Starts(len(firsts), int(firsts[0]), int(firsts[-1]), odd.tolist())

    def edges(self, low: int, high: int) -> Rows:
        """The first token of each of these lines, and then the token after them."""
        low, high = max(low, 0), min(high, self.count)
        first, last = bisect_right(self._numbers, low) - 1, bisect_left(self._numbers, high + 1)
        start, skipped = self._edges[first], self._numbers[first]
        firsts = np.append(self._firsts(start, self._edges[last]) + start, self._segment.end)
        return firsts[low - skipped : high + 1 - skipped]
