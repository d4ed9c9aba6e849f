"""Where a declaration that passed can fail, once some values of a large parameter have changed."""

from __future__ import annotations

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.indexing import Among
from ampl_lsp.evaluation.revision import RevisedTable
from ampl_lsp.evaluation.set_families import joined
from ampl_lsp.model.terms import (
    Clause,
    Constant,
    Dummy,
    DummyUse,
    Entity,
    EntityUse,
    Fold,
    Term,
    Whole,
    operator_of,
    walk,
)
from ampl_lsp.text.cells import Cells, Rows


def _last_passed(state: EntityState) -> EntityState | None:
    """The last state of the same declaration that was checked in full, and had nothing wrong."""
    passed = state.history.passed if state.history else None
    is_alike = passed and passed.is_mathprog == state.is_mathprog and not state.entity.is_recursive
    return passed if is_alike else None


def _settled(state: EntityState) -> Settled:
    return lookup.settled(Evaluator({}, state.is_mathprog), state)


def _changed_keys(state: EntityState, earlier: EntityState) -> list[Cells] | None:
    """All the keys whose given values may differ between two states; None if any may."""
    if state.entity.kind != "param" or state.uses != earlier.uses:
        return None
    tables = [_settled(each).table for each in (state, earlier)]
    revisions = [table.revision for table in tables if isinstance(table, RevisedTable)]
    first, second = (t.revision.basis.table if isinstance(t, RevisedTable) else t for t in tables)
    if first is not second or not revisions:
        return None
    return joined([each.changed_keys for each in revisions], state.entity.arity or 0)


def changed_rows(state: EntityState) -> Rows | None:
    """Those of its own table whose bounds have yet to be checked; None for all."""
    passed, table = _last_passed(state), _settled(state).table
    if not isinstance(table, RevisedTable) or not passed:
        return None
    if (keys := _changed_keys(state, passed)) is None:
        return None
    rows = table.find(keys, len(keys[0]))
    return np.union1d(table.revision.rows, rows[rows >= 0])


def narrowed_clauses(state: EntityState) -> dict[Clause, Clause]:
    """Clauses of its indexing, each cut down to the members that lead to a changed key."""
    entity, passed = state.entity, _last_passed(state)
    if passed is None or passed.supply is not state.supply or not entity.domain.clauses:
        return {}
    terms = list(walk([*entity.domain.terms, *entity.terms]))
    changes: dict[Entity, list[Cells]] = {}
    for used, now in state.uses.items():
        if now is not (then := passed.uses[used]):
            if (keys := _changed_keys(now, then)) is None or not _gaps_agree(
                state, terms, now, then
            ):
                return {}
            changes[used] = keys
    # Whether a remainder fails in the other dialect too is judged over all rows.
    if any(
        (isinstance(term, Whole) and term.entity in changes)
        or (isinstance(term, Fold) and "mod" in term.operators)
        for term in terms
    ):
        return {}
    uses = [
        _columns_by_dummy(term, changes[term.entity])
        for term in terms
        if isinstance(term, EntityUse) and term.entity in changes
    ]
    narrowed: dict[Clause, Clause] = {}
    earlier: list[Dummy] = []
    for clause in entity.domain.clauses if uses else ():
        is_pinned = all(dummy in use for use in uses for dummy in clause.dummies)
        if is_pinned and clause.dummies and not clause.is_slice:
            dummies = [*earlier, *clause.dummies]
            columns = joined([[use[dummy] for dummy in dummies] for use in uses], len(dummies))
            narrowed[clause], earlier = Among(clause, earlier, columns), dummies
    return narrowed


def _columns_by_dummy(use: EntityUse, keys: list[Cells]) -> dict[Dummy, Cells]:
    """The values that dummies must have for the reference to mean one of the keys."""
    pairs = zip(use.operands, keys) if len(use.operands) == len(keys) else ()
    return {each.dummy: column for each, column in pairs if isinstance(each, DummyUse)}


def _gaps_agree(user: EntityState, terms: list[Term], now: EntityState, then: EntityState) -> bool:
    """Whether the keys that have no given value can cause no fault that they did not."""
    new, old = _settled(now), _settled(then)
    if new.is_whole:
        return old.is_whole and _filling(new) == _filling(old)
    # A default that has become unknown leaves these less sure to stop before a fault.
    has_quantifier = any(operator_of(term) in ("exists", "forall") for term in terms)
    return not old.formula or not (has_quantifier or any(u.is_absent for u in user.uses.values()))


def _filling(settled: Settled) -> object:
    """A default in the data is read anew with each version of its statement."""
    formula = settled.formula
    return formula.value if isinstance(formula, Constant) else formula
