"""Columns of cells as a data statement, so that they meet the same checks by the same code."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.given import DataLayer, Given
from ampl_lsp.data.head import Head, Target
from ampl_lsp.model.terms import EntityUse
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.runs import Run
from ampl_lsp.syntax.tokens import Piece, Tokens
from ampl_lsp.tables.fields import Fields, StandIn
from ampl_lsp.text.cells import DOT_BITS, Cells, Mask, Rows, bits, data_text, to_cells
from ampl_lsp.text.row_index import RowIndex


class Strip(NamedTuple):
    """Cells, and where each stands."""

    cells: Cells
    place: Callable[[int], Place]

    def take(self, rows: Rows) -> Strip:
        place = self.place
        return Strip(self.cells[rows], lambda row: place(int(rows[row])))


def written(fields: Fields, numbers: Rows) -> Strip:
    return Strip(fields.cells(numbers), lambda row: fields.place(int(numbers[row])))


def computed(cells: Cells, term: Place) -> Strip:
    """Cells that an expression gives. They are shown at it, but an edit of it would not do."""
    place = StandIn(term.statement.path, lambda _: (term, "")).place(0, 0)
    return Strip(cells, lambda _: place)


class TableTokens(Tokens):
    """The head, and then a record on each line."""

    __slots__ = ("_head", "_strips", "fields")

    def __init__(self, fields: Fields, head: Sequence[Strip], strips: Sequence[Strip]) -> None:
        self.fields = fields
        self._head, self._strips = [each.place for each in head], [each.place for each in strips]
        body = np.column_stack([strip.cells for strip in strips]).ravel()
        run = Run(b"")
        run.patterns = bits(np.concatenate([*(each.cells for each in head), body]))
        record = b"\1".ljust(len(strips), b"\0")
        run.lines = bytes(len(head)) + record * len(strips[0].cells) + b"\1"
        super().__init__([Piece(fields.statement, 0, run)])

    def _place(self, token: int) -> Place:
        if token < len(self._head):
            return self._head[token](0)
        row, column = divmod(token - len(self._head), len(self._strips))
        return self._strips[column](row)

    def place(self, token: int, last: int | None = None) -> Place:
        """In the file, columns may stand in any order."""
        places = [
            self._place(each) for each in {token, *range(token, last or 0)[:60], last or token}
        ]
        own = [each for each in places if each.statement is self.fields.statement]
        if not own:
            return self._place(token)
        return min(own, key=_start)._replace(end=max(each.end for each in own))

    def text(self, token: int) -> str:
        member = self.member(token)
        return "." if member is None else data_text(member)

    def gap_after(self, token: int) -> bytes:
        return b" "

    def between(self, statement: Statement, start: int, end: int) -> list[tuple[int, int, int]]:
        return []


def _start(place: Place) -> int:
    return place.start


class Values(NamedTuple):
    """What one parameter gets. `heading` is where a lacking value is reported."""

    use: EntityUse
    strip: Strip
    heading: Place


class Members(NamedTuple):
    """A set that gets the keys as its members."""

    use: EntityUse
    subscripts: Sequence[Strip]
    heading: Place


def given(
    fields: Fields,
    keys: Sequence[Strip],
    members: Members | None,
    values: Sequence[Values],
    *,
    is_whole: bool = True,
    overwrites: bool = True,
) -> Given:
    head: list[Strip] = []
    key_set = _target(members.use, members.subscripts, head) if members else None
    params = tuple(_target(each.use, (), head) for each in values)
    parts: list[Members | Values] = [members, *values] if members else [*values]
    tokens = TableTokens(fields, head, [*keys, *(each.strip for each in values)])
    entities = [part.use.entity for part in parts]
    result = Given(
        fields.statement, tokens, Head(key_set, params, None, len(head)), entities, DOT_BITS
    )
    for part, (_, layer) in zip(parts, result.layers):
        if isinstance(layer, DataLayer):
            layer.place, layer.overwrites = part.heading, overwrites
            layer.is_whole &= is_whole
    return result


def _target(use: EntityUse, subscripts: Sequence[Strip], head: list[Strip]) -> Target:
    name, token = use.entity.name, len(head)
    place = use.place._replace(end=use.place.start + len(name.encode()))
    head += [Strip(to_cells([name]), lambda _: place), *subscripts]
    return Target(name, token, place, use.suffix or "", range(token + 1, len(head)))


def is_missing(cells: Cells) -> Mask:
    missing: Mask = bits(cells) == DOT_BITS
    return missing


def last_of_each(keys: Sequence[Strip], values: Strip) -> Rows:
    """The rows that count where a key may get a value many times."""
    rows = np.flatnonzero(~is_missing(values.cells))[::-1]
    return rows[RowIndex([key.cells[rows] for key in keys], len(rows)).distinct()][::-1]
