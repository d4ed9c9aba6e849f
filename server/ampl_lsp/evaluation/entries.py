"""All the values of a set or parameter, with defaults and definitions filled in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import expand, product_size, steps_of
from ampl_lsp.evaluation.set_families import Sets
from ampl_lsp.text.cells import Cells, Member, known_rows, to_members

Key = tuple[Member, ...]


class Entry(NamedTuple):
    """`value` is None if it is absent or unknown."""

    key: Key
    value: Member | tuple[Key, ...] | None
    is_given: bool


def key_batches(
    evaluator: Evaluator, state: EntityState, most_keys: float = np.inf
) -> Iterator[tuple[list[Cells], int]]:
    """The index set or, if that is unknown or larger than `most_keys`, the keys that were given."""
    domain, inner = state.entity.domain, evaluator.inside(state)
    lost, is_empty = np.array([product_size(inner, domain.clauses) > most_keys]), True
    for batch in () if lost[0] else expand(inner, steps_of(domain), ONE_ROW, lost):
        is_empty = False
        yield [batch[dummy] for dummy in domain.dummies], batch.count
    if is_empty and lost[0] and state.supply:
        table = lookup.settled(evaluator, state).written
        rows = table.index.distinct()
        yield [column[rows] for column in table.keys], len(rows)


def sets_as_written(
    evaluator: Evaluator, state: EntityState, keys: list[Cells], count: int
) -> Sets:
    """Even a set that a fault makes unknown has members to show."""
    found = lookup.sets_at(evaluator, state, keys, count, True)
    given = lookup.settled(evaluator, state)
    if not found.unknown.any() or given.stack.first_sure:
        return found
    written = given.written.sets(given.written.at(given.written.find(keys, count)))
    return written if written.unknown.sum() < found.unknown.sum() else found


def entries(
    evaluator: Evaluator,
    state: EntityState,
    most: int | None = None,
    most_members: int | None = None,
    most_keys: float = np.inf,
) -> Iterator[Entry]:
    if state.is_doubted:
        return
    given = lookup.settled(evaluator, state)
    for keys, count in key_batches(evaluator, state, most_keys):
        if most is not None:
            count = min(count, most)
            keys, most = [column[:count] for column in keys], most - count
        indices = zip(*map(to_members, keys)) if keys else [()] * count
        is_given = (given.table.find(keys, count) >= 0).tolist()
        if state.entity.kind == "set":
            sets = sets_as_written(evaluator, state, keys, count)
            found = [members_of(evaluator, sets, row, most_members) for row in range(count)]
            yield from map(Entry, indices, found, is_given)
        else:
            cells = lookup.cells_at(evaluator, state, keys, count, True)
            yield from map(Entry, indices, to_members(cells), is_given)
        if most == 0:
            return


def members_of(
    evaluator: Evaluator, sets: Sets, row: int, most: int | None
) -> tuple[Key, ...] | None:
    own = sets.take(np.array([row]))
    if own.unknown[0]:
        return None
    if most is None or own.sizes[0] <= most:
        return tuple(known_rows(own.members(1, evaluator.budget)[1]))
    return tuple(known_rows(own.family.at(own.repeated(most).which, np.arange(most))))
