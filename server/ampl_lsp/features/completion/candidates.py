"""The members that may stand at one position of a key, given the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.entries import sets_as_written
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW, Frame
from ampl_lsp.evaluation.indexing import Guard, Step, clause_sets, expand
from ampl_lsp.evaluation.set_families import joined
from ampl_lsp.model.proofs import supersets
from ampl_lsp.model.terms import (
    VALUE,
    Clause,
    Constant,
    Domain,
    Dummy,
    DummyUse,
    EntityUse,
    Fold,
    Term,
)
from ampl_lsp.text.cells import Cells, Mask, Member, rows_with, to_cells
from ampl_lsp.text.row_index import RowIndex

_MOST_ROWS = 200_000


class Candidates(NamedTuple):
    cells: Cells
    room: Cells  # How many whole keys each can be part of.


NONE = Candidates(np.zeros(0), np.zeros(0))


def domain_over(members: Term) -> Domain:
    """The set as an indexing expression, with a product taken apart."""
    is_product = isinstance(members, Fold) and members.operators[0] == "cross"
    parts = members.operands if is_product else [members]
    clauses = [
        Clause(part, [Dummy(None, part.place, n) for n in range(part.dim)]) for part in parts
    ]
    return Domain(members.place, clauses, None)


def _connected(domain: Domain, target: Dummy) -> set[Dummy]:
    groups = [clause.free.union(clause.dummies) for clause in domain.clauses]
    groups += [domain.condition.free] if domain.condition else []
    found = {target}
    for _ in groups:
        found = found.union(*(group for group in groups if not found.isdisjoint(group)))
    return found


def _narrowed(
    evaluator: Evaluator, domain: Domain, position: int, keys: Mapping[int, Member], start: Frame
) -> Candidates:
    target = domain.dummies[position]
    connected = _connected(domain, target)
    known = {
        dummy: keys[n] for n, dummy in enumerate(domain.dummies) if n in keys and n != position
    }
    steps: list[Step] = []
    others = 1.0
    for clause in domain.clauses:
        fixed = [dummy for dummy in clause.dummies if dummy in known]
        if not connected.isdisjoint(clause.dummies):
            sides = [[DummyUse(d.place, d), Constant(d.place, known[d])] for d in fixed]
            steps += [
                clause,
                *(Guard(Fold(domain.place, VALUE, ("=",), pair), True) for pair in sides),
            ]
        elif not fixed and not clause.free:
            others *= float(np.nan_to_num(clause_sets(evaluator, clause, ONE_ROW).sizes[0], nan=1))
    if domain.condition and not connected.isdisjoint(domain.condition.free):
        steps.append(Guard(domain.condition, True))
    parts, total = [], 0
    for batch in expand(evaluator, steps, start):
        parts.append([batch[target]])
        if (total := total + batch.count) > _MOST_ROWS:
            break
    (cells,) = joined(parts, 1)
    firsts, groups = RowIndex([cells], total).groups()
    return Candidates(cells[firsts], np.bincount(groups).astype(np.float64) * others)


def candidates(
    evaluator: Evaluator,
    domain: Domain,
    position: int,
    keys: Mapping[int, Member],
    start: Frame = ONE_ROW,
) -> Candidates:
    """If nothing fits the other keys, or a set is faulty, the nearest set that is known."""
    if position >= len(domain.dummies):
        return NONE
    for known in (keys, {}):
        try:
            if len((found := _narrowed(evaluator, domain, position, known, start)).cells):
                return found
        except LimitReached:
            break
    dummy, wide = domain.dummies[position], evaluator.beyond()
    for holder in supersets(dummy.clause.source, dummy.position):
        if isinstance(holder, EntityUse) and not holder.operands:
            sets = sets_as_written(wide, wide.states[holder.entity], [], 1)
        else:
            sets = wide.sets(holder, ONE_ROW)
        if sets.sizes[0] > 0:
            count = int(min(sets.sizes[0], _MOST_ROWS))
            return Candidates(
                sets.family.at(sets.repeated(count).which, np.arange(count))[0],
                np.full(count, np.inf),
            )
    return NONE


def still_open(found: Candidates, given: Cells) -> Mask:
    """For each candidate, whether some key that it is part of is not among those given."""
    numbers = RowIndex([found.cells], len(found.cells)).find([given], len(given))
    lacking: Mask = np.bincount(numbers + 1, minlength=len(found.cells) + 1)[1:] < found.room
    return lacking


def _others(keys: Mapping[int, Member], position: int, width: int) -> dict[int, Cells]:
    return {n: to_cells([key]) for n, key in keys.items() if n != position and n < width}


def labels_among(columns: Sequence[Cells], position: int, keys: Mapping[int, Member]) -> Cells:
    """What stands at the position in the rows that have the other keys."""
    if position >= len(columns):
        return np.zeros(0)
    return columns[position][rows_with(columns, _others(keys, position, len(columns)))]


def labels_given(
    evaluator: Evaluator,
    state: EntityState,
    subscripts: Sequence[Cells] | None,
    position: int,
    keys: Mapping[int, Member],
) -> Cells:
    """The same among the keys that have a value or, with `subscripts`, the members of that set."""
    if subscripts is not None:
        sets = sets_as_written(evaluator, state, list(subscripts), 1)
        return labels_among(sets.members(state.entity.dim, evaluator.budget)[1], position, keys)
    if position >= (arity := len(state.entity.domain.dummies)):
        return np.zeros(0)
    table = lookup.settled(evaluator, state).written
    return table.keys_with(_others(keys, position, arity), position)
