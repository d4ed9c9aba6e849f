"""One version of a file as a list of statements."""

from __future__ import annotations

import sys
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import overload

from tree_sitter import Tree

from ampl_lsp.syntax.builder import Builder, Units, mode_after
from ampl_lsp.syntax.expressions import DEEPEST_NESTING
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.syntax.parsers import Mode, parse
from ampl_lsp.syntax.retyping import retype
from ampl_lsp.syntax.series import Member, Series
from ampl_lsp.text.source import Change, Source


class Document:
    """`statements`, `starts` and `modes` count each member of a series; `units` does not."""

    def __init__(self, path: str, source: Source, mode: Mode, previous: Document | None) -> None:
        # Each level of nesting takes a few frames in each layer.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * DEEPEST_NESTING))
        self.path, self.source, self.mode = path, source, mode
        self.units = units = Units(path, source, mode)
        change = source.change_since(previous.source) if previous else Change(0, 0, units.end)
        old = previous._edited_tree(source, change) if previous else None
        if previous and retype(units, previous.units, change):
            units.tree = old
        elif mode != "text":
            if mode != "values":
                units.hidden.search(previous.units.hidden if previous else None, change)
                units.tree = parse(source.text, mode, old, units.hidden.shown())
            Builder(units, previous.units if previous else None, change).build()
        self.tree, self.findings, self.end = units.tree, units.findings, units.end
        self.statements: Sequence[Statement] = units.statements
        self.start_of: Mapping[Statement, int] = dict(zip(units.statements, units.starts))
        if any(isinstance(each, Series) for each in units.statements):
            self.statements, self.start_of = _Members(units.statements), _Starts(self.start_of)

    def _edited_tree(self, new: Source, change: Change) -> Tree | None:
        if self.tree is None:
            return None
        tree = self.tree.copy()
        old = self.source
        points = (
            old.position(change.start, "utf-8"),
            old.position(change.old_end, "utf-8"),
            new.position(change.new_end, "utf-8"),
        )
        tree.edit(*change, *points)
        return tree

    @cached_property
    def starts(self) -> list[int]:
        units = self.units
        if self.statements is units.statements:
            return units.starts
        starts: list[int] = []
        for unit, start in zip(units.statements, units.starts):
            starts += (unit.starts + start).tolist() if isinstance(unit, Series) else (start,)
        return starts

    @cached_property
    def modes(self) -> list[Mode]:
        """At the start of each statement."""
        units = self.units
        if self.statements is units.statements:
            return units.modes
        modes: list[Mode] = []
        for unit, mode in zip(units.statements, units.modes):
            modes += [mode] + [mode_after(unit, mode)] * (_count(unit) - 1)
        return modes

    def mode_before(self, number: int) -> Mode:
        """At the start of that statement or, past the last one, at the end."""
        if number < len(self.statements):
            return self.modes[number]
        units = self.units
        return mode_after(units.statements[-1], units.modes[-1]) if units.modes else self.mode

    def statement_from(self, offset: int) -> tuple[Statement, int] | None:
        """The last statement that starts at or before the offset, and its start."""
        number = bisect_right(self.units.starts, offset) - 1
        if number < 0:
            return None
        unit, start = self.units.statements[number], self.units.starts[number]
        if not isinstance(unit, Series):
            return unit, start
        inner = bisect_right(unit.starts.data, offset - start) - 1
        return unit.member(inner), start + unit.starts.item(inner)

    def statement_at(self, offset: int) -> Statement | None:
        """The statement that holds the offset or ends at it."""
        found = self.statement_from(offset)
        return found[0] if found and offset <= found[1] + found[0].size else None

    def statements_between(self, start: int, end: int) -> list[tuple[Statement, int]]:
        first = max(bisect_right(self.starts, start) - 1, 0)
        last = bisect_right(self.starts, end)
        found = zip(self.statements[first:last], self.starts[first:last])
        return [(statement, at) for statement, at in found if at + statement.size >= start]


def _count(unit: Statement) -> int:
    return len(unit) if isinstance(unit, Series) else 1


class _Members(Sequence[Statement]):
    def __init__(self, units: list[Statement]) -> None:
        self._units, self._firsts = units, [0, *accumulate(map(_count, units))]

    def __len__(self) -> int:
        return self._firsts[-1]

    @overload
    def __getitem__(self, number: int) -> Statement: ...
    @overload
    def __getitem__(self, number: slice) -> list[Statement]: ...
    def __getitem__(self, number: int | slice) -> Statement | list[Statement]:
        chosen = range(len(self))[number]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        at = bisect_right(self._firsts, chosen) - 1
        unit = self._units[at]
        return unit.member(chosen - self._firsts[at]) if isinstance(unit, Series) else unit


class _Starts(Mapping[Statement, int]):
    """It lists the units, and also answers for their members."""

    def __init__(self, of_units: Mapping[Statement, int]) -> None:
        self._of_units = of_units

    def __getitem__(self, statement: Statement) -> int:
        if isinstance(statement, Member):
            series = statement.series
            return self._of_units[series] + series.starts.item(statement.number)
        return self._of_units[statement]

    def __iter__(self) -> Iterator[Statement]:
        return iter(self._of_units)

    def __len__(self) -> int:
        return len(self._of_units)
