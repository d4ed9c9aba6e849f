"""Indexing expressions as frames, in batches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation.arithmetic import both
from ampl_lsp.evaluation.budget import Budget
from ampl_lsp.evaluation.frames import ONE_ROW, Frame
from ampl_lsp.evaluation.interface import Evaluates
from ampl_lsp.evaluation.set_families import Listed, Sets, collect, unknown_sets
from ampl_lsp.model.terms import Clause, Domain, Dummy, Term
from ampl_lsp.text.cells import Cells, Mask, Rows
from ampl_lsp.text.row_index import RowIndex

BATCH = 1 << 15
_ROW_COST = 4


class Guard(NamedTuple):
    """Keeps the rows where the term has this truth; None stands for unknown."""

    term: Term
    wanted: bool | None


class Inhabited(NamedTuple):
    """Keeps the rows where a clause has members, without going through them."""

    clause: Clause


class Among(Clause):
    """A clause that need go through only some of its members, and keeps their order.

    `columns` has the rows that are wanted: values for the `earlier` dummies, and then for its own.
    """

    __slots__ = ("_earlier", "_wanted")

    def __init__(self, clause: Clause, earlier: Sequence[Dummy], columns: Sequence[Cells]) -> None:
        self.source, self.slots, self.dummies = clause.source, clause.slots, clause.dummies
        self.free, self._earlier = clause.free.union(earlier), earlier
        distinct = RowIndex(columns, len(columns[0])).distinct()
        self._wanted = Listed(np.array([len(distinct)]), [column[distinct] for column in columns])

    def cut_down(self, sets: Sets, frame: Frame, budget: Budget) -> Sets:
        wanted = Sets(self._wanted, np.where(sets.unknown, -1, 0))
        if self._earlier and self._wanted.total:
            fixed = [frame[dummy] for dummy in self._earlier]
            wanted = self._wanted.sliced(wanted.which, tuple(range(len(fixed))), fixed)
        if np.nansum(wanted.sizes) >= np.nansum(sets.sizes):
            return sets
        owners, columns = wanted.members(len(self.dummies), budget)
        positions = sets.family.position(sets.which[owners], columns)
        kept = np.flatnonzero(positions >= 0)
        kept = kept[np.lexsort((positions[kept], owners[kept]))]
        members = sets.family.at(sets.which[owners[kept]], positions[kept])
        return collect(owners[kept], members, sets.unknown, may_repeat=False)


Step = Clause | Guard | Inhabited


def steps_of(domain: Domain) -> list[Step]:
    return (
        [*domain.clauses, Guard(domain.condition, True)] if domain.condition else [*domain.clauses]
    )


def keyed(domain: Domain, keys: Sequence[Cells], count: int) -> Frame:
    return Frame(count, zip(domain.dummies, keys))


def clause_sets(evaluator: Evaluates, clause: Clause, frame: Frame) -> Sets:
    """What the clause's own dummies run over."""
    if not clause.slots or not clause.free.isdisjoint(clause.dummies):
        return unknown_sets(frame.count)
    if not clause.dummies:
        holds = clause_holds(evaluator, clause, frame)
        which = np.where(np.isnan(holds), -1, holds).astype(np.intp)
        return Sets(Listed(np.array([0, 1]), []), which)
    sets = evaluator.sets(clause.source, frame)
    if isinstance(clause, Among):
        return clause.cut_down(sets, frame, evaluator.budget)
    if not clause.is_slice or not isinstance(sets.family, Listed) or not sets.family.total:
        return sets
    fixed = {n: slot for n, slot in enumerate(clause.slots) if isinstance(slot, Term)}
    wanted = [evaluator.value(term, frame) for term in fixed.values()]
    return sets.family.sliced(sets.which, tuple(fixed), wanted)


def clause_holds(evaluator: Evaluates, clause: Clause, frame: Frame) -> Cells:
    """Whether the values that the frame gives the clause's dummies are among its members."""
    if not clause.slots:
        return np.full(frame.count, np.nan)
    columns = [
        frame[slot] if isinstance(slot, Dummy) else evaluator.value(slot, frame)
        for slot in clause.slots
    ]
    return evaluator.contains(clause.source, frame, columns)


def domain_holds(evaluator: Evaluates, domain: Domain, frame: Frame) -> Cells:
    result: Cells | None = None
    for clause in domain.clauses:
        holds = clause_holds(evaluator, clause, frame)
        result = holds if result is None else both(result, holds)
    if result is None:
        result = np.ones(frame.count)
    return both(result, evaluator.truth(domain.condition, frame)) if domain.condition else result


def keys_hold(evaluator: Evaluates, domain: Domain, keys: Sequence[Cells]) -> Cells:
    return domain_holds(evaluator, domain, keyed(domain, keys, len(keys[0])))


def product_size(evaluator: Evaluates, steps: Sequence[Step]) -> float:
    """The rows that the leading clauses yield, as far as none depends on another."""
    size = 1.0
    for step in steps:
        if not isinstance(step, Clause) or step.free:
            break
        own = float(clause_sets(evaluator, step, ONE_ROW).sizes[0])
        if own == 0:
            return 0
        size *= own
    return size


def domain_size(evaluator: Evaluates, domain: Domain) -> float:
    """NaN if it is unknown."""
    if domain.is_product:
        return product_size(evaluator, domain.clauses)
    lost = np.zeros(1, bool)
    size = sum(batch.count for batch in expand(evaluator, steps_of(domain), ONE_ROW, lost))
    return np.nan if lost[0] else size


def expand(
    evaluator: Evaluates, steps: Sequence[Step], frame: Frame, lost: Mask | None = None
) -> Iterator[Frame]:
    """Each row that is sure to exist. `lost` marks the rows of `frame` that may have more."""
    if len(steps) > 1:
        size = product_size(evaluator, steps)
        if size == 0:
            return
        if size != size:
            if lost is not None:
                lost[:] = True
            return
        evaluator.budget.require(_ROW_COST * size * frame.count)
    waiting: list[Iterator[Frame]] = [iter((frame,))]
    while waiting:
        batch = next(waiting[-1], None)
        if batch is None:
            waiting.pop()
        elif batch.count and len(waiting) > len(steps):
            yield batch
        elif batch.count:
            unsure, batches = _step(evaluator, steps[len(waiting) - 1], batch)
            if lost is not None and unsure.any():
                lost[batch.rows_in(frame)[unsure]] = True
            waiting.append(batches)


def _step(evaluator: Evaluates, step: Step, frame: Frame) -> tuple[Mask, Iterator[Frame]]:
    if isinstance(step, Clause):
        sets = clause_sets(evaluator, step, frame)
        return sets.unknown, _members(evaluator, step, sets, frame)
    if isinstance(step, Guard):
        holds = evaluator.truth(step.term, frame)
        kept = np.isnan(holds) if step.wanted is None else holds == step.wanted
    else:
        holds = clause_sets(evaluator, step.clause, frame).sizes
        kept = holds > 0
    return np.isnan(holds), iter((frame if kept.all() else frame.take(np.flatnonzero(kept)),))


def _members(evaluator: Evaluates, clause: Clause, sets: Sets, frame: Frame) -> Iterator[Frame]:
    sizes = np.where(sets.unknown, 0, sets.sizes)
    evaluator.budget.require(_ROW_COST * float(sizes.sum()))
    ends = np.cumsum(sizes.astype(np.intp))
    begins = ends - sizes.astype(np.intp)
    total = int(ends[-1])
    for start in range(0, total, BATCH):
        stop = min(start + BATCH, total)
        evaluator.budget.charge(_ROW_COST * (stop - start))
        low, high = ends.searchsorted((start, stop - 1), "right").tolist()
        counts = np.minimum(ends[low : high + 1], stop) - np.maximum(begins[low : high + 1], start)
        parents: Rows = np.repeat(np.arange(low, high + 1), counts)
        ordinal = np.arange(start, stop) - np.repeat(begins[low : high + 1], counts)
        which = sets.which[low : high + 1]
        is_one_set = len(sets.family.sizes) == 2
        columns = sets.family.at(which if is_one_set else np.repeat(which, counts), ordinal)
        yield frame.take(parents, zip(clause.dummies, columns))
