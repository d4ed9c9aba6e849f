"""The unit in which data is decoded, and in which an edit leaves it alone."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ampl_lsp import _native
from ampl_lsp.syntax import pasted
from ampl_lsp.text.cells import (
    UNKNOWN,
    Cells,
    bits,
)

T = TypeVar("T")

SHORTEST_REMEMBERED = 1000


class Run:
    """A stretch of data text, decoded once and shared by every version that has it."""

    def __init__(self, raw: bytes) -> None:
        self.raw: bytes | memoryview = raw
        self.text: bytes | memoryview = raw
        self.home: tuple[Cells, int] | None = None  # A column that holds its cells, and where.
        self.located: dict[int, list[int]] = {}  # A standing finding asks again at each keystroke.
        self._facts: dict[Hashable, Any] = {}
        self.strays: Sequence[pasted.Stray] = ()
        cells, marks, lines, unreadable, has_dots = _native.tokenize(raw)
        if unreadable or not raw.isascii() or (marks and b"ampl" in raw):
            self.text, self.strays = pasted.cleaned(raw, is_data=True)
            cells, marks, lines, unreadable, has_dots = _native.tokenize(self.text)
        self.patterns = np.frombuffer(cells, np.int64)
        self.marks = np.frombuffer(marks, np.int32)
        self.unreadable = unreadable
        self.has_dots = has_dots
        self.lines = lines  # Whether each token, and then the end, starts a line.
        meaningless = [stray.start for stray in self.strays if stray.meant is None]
        if meaningless and len(self.patterns):
            self.patterns = self.patterns.copy()
            beside = self.spans()[:, 1].searchsorted(meaningless).clip(max=len(self.cells) - 1)
            self.cells[np.setdiff1d(beside, self.marks)] = UNKNOWN

    @property
    def cells(self) -> Cells:
        return self.patterns.view(np.float64)

    def move_into(self, column: Cells, first: int) -> None:
        """So that its cells are held only once."""
        own = bits(column)[first : first + len(self.patterns)]
        own[:] = self.patterns
        self.patterns, self.home = own, (column, first)

    def share_text(self, view: memoryview) -> None:
        """Drops its copy for a view of the same bytes."""
        self.raw, self.text = view, view if self.text is self.raw else self.text

    def fact(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """What is learnt from a run alone need not be learnt again after an edit elsewhere."""
        if len(self.raw) < SHORTEST_REMEMBERED:
            return work_out()
        known: T | None = self._facts.get(key)
        if known is None:
            known = self._facts[key] = work_out()
        return known

    def holds(self, pattern: int) -> bool:
        return self.fact(pattern, lambda: bool((self.patterns == pattern).any()))

    def spans(self, most: int = sys.maxsize) -> NDArray[np.int32]:
        return np.frombuffer(_native.token_spans(bytes(self.text), most), np.int32).reshape(-1, 2)
