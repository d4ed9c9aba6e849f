"""Whether members are in a set, decided from its expression where that saves spelling it out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.arithmetic import both, compare, either, truth
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import domain_holds, keyed
from ampl_lsp.evaluation.set_families import any_unknown
from ampl_lsp.model.builtins import PREDEFINED
from ampl_lsp.model.terms import (
    Apply,
    EntityUse,
    Fold,
    Loop,
    Term,
)
from ampl_lsp.text.cells import UNKNOWN, Cells, is_unknown

if TYPE_CHECKING:
    from ampl_lsp.evaluation.evaluator import Evaluator


def contains(evaluator: Evaluator, term: Term, frame: Frame, columns: Sequence[Cells]) -> Cells:
    evaluator.budget.charge(2 * frame.count)
    if not frame.count or not term.is_set or term.dim not in (-1, len(columns)):
        return np.full(frame.count, UNKNOWN)
    if isinstance(term, Fold) and min(operand.dim for operand in term.operands) > 0:
        return _fold(evaluator, term, frame, columns)
    if isinstance(term, Loop) and term.operator == "index":
        inner = frame.including(dict(zip(term.domain.dummies, columns)))
        return domain_holds(evaluator, term.domain, inner)
    if isinstance(term, Apply) and (term.operator in PREDEFINED or term.operator[:4] == "inte"):
        return _infinite(evaluator, term, frame, columns[0])
    if isinstance(term, EntityUse):
        return _named(evaluator, term, frame, columns)
    return _listed(evaluator, term, frame, columns)


def within(evaluator: Evaluator, inner: Term, outer: Term, frame: Frame) -> Cells:
    return 1 - _has_member(evaluator, inner, outer, frame, is_inside=False)


def overlap(evaluator: Evaluator, left: Term, right: Term, frame: Frame) -> Cells:
    return _has_member(evaluator, left, right, frame, is_inside=True)


def _has_member(
    evaluator: Evaluator, own: Term, other: Term, frame: Frame, *, is_inside: bool
) -> Cells:
    """Whether some member of `own` lies inside `other`, or else outside it."""
    sets = evaluator.sets(own, frame)
    owners, columns = sets.members(own.dim, evaluator.budget)
    holds = contains(evaluator, other, frame.take(owners), columns)
    result = np.where(sets.unknown, UNKNOWN, 0.0)
    result[owners[np.isnan(holds)]] = UNKNOWN
    result[owners[holds == is_inside]] = 1
    return result


def all_apart(evaluator: Evaluator, call: Apply, frame: Frame) -> Cells:
    """`alldistinct` or `alldisjoint`."""
    result = np.ones(frame.count)
    for left, right in combinations(call.operands, 2):
        if call.operator == "alldistinct":
            equal = both(
                within(evaluator, left, right, frame), within(evaluator, right, left, frame)
            )
            result = both(result, 1 - equal)
        else:
            result = both(result, 1 - overlap(evaluator, left, right, frame))
    return result if all(operand.is_set for operand in call.operands) else result * UNKNOWN


def _listed(evaluator: Evaluator, term: Term, frame: Frame, columns: Sequence[Cells]) -> Cells:
    sets = evaluator.sets(term, frame)
    found = sets.family.position(sets.which, columns) >= 0
    is_sure = found.all() and not sets.unknown.any()
    lost = np.zeros(0, bool) if is_sure else sets.unknown | any_unknown(columns, frame.count)
    return truth(found, lost)


def _named(evaluator: Evaluator, use: EntityUse, frame: Frame, columns: Sequence[Cells]) -> Cells:
    entity, state = use.entity, evaluator.states[use.entity]
    bounds = [restriction.term for restriction in entity.restrictions]
    if lookup.is_implicit(evaluator, use):
        assert entity.definition is not None
        own = keyed(entity.domain, [evaluator.value(s, frame) for s in use.operands], frame.count)
        inner = evaluator.inside(state)
        exists = domain_holds(inner, entity.domain, own)
        return np.where(exists == 0, UNKNOWN, contains(inner, entity.definition, own, columns))
    result = _listed(evaluator, use, frame, columns)
    if bounds and not entity.is_recursive and not state.is_doubted and np.isnan(result).any():
        # Even an unknown set lacks what its declaration rules out, unless a fault put it there.
        keys = [evaluator.value(subscript, frame) for subscript in use.operands]
        own, inner = keyed(entity.domain, keys, frame.count), evaluator.inside(state)
        allowed = reduce(both, (contains(inner, bound, own, columns) for bound in bounds))
        written = lookup.settled(evaluator, state).written
        as_written = written.sets(written.at(written.find(keys, own.count)))
        is_written = as_written.family.position(as_written.which, columns) >= 0
        result[np.isnan(result) & (allowed == 0) & ~is_written] = 0
    return result


def _fold(evaluator: Evaluator, term: Fold, frame: Frame, columns: Sequence[Cells]) -> Cells:
    if term.operators[0] == "cross":
        rest, parts = list(columns), []
        for operand in term.operands:
            parts.append(contains(evaluator, operand, frame, rest[: operand.dim]))
            del rest[: operand.dim]
        return reduce(both, parts)
    result = contains(evaluator, term.operands[0], frame, columns)
    for operator, operand in zip(term.operators, term.operands[1:]):
        other = contains(evaluator, operand, frame, columns)
        if operator == "symdiff":
            result = compare("<>", result, other)
        elif operator == "union":
            result = either(result, other)
        else:
            result = both(result, other if operator == "inter" else 1 - other)
    return result


def _infinite(evaluator: Evaluator, term: Apply, frame: Frame, cells: Cells) -> Cells:
    name, lost = term.operator, is_unknown(cells)
    holds = np.ones(frame.count, bool)
    if name.lower().startswith("integer"):
        holds = cells == np.floor(cells)
    elif name == "Reals":
        holds = cells == cells
    if term.operands:
        low, high = (evaluator.number(operand, frame) for operand in term.operands)
        holds &= cells >= low if name[-2] == "[" else cells > low
        holds &= cells <= high if name[-1] == "]" else cells < high
        lost = lost | np.isnan(low) | np.isnan(high)
    return truth(holds, lost)
