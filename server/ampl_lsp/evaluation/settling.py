"""Holding what was given against its declaration. What contradicts it becomes unknown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.data.layers import SeriesLayer
from ampl_lsp.evaluation import faults, restrictions
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.indexing import keyed
from ampl_lsp.evaluation.labels import invalid_rows
from ampl_lsp.evaluation.order import in_declared_order
from ampl_lsp.evaluation.revision import note_basis, revision_of
from ampl_lsp.evaluation.set_families import Listed, Sets, any_unknown, collect
from ampl_lsp.evaluation.supply import MOST_FAULTY_LAYERS, Stack, Table
from ampl_lsp.model.proofs import label_holders
from ampl_lsp.text.cells import (
    UNKNOWN,
    Cells,
    Mask,
    Rows,
)

if TYPE_CHECKING:
    from ampl_lsp.evaluation.evaluator import Evaluator


def settle(evaluator: Evaluator, state: EntityState) -> Settled:
    entity = state.entity
    arity, dim = len(entity.domain.dummies), max(entity.dim, 0)
    stack = state.supply.stack(arity, dim) if state.supply else Stack(arity, dim, (), None)
    settler = _Settler(evaluator, state, stack)
    if not stack.count and not stack.data:
        return settler.result()
    try:
        settler.run()
        if len(rows := settler.faulty_rows_of_series()):
            stack = Stack(arity, dim, stack.split_at(rows), None)
            settler = _Settler(evaluator, state, stack)
            evaluator.forget_constants()
            settler.run()
        reread = {layer: layer.reread(settler.labels) for layer in settler.suspects}
        if any(old is not new for old, new in reread.items()):
            layers = [
                reread[x] if x in reread and isinstance(x, DataLayer) else x for x in stack.layers
            ]
            settler = _Settler(evaluator, state, Stack(arity, dim, layers, None))
            evaluator.forget_constants()
            settler.run()
    except LimitReached as limit:
        settler.faults.append(LimitReached(limit.reason, limit.place))
        settler.is_whole = False
    if settler.revision:
        return settler.revision.completed(settler.result())
    note_basis(state, settled := settler.result())
    return settled


class _Settler:
    def __init__(self, evaluator: Evaluator, state: EntityState, stack: Stack) -> None:
        self.revision = revision_of(state, stack)
        stack = self.revision.excerpt if self.revision else stack
        self.evaluator, self.state, self.stack = evaluator, state, stack
        self.entity = entity = state.entity
        self.count = stack.count
        self.frame = keyed(entity.domain, stack.keys, self.count)
        data = [layer for layer in stack.data if isinstance(layer, DataLayer)]
        self.faults: list[faults.Fault] = []
        self.unchecked: Settled | None = None
        self.suspects = dict.fromkeys(layer for layer in data if layer.reading.findings)
        self.is_whole = stack.is_whole and not state.is_doubted
        self.spoiled = np.zeros(self.count, bool)
        self.valid_keys = 0
        self.table = Table(stack.keys, stack.values)
        if entity.kind == "set":
            numbers = np.where(np.isnan(stack.values), UNKNOWN, np.arange(self.count))
            self.table = self.table.with_values(numbers, stack.family())
        # For each row, the last one with the same key.
        self.last: Rows | None = None
        if (first := self.table.index.first_equal) is not None:
            latest = np.arange(self.count)
            np.maximum.at(latest, first, np.arange(self.count))
            self.last = latest[first]

    def _latest(self, values: Cells) -> Table:
        return self.table.with_values(values if self.last is None else values[self.last])

    def result(self) -> Settled:
        written = self._latest(self.table.values)
        self.spoiled[: self.stack.first_sure] = True
        table = written
        if self.spoiled.any():
            table = self._latest(np.where(self.spoiled, UNKNOWN, self.table.values))
        formula = self.entity.definition or self.stack.default or self.entity.default
        return Settled(
            table,
            formula if self.is_whole else None,
            self.is_whole,
            written,
            self.stack,
            self.valid_keys,
            not (self.is_whole and formula) and bool(self.spoiled.all()),
            tuple(self.faults),
            self.unchecked if self.faults else None,
        )

    def faulty_rows_of_series(self) -> Rows:
        """A finding needs the tokens of its statement, so these are to be read on their own."""
        layers, found = self.stack.layers, [np.zeros(0, np.intp)]
        if not self.faults or not any(isinstance(layer, SeriesLayer) for layer in layers):
            return found[0]
        in_series = np.repeat(
            [isinstance(x, SeriesLayer) for x in layers], np.diff(self.stack.firsts)
        )
        for fault in self.faults:
            if isinstance(fault, LimitReached):
                continue
            rows = fault.rows
            if isinstance(fault, faults.RepeatedMembers | faults.StrayMembers):
                rows = np.unique(self.stack.family().owners[rows])
            found.append(rows[in_series[rows]][:MOST_FAULTY_LAYERS])
            if isinstance(fault, faults.RepeatedKeys):
                found.append(fault.earliest[:MOST_FAULTY_LAYERS])
        every: Rows = np.unique(np.concatenate(found))
        return np.compress(in_series[every], every)

    def labels(self, position: int, cells: Cells) -> Mask | None:
        for holder in label_holders(self.entity)[position]:
            holds = self.evaluator.holder_contains(holder, cells)
            if not np.isnan(holds).all():
                valid: Mask = holds == 1
                return valid
        return None

    def run(self) -> None:
        if self.state.is_doubted or not self.count:
            return
        self.unchecked = self.evaluator.unfinished[self.state] = self.result()
        self._check_keys()
        self._check_repeats()
        if self.entity.kind == "set":
            self._check_members()
        else:
            self._check_values()

    def _suspect(self, rows: Rows, firsts: Sequence[int]) -> None:
        """Their fault may be the echo of a row of the wrong length."""
        for layer, _, _ in self.stack.by_layer(rows, firsts):
            if isinstance(layer, DataLayer):
                self.suspects[layer] = None

    def _check_keys(self) -> None:
        keys, invalid = self.stack.keys, np.zeros(self.count, bool)
        if keys:
            invalid, is_unsure = invalid_rows(self.evaluator, self.entity.domain, keys)
            if is_unsure:
                self.spoiled = any_unknown(keys, self.count)
                self.is_whole &= not self.spoiled.any()
        counted = ~invalid if self.last is None else ~invalid & (self.last == np.arange(self.count))
        self.valid_keys = int(np.count_nonzero(counted))
        if not invalid.any():
            return
        self.spoiled |= invalid
        if len(rows := np.flatnonzero(invalid & self.stack.is_data)):
            self.is_whole = False
            self.faults.append(faults.InvalidKeys(rows))
            if self.entity.kind != "set":
                self._suspect(rows, self.stack.firsts)

    def _check_repeats(self) -> None:
        first_equal, stack = self.table.index.first_equal, self.stack
        if first_equal is None or not self.entity.holds_data:
            return
        given = np.flatnonzero(stack.is_data & ~self.spoiled)
        earliest = np.full(self.count, self.count)
        np.minimum.at(earliest, first_equal[given], given)
        repeats = given[earliest[first_equal[given]] != given]
        repeats = repeats[~stack.overwritten(earliest[first_equal[repeats]], repeats)]
        self.spoiled[repeats] = True
        if len(repeats):
            self.is_whole = False  # The second may be a slip for a key that is now missing.
            self.faults.append(faults.RepeatedKeys(repeats, earliest[first_equal[repeats]]))
            self._suspect(repeats, stack.firsts)

    def _check_values(self) -> None:
        entity, cells = self.entity, self.stack.values
        skipped = self.spoiled.copy()
        if self.last is not None:
            skipped |= ~self.stack.is_data & (self.last != np.arange(self.count))
        for breach in restrictions.breaches(self.evaluator, entity, self.frame, cells):
            self.spoiled |= breach.rows
            self.faults.append(
                faults.BadValues(np.flatnonzero(breach.rows & ~skipped), breach.demand)
            )

    def _check_members(self) -> None:
        family, entity = self.table.family, self.entity
        assert isinstance(family, Listed)
        owners, members = family.owners, family.columns
        firsts = family.starts[self.stack.firsts].tolist()
        if not self.stack.is_whole:
            for layer, first in zip(self.stack.layers, self.stack.firsts):
                self.spoiled[first : first + layer.count] |= not layer.is_whole
        unreadable = any_unknown(members, len(owners))
        self.spoiled[owners[unreadable]] = True
        skipped = unreadable
        if self.last is not None:
            skipped = skipped | (~self.stack.is_data & (self.last != np.arange(self.count)))[owners]
        first_equal = family.index.first_equal if family.total else None
        if first_equal is not None:
            repeats = (first_equal != np.arange(len(owners))) & ~skipped
            skipped = skipped | repeats
            self.faults.append(faults.RepeatedMembers(rows := np.flatnonzero(repeats), first_equal))
            self._suspect(rows, firsts)
        frame = self.frame.take(owners)
        for bound in restrictions.supersets_of(entity):
            strays = (self.evaluator.contains(bound, frame, members) == 0) & ~skipped
            skipped = skipped | strays
            self.spoiled[owners[strays]] = True
            if len(rows := np.flatnonzero(strays)):
                self.faults.append(faults.StrayMembers(rows, bound))
                self._suspect(rows, firsts)
        sets = Sets(family, np.arange(self.count))
        if first_equal is not None:
            sets = collect(owners, members, np.zeros(self.count, bool))
        sets = in_declared_order(self.evaluator, entity, sets, self.frame)
        self.spoiled |= sets.unknown
        self.table = self.table.with_values(self.table.values, sets.family)
