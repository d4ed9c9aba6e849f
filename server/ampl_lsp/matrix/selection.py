"""What is part of the problem at the first `solve`: `fix`, `drop`, `objective`, named problems."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import Budget
from ampl_lsp.evaluation.entity_state import EntityState, data_layers
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW, Frame
from ampl_lsp.evaluation.indexing import Guard, Step, expand, steps_of
from ampl_lsp.evaluation.set_families import any_unknown
from ampl_lsp.matrix.doubts import refuse_shaping_suffixes, refuse_unsure_parts
from ampl_lsp.matrix.numbering import Members
from ampl_lsp.matrix.refusal import Refused
from ampl_lsp.model.scope import Bound, Order
from ampl_lsp.model.terms import Domain, Entity, EntityUse, Term, Whole
from ampl_lsp.program.instance import Executed, Instance
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Place
from ampl_lsp.text.cells import UNKNOWN, Cells, Rows

_INCLUDES = {"fix": False, "drop": False, "unfix": True, "restore": True, "objective": True}


class _Change(NamedTuple):
    """What a command does to some members. Without a path, it cannot be told whether it runs."""

    target: Term | None  # None for all members.
    path: tuple[Step, ...] | None
    states: Mapping[Entity, EntityState]
    value: Term | bool

    def hits(
        self, members: Members, budget: Budget
    ) -> Iterator[tuple[Rows, Evaluator, Frame | None]]:
        """The members that it reaches, with a row for each, or with None if it only may."""
        evaluator = Evaluator(self.states, members.state.is_mathprog, budget)
        subscripts = self.target.operands if self.target else ()
        everything, lost = np.arange(members.count), np.zeros(1, bool)
        if self.path is None and any(subscript.free for subscript in subscripts):
            lost[0] = True
        for batch in () if lost[0] else expand(evaluator, self.path or (), ONE_ROW, lost):
            keys = [evaluator.value(subscript, batch) for subscript in subscripts]
            lost |= any_unknown(keys, batch.count).any()
            positions, rows = everything, np.full(members.count, batch.count - 1)
            if subscripts:
                found = members.find(keys, batch.count)
                positions, rows = found[found >= 0], np.flatnonzero(found >= 0)
            yield positions, evaluator, None if self.path is None else batch.take(rows)
        if lost[0]:
            yield everything, evaluator, None


_Changes = dict[Entity, list[_Change]]


class _Problem:
    def __init__(self, entity: Entity | None) -> None:
        self.entity = entity
        self.declared: _Changes = {}
        self.commanded: _Changes = {}


class Selection:
    def __init__(self, instance: Instance) -> None:
        self._instance, solvable = instance, instance.first_solve
        if solvable.is_open:
            raise Refused(None, "a file that may add to the model could not be read")
        refuse_shaping_suffixes(solvable)
        refuse_unsure_parts(instance)
        self.states, self.is_mathprog = solvable.states, instance.dialect.is_mathprog
        self._initial = self._current = _Problem(None)
        self._problems: dict[str, _Problem] = {}
        self._assignments: _Changes = {}
        for executed in solvable.history:
            self._follow(executed)
        if (current := self._current.entity) and current.domain.clauses:
            raise Refused(current.place, f"{current.name} is an indexed problem")
        relaxes = solvable.options.get("relax_integrality", "0")
        if relaxes is None:
            raise Refused(None, "the value of option relax_integrality is not known")
        self.relaxes_integrality = relaxes not in ("0", "")

    def declared(self, kind: str) -> list[EntityState]:
        return [state for entity, state in self.states.items() if entity.kind == kind]

    def _follow(self, executed: Executed) -> None:
        node, bound, is_certain = executed.node, executed.bound, executed.is_certain
        if isinstance(node, nodes.Declaration):
            self._declare(node, executed)
        elif isinstance(node, nodes.Command) and node.keyword in ("problem", "solve"):
            if named := _names_in(node):
                self._switch(named[0], bound.statement.place(node.start, node.end), is_certain)
        elif isinstance(node, nodes.Command) and node.keyword == "reset problem":
            if not is_certain:
                raise _may_run(bound.statement.place(node.start, node.end))
            for problem in [self._problems.get(name) for name in _names_in(node)] or [
                self._current
            ]:
                (problem or self._initial).commanded = {}
        else:
            for order in _orders_of(node, bound):
                self._obey(order, executed)

    def _switch(self, name: str, place: Place, is_certain: bool) -> None:
        problem = self._initial if name == "Initial" else self._problems.get(name, self._current)
        if problem is not self._current and not is_certain:
            raise _may_run(place)
        self._current = problem

    def _declare(self, node: nodes.Declaration, executed: Executed) -> None:
        """What is declared while a named problem is current joins that one, and no other."""
        bound, states, is_certain = executed.bound, executed.states, executed.is_certain
        entity = next((each for each in bound.declared if each.declaration is node), None)
        if node.kind == "problem":
            if entity:
                problem = self._problems[entity.name] = _Problem(entity)
                for item in entity.items:
                    path = tuple(step for domain in item.domains for step in steps_of(domain))
                    if not item.entity:
                        raise Refused(item.term.place, f"'{item.term.text}' is not known")
                    change = _Change(item.term, path, states, True)
                    problem.declared.setdefault(item.entity, []).append(change)
            self._switch(node.name.text, bound.statement.place(*node.name[:2]), is_certain)
        elif entity:
            self._current.declared[entity] = [_Change(None, (), {}, True)]

    def _obey(self, order: Order, executed: Executed) -> None:
        keyword, item, value, _ = order
        if not (entity := item.entity):
            if keyword in _INCLUDES:
                raise Refused(item.term.place, f"what '{keyword}' does here is not known")
            return
        path, changes = _path_of(order, executed), self._current.commanded
        if keyword == "objective":
            for state in self.declared("objective"):
                away = _Change(None, () if path == () else None, {}, False)
                changes.setdefault(state.entity, []).append(away)
        if keyword in _INCLUDES:
            change = _Change(item.term, path, executed.states, _INCLUDES[keyword])
            changes.setdefault(entity, []).append(change)
        if value and isinstance(item.term, EntityUse | Whole) and item.term.suffix in (None, "val"):
            change = _Change(item.term, path, executed.states, value)
            self._assignments.setdefault(entity, []).append(change)

    def _changes(self, entity: Entity) -> list[_Change]:
        problem = self._current
        return [*problem.declared.get(entity, ()), *problem.commanded.get(entity, ())]

    def leaves_out(self, entity: Entity) -> bool:
        """Whether it is sure to have no member in the problem, whatever its members are."""
        if not (changes := self._changes(entity)):
            return self._current is not self._initial
        target, path, _, value = changes[-1]
        return not value and path == () and not (target and target.operands)

    def inclusion(self, budget: Budget, members: Members) -> Cells:
        """1 for a member that is in the problem, 0 if it is dropped or fixed, or else unknown."""
        included = np.full(members.count, float(self._current is self._initial))
        for change in self._changes(members.entity):
            for positions, _, frame in change.hits(members, budget):
                wanted = float(bool(change.value))
                is_sure = (included[positions] == wanted) | (frame is not None)
                included[positions] = np.where(is_sure, wanted, UNKNOWN)
        return included

    def current_values(self, evaluator: Evaluator, members: Members) -> Cells:
        entity, values = members.entity, np.zeros(members.count)
        given = lookup.settled(evaluator, members.state)
        if initial := entity.initial or given.formula:
            values = evaluator.number(initial, members.frame()).copy()
        rows = given.table.find(members.keys, members.count)
        values[rows >= 0] = given.table.at(rows[rows >= 0])
        if not given.is_whole or self._may_be_read(members.state):
            values[:] = UNKNOWN
        for change in self._assignments.get(entity, ()):
            for positions, own, frame in change.hits(members, evaluator.budget):
                assert isinstance(change.value, Term)
                values[positions] = UNKNOWN if frame is None else own.number(change.value, frame)
        return values

    def _may_be_read(self, state: EntityState) -> bool:
        return any(layer.target.suffix for layer in data_layers(state)) or any(
            state.entity in bound.assigned or (bound.transfers and state.entity in bound.uses)
            for bound in self._instance.bounds.values()
        )

    def _last(
        self, changes: list[_Change], member: Members
    ) -> tuple[_Change, Evaluator, Frame | None] | None:
        budget = Evaluator.of(member.state).budget
        found = [
            (change, evaluator, frame)
            for change in changes
            for positions, evaluator, frame in change.hits(member, budget)
            if len(positions)
        ]
        return found[-1] if found else None

    def place_of_change(self, member: Members) -> Place | None:
        """Of the last command that names it, or else of the problem that does not."""
        last = self._last([each for each in self._changes(member.entity) if each.target], member)
        if last and last[0].target:
            return last[0].target.place
        return self._current.entity.place if self._current.entity else None

    def origin_of_value(self, member: Members) -> Iterator[tuple[Evaluator, Term, Frame]]:
        """The term that gave a variable its current value, if one did."""
        if last := self._last(self._assignments.get(member.entity, []), member):
            change, evaluator, frame = last
            if frame and isinstance(change.value, Term):
                yield evaluator, change.value, frame
        elif member.entity.initial:
            yield Evaluator.of(member.state), member.entity.initial, member.frame()

    def doubt(self, members: Members) -> Refused:
        member = members.take(np.arange(1))
        place = self.place_of_change(member) or member.entity.place
        if self.inclusion(Evaluator.of(member.state).budget, member)[0] == 0:
            return Refused(place, f"{member.name} is fixed at a value that is not known")
        return Refused(place, f"whether {member.name} is part of the problem is not known")


def _may_run(place: Place) -> Refused:
    return Refused(place, "this chooses the problem under a loop or branch, which is not followed")


def _names_in(command: nodes.Command) -> list[str]:
    return [each.name.text for each in command.arguments if isinstance(each, nodes.Reference)]


def _orders_of(node: nodes.Command | nodes.Assignment, bound: Bound) -> list[Order]:
    start, end = (node.target if isinstance(node, nodes.Assignment) else node)[:2]
    return [order for order in bound.orders if start <= order.item.term.place.start < end]


def _path_of(order: Order, executed: Executed) -> tuple[Step, ...] | None:
    """A loop or branch is followed if it solves nothing, and its turns may come in any order."""
    bound = executed.bound
    if not executed.is_certain:
        rivals = [
            other
            for other in bound.orders
            if other.keyword in _INCLUDES and other.item.entity is order.item.entity
        ]
        is_plain = len({other.keyword for other in rivals}) <= 1 and not bound.assignments
        solves = any(
            isinstance(node, nodes.FileCommand) or getattr(node, "keyword", "") == "solve"
            for node in nodes.flattened(bound.statement.node)
        )
        if not (order.route and executed.is_reached and is_plain) or solves:
            return None
    steps = (*(order.route or ()), *order.item.domains)
    return tuple(
        step
        for each in steps
        for step in (steps_of(each) if isinstance(each, Domain) else [Guard(*each)])
    )
