"""Which items of a sequence stand unchanged in an older version of it, and where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ampl_lsp.text.cells import Cells, Rows, bits

_MOST_CHANGES = 200
_ANCHOR = 16
_SKIPS = (4, 32, 256, 2048)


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


def _common_start(first: Cells, second: Cells) -> int:
    size = min(len(first), len(second))
    unequal = bits(first[:size]) != bits(second[:size])
    return int(unequal.argmax()) if unequal.any() else size


def equal_cells(new: Cells, old: Cells) -> list[Match]:
    """Stretches that both have, in order. They need not be the longest possible."""
    head = _common_start(new, old)
    tail = _common_start(new[head:][::-1], old[head:][::-1])
    new, old = new[: len(new) - tail], old[: len(old) - tail]
    found, haystack = [Match(0, 0, head)], old[head:].tobytes()
    at = old_at = head
    while len(found) <= _MOST_CHANGES:
        # Where some cells from just past a change stand in the old version, both go on alike.
        for start in (at + skipped for skipped in _SKIPS if at + skipped + _ANCHOR <= len(new)):
            offset = haystack.find(new[start : start + _ANCHOR].tobytes(), 8 * (old_at - head))
            if offset >= 0 and offset % 8 == 0:
                break
        else:
            break
        old_start = head + offset // 8
        back = _common_start(new[at:start][::-1], old[old_at:old_start][::-1])
        size = _common_start(new[start:], old[old_start:])
        found.append(Match(start - back, old_start - back, back + size))
        at, old_at = start + size, old_start + size
    return [*found, Match(len(new), len(old), tail)]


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
