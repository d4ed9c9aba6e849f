"""What one data statement or `let` gives to one set or parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ampl_lsp.model.terms import Term
from ampl_lsp.syntax.findings import Place
from ampl_lsp.text.cells import Cells, Rows


class Layer:
    """Keys with a value each. For a set, the values are sizes and `members` lists them all."""

    is_data = False
    overwrites = False  # A table or `read` may replace values, and have its own replaced.
    default: Term | None = None

    def __init__(
        self, keys: Sequence[Cells], values: Cells, members: Sequence[Cells] = (), *, is_whole: bool
    ) -> None:
        self.keys, self.values, self.members, self.count = keys, values, members, len(values)
        self.is_whole = is_whole  # If not, it may have meant to give more.
        self.place: Place | None = None

    def keys_at(self, rows: Rows) -> list[Cells]:
        return [column[rows] for column in self.keys]

    def values_at(self, rows: Rows) -> Cells:
        return self.values[rows]


# Anything may have been assigned.
ANY_VALUES = Layer((), np.zeros(0), is_whole=False)


# Gaps may have been filled.
MORE_VALUES = Layer((), np.zeros(0), is_whole=False)


# After `update data`, what was given may be given again.
REOPENED = Layer((), np.zeros(0), is_whole=True)


# The declaration itself may have changed.
ANY_DECLARATION = Layer((), np.zeros(0), is_whole=False)


class SeriesLayer(Layer):
    """What many statements give, a row each. `alone` makes the layer of one of them."""

    def __init__(
        self,
        keys: Sequence[Cells],
        values: Cells,
        members: Sequence[Cells],
        alone: Callable[[int], Layer],
    ) -> None:
        super().__init__(keys, values, members, is_whole=True)
        self.is_data, self.alone = bool(members), alone

    def split(self, rows: Iterable[int]) -> Iterator[Layer]:
        """The same values, with each of these rows, in order, as a layer of its own."""
        done = 0
        for row in rows:
            yield from self._part(done, row)
            yield self.alone(row)
            done = row + 1
        yield from self._part(done, len(self.values))

    def _part(self, start: int, end: int) -> Iterator[Layer]:
        if start < end:
            own = (
                slice(int(self.values[:start].sum()), int(self.values[:end].sum()))
                if self.members
                else slice(0)
            )
            yield SeriesLayer(
                [column[start:end] for column in self.keys],
                self.values[start:end],
                [column[own] for column in self.members],
                lambda row: self.alone(start + row),
            )
