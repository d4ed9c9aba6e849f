"""The data cells behind a row or a bound."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, Settled, data_layers
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import expand, keyed, steps_of
from ampl_lsp.model.terms import Constant, Domain, Entity, EntityUse, Loop, Term, operator_of
from ampl_lsp.syntax.findings import Place
from ampl_lsp.text.cells import Cells, member_at, model_text, row_at, subscripted_text
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.wording import shortened

MOST_CELLS = 500
_DEEPEST = 20
_MOST_BATCHES = 4


class Role(IntEnum):
    """What a cell decides. A later role is less likely to be the one to blame."""

    LIMIT = 0
    COEFFICIENT = 1
    CONDITION = 2
    MEMBERS = 3


class Source(NamedTuple):
    role: Role
    place: Place
    name: str
    value: str | None  # None for a set.
    awaits_data: bool = False  # An indexed name with no data at all, whose default is nothing.

    @property
    def text(self) -> str:
        return f"{self.name} is {self.value}" if self.value else f"the members of {self.name}"


class Tracer:
    """Follows terms through definitions and defaults, to where their numbers are written."""

    def __init__(self) -> None:
        self._found: dict[tuple[Place, str], Source] = {}
        self._seen: set[tuple[Entity, bytes, Role]] = set()
        self._counts = dict.fromkeys(Role, 0)
        self._depth = 0

    def sources(self) -> list[Source]:
        return sorted(self._found.values(), key=lambda source: source.role)[:MOST_CELLS]

    def trace(self, evaluator: Evaluator, term: Term, frame: Frame, role: Role) -> None:
        with suppress(LimitReached):
            self._term(evaluator, term, frame, role)

    def _note(self, source: Source) -> None:
        known = self._found.get((source.place, source.name))
        if known is None or source.role < known.role:
            self._found[source.place, source.name] = source
            self._counts[source.role] += 1

    def _term(self, evaluator: Evaluator, term: Term, frame: Frame, role: Role) -> None:
        if not frame.count or self._counts[role] >= MOST_CELLS:
            return
        operator, operands = operator_of(term), term.operands
        if isinstance(term, EntityUse):
            for subscript in operands:
                self._term(evaluator, subscript, frame, max(role, Role.CONDITION))
            self._use(evaluator, term, frame, role)
            return
        frames: Iterable[Frame] = (frame,)
        if isinstance(term, Loop):
            frames = self._domain(evaluator, term.domain, frame, role)
        elif operator == "if":
            self._term(evaluator, operands[0], frame, max(role, Role.CONDITION))
            holds = evaluator.truth(operands[0], frame)
            for wanted, branch in zip((1, 0), operands[1:]):
                self._term(evaluator, branch, frame.take(np.flatnonzero(holds == wanted)), role)
            return
        is_factor = term.varies and operator in ("*", "/", "<<>>")
        for each in frames:
            for operand in operands:
                own = max(role, Role.COEFFICIENT) if is_factor and not operand.varies else role
                self._term(evaluator, operand, each, own)

    def _domain(
        self, evaluator: Evaluator, domain: Domain, frame: Frame, role: Role
    ) -> Iterator[Frame]:
        stages = [clause.terms for clause in domain.clauses]
        for depth, terms in enumerate([*stages, [domain.condition] if domain.condition else []]):
            for batch in islice(expand(evaluator, domain.clauses[:depth], frame), bool(terms)):
                for term in terms:
                    self._term(evaluator, term, batch, max(role, Role.CONDITION))
        return islice(expand(evaluator, steps_of(domain), frame), _MOST_BATCHES)

    def _use(self, evaluator: Evaluator, use: EntityUse, frame: Frame, role: Role) -> None:
        entity, state = use.entity, evaluator.states[use.entity]
        if not (entity.holds_data or entity.defined_as) or self._depth >= _DEEPEST:
            return
        if entity.kind == "set" and not entity.definition:
            for layer in data_layers(state)[:1]:
                self._note(Source(Role.MEMBERS, layer.place, entity.name, None))
            if not state.supply and entity.default and not entity.default.operands:
                self._note(Source(Role.MEMBERS, entity.default.place, entity.name, None, True))
            return
        keys = [evaluator.value(subscript, frame) for subscript in use.operands]
        rows = RowIndex(keys, frame.count).distinct()[:MOST_CELLS]
        keys = [key[rows] for key in keys]
        if (mark := (entity, b"".join(key.tobytes() for key in keys), role)) in self._seen:
            return
        self._seen.add(mark)
        own, formula = keyed(entity.domain, keys, len(rows)), entity.defined_as or entity.definition
        if entity.kind == "param":
            given = lookup.settled(evaluator, state)
            own, formula = self._given(evaluator, state, given, keys, own, role), given.formula
        if formula:
            self._depth += 1
            self._term(evaluator.inside(state), formula, own, role)
            self._depth -= 1

    def _given(
        self,
        evaluator: Evaluator,
        state: EntityState,
        given: Settled,
        keys: list[Cells],
        frame: Frame,
        role: Role,
    ) -> Frame:
        """Notes the values that are written out, and returns the keys that a formula fills."""
        rows = given.table.find(keys, frame.count)
        values = lookup.cells_at(evaluator, state, keys, frame.count, True)
        formula = given.formula
        is_literal = formula is not None and all(isinstance(o, Constant) for o in formula.operands)
        is_literal &= not isinstance(formula, EntityUse)
        lacks_data = bool(keys) and not (state.supply or state.entity.definition)
        for number, row in enumerate(rows.tolist()):
            place = _place_of(given, row) if row >= 0 else None
            if place := place or (formula.place if formula and is_literal else None):
                name = subscripted_text(state.entity.name, row_at(keys, number))
                value = shortened(model_text(member_at(values, number)))
                self._note(Source(role, place, name, value, lacks_data and value == "0"))
        return frame.take(np.flatnonzero(rows < 0))


def _place_of(given: Settled, row: int) -> Place | None:
    """Of the last value that was given for this row's key."""
    if (firsts := given.table.index.first_equal) is not None:
        row = int(np.flatnonzero(firsts == firsts[row])[-1])
    layer, own = given.stack.locate(row)
    return layer.value_place(own) if isinstance(layer, DataLayer) else layer.place
