"""Which items of a sequence stand unchanged in an older version of it, and where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ampl_lsp.text.cells import Cells, Rows, bits

_MOST_SINGLE_CHANGES = 100


class Match(NamedTuple):
    new: int
    old: int
    size: int

    def moved(self, new: int, old: int) -> Match:
        return Match(self.new + new, self.old + old, self.size)


def merged(matches: Iterable[Match]) -> list[Match]:
    """Without empty ones, and with those that adjoin in both versions as one."""
    found: list[Match] = []
    for new, old, size in matches:
        if found and new - found[-1].new == old - found[-1].old == found[-1].size:
            found[-1] = Match(found[-1].new, found[-1].old, found[-1].size + size)
        elif size:
            found.append(Match(new, old, size))
    return found


def equal_cells(new: Cells, old: Cells) -> list[Match]:
    """Their common start and end or, if only some cells were replaced, all between those."""
    size = min(len(new), len(old))
    unequal = bits(new[:size]) != bits(old[:size])
    if len(new) == len(old) and np.count_nonzero(unequal) <= _MOST_SINGLE_CHANGES:
        edges = [-1, *np.flatnonzero(unequal).tolist(), size]
        return [Match(low + 1, low + 1, high - low - 1) for low, high in pairwise(edges)]
    head = int(unequal.argmax()) if unequal.any() else size
    unequal = (bits(new[len(new) - size + head :]) != bits(old[len(old) - size + head :]))[::-1]
    tail = int(unequal.argmax()) if unequal.any() else size - head
    return [Match(0, 0, head), Match(len(new) - tail, len(old) - tail, tail)]


class Matching:
    """Matches are in the same order in both versions. -1 stands for no item."""

    def __init__(self, matches: Iterable[Match]) -> None:
        # The empty first one is what an item before all others falls into.
        every = np.array([Match(-1, -1, 0), *merged(matches)])
        self._new, self._old, self._sizes = (np.ascontiguousarray(column) for column in every.T)
        self.total = int(self._sizes.sum())

    def to_old(self, items: Rows) -> Rows:
        return self._mapped(items, self._new, self._old)

    def to_new(self, items: Rows) -> Rows:
        return self._mapped(items, self._old, self._new)

    def added(self, count: int) -> Rows:
        """`count` is the length of the new version."""
        return np.concatenate(list(self._gaps(self._new, count)))

    def dropped(self, count: int) -> Rows:
        """`count` is the length of the old version."""
        return np.concatenate(list(self._gaps(self._old, count)))

    def _mapped(self, items: Rows, starts: Rows, others: Rows) -> Rows:
        number = starts.searchsorted(items, "right") - 1
        inner = items - starts[number]
        return np.where(inner < self._sizes[number], others[number] + inner, -1)

    def _gaps(self, starts: Rows, count: int) -> Iterator[Rows]:
        ends = (starts + self._sizes)[1:].tolist()
        return map(np.arange, [0, *ends], [*starts[1:].tolist(), count])
