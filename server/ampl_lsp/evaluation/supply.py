"""What data statements and `let` have given to an entity, in order, and the table that results."""

from __future__ import annotations

import copy
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.layers import ANY_DECLARATION, ANY_VALUES, REOPENED, Layer, SeriesLayer
from ampl_lsp.evaluation.set_families import NO_SETS, Family, Listed, Sets, joined
from ampl_lsp.model.terms import Term
from ampl_lsp.text.cells import UNKNOWN, Cells, Mask, Rows, by_part, rows_with
from ampl_lsp.text.row_index import RowIndex

MOST_FAULTY_LAYERS = 200


class Table:
    """Values by key. For a set each value is a number in `family`."""

    def __init__(
        self,
        keys: Sequence[Cells],
        values: Cells,
        family: Family = NO_SETS,
        index: RowIndex | None = None,
    ) -> None:
        self._keys, self._values, self.family, self.count = keys, values, family, len(values)
        self._index = index or RowIndex(keys, len(values))

    @property
    def keys(self) -> Sequence[Cells]:
        return self._keys

    @property
    def values(self) -> Cells:
        return self._values

    @property
    def index(self) -> RowIndex:
        return self._index

    def with_values(self, values: Cells, family: Family | None = None) -> Table:
        return Table(self.keys, values, family or self.family, self.index)

    def find(self, keys: Sequence[Cells], count: int) -> Rows:
        """For each key a row that has it, or -1."""
        return self._index.find(keys, count)

    def keys_with(self, others: Mapping[int, Cells], position: int) -> Cells:
        """What stands at the position in the rows that have these other keys, in any order."""
        return self.keys[position][rows_with(self.keys, others)]

    @cached_property
    def holds_infinity(self) -> bool:
        return bool(np.isinf(self.values).any())

    def at(self, rows: Rows) -> Cells:
        """Row -1 is unknown."""
        if not self.count:
            return np.full(len(rows), UNKNOWN)
        cells = self.values[rows]
        cells[rows < 0] = UNKNOWN
        return cells

    def sets(self, numbers: Cells) -> Sets:
        return Sets(self.family, np.where(np.isnan(numbers), -1, numbers).astype(np.intp))


class _Columns(NamedTuple):
    keys: list[Cells]
    values: Cells
    members: list[Cells]
    is_data: Mask


class Stack:
    """Layers end to end, as they were given: keys may repeat, and nothing is checked."""

    def __init__(self, arity: int, dim: int, layers: Sequence[Layer], below: Stack | None) -> None:
        self._arity, self._dim = arity, max(dim, 0)
        self.layers: list[Layer] = [*below.layers, *layers] if below else list(layers)
        # The first row of each layer, then the total.
        self.firsts: list[int] = below.firsts[:-1] if below else []
        self.firsts += accumulate((x.count for x in layers), initial=below.count if below else 0)
        self.data: list[Layer] = [*(below.data if below else ()), *(x for x in layers if x.is_data)]
        self.is_whole: bool = all(x.is_whole for x in layers) and (not below or below.is_whole)
        # Rows before this one may have been overwritten by something unknown.
        self.first_sure: int = below.first_sure if below else 0
        self.reopened: int = below.reopened if below else 0  # Rows before it count as no data.
        self.default: Term | None = below.default if below else None
        for layer, first in zip(layers, self.firsts[-len(layers) - 1 :]):
            self.default = layer.default or self.default
            if layer is ANY_VALUES or layer is ANY_DECLARATION:
                self.first_sure = first
            elif layer is REOPENED:
                self.reopened = first
        known: _Columns | None = below._columns if below else None
        self._columns: _Columns | None = self._joined(known, layers) if known else None

    @property
    def count(self) -> int:
        return self.firsts[-1]

    def _joined(self, below: _Columns | None, layers: Sequence[Layer]) -> _Columns:
        flags = [np.full(layer.count, layer.is_data) for layer in layers]
        is_data = np.concatenate([below.is_data if below else np.zeros(0, bool), *flags])
        is_data[: self.reopened] = False
        parts: list[Layer | _Columns] = [below] if below and len(below.values) else []
        parts += [layer for layer in layers if layer.count]
        return _Columns(
            joined([part.keys for part in parts], self._arity),
            joined([[part.values] for part in parts], 1)[0],
            joined([part.members for part in parts], self._dim),
            is_data,
        )

    @property
    def _all(self) -> _Columns:
        if self._columns is None:
            self._columns = self._joined(None, self.layers)
        return self._columns

    @property
    def keys(self) -> list[Cells]:
        return self._all.keys

    @property
    def values(self) -> Cells:
        return self._all.values

    @property
    def is_data(self) -> Mask:
        return self._all.is_data

    def keys_at(self, rows: Rows) -> list[Cells]:
        """It does not join the layers. The rows are in order."""
        if self._columns:
            return [column[rows] for column in self._columns.keys]
        return joined([layer.keys_at(own) for layer, own in self._divided(rows)], self._arity)

    def excerpt(self, rows: Rows) -> Stack:
        """Just these rows of a parameter, which are in order, under the same layers."""
        assert not self.first_sure and not self.reopened
        part = copy.copy(self)
        part.firsts = rows.searchsorted(self.firsts).tolist()
        (values,) = joined([[layer.values_at(own)] for layer, own in self._divided(rows)], 1)
        is_data = np.repeat([layer.is_data for layer in self.layers], np.diff(part.firsts))
        part._columns = _Columns(self.keys_at(rows), values, [], is_data)
        return part

    def _divided(self, rows: Rows) -> Iterator[tuple[Layer, Rows]]:
        for number, own in by_part(rows, self.firsts):
            yield self.layers[number], rows[own] - self.firsts[number]

    def locate(self, row: int) -> tuple[Layer, int]:
        number = bisect_right(self.firsts, row) - 1
        return self.layers[number], row - self.firsts[number]

    def by_layer(self, rows: Rows, firsts: Sequence[int]) -> Iterator[tuple[Layer, int, Rows]]:
        """Each layer that has some of the rows, its first row, and those rows counted from it."""
        starts, done = np.array(firsts), 0
        for _ in range(MOST_FAULTY_LAYERS):
            if done == len(rows):
                return
            number = int(starts.searchsorted(rows[done], "right")) - 1
            first, end = int(starts[number]), int(rows.searchsorted(starts[number + 1]))
            yield self.layers[number], first, rows[done:end] - first if first else rows[done:end]
            done = end

    def split_at(self, rows: Rows) -> list[Layer]:
        """Its layers, with each of these rows of a series on its own. The rows are in order."""
        edges = rows.searchsorted(self.firsts).tolist()
        layers: list[Layer] = []
        for layer, first, start, end in zip(self.layers, self.firsts, edges, edges[1:]):
            if isinstance(layer, SeriesLayer) and start < end:
                layers += layer.split((rows[start:end] - first).tolist())
            else:
                layers.append(layer)
        return layers

    def overwritten(self, earlier: Rows, later: Rows) -> Mask:
        """Whether each later row replaces the earlier one, rather than repeats it."""
        flags = np.array([layer.overwrites for layer in self.layers])
        old, new = (np.searchsorted(self.firsts, rows, "right") - 1 for rows in (earlier, later))
        replaces: Mask = (old != new) & (flags[old] | flags[new])
        return replaces

    def family(self) -> Listed:
        return Listed(np.nan_to_num(self.values).astype(np.intp), self._all.members)


class Supply:
    """The layers of an entity as a chain, so that adding one copies nothing."""

    __slots__ = ("_stack", "below", "is_doubted", "layer", "size")

    def __init__(self, below: Supply | None, layer: Layer) -> None:
        self.below, self.layer = below, layer
        self.size: int = layer.count + sum(map(len, layer.members))
        self.size += below.size if below else 0
        self.is_doubted: bool = layer is ANY_DECLARATION or bool(below and below.is_doubted)
        self._stack: Stack | None = None

    def stack(self, arity: int, dim: int) -> Stack:
        layers: list[Layer] = []
        supply: Supply | None = self
        while supply and (below := supply._stack) is None:
            layers.append(supply.layer)
            supply = supply.below
        if supply is self and below:
            return below
        stack = self._stack = Stack(arity, dim, layers[::-1], below if supply else None)
        if supply:
            supply._stack = None  # A run of `let` commands would otherwise keep a copy each.
        return stack
