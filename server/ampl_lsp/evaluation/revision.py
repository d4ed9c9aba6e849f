"""A large parameter as an earlier version that was settled in full, and the rows that differ.

A row's faults depend only on its own cells and on the rows with the same key. So it is enough to
settle the new rows, those that were faulty, and those that share a key with either.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from ampl_lsp.data.comparing import same_rows
from ampl_lsp.data.given import DataLayer
from ampl_lsp.data.layers import SeriesLayer
from ampl_lsp.evaluation import faults
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.set_families import NO_SETS, joined
from ampl_lsp.evaluation.supply import Stack, Table
from ampl_lsp.text.cells import Cells, Rows, is_unknown, rows_with
from ampl_lsp.text.matching import Match, Matching
from ampl_lsp.text.row_index import RowIndex

LARGEST_SHARE = 1 / 32  # Of the rows. Beyond it all are settled, and become the next basis.


class Revision:
    """`rows` are those to settle."""

    def __init__(self, basis: Settled, stack: Stack, matching: Matching, doubtful: Rows) -> None:
        self.basis, self.stack, self.matching = basis, stack, matching
        added = matching.added(stack.count)
        twins = basis.table.find(stack.keys_at(added), len(added))
        kept = matching.to_new(np.concatenate((doubtful, twins)))
        self.rows: Rows = np.union1d(added, kept[kept >= 0])
        self.excerpt = stack.excerpt(self.rows)

    @cached_property
    def replaced(self) -> Rows:
        """The rows of the basis that were dropped, or are settled again."""
        old = self.matching.to_old(self.rows)
        return np.union1d(self.matching.dropped(self.basis.stack.count), old[old >= 0])

    @cached_property
    def changed_keys(self) -> list[Cells]:
        """Every key that may not have the value that it has in the basis."""
        old = self.basis.stack.keys_at(self.replaced)
        return joined([self.excerpt.keys, old], len(old))

    def completed(self, part: Settled) -> Settled:
        """From the result for the excerpt."""
        return part._replace(
            table=RevisedTable(self, part.table),
            written=RevisedTable(self, part.written),
            stack=self.stack,
            valid_keys=part.valid_keys + self.stack.count - len(self.rows),
            is_unknown=part.is_unknown and self.stack.count == len(self.rows),
            faults=tuple(map(self._in_place, part.faults)),
            unchecked=None,
        )

    def _in_place(self, fault: faults.Fault) -> faults.Fault:
        if isinstance(fault, faults.RepeatedKeys):
            return faults.RepeatedKeys(self.rows[fault.rows], self.rows[fault.earliest])
        if isinstance(fault, LimitReached):
            return fault
        return fault._replace(rows=self.rows[fault.rows])


def note_basis(state: EntityState, settled: Settled) -> None:
    """For a state that was settled in full."""
    is_cut_short = any(isinstance(fault, LimitReached) for fault in settled.faults)
    if state.history and not is_cut_short and _is_revisable(state, settled.stack):
        state.history.basis = state, settled


def revision_of(state: EntityState, stack: Stack) -> Revision | None:
    if not (state.history and (known := state.history.basis) and _is_revisable(state, stack)):
        return None
    earlier, basis = known
    if earlier.uses != state.uses or earlier.is_mathprog != state.is_mathprog:
        return None
    doubtful = earlier.fact("doubtful rows", lambda _: _doubtful_rows(basis.table))
    most = LARGEST_SHARE * stack.count - len(doubtful)
    if most < 0 or len(stack.layers) != len(basis.stack.layers):
        return None
    matching = Matching(_same_rows(stack, basis.stack))
    if stack.count + basis.stack.count - 2 * matching.total > 2 * most:
        return None
    return Revision(basis, stack, matching, doubtful)


def _is_revisable(state: EntityState, stack: Stack) -> bool:
    """Whether its rows are independent of each other, but for equal keys."""
    entity = state.entity
    return (
        entity.kind == "param"
        and bool(entity.arity)
        and not (entity.is_recursive or state.is_doubted or stack.first_sure or stack.reopened)
        and not any(isinstance(layer, SeriesLayer) for layer in stack.layers)
    )


def _doubtful_rows(table: Table) -> Rows:
    doubtful = is_unknown(table.values)
    if (first_equal := table.index.first_equal) is not None:
        repeats = np.flatnonzero(first_equal != np.arange(table.count))
        doubtful[repeats] = doubtful[first_equal[repeats]] = True
    return np.flatnonzero(doubtful)


def _same_rows(new: Stack, old: Stack) -> Iterator[Match]:
    for layer, first, was, old_first in zip(new.layers, new.firsts, old.layers, old.firsts):
        if layer is was:
            yield Match(first, old_first, layer.count)
        elif isinstance(layer, DataLayer) and isinstance(was, DataLayer):
            yield from (
                each.moved(first, old_first) for each in same_rows(layer.entries, was.entries)
            )


class RevisedTable(Table):
    """Its columns are put together only for those who need all of them."""

    def __init__(self, revision: Revision, part: Table) -> None:
        self.revision, self._part, self._basis = revision, part, revision.basis.table
        self.count, self.family = revision.stack.count, NO_SETS

    @cached_property
    def _whole(self) -> Table:
        values = self.revision.stack.values.copy()
        values[self.revision.rows] = self._part.values
        return Table(self.revision.stack.keys, values)

    @property
    def keys(self) -> list[Cells]:
        return self.revision.stack.keys

    @property
    def values(self) -> Cells:
        return self._whole.values

    @property
    def index(self) -> RowIndex:
        return self._whole.index

    def find(self, keys: Sequence[Cells], count: int) -> Rows:
        rows = self.revision.matching.to_new(self._basis.find(keys, count))
        own = self._part.find(keys, count)
        rows[own >= 0] = self.revision.rows[own[own >= 0]]
        return rows

    def at(self, rows: Rows) -> Cells:
        cells, settled = self._basis.at(self.revision.matching.to_old(rows)), self.revision.rows
        if len(settled):
            own = settled.searchsorted(rows).clip(max=len(settled) - 1)
            is_own = settled[own] == rows
            cells[is_own] = self._part.values[own[is_own]]
        return cells

    def keys_with(self, others: Mapping[int, Cells], position: int) -> Cells:
        old, is_kept = rows_with(self._basis.keys, others), np.ones(self._basis.count, bool)
        is_kept[self.revision.replaced] = False
        kept = self._basis.keys[position][old][is_kept[old]]
        return np.concatenate((kept, self._part.keys_with(others, position)))

    @cached_property
    def holds_infinity(self) -> bool:
        return self._part.holds_infinity or (
            self._basis.holds_infinity and self._whole.holds_infinity
        )
