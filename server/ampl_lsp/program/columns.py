"""Which plain declarations of a series need the full check, judged by columns."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.model.series import BoundSeries
from ampl_lsp.model.terms import Entity
from ampl_lsp.rules.instance.arithmetic import may_hold_infinity
from ampl_lsp.rules.instance.checker import has_unsafe_formula, keys_pass


class Columns(NamedTuple):
    bound: BoundSeries
    members: range
    after: Entity | None  # The last one before them that was declared on its own.


class Doubts(NamedTuple):
    members: list[int]
    choices: list[list[int]]  # Any one member of each would say what the others say.


def doubtful(bound: BoundSeries, members: range, states: Mapping[Entity, EntityState]) -> Doubts:
    if any(map(has_unsafe_formula, states.values())):
        return Doubts(list(members), [])
    found: set[int] = set()
    choices = []
    for entity, mentions in bound.uses_by_entity(members):
        passes = keys_pass(states[entity], bound.series.keys(mentions, entity.arity or 0))
        found.update(mentions["member"][~passes].tolist())
    for entity, mentions in bound.parameters_used(members):
        state, keys = states[entity], bound.series.keys(mentions, entity.arity or 0)
        if state.is_absent or not entity.arity:
            choices.append(mentions["member"].tolist())
        if len(mentions) and may_hold_infinity(state):
            cells = lookup.cells_at(Evaluator.of(state), state, keys, len(mentions), False)
            found.update(mentions["member"][np.isinf(cells)].tolist())
    return Doubts(sorted(found), choices)
