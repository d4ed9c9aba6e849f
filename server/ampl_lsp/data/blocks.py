"""Stretches of equal records in a data statement, and the columns of cells that they spell."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import Cells, Rows, bits, by_part

Numbers = TypeVar("Numbers", int, Rows)


class Source(NamedTuple):
    """Where one key comes from: a template's token, an offset in the record, or a header row."""

    kind: Literal["template", "row", "column"]
    at: int


class Layout(NamedTuple):
    sources: tuple[Source, ...]
    stride: int  # Tokens in a record.
    first_value: int  # The values fill the record from this offset on.
    is_table: bool = False  # If not, each value belongs to another parameter.
    is_transposed: bool = False

    @property
    def width(self) -> int:
        return self.stride - self.first_value

    @property
    def row_keys(self) -> list[tuple[int, int]]:
        """The position and offset of each key that a record itself holds."""
        return [(n, source.at) for n, source in enumerate(self.sources) if source.kind == "row"]


class Block(NamedTuple):
    layout: Layout
    start: int
    records: int

    @property
    def end(self) -> int:
        return self.start + self.records * self.layout.stride

    @property
    def per_record(self) -> int:
        return self.layout.width if self.layout.is_table else 1

    def grid(self, cells: Cells) -> Cells:
        return cells[self.start : self.end].reshape(self.records, self.layout.stride)

    def keys(self, cells: Cells, position: int) -> Cells:
        """A key for each cell, shaped to broadcast over records and table columns."""
        kind, at = self.layout.sources[position]
        if kind == "row":
            return self.grid(cells)[:, at : at + 1]
        return cells[None, at : at + (self.per_record if kind == "column" else 1)]

    def values(self, cells: Cells, column: int) -> Cells:
        first = self.layout.first_value + column
        return self.grid(cells)[:, first : first + self.per_record]

    def key_token(self, cell: Numbers, position: int) -> Numbers:
        kind, at = self.layout.sources[position]
        if kind == "row":
            return self.start + cell // self.per_record * self.layout.stride + at
        return at + cell % (self.per_record if kind == "column" else 1)

    def value_token(self, cell: Numbers, column: int) -> Numbers:
        record, across = cell // self.per_record, cell % self.per_record
        return self.start + record * self.layout.stride + self.layout.first_value + across + column


class Entries:
    """What a statement gives to one set or parameter: a row for each cell that is not left out.

    `column` says which parameter of several; None takes the keys alone. `blank` is the bit
    pattern that leaves a cell out.
    """

    def __init__(
        self,
        tokens: Tokens,
        blocks: Sequence[Block],
        arity: int,
        column: int | None,
        blank: int | None,
    ) -> None:
        self.tokens, self.blocks, self.column, self.blank = tokens, blocks, column, blank
        self.arity = arity
        self._firsts = [0, *accumulate(block.records * block.per_record for block in blocks)]
        self._kept: Rows | None = None
        has_blank = blank is not None and any(piece.run.holds(blank) for piece in tokens.pieces)
        if has_blank and (left_out := bits(self.values) == blank).any():
            self._kept = np.flatnonzero(~left_out)
            self.values = self.values[self._kept]

    @cached_property
    def keys(self) -> list[Cells]:
        cells = self.tokens.cells
        every = (self._gather([b.keys(cells, n) for b in self.blocks]) for n in range(self.arity))
        return [column if self._kept is None else column[self._kept] for column in every]

    @cached_property
    def values(self) -> Cells:
        cells, blocks = self.tokens.cells, self.blocks
        if self.column is not None:
            return self._gather([block.values(cells, self.column) for block in blocks])
        if not any(block.layout.is_table for block in blocks):
            return np.zeros(self._firsts[-1])
        return self._gather(
            [b.values(cells, 0) if b.layout.is_table else np.zeros((1, 1)) for b in blocks]
        )

    def key_at(self, rows: Rows, position: int) -> Cells:
        """Like `keys[position][rows]`, but a few rows cost little however many there are."""
        if "keys" in vars(self) or self.tokens.is_better_joined(len(rows)):
            return self.keys[position][rows]
        return self._take(rows, partial(Block.key_token, position=position))

    def keys_at(self, rows: Rows) -> list[Cells]:
        return [self.key_at(rows, position) for position in range(self.arity)]

    def values_at(self, rows: Rows) -> Cells:
        if "values" in vars(self) or self.tokens.is_better_joined(len(rows)) or self.column is None:
            return self.values[rows]
        return self._take(rows, partial(Block.value_token, column=self.column))

    def _take(self, rows: Rows, tokens_of: Callable[..., Any]) -> Cells:
        cells = rows if self._kept is None else self._kept[rows]
        tokens = np.empty(len(cells), np.intp)
        for number, own in by_part(cells, self._firsts):
            tokens[own] = tokens_of(self.blocks[number], cells[own] - self._firsts[number])
        return self.tokens.take(tokens)

    def _gather(self, parts: list[Cells]) -> Cells:
        if len(parts) == 1 and parts[0].shape == (self._firsts[-1], 1):
            return parts[0][:, 0]
        whole = np.empty(self._firsts[-1])
        for part, block, first, end in zip(parts, self.blocks, self._firsts, self._firsts[1:]):
            whole[first:end].reshape(block.records, block.per_record)[:] = part
        return whole

    def __len__(self) -> int:
        return self._firsts[-1] if self._kept is None else len(self._kept)

    def first_row(self, block: int, record: int) -> int:
        """How many rows come before this record, with the block given by its number."""
        cell = self._firsts[block] + record * self.blocks[block].per_record
        return cell if self._kept is None else int(self._kept.searchsorted(cell))

    def locate(self, row: int) -> tuple[Block, int]:
        """The block of a row, and its cell there."""
        cell = row if self._kept is None else int(self._kept[row])
        number = bisect_right(self._firsts, cell) - 1
        return self.blocks[number], cell - self._firsts[number]

    def rows_of(self, block: Block) -> range:
        number = bisect_right(self.blocks, block.start, key=lambda each: each.start) - 1
        return range(self.first_row(number, 0), self.first_row(number, block.records))

    def key_token(self, row: int, position: int) -> int:
        block, cell = self.locate(row)
        return block.key_token(cell, position)

    def value_token(self, row: int) -> int | None:
        """None for a member of a list, which has only keys."""
        block, cell = self.locate(row)
        if self.column is None and not block.layout.is_table:
            return None
        return block.value_token(cell, self.column or 0)

    def record_tokens(self, row: int) -> tuple[int, int]:
        """The first and last of the tokens that are this row's own keys, or else its value."""
        block, cell = self.locate(row)
        own = [block.key_token(cell, position) for position, _ in block.layout.row_keys]
        return (own[0], own[-1]) if own else (block.value_token(cell, 0),) * 2
