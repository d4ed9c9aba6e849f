"""Long stretches of plain statements, as programs write them, held as columns.

A statement in one is its *member*. It becomes an object when something asks for it, and is
parsed when something asks for its node. native/series.c says which statements are plain.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cache, cached_property, lru_cache
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray
from tree_sitter import Node as TreeNode

from ampl_lsp import _native
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.data_statements import RunCache, read_data
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.keywords import (
    DECLARATION_KINDS,
    RESERVED_IN_AMPL,
    RESERVED_IN_MATHPROG,
    STATEMENT_WORDS,
)
from ampl_lsp.syntax.parsers import grammar_words, parse, parse_whole, top_nodes
from ampl_lsp.syntax.recovery import read_node
from ampl_lsp.syntax.statements import StatementReader
from ampl_lsp.syntax.vocabulary import Kind, SeriesKeyword
from ampl_lsp.text.cells import Cells, Rows, string_bits
from ampl_lsp.text.source import Change

FEWEST_MEMBERS = 16
_MOST_BYTES = 1 << 16  # An edit reads this much again.

_MENTION = [(field, "i8") for field in ("member", "start", "name", "first", "subscripts")]
_MEMBER = [("start", "i8"), ("end", "i8"), ("head", _MENTION), ("values", "i8"), ("width", "i8")]

Records = NDArray[Any]


def _read_alone(statement: Statement, root: TreeNode) -> None:
    read_node(statement, StatementReader(statement.text, int), list(top_nodes(root)))


class Member(Statement):
    __slots__ = ("number", "series")

    def __init__(self, series: Series, number: int) -> None:
        self.series, self.number = series, number
        start, end = series.starts.item(number), series.ends.item(number)
        super().__init__(
            series.path, b"" if series.keyword == "set" else series.raw[start:end], end - start
        )

    def __getattr__(self, name: str) -> nodes.Node:
        if name != "node":
            raise AttributeError(name)
        if self.text:
            _read_alone(self, parse(self.text, "model").root_node)
        else:
            start = self.series.starts.item(self.number)
            runs = RunCache(self.series.raw, (), Change(0, 0, 0))
            read_data(self, runs.plan(None, start, start + self.size, 0, False))
        return self.node


class Series(Statement):
    """`heads` are the names that its members declare or assign, and `mentions` those they use."""

    def __init__(
        self, path: str, text: bytes, found: tuple[int, bytes, bytes, bytes, bytes]
    ) -> None:
        kind, members, mentions, cells, shapes = found
        self.records: Records = np.frombuffer(members, _MEMBER)
        self.heads: Records = self.records["head"]
        self.mentions: Records = np.frombuffer(mentions, _MENTION)
        self.cells: Cells = np.frombuffer(cells)
        self.found_at: int = self.records["start"].item(0)  # The records' offsets include it.
        self.starts: Rows = self.records["start"] - self.found_at
        self.ends: Rows = self.records["end"] - self.found_at
        super().__init__(path, b"", self.ends.item(-1))
        self.raw = text[self.found_at : self.found_at + self.size]
        self.keyword: SeriesKeyword = get_args(SeriesKeyword)[kind]
        self.node = nodes.Series(self.keyword)
        self.shapes = [_shared(shape) for shape in shapes.splitlines()]
        self.is_mathprog = any(
            each and each.is_mathprog for each in map(shape_statement, set(self.shapes))
        )
        self._members: dict[int, Member] = {}

    def __len__(self) -> int:
        return len(self.starts)

    def member(self, number: int) -> Member:
        return self._members.get(number) or self._members.setdefault(number, Member(self, number))

    @cached_property
    def head_names(self) -> list[str]:
        return _native.spellings(self.heads["name"].tobytes())

    @cached_property
    def used_names(self) -> tuple[list[str], Rows]:
        """The distinct names that it looks up, and which of them each of `uses` has."""
        names, which = np.unique(self.uses["name"], return_inverse=True)
        return _native.spellings(names.tobytes()), which

    @property
    def uses(self) -> Records:
        return self.mentions if self.keyword == "declare" else self.heads

    @cached_property
    def declared_at(self) -> dict[str, Place]:
        starts = (self.heads["start"] - self.found_at).tolist()
        pairs = reversed(list(zip(self.head_names, starts))) if self.keyword == "declare" else ()
        return {name: Place(self, start, start + len(name)) for name, start in pairs}

    def shapes_with(self, parameters: Collection[str]) -> list[bytes]:
        """Given that these names are parameters. It is empty for a member that then has none."""
        if not parameters:
            return self.shapes
        names, size = _sorted_cells(parameters), self.size
        found = _native.find_series(self.raw, 0, size, _keywords(), names, 1, size + 1)
        assert found is not None
        return found[-1].splitlines()

    def declared_kinds(self) -> Iterator[tuple[str, Kind]]:
        kinds = {shape: DECLARATION_KINDS[shape.split()[0].decode()] for shape in set(self.shapes)}
        return zip(self.head_names, map(kinds.__getitem__, self.shapes))

    def places_of(self, mentions: Records, name: str) -> Iterator[Place]:
        starts = mentions["start"] - self.found_at - self.starts[mentions["member"]]
        for number, start in zip(mentions["member"].tolist(), starts.tolist()):
            yield Place(self.member(number), start, start + len(name))

    def keys(self, mentions: Records, arity: int) -> list[Cells]:
        return [self.cells[mentions["first"] + position] for position in range(arity)]

    def holding(self, cell: float) -> list[int]:
        """The members in which this literal is a subscript or a value."""
        found = np.flatnonzero(self.cells.view(np.int64) == np.array(cell).view(np.int64))
        numbers: list[int] = np.unique(
            self.heads["first"].searchsorted(found, "right") - 1
        ).tolist()
        return numbers


def unit_of(statement: Statement) -> Statement:
    return statement.series if isinstance(statement, Member) else statement


@lru_cache(maxsize=4096)
def _shared(shape: bytes) -> bytes:
    return shape


@lru_cache(maxsize=4096)
def shape_statement(shape: bytes) -> Statement | None:
    """None if it does not parse."""
    if (root := parse_whole(shape)) is None:
        return None
    statement = Statement("", shape, len(shape))
    _read_alone(statement, root)
    return statement


@cache
def _keywords() -> bytes:
    words = grammar_words() | STATEMENT_WORDS | RESERVED_IN_AMPL | RESERVED_IN_MATHPROG
    return _sorted_cells(words)


def _sorted_cells(words: Iterable[str]) -> bytes:
    return np.array(sorted(map(string_bits, words)), np.int64).tobytes()


def find_series(path: str, text: bytes, start: int, end: int) -> Iterator[tuple[int, Series]]:
    """Each with its start. `start` must not lie inside a `#` comment."""
    while found := _native.find_series(
        text, start, end, _keywords(), b"", FEWEST_MEMBERS, _MOST_BYTES
    ):
        series = Series(path, text, found)
        base = series.found_at
        if all(map(shape_statement, set(series.shapes))):
            yield base, series
        else:
            broken = [n for n, shape in enumerate(series.shapes) if not shape_statement(shape)]
            lows, highs = (
                [0, *series.ends[broken].tolist()],
                [*series.starts[broken].tolist(), series.size],
            )
            for low, high in zip(lows, highs):
                yield from find_series(path, text, base + low, base + high)
        start = base + series.size
