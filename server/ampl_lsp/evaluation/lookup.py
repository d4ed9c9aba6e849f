"""The values of named sets and parameters: given, or else from a definition or default."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ampl_lsp.evaluation import formulas, settling
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import domain_holds, keyed
from ampl_lsp.evaluation.set_families import Sets, any_unknown, merged, unknown_sets
from ampl_lsp.model.proofs import is_rule, unproven
from ampl_lsp.model.terms import EntityUse, Term
from ampl_lsp.text.cells import UNKNOWN, Cells, Rows

if TYPE_CHECKING:
    from ampl_lsp.evaluation.evaluator import Evaluator

DEEPEST_RECURSION = 200  # For index sets too large to fill in row by row.


def settled(evaluator: Evaluator, state: EntityState) -> Settled:
    """What was given to it."""
    return evaluator.unfinished.get(state) or state.fact(
        "settled", lambda _: settling.settle(evaluator.of(state), state)
    )


def computed(evaluator: Evaluator, state: EntityState) -> Settled:
    """The same, with the formula worked out for every key where that pays."""
    given = settled(evaluator, state)
    entity = state.entity
    if (
        not given.formula
        or state in evaluator.unfinished
        or not (entity.definition or entity.is_recursive)
    ):
        return given
    if evaluator.is_hurried and "computed" not in state.facts and not entity.is_recursive:
        return given
    if state.depth > DEEPEST_RECURSION and "computed" not in state.facts:
        _compute_chain(evaluator, state)
    result = state.fact("computed", lambda _: formulas.fill(evaluator.of(state), state, given))
    if isinstance(result, LimitReached):
        raise LimitReached(result.reason, result.place or entity.place)
    return result


def _compute_chain(evaluator: Evaluator, state: EntityState) -> None:
    """Starts a long chain of definitions from its far end, so that the calls do not nest."""
    chain, seen = [state], {state}
    for each in chain:
        new = [u for u in each.uses.values() if u.entity.definition and "computed" not in u.facts]
        chain += [use for use in new if use not in seen]
        seen.update(new)
    for each in sorted(chain[1:], key=lambda use: use.depth):
        with suppress(LimitReached):
            computed(evaluator, each)


def is_implicit(evaluator: Evaluator, use: EntityUse) -> bool:
    """Whether the set is better tested through its definition than through its members."""
    entity = use.entity
    if not entity.definition or entity.is_recursive or evaluator.states[entity].supply:
        return False
    return entity.is_sound and is_rule(entity.definition)


def parameter(evaluator: Evaluator, use: EntityUse, frame: Frame) -> Cells:
    if use.entity.kind != "param" or use.suffix:
        return np.full(frame.count, UNKNOWN)
    keys = [evaluator.value(subscript, frame) for subscript in use.operands]
    return cells_at(evaluator, evaluator.states[use.entity], keys, frame.count, not unproven(use))


def sets(evaluator: Evaluator, use: EntityUse, frame: Frame) -> Sets:
    keys = [evaluator.value(subscript, frame) for subscript in use.operands]
    return sets_at(evaluator, evaluator.states[use.entity], keys, frame.count, not unproven(use))


def cells_at(
    evaluator: Evaluator, state: EntityState, keys: Sequence[Cells], count: int, are_valid: bool
) -> Cells:
    if settled(evaluator, state).is_unknown:
        return np.full(count, UNKNOWN)
    source, rows = _find(evaluator, state, keys, count)
    cells = source.table.at(rows)
    if source.formula and (gaps := _gaps(evaluator, state, keys, rows, are_valid)):
        with _Nested(evaluator, state) as inner:
            cells[gaps[0]] = formulas.formula_cells(inner, state.entity, source.formula, gaps[1])
    return cells


def sets_at(
    evaluator: Evaluator, state: EntityState, keys: Sequence[Cells], count: int, are_valid: bool
) -> Sets:
    if state.is_doubted:
        return unknown_sets(count)
    source, rows = _find(evaluator, state, keys, count)
    found = source.table.sets(source.table.at(rows))
    formula: Term | None = source.formula
    if not formula or not (gaps := _gaps(evaluator, state, keys, rows, are_valid)):
        return found
    with _Nested(evaluator, state) as inner:
        filled = formulas.formula_sets(inner, state.entity, formula, gaps[1])
    parts = [(np.arange(count), found), (gaps[0], filled)]
    return merged(count, parts, state.entity.dim, evaluator.budget)


def _find(
    evaluator: Evaluator, state: EntityState, keys: Sequence[Cells], count: int
) -> tuple[Settled, Rows]:
    source = computed(evaluator, state)
    evaluator.budget.charge(count * len(keys))
    rows = source.table.find(keys, count) if source.table.count else np.full(count, -1)
    if evaluator.wanted_rows is not None and state in evaluator.unfinished:
        evaluator.wanted_rows.append(rows)
    return source, rows


def _gaps(
    evaluator: Evaluator, state: EntityState, keys: Sequence[Cells], rows: Rows, are_valid: bool
) -> tuple[Rows, Frame] | None:
    """The rows that were given no value though their keys are known and may be valid."""
    gaps = np.flatnonzero(rows < 0)
    if not len(gaps):
        return None
    domain = state.entity.domain
    frame = keyed(domain, keys, len(rows))
    frame = frame if len(gaps) == len(rows) else frame.take(gaps)
    if not are_valid:
        usable = ~any_unknown([frame[dummy] for dummy in domain.dummies], frame.count)
        usable &= domain_holds(evaluator.inside(state), domain, frame) != 0
        if not usable.all():
            gaps, frame = gaps[usable], frame.take(np.flatnonzero(usable))
    return (gaps, frame) if len(gaps) else None


class _Nested:
    def __init__(self, evaluator: Evaluator, state: EntityState) -> None:
        self.inner, self.place = evaluator.inside(state), state.entity.place

    def __enter__(self) -> Evaluator:
        if self.inner.depth >= DEEPEST_RECURSION:
            reason = f"it refers to itself more than {DEEPEST_RECURSION} levels deep"
            raise LimitReached(reason, self.place)
        self.inner.depth += 1
        return self.inner

    def __exit__(self, *_: object) -> None:
        self.inner.depth -= 1
