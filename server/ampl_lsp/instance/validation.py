"""Checking what was given to an entity against its declaration."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ampl_lsp.instance import data_faults, restrictions
from ampl_lsp.instance.budget import LimitReached
from ampl_lsp.instance.data_faults import Strays, capped
from ampl_lsp.instance.domains import BATCH, domain_holds, keyed
from ampl_lsp.instance.explaining import Reason, holder_contains, invalid_key, outside
from ampl_lsp.instance.families import Listed, Sets, any_unknown, collect
from ampl_lsp.instance.frames import Frame
from ampl_lsp.instance.given import DataLayer
from ampl_lsp.instance.layers import Layer, Stack, Table
from ampl_lsp.instance.order import in_declared_order
from ampl_lsp.instance.values import Settled, Value
from ampl_lsp.model.names import declared_here
from ampl_lsp.model.terms import Entity, Term, factors
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, replacement
from ampl_lsp.text.cells import (
    UNKNOWN,
    Cells,
    Mask,
    Rows,
    data_text,
    row_at,
    subscripted_text,
    tuple_text,
)

if TYPE_CHECKING:
    from ampl_lsp.instance.evaluator import Evaluator

_MOST_STATEMENTS_REPORTED = 200


def settle(evaluator: Evaluator, value: Value) -> Settled:
    entity = value.entity
    arity, dim = len(entity.domain.dummies), max(entity.dim, 0)
    stack = value.supply.stack(arity, dim) if value.supply else Stack(arity, dim, (), None)
    validation = _Validation(evaluator, value, stack)
    if not len(stack.values) and not stack.data:
        return validation.result()
    try:
        validation.run()
        reread = {layer: layer.reread(validation.labels) for layer in validation.suspects}
        if any(old is not new for old, new in reread.items()):
            layers = [
                reread[x] if x in reread and isinstance(x, DataLayer) else x for x in stack.layers
            ]
            validation = _Validation(evaluator, value, Stack(arity, dim, layers, None))
            evaluator.forget_constants()
            validation.run()
    except LimitReached as limit:
        validation.findings.append(limit.finding(entity.place))
        validation.is_whole = False
    return validation.result()


def label_holders(entity: Entity) -> list[list[Term]]:
    """For each key, or each component of a set's members, the sets that must hold it."""
    if entity.kind == "set":
        bounds = [restriction.term for restriction in entity.restrictions]
        return [[f for bound in bounds for f in factors(bound, n)] for n in range(entity.dim)]
    return [factors(dummy.clause.source, dummy.position) for dummy in entity.domain.dummies]


class _Validation:
    def __init__(self, evaluator: Evaluator, value: Value, stack: Stack) -> None:
        self.evaluator, self.value, self.stack = evaluator, value, stack
        self.entity = entity = value.entity
        self.count = len(stack.values)
        self.frame = keyed(entity.domain, stack.keys, self.count)
        self.data = [layer for layer in stack.data if isinstance(layer, DataLayer)]
        self.findings = [finding for layer in self.data for finding in layer.findings]
        self.suspects = dict.fromkeys(layer for layer in self.data if layer.reading.findings)
        self.is_whole = stack.is_whole and not value.is_doubted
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
            tuple(self.findings),
            not (self.is_whole and formula) and bool(self.spoiled.all()),
        )

    def labels(self, position: int, cells: Cells) -> Mask | None:
        for holder in label_holders(self.entity)[position]:
            holds = holder_contains(self.evaluator, holder, cells)
            if not np.isnan(holds).all():
                valid: Mask = holds == 1
                return valid
        return None

    def run(self) -> None:
        if self.value.is_doubted or not self.count:
            return
        self.evaluator.unfinished[self.value] = self.result()
        self._check_keys()
        self._check_repeats()
        if self.entity.kind == "set":
            self._check_members()
        else:
            self._check_values()

    def _by_layer(
        self, rows: Rows, firsts: Sequence[int] = ()
    ) -> Iterator[tuple[Layer, int, Rows]]:
        """Each layer that has some of the rows, its first row, and those rows counted from it."""
        starts, done = np.array(firsts if len(firsts) else self.stack.firsts), 0
        for _ in range(_MOST_STATEMENTS_REPORTED):
            if done == len(rows):
                return
            number = int(starts.searchsorted(rows[done], "right")) - 1
            first, end = int(starts[number]), int(rows.searchsorted(starts[number + 1]))
            yield (
                self.stack.layers[number],
                first,
                rows[done:end] - first if first else rows[done:end],
            )
            done = end

    def _holds(self, keys: Sequence[Cells]) -> Cells:
        domain = self.entity.domain
        return domain_holds(self.evaluator, domain, keyed(domain, keys, len(keys[0])))

    def _check_keys(self) -> None:
        keys, invalid = self.stack.keys, np.zeros(self.count, bool)
        for start in range(0, self.count if keys else 0, BATCH):
            part = [column[start : start + BATCH] for column in keys]
            if not ((holds := self._holds(part)) == 1).all():
                invalid[start : start + BATCH] = holds == 0
                unreadable = any_unknown(part, len(holds))
                self.spoiled[start : start + BATCH] = unreadable
                self.is_whole &= not unreadable.any()
        counted = ~invalid if self.last is None else ~invalid & (self.last == np.arange(self.count))
        self.valid_keys = int(np.count_nonzero(counted))
        if not invalid.any():
            return
        self.spoiled |= invalid
        for layer, first, rows in self._by_layer(np.flatnonzero(invalid & self.stack.is_data)):
            assert isinstance(layer, DataLayer)
            self.is_whole = False
            explain = partial(self._why_invalid, first)
            if layer.column is None:
                self.findings.append(self._set_subscript(layer, explain(0)))
            else:
                self.suspects[layer] = None
                strays = Strays(
                    self.evaluator, self.entity, layer, label_holders(self.entity), explain
                )
                self.findings += strays.findings(rows, self._holds)

    def _why_invalid(self, first: int, row: int) -> Reason:
        return invalid_key(self.evaluator, self.entity.domain, self.frame.row(first + row))

    def _set_subscript(self, layer: DataLayer, reason: Reason) -> Finding:
        tokens = layer.target.subscripts
        tokens = tokens if reason.position is None else tokens[reason.position :][:1]
        place = layer.given.tokens.place(tokens[0], tokens[-1])
        name = subscripted_text(self.entity.name, row_at(layer.keys, 0))
        fixes = () if reason.meant is None else replacement(place, data_text(reason.meant))
        message = f"{name}: {reason.text}{reason.advice}"
        return Finding(
            "invalid-subscript", place, message, declared_here(self.entity), fixes, detail=reason
        )

    def _check_repeats(self) -> None:
        first_equal, stack = self.table.index.first_equal, self.stack
        if first_equal is None or not self.entity.holds_data:
            return
        given = np.flatnonzero(stack.is_data & ~self.spoiled)
        earliest = np.full(self.count, self.count)
        np.minimum.at(earliest, first_equal[given], given)
        repeats = given[earliest[first_equal[given]] != given]
        self.spoiled[repeats] = True

        def describe(layer: DataLayer, first: int, row: int) -> Finding:
            earlier, earlier_row = stack.locate(int(earliest[first_equal[first + row]]))
            assert isinstance(earlier, DataLayer)
            return data_faults.repeated_value(self.entity, layer, row, earlier, earlier_row)

        for layer, first, rows in self._by_layer(repeats):
            assert isinstance(layer, DataLayer)
            self.is_whole = False  # The second may be a slip for a key that is now missing.
            self.suspects[layer] = None
            most = 1 if len(rows) == len(layer.values) else MOST_PER_STATEMENT
            self.findings += capped(rows, partial(describe, layer, first), most)

    def _check_values(self) -> None:
        entity, cells = self.entity, self.stack.values
        skipped = self.spoiled.copy()
        if self.last is not None:
            skipped |= ~self.stack.is_data & (self.last != np.arange(self.count))
        for breach in restrictions.breaches(self.evaluator, entity, self.frame, cells):
            self.spoiled |= breach.rows
            for layer, first, rows in self._by_layer(np.flatnonzero(breach.rows & ~skipped)):
                if isinstance(layer, DataLayer) and layer.target.suffix:
                    continue
                describe = partial(self._breach, breach, layer, first)
                self.findings += capped(rows, describe, MOST_PER_STATEMENT if layer.is_data else 1)

    def _breach(self, breach: restrictions.Breach, layer: Layer, first: int, row: int) -> Finding:
        place = layer.value_place(row) if isinstance(layer, DataLayer) else layer.place
        assert place is not None
        frame, cell = self.frame.row(first + row), layer.values[row : row + 1]
        return restrictions.describe(self.evaluator, self.entity, breach.rule, frame, cell, place)

    def _check_members(self) -> None:
        family, entity = self.table.family, self.entity
        assert isinstance(family, Listed)
        owners, members = family.owners, family.columns
        firsts = family.starts[self.stack.firsts].tolist()
        if not self.stack.is_whole:
            for layer, first in zip(self.stack.layers, self.stack.firsts):
                self.spoiled[first : first + len(layer.values)] |= not layer.is_whole
        unreadable = any_unknown(members, len(owners))
        self.spoiled[owners[unreadable]] = True
        skipped = unreadable
        if self.last is not None:
            skipped = skipped | (~self.stack.is_data & (self.last != np.arange(self.count)))[owners]
        first_equal = family.index.first_equal if family.total else None
        if first_equal is not None:
            repeats = (first_equal != np.arange(len(owners))) & ~skipped
            skipped = skipped | repeats
            for layer, first, rows in self._by_layer(np.flatnonzero(repeats), firsts):
                if isinstance(layer, DataLayer):
                    self.suspects[layer] = None
                    earlier = first_equal[first:] - first
                    self.findings += capped(rows, partial(self._repeat, layer, earlier))
        frame = self.frame.take(owners)
        for restriction in entity.restrictions:
            strays = (self.evaluator.contains(restriction.term, frame, members) == 0) & ~skipped
            skipped = skipped | strays
            self.spoiled[owners[strays]] = True
            for layer, first, rows in self._by_layer(np.flatnonzero(strays), firsts):
                self._report_strays(restriction.term, layer, frame, members, first, rows)
        sets = Sets(family, np.arange(self.count))
        if first_equal is not None:
            sets = collect(owners, members, np.zeros(self.count, bool))
        sets = in_declared_order(self.evaluator, entity, sets, self.frame)
        self.spoiled |= sets.unknown
        self.table = self.table.with_values(self.table.values, sets.family)

    def _repeat(self, layer: DataLayer, earlier: Rows, row: int) -> Finding:
        return data_faults.repeated_member(self.entity, layer, row, int(earlier[row]))

    def _report_strays(
        self,
        bound: Term,
        layer: Layer,
        frame: Frame,
        members: Sequence[Cells],
        first: int,
        rows: Rows,
    ) -> None:
        def explain(row: int) -> Reason:
            columns = [column[first + row :][:1] for column in members]
            return outside(self.evaluator, bound, frame.row(first + row), columns)

        def holds(columns: Sequence[Cells]) -> Cells:
            return self.evaluator.contains(
                bound, frame.take(np.full(len(columns[0]), first)), columns
            )

        def assigned(row: int) -> Finding:
            assert layer.place is not None
            member = tuple_text(row_at(members, first + row))
            message = f"{self.entity.name} cannot hold {member}: {explain(row).text}"
            return Finding("not-within", layer.place, message, declared_here(self.entity))

        if isinstance(layer, DataLayer):
            self.suspects[layer] = None
            holders = [factors(bound, position) for position in range(len(members))]
            self.findings += Strays(self.evaluator, self.entity, layer, holders, explain).findings(
                rows, holds
            )
        else:
            self.findings += capped(rows, assigned, 1)
