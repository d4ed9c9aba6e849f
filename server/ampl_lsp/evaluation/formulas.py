"""Working out a definition for all its keys at once, also where it refers to itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ampl_lsp.evaluation import restrictions
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.frames import ONE_ROW, Frame
from ampl_lsp.evaluation.indexing import BATCH, expand, keyed, product_size, steps_of
from ampl_lsp.evaluation.order import in_declared_order
from ampl_lsp.evaluation.set_families import Sets, joined, merged
from ampl_lsp.evaluation.supply import Table
from ampl_lsp.model.terms import Entity, Term
from ampl_lsp.text.cells import UNKNOWN, Cells, Rows, is_unknown

if TYPE_CHECKING:
    from ampl_lsp.evaluation.evaluator import Evaluator

MOST_KEYS = 250_000  # A larger definition is worked out only for the keys asked for.
_WINDOW = 64
_ROUND_COST = 10_000
_LONGEST_CYCLE = 2000


def formula_cells(evaluator: Evaluator, entity: Entity, formula: Term, frame: Frame) -> Cells:
    """Unknown where the result breaks the declaration, which the checker reports."""
    cells = restrictions.as_declared(entity, evaluator.value(formula, frame))
    if not entity.is_recursive:
        for breach in restrictions.breaches(evaluator, entity, frame, cells):
            cells = np.where(breach.rows, UNKNOWN, cells)
    return cells


def formula_sets(evaluator: Evaluator, entity: Entity, formula: Term, frame: Frame) -> Sets:
    return in_declared_order(evaluator, entity, evaluator.sets(formula, frame), frame)


def fill(evaluator: Evaluator, state: EntityState, given: Settled) -> Settled | LimitReached:
    try:
        keys = _all_keys(evaluator, state.entity)
        return given if keys is None else _Filler(evaluator, state, given, *keys).run()
    except LimitReached as limit:
        return LimitReached(limit.reason, limit.place)  # Without the frames that it holds.


def _all_keys(evaluator: Evaluator, entity: Entity) -> tuple[list[Cells], int] | None:
    domain = entity.domain
    steps, lost = steps_of(domain), np.zeros(1, bool)
    if product_size(evaluator, steps) > MOST_KEYS * (16 if entity.is_recursive else 1):
        return None
    parts, count = [], 0
    for batch in expand(evaluator, steps, ONE_ROW, lost):
        parts.append([batch[dummy] for dummy in domain.dummies])
        if (count := count + batch.count) > 16 * MOST_KEYS:
            return None
    return None if lost[0] else (joined(parts, len(domain.dummies)), count)


class _Filler:
    def __init__(
        self,
        evaluator: Evaluator,
        state: EntityState,
        given: Settled,
        keys: list[Cells],
        count: int,
    ) -> None:
        assert given.formula is not None
        self.evaluator, self.state, self.given, self.formula = (
            evaluator,
            state,
            given,
            given.formula,
        )
        self.entity = state.entity
        self.frame = keyed(self.entity.domain, keys, count)
        has_data = given.table.count > 0
        rows = given.table.find(keys, count) if has_data else np.full(count, -1)
        self.table = Table(keys, given.table.at(rows), given.table.family)
        self.is_open = rows < 0

    def _result(self) -> Settled:
        return self.given._replace(table=self.table, formula=None, is_whole=False)

    def run(self) -> Settled:
        """Rounds go on while they settle something, each near where the last one did."""
        rows = np.flatnonzero(self.is_open)
        is_full_round = True
        while len(rows) or not is_full_round:
            done = self._round(rows)
            self.is_open[done] = False
            if not self.entity.is_recursive:
                break
            if not len(done) and is_full_round:
                return self._result()._replace(cycle=self._cycle(int(rows[0])))
            is_full_round = not len(done)
            low, high = (0, None) if is_full_round else (done[0] - _WINDOW, done[-1] + _WINDOW)
            rows = np.flatnonzero(self.is_open[max(low, 0) : high]) + max(low, 0)
        return self._result()

    def _round(self, rows: Rows) -> Rows:
        evaluator, entity, table = self.evaluator, self.entity, self.table
        evaluator.budget.charge(_ROUND_COST)
        evaluator.unfinished[self.state] = self._result()
        evaluator.forget_constants()
        if entity.kind == "set":
            new = formula_sets(evaluator, entity, self.formula, self.frame.take(rows))
            parts = [(np.arange(self.frame.count), table.sets(table.values)), (rows, new)]
            every = merged(self.frame.count, parts, entity.dim, evaluator.budget)
            self.table = table.with_values(
                np.where(every.unknown, UNKNOWN, every.which), every.family
            )
            return rows[~new.unknown]
        for start in range(0, len(rows), BATCH):
            batch = rows[start : start + BATCH]
            table.values[batch] = formula_cells(
                evaluator, entity, self.formula, self.frame.take(batch)
            )
        return rows[~is_unknown(table.values[rows])]

    def _cycle(self, row: int) -> int | None:
        """Follows what an unsettled key asks for, in case that leads back to it."""
        seen: set[int] = set()
        while row not in seen and len(seen) < _LONGEST_CYCLE:
            seen.add(row)
            wanted = self.evaluator.wanted_rows = []
            self._round(np.array([row]))
            asked = np.concatenate([np.zeros(0, np.intp), *wanted])
            asked = asked[(asked >= 0) & self.is_open[asked]]
            if not len(asked):
                return None
            row = int(asked[0])
        return row if row in seen else None
